//! What opens the door, and what does not.

use taco_core::controller::{Answer, Event, Motion, Problem, CLAIM_PATIENCE};
use tokoin_policy::{Condition, Finding, Fix, Position, Reason};
use tokoin_protocol::{
    message::{Report, Verdict},
    tokoin::Refusal,
    BoundedVec, Hash,
};

use crate::{
    chain::{delivery, Chain, DOOR},
    door::{Door, View, START},
};

#[track_caller]
fn assert_refuses(mut door: Door, refusal: Refusal) {
    door.hint();
    door.wait(1_000);
    assert_eq!(door.chain.recorded, [Report::Refuse(refusal)]);
    assert_eq!(door.unlocks(), 0);
    assert!(door.controller.is_at_rest(door.now) || door.on_lock != Some(Answer::Confirmed));
}

fn presented(change: impl FnOnce(&mut Door)) -> Door {
    let mut door = Door::new();
    change(&mut door);
    door.wait(11_000);
    door.chain.redeem(delivery(DOOR));
    door
}

#[test]
fn a_claim_proof_opens_until_just_before_five_seconds() {
    let mut door = Door::claimed();
    let by = door.now + CLAIM_PATIENCE;
    door.now = by - 1;
    door.deliver(&door.proof());
    assert_eq!(door.orders.last().unwrap().motion, Motion::Unlock { by });
}

#[test]
fn a_delayed_claim_proof_opens_nothing() {
    for delay in [CLAIM_PATIENCE, 60_000] {
        let mut door = Door::claimed();
        let proof = door.proof();
        // No tick comes first, and the fix is fresh: only the claim's timer stands in the way.
        door.now += delay;
        door.deliver(&proof);
        door.proofs_pass = true;
        door.wait(1_000);
        assert_eq!(door.unlocks(), 0);
        assert!(door.events.contains(&Event::Problem(Problem::ClaimLate)));
        assert_eq!(door.chain.verdicts(), [Verdict::NotOpened]);
    }
}

#[test]
fn a_claim_that_never_reaches_the_chain_is_withdrawn() {
    let mut door = Door::new();
    door.messages_pass = false;
    door.redeem();
    door.wait(6_000);
    door.messages_pass = true;
    door.wait(1_000);
    assert_eq!(door.unlocks(), 0);
    assert!(matches!(
        door.chain.recorded[..],
        [Report::Verdict { verdict: Verdict::NotOpened, .. }]
    ));
}

#[test]
fn replayed_proofs_open_nothing_even_for_a_controller_that_lost_its_state() {
    let mut door = Door::new();
    door.proofs_pass = false;
    door.chain.redeem(delivery(DOOR));
    let presented = door.proof();
    door.deliver(&presented);
    let claimed = door.proof();
    door.deliver(&claimed);
    door.deliver(&claimed);
    door.proofs_pass = true;
    door.wait(31_000);
    assert_eq!((door.unlocks(), door.chain.verdicts()), (1, vec![Verdict::Success]));

    door.set_online(false);
    for keeps_state in [true, false] {
        door.setup.stored.take_if(|_| !keeps_state);
        door.reboot();
        door.events.clear();
        door.deliver(&presented);
        let claims_again = door.events.iter().any(|event| matches!(event, Event::Claimed { .. }));
        assert_eq!(claims_again, !keeps_state);
        door.deliver(&claimed);
        assert_eq!(door.unlocks(), 1);
    }
}

#[test]
fn revocation_final_before_claim_keeps_door_shut() {
    let mut door = Door::new();
    door.chain.redeem(delivery(DOOR));
    let before_revocation = door.proof();
    door.chain.revoke();
    door.deliver(&before_revocation);
    door.wait(10_000);
    assert!(matches!(door.sent[0].message.report, Report::Claim { .. }));
    assert!(door.events.contains(&Event::Withdrawn));
    assert_eq!((door.unlocks(), door.chain.recorded), (0, vec![]));
}

#[test]
fn a_tokoin_revoked_while_the_controller_was_offline_opens_nothing() {
    let mut door = Door::new();
    door.set_online(false);
    door.redeem();
    door.wait(2_000);
    door.chain.revoke();
    door.set_online(true);
    door.wait(2_000);
    assert_eq!((door.unlocks(), door.sent), (0, vec![]));
}

#[test]
fn a_claim_proof_opens_nothing_after_a_reboot() {
    let mut door = Door::claimed();
    let proof = door.proof();
    door.reboot();
    door.deliver(&proof);
    assert_eq!((door.unlocks(), door.chain.verdicts()), (0, vec![Verdict::NotOpened]));
}

#[test]
fn a_claim_proof_from_another_chain_or_set_or_too_little_weight_opens_nothing() {
    let mut door = Door::claimed();
    let chain = door.chain.clone();
    for forged in [
        Chain { genesis: Hash::repeat_byte(1), ..chain.clone() },
        Chain { set: 1, ..chain.clone() },
        Chain { signers: vec![1, 2, 3], ..chain.clone() },
        Chain { signers: vec![0, 0], ..chain.clone() },
    ] {
        door.controller.handle_proof(door.now, &door.proof_by(&forged));
        door.controller.handle_handovers(door.now, &forged.handovers_from(0));
        door.obey();
        assert!(matches!(door.events.pop(), Some(Event::Problem(Problem::Distrust(_)))));
        assert_eq!(door.unlocks(), 0);
    }
    door.deliver(&door.proof());
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_period_that_ends_before_the_claim_is_proved_opens_nothing() {
    let mut door = Door::new();
    let mut policy = delivery(DOOR);
    policy
        .conditions
        .try_push(Condition::Period { from: None, until: Some(START + 2_000) })
        .unwrap();
    door.proofs_pass = false;
    door.chain.redeem(policy);
    door.deliver(&door.proof());
    door.chain.advance(3_000);
    door.deliver(&door.proof());
    assert_eq!((door.unlocks(), door.chain.verdicts()), (0, vec![Verdict::NotOpened]));
}

#[test]
fn a_position_that_is_outside_uncertain_or_stale_is_refused() {
    let at = |north: i32, accuracy_cm| {
        Some(Fix { position: Position { lat_e7: DOOR.lat_e7 + north, ..DOOR }, accuracy_cm })
    };
    for (fix, reason) in [
        (at(7_200, 500), Reason::OutsideArea),
        (at(7_200, 15_000), Reason::PositionUncertain),
        // The receiver falls silent after a good fix.
        (None, Reason::NoFix),
    ] {
        assert_refuses(presented(|door| door.fix = fix), Refusal::Policy { condition: 1, reason });
    }
}

#[test]
fn a_membership_that_the_chain_did_not_find_is_refused() {
    let mut door = presented(|_| {});
    door.chain.visit.as_mut().unwrap().findings[0] = Finding::Unknown(Reason::BadWitness);
    assert_refuses(door, Refusal::Policy { condition: 0, reason: Reason::BadWitness });
}

#[test]
fn a_camera_or_lock_that_is_out_of_order_is_refused_before_any_claim() {
    assert_refuses(presented(|door| door.view = View::Covered), Refusal::CameraUnavailable);
    assert_refuses(presented(|door| door.view = View::Silent), Refusal::CameraUnavailable);
    assert_refuses(presented(|door| door.lock_in_reach = false), Refusal::LockUnavailable);
    let jam = |door: &mut Door| {
        door.on_lock = Some(Answer::Failed);
        door.reboot();
    };
    assert_refuses(presented(jam), Refusal::LockUnavailable);
}

#[test]
fn another_pattern_on_chain_or_an_unknown_action_is_refused() {
    let repattern =
        |door: &mut Door| door.chain.registration.as_mut().unwrap().pattern_digest = None;
    assert_refuses(presented(repattern), Refusal::NotOffered);

    let mut door = presented(|_| {});
    door.chain.visit.as_mut().unwrap().policy.what.action = "demolish".parse().unwrap();
    assert_refuses(door, Refusal::NotOffered);
}

#[test]
fn the_claim_tells_the_position_only_if_the_policy_asks() {
    let mut anywhere = delivery(DOOR);
    anywhere.conditions = BoundedVec::new();
    for (policy, tells) in [(delivery(DOOR), true), (anywhere, false)] {
        let mut door = Door::new();
        door.chain.redeem(policy);
        door.hint();
        assert!(
            matches!(door.chain.recorded[0], Report::Claim { fix, .. } if fix.is_some() == tells)
        );
    }
}

#[test]
fn polling_finds_a_redemption_with_no_hint() {
    let mut door = presented(|_| {});
    door.wait(1_000);
    assert_eq!(door.unlocks(), 1);
}
