//! Trails that no chain could write. The runtime's tests replay every trail that it does write.

use tokoin_policy::{Condition, Policy, What};
use tokoin_protocol::{
    audit::{Entry, Step},
    life_cycle::{replay, Legality, RulesChange},
    message::{Verdict, Violation},
    record::{Record, TrailRecord},
    tokoin::{Ending, Refusal},
    AccountId, BoundedVec, Hash,
};

const OWNER: AccountId = AccountId::new([1; 32]);
const GUEST: AccountId = AccountId::new([2; 32]);
const FRIEND: AccountId = AccountId::new([99; 32]);
const UNTIL: u64 = 1_800_000_000_000;

fn policy(uses: u32) -> Policy {
    let name = |text: &str| text.parse().expect("a name");
    Policy {
        what: What { resource: name("gate"), action: name("open") },
        conditions: BoundedVec::truncate_from(vec![Condition::Period {
            from: None,
            until: Some(UNTIL),
        }]),
        how: BoundedVec::new(),
        uses,
        transfers: Some(1),
    }
}

fn transferred(from: AccountId, to: AccountId) -> Step {
    Step::Transferred { from, to, position: None }
}

fn attested(verdict: Verdict, late: bool) -> Step {
    Step::Attested { visit: 2, verdict, evidence: Hash::zero(), late }
}

/// The first `common` steps of a visit with one use, and then these, all just before the expiry.
fn trail(common: usize, rest: &[Step]) -> Vec<Entry> {
    let visit = [
        Step::Created { policy: policy(1) },
        transferred(OWNER, GUEST),
        Step::Presented { subject: GUEST },
        Step::Claimed { visit: 2, fix: None },
    ];
    let steps = visit.iter().take(common).chain(rest).cloned();
    steps.map(|step| Entry { block: 1, time: UNTIL - 1, step }).collect()
}

#[test]
fn each_way_to_end_a_visit_is_legal() {
    let (spent, revoked) = (Step::Ended(Ending::Spent), Step::Ended(Ending::Revoked));
    let (success, unattested) = (attested(Verdict::Success, false), Step::Unattested { visit: 2 });
    for rest in [
        vec![success.clone(), spent.clone()],
        vec![attested(Verdict::NotOpened, false), Step::Presented { subject: GUEST }],
        vec![Step::RevokedInUse, success, revoked.clone()],
        vec![unattested.clone(), spent, attested(Verdict::Overtime, true)],
        vec![unattested, revoked],
    ] {
        assert_eq!(replay(&OWNER, &trail(4, &rest), &[]), Legality::Legal, "{rest:?}");
    }
}

#[test]
fn giving_back_needs_no_transfer() {
    assert_eq!(replay(&OWNER, &trail(2, &[transferred(GUEST, OWNER)]), &[]), Legality::Legal);
}

#[test]
fn the_first_illegal_step_is_named() {
    let (success, spent) = (attested(Verdict::Success, false), Step::Ended(Ending::Spent));
    let (presented, late) = (Step::Presented { subject: GUEST }, attested(Verdict::Success, true));
    let alerted = Step::Alerted { visit: 2, violation: Violation::Overtime };
    let refused = Step::Refused { subject: GUEST, visit: Some(2), refusal: Refusal::NotClaimed };
    let unattested = Step::Unattested { visit: 2 };
    let cases = [
        ("never created", 0, vec![transferred(OWNER, GUEST)], 0),
        ("created twice", 1, vec![Step::Created { policy: policy(1) }], 1),
        ("created with no use", 0, vec![Step::Created { policy: policy(0) }], 0),
        ("passed on by a stranger", 1, vec![transferred(GUEST, GUEST)], 1),
        ("passed on once too often", 2, vec![transferred(GUEST, FRIEND)], 2),
        ("presented by a former holder", 2, vec![Step::Presented { subject: OWNER }], 2),
        ("expired early", 2, vec![Step::Ended(Ending::Expired)], 2),
        ("claimed with no visit", 2, vec![Step::Claimed { visit: 1, fix: None }], 2),
        ("a success with no claim", 3, vec![success.clone()], 3),
        ("claimed twice", 4, vec![Step::Claimed { visit: 2, fix: None }], 4),
        ("refused after the claim", 4, vec![refused], 4),
        ("modified during the visit", 4, vec![Step::Modified { policy: policy(2) }], 4),
        ("ended before the verdict", 4, vec![Step::Ended(Ending::Revoked)], 4),
        ("not spent by its last use", 4, vec![success.clone(), presented.clone()], 4),
        ("presented when spent", 4, vec![success.clone(), spent.clone(), presented], 6),
        ("the same alert twice", 4, vec![alerted.clone(), alerted.clone()], 5),
        ("a verdict milder than its alert", 4, vec![alerted, success.clone(), spent.clone()], 5),
        ("a second verdict", 4, vec![success, spent.clone(), late.clone()], 6),
        ("two late verdicts", 4, vec![unattested, spent, late.clone(), late], 7),
    ];
    for (name, common, rest, entry) in cases {
        assert_eq!(
            replay(&OWNER, &trail(common, &rest), &[]),
            Legality::Illegal { entry },
            "{name}"
        );
    }
}

#[test]
fn a_claim_that_is_late_or_that_the_policy_denies_is_illegal() {
    let claimed = |policy: Policy, presented: u64, claimed: u64| {
        let mut entries = trail(4, &[]);
        for (entry, time) in entries.iter_mut().zip([0, 0, presented, claimed]) {
            entry.time = time;
        }
        let created = Entry { block: 1, time: 0, step: Step::Created { policy } };
        replay(
            &OWNER,
            &Vec::from_iter([created].into_iter().chain(entries.into_iter().skip(1))),
            &[],
        )
    };
    let only =
        |condition| Policy { conditions: BoundedVec::truncate_from(vec![condition]), ..policy(1) };
    let illegal = Legality::Illegal { entry: 3 };
    assert_eq!(claimed(policy(1), 0, 29_999), Legality::Legal);
    assert_eq!(claimed(policy(1), 0, 30_000), illegal);
    assert_eq!(claimed(policy(1), UNTIL - 1, UNTIL), illegal);
    assert_eq!(claimed(only(Condition::Account(OWNER)), 0, 0), illegal);
    assert_eq!(claimed(only(Condition::Group(7)), 0, 0), Legality::Legal);
}

#[test]
fn a_trail_is_judged_only_as_far_as_its_rules_are_known() {
    let entries = trail(2, &[transferred(GUEST, FRIEND)]);
    let judged = |version, from| {
        let record = Record::of(&RulesChange(version)).expect("a short record");
        replay(&OWNER, &entries, &[TrailRecord { block: 1, time: 0, entries: from, record }])
    };
    assert_eq!(judged(2, 2), Legality::LaterRules { entry: 2 });
    assert_eq!(judged(2, 3), Legality::Illegal { entry: 2 });
    assert_eq!(judged(1, 0), Legality::Illegal { entry: 2 });
}
