//! The chain's part and the door's together decide as the whole policy does.

use rand::Rng;
use tokoin_policy::{
    reader::{parse_time, Supposed},
    Condition, Decision, Finding, Fix, Policy, Position,
};
use tokoin_seal::Grounds;

use crate::{policy, rng, OTHER, OWNER};

const DAY: u64 = 86_400_000;

fn clause(rng: &mut impl Rng, depth: u32, into: &mut Vec<Condition>) {
    let centre = Position { lat_e7: rng.gen_range(0..2) * 10_000_000, lon_e7: 0 };
    let (day, operands) = (rng.gen_range(1..90) * DAY, rng.gen_range(1..4));
    let (condition, operands) = match rng.gen_range(0..if depth == 0 { 6 } else { 10 }) {
        0 => (Condition::Account([OWNER, OTHER][rng.gen_range(0..2)].clone()), 0),
        1 => (Condition::Group(rng.gen_range(0..2)), 0),
        2 => (Condition::Contract(OTHER), 0),
        3 => (Condition::Period { from: Some(day), until: None }, 0),
        4 => (Condition::Period { from: None, until: Some(day) }, 0),
        5 => (Condition::Circle { centre, radius_cm: 5000 }, 0),
        6 => (Condition::Not, 1),
        7 => (Condition::All { operands }, operands),
        _ => (Condition::Any { operands }, operands),
    };
    into.push(condition);
    (0..operands).for_each(|_| clause(rng, depth - 1, into));
}

#[test]
fn chain_and_door_admit_just_those_whom_the_whole_policy_does() {
    let (rng, mut admitted, mut left_to_the_door) = (&mut rng(), 0, 0);
    for _ in 0..5000 {
        let mut conditions = Vec::new();
        (0..rng.gen_range(1..3)).for_each(|_| clause(rng, 2, &mut conditions));
        let whole = Policy { conditions: conditions.try_into().unwrap(), ..policy(r#""uses": 1"#) };
        if whole.check().is_err() {
            continue;
        }
        let public_part = whole.public_part([3; 24]).unwrap();
        let position = Position { lat_e7: 0, lon_e7: 0 };
        let facts = Supposed {
            subject: Some(OWNER),
            groups: (0..2).filter(|_| rng.gen()).collect(),
            answers: [(OTHER, rng.gen())].into(),
            present: false,
            now: rng.gen_range(0..120 * DAY),
            fix: rng.gen_bool(0.8).then_some(Fix { position, accuracy_cm: 100 }),
        };
        let findings = public_part.evaluate(&facts);
        let by_chain = public_part.decide(&findings) == Decision::Allow;
        let grounds =
            Grounds { time: facts.now, fix: facts.fix, presence: Finding::True, findings };
        let by_door = grounds.decide(&whole, &public_part, &OWNER).is_ok();
        let is_allowed = whole.decide(&whole.evaluate(&facts)) == Decision::Allow;
        assert_eq!((by_door, by_chain || !is_allowed), (is_allowed, true), "{whole:?}");
        admitted += u32::from(is_allowed);
        left_to_the_door += u32::from(by_chain && !is_allowed);

        for condition in &public_part.conditions {
            match *condition {
                Condition::Period { from: None, until } => assert!(until >= whole.expires_at()),
                Condition::Period { from, until } => assert_eq!((from, until), (Some(0), None)),
                ref other => assert!(!matches!(other, Condition::Circle { .. })),
            }
        }
    }
    assert!(admitted > 500 && left_to_the_door > 500, "{admitted}, {left_to_the_door}");
}

#[test]
fn the_public_end_is_that_of_the_month() {
    for (end, public) in [
        ("1970-01-01T00:01Z", Some("1970-02-01T00:00Z")),
        ("2027-01-31T23:59Z", Some("2027-02-01T00:00Z")),
        ("2027-02-01T00:00Z", Some("2027-02-01T00:00Z")),
        ("2028-02-29T12:00Z", Some("2028-03-01T00:00Z")),
        ("2100-02-01T00:01Z", Some("2100-03-01T00:00Z")),
        ("2027-12-02T00:00Z", Some("2028-01-01T00:00Z")),
        ("9999-11-30T00:00Z", Some("9999-12-01T00:00Z")),
        ("9999-12-30T00:00Z", None),
    ] {
        let public_part = policy(&format!(r#""when": {{"until": "{end}"}}"#)).public_part([3; 24]);
        assert_eq!(
            public_part.unwrap().expires_at(),
            public.map(|it| parse_time(it).unwrap()),
            "{end}"
        );
    }
}
