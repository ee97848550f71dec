use proptest::{collection::vec, prelude::*, sample::select};
use tokoin_policy::{Condition::*, *};

use crate::{accepted, finding, policy, seeded, Scene, COURIERS, DELIVERY};

const IN_2030: Millis = 1_900_000_000_000;

fn findings(list: &[Finding]) -> Findings {
    list.to_vec().try_into().unwrap()
}

#[test]
fn the_chain_defers_a_delivery_and_the_device_decides_it() {
    let delivery = accepted(DELIVERY);
    let decide = |whereabouts| {
        delivery.decide(&delivery.evaluate(&Scene { now: IN_2030, whereabouts, subject: None }))
    };
    let at = |fix: &str| Whereabouts::At(fix.parse().unwrap());
    assert_eq!(decide(Whereabouts::AskDevice), Decision::Defer);
    assert_eq!(decide(at("38.9,-77.0489,5")), Decision::Allow);
    assert_eq!(
        decide(at("39,-77,5")),
        Decision::Deny { condition: 2, reason: Reason::OutsideArea }
    );
    assert_eq!(decide(Whereabouts::NoFix), Decision::Deny { condition: 2, reason: Reason::NoFix });
}

#[test]
fn only_the_named_account_is_the_subject() {
    let found = |subject: Option<[u8; 32]>| {
        finding(
            Account([1; 32].into()),
            Scene { subject: subject.map(Into::into), ..Scene::default() },
        )
    };
    assert_eq!(found(Some([1; 32])), Finding::True);
    assert_eq!(found(Some([2; 32])), Finding::False(Reason::OtherAccount));
    assert_eq!(found(None), Finding::Unknown(Reason::NoSubject));
}

#[test]
fn a_period_includes_its_start_and_excludes_its_end() {
    let at = |now| {
        finding(Period { from: Some(10), until: Some(20) }, Scene { now, ..Scene::default() })
    };
    let (early, late) = (Finding::False(Reason::TooEarly), Finding::False(Reason::TooLate));
    assert_eq!([9, 10, 19, 20].map(at), [early, Finding::True, Finding::True, late]);
}

#[test]
fn a_policy_with_no_conditions_allows() {
    assert_eq!(policy([]).decide(&policy([]).evaluate(&Scene::default())), Decision::Allow);
}

#[test]
fn a_denial_names_the_first_false_condition_before_any_unknown() {
    let found = findings(&[
        Finding::Deferred,
        Finding::Unknown(Reason::NoWitness),
        Finding::False(Reason::TooLate),
        Finding::False(Reason::OutsideArea),
    ]);
    let denial = Decision::Deny { condition: 2, reason: Reason::TooLate };
    assert_eq!(policy((0..4).map(Group)).decide(&found), denial);
}

#[test]
fn findings_for_another_policy_open_nothing() {
    let (policy, reason) = (policy([Group(1), Group(2)]), Reason::FindingsMismatch);
    for count in [0, 1, 3] {
        let found = findings(&vec![Finding::True; count]);
        assert_eq!(policy.decide(&found), Decision::Deny { condition: 0, reason });
        assert_eq!(policy.recorded(&found, &Group(1)), Finding::Unknown(reason));
    }
}

#[test]
fn recorded_membership_is_true_only_for_a_group_that_was_proved() {
    let policy = policy([Period { from: None, until: None }, Group(1), Group(COURIERS)]);
    let found = policy.evaluate(&Scene::default());
    let unproved = Finding::Unknown(Reason::NoWitness);
    let recorded = [COURIERS, 1, 0].map(|group| policy.recorded(&found, &Group(group)));
    assert_eq!(recorded, [Finding::True, unproved, Finding::Unknown(Reason::FindingsMismatch)]);
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn only_all_true_allows(list in vec(select(vec![
        Finding::True,
        Finding::Deferred,
        Finding::Unknown(Reason::NoFix),
        Finding::False(Reason::TooLate),
    ]), 0..5)) {
        let decision = policy((0..).take(list.len()).map(Group)).decide(&findings(&list));
        let all_of = |allowed: &[Finding]| list.iter().all(|found| allowed.contains(found));
        prop_assert_eq!(decision == Decision::Allow, all_of(&[Finding::True]));
        let denied = matches!(decision, Decision::Deny { .. });
        prop_assert_eq!(denied, !all_of(&[Finding::True, Finding::Deferred]));
    }
}
