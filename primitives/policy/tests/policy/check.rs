use codec::Decode;
use proptest::prelude::*;
use tokoin_policy::{Condition::*, *};

use crate::{policy, seeded, ALICE};

fn with_rules(rules: &[Rule]) -> Policy {
    Policy { how: rules.to_vec().try_into().unwrap(), ..policy([]) }
}

fn circle(lat_e7: i32, radius_cm: u32) -> Policy {
    policy([Circle { centre: Position { lat_e7, lon_e7: 0 }, radius_cm }])
}

fn zigzag(vertices: i32) -> Condition {
    let ring = (0..vertices).map(|n| Position { lat_e7: n % 2, lon_e7: n });
    let outline = Ring(Vec::from_iter(ring).try_into().unwrap());
    Condition::Area(tokoin_policy::Area(
        vec![Polygon { outline, holes: Default::default() }].try_into().unwrap(),
    ))
}

/// With the longest zone that decodes.
fn weekly() -> tokoin_policy::Weekly {
    let changes = (0..MAX_ZONE_CHANGES).map(|n| ClockChange { minute: n * 9, offset_minutes: 0 });
    let changes = Vec::from_iter(changes).try_into().unwrap();
    let zone = Zone { name: "UTC".parse().unwrap(), changes, yearly: None };
    tokoin_policy::Weekly { from: None, until: None, days: 1, start: 0, end: 60, zone }
}

#[test]
fn each_limit_admits_its_last_value_and_refuses_the_next() {
    let uses = |uses| Policy { uses, ..policy([]) };
    let within = |seconds| with_rules(&[Rule::Within { seconds }]);
    let period = |from, until| Period { from, until };
    let overlap = |from| policy([period(None, Some(5)), period(Some(from), None)]);
    let nested = |depth| policy(vec![All { operands: 1 }; depth].into_iter().chain([Group(1)]));
    let contracts = |count| policy((0..count).map(|byte| Contract([byte; 32].into())));
    let areas = |vertices| policy([zigzag(3), zigzag(vertices)]);
    let zones = |count| policy(vec![Weekly(weekly()); count]);
    let window = |change: fn(&mut tokoin_policy::Weekly)| {
        let mut weekly = weekly();
        change(&mut weekly);
        policy([Weekly(weekly)])
    };
    for (last, next, flaw) in [
        (uses(1), uses(0), Flaw::UsesOutOfRange),
        (uses(MAX_USES), uses(MAX_USES + 1), Flaw::UsesOutOfRange),
        (within(1), within(0), Flaw::WithinOutOfRange),
        (within(86_400), within(86_401), Flaw::WithinOutOfRange),
        (circle(0, 100), circle(0, 99), Flaw::RadiusOutOfRange),
        (circle(0, MAX_RADIUS_CM), circle(0, MAX_RADIUS_CM + 1), Flaw::RadiusOutOfRange),
        (circle(-900_000_000, 100), circle(-900_000_001, 100), Flaw::OffEarth),
        (policy([period(Some(4), Some(5))]), policy([period(Some(5), Some(5))]), Flaw::EmptyPeriod),
        (policy([period(None, Some(1))]), policy([period(None, Some(0))]), Flaw::EmptyPeriod),
        (overlap(4), overlap(5), Flaw::EmptyPeriod),
        (nested(MAX_DEPTH), nested(MAX_DEPTH + 1), Flaw::TooDeep),
        (contracts(4), contracts(5), Flaw::TooManyContracts),
        (areas(1021), areas(1022), Flaw::TooManyVertices),
        (zones(5), zones(6), Flaw::TooLarge),
        (
            policy([period(Some(LAST_TIME), None)]),
            policy([period(Some(LAST_TIME + 1), None)]),
            Flaw::TimeOutOfRange,
        ),
        (
            policy([Any { operands: 1 }, Group(1)]),
            policy([Any { operands: 2 }, Group(1)]),
            Flaw::MissingOperand,
        ),
        (
            policy([All { operands: 1 }, Group(1)]),
            policy([All { operands: 0 }, Group(1)]),
            Flaw::MissingOperand,
        ),
        (policy([Presence]), policy([Not, Presence]), Flaw::MisplacedPresence),
        (policy([Presence]), policy([Presence, Presence]), Flaw::MisplacedPresence),
        (policy([Not, Not, Group(1)]), policy([Not, Group(1)]), Flaw::NeverTrue),
        (window(|w| w.days = 127), window(|w| w.days = 128), Flaw::EmptyWindow),
        (window(|w| w.days = 1), window(|w| w.days = 0), Flaw::EmptyWindow),
        (window(|w| w.end = 86_400), window(|w| w.end = 86_401), Flaw::EmptyWindow),
        (window(|w| w.end = 1), window(|w| w.end = 0), Flaw::EmptyWindow),
        (
            window(|w| w.zone.changes[0].offset_minutes = -1439),
            window(|w| w.zone.changes[0].offset_minutes = -1440),
            Flaw::BadZone,
        ),
        (
            window(|w| w.zone.changes[1].minute = 1),
            window(|w| w.zone.changes[1].minute = 0),
            Flaw::BadZone,
        ),
        (policy((0..8).map(Group)), policy((0..9).map(Group)), Flaw::TooManyGroups),
    ] {
        assert_eq!((last.check(), next.check()), (Ok(()), Err(flaw)), "{next:?}");
    }
}

#[test]
fn repeats_and_contradictions_are_flaws() {
    let zone = |name: &str| Rule::StayIn(name.parse().unwrap());
    assert_eq!(with_rules(&[zone("hall"), zone("porch")]).check(), Err(Flaw::RepeatedRule));
    let accounts = [1, 2].map(|byte| Account([byte; 32].into()));
    assert_eq!(policy(accounts).check(), Err(Flaw::TwoAccounts));
}

#[test]
fn a_decoded_name_that_cannot_be_printed_is_a_flaw() {
    for bytes in [&b""[..], b"a\nb", b"\xff", b" a", "a\u{202e}b".as_bytes()] {
        let name = Name::decode(&mut &codec::Encode::encode(bytes)[..]).unwrap();
        let mut policies = [policy([]), policy([]), with_rules(&[Rule::StayIn(name.clone())])];
        policies[0].what.resource = name.clone();
        policies[1].what.action = name;
        assert_eq!(policies.map(|policy| policy.check()), [Err(Flaw::BadName); 3]);
    }
}

#[test]
fn an_address_is_read_with_any_prefix_and_a_typo_is_caught() {
    let alice = parse_address(ALICE).unwrap();
    assert_eq!(alice.to_string(), ALICE);
    assert_eq!(parse_address(" 15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5\n"), Ok(alice));
    assert_eq!(parse_address(&ALICE.replace("Grw", "Grx")), Err(BadAddress::Checksum));
    for odd in ["", "5", "//Alice", "ü", &ALICE[..40], &"1".repeat(100_000)] {
        assert_eq!(parse_address(odd), Err(BadAddress::Malformed));
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_account_survives_its_address(bytes: [u8; 32]) {
        let account = sp_core::crypto::AccountId32::new(bytes);
        prop_assert_eq!(parse_address(&account.to_string()), Ok(account));
    }
}
