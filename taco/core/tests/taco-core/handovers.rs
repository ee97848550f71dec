//! Following the validators from set to set.

use codec::Encode;
use taco_core::{
    controller::{Event, Problem},
    light_client::{Distrust, LightClient, TRUST_PERIOD},
};
use tokoin_protocol::{
    finality::{CertificateError, SetId},
    proof::{ProofError, MAX_PROOF_BYTES},
    Hash,
};

use crate::{
    chain::{delivery, Chain, DOOR},
    door::{Door, START},
};

fn stored_set(door: &Door) -> SetId {
    door.setup.stored.as_ref().unwrap().progress.validators.id
}

fn problems(door: &Door) -> Vec<Distrust> {
    let distrust = |event: &Event| match event {
        Event::Problem(Problem::Distrust(distrust)) => Some(*distrust),
        _ => None,
    };
    door.events.iter().filter_map(distrust).collect()
}

#[test]
fn a_controller_that_slept_through_seven_changes_follows_them_page_by_page_and_opens() {
    let mut door = Door::new();
    door.chain.hand_over(7);
    door.chain.advance(TRUST_PERIOD / 3);
    door.chain.redeem(delivery(DOOR));
    door.reboot();
    let sets = door.events.iter().filter_map(|event| match event {
        Event::Validators { set, .. } => Some(*set),
        _ => None,
    });
    assert_eq!(sets.collect::<Vec<_>>(), [2, 4, 6, 7]);
    assert_eq!((door.unlocks(), stored_set(&door), problems(&door)), (1, 7, vec![]));
}

#[test]
fn a_change_between_the_claim_and_its_proof_does_not_cost_the_visit() {
    let mut door = Door::claimed();
    door.chain.hand_over(1);
    door.proofs_pass = true;
    door.hint();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn the_block_that_announces_a_set_is_believed_and_is_the_last_that_the_old_set_decides() {
    for earlier_changes in [0, 1, 2] {
        let mut door = Door::new();
        door.messages_pass = false;
        door.chain.hand_over(earlier_changes);
        door.chain.redeem(delivery(DOOR));
        door.chain.announce();
        let mut retired = Chain { announces: false, ..door.chain.clone() };
        door.hint();
        door.hint();
        assert_eq!((stored_set(&door), problems(&door)), (earlier_changes + 1, vec![]));

        retired.submit(&door.sent[0]).unwrap();
        door.deliver(&door.proof_by(&retired));
        let other_set = ProofError::OtherSet { trusted: earlier_changes + 1 };
        assert_eq!((door.unlocks(), problems(&door)), (0, vec![other_set.into()]));
        door.chain.submit(&door.sent[0]).unwrap();
        door.hint();
        assert_eq!(door.unlocks(), 1);
    }
}

#[test]
fn a_checkpoint_at_the_announcing_block_waits_for_the_next() {
    let mut door = Door::new();
    door.chain.advance(1);
    door.chain.announce();
    (door.setup.checkpoint, door.setup.stored) = (door.chain.checkpoint(), None);
    door.reboot();
    assert_eq!(problems(&door), [Distrust::BetweenSets { trusted: 1 }]);
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn forged_skipped_replayed_or_other_chain_handovers_open_nothing() {
    let changed = |mut chain: Chain| {
        chain.hand_over(2);
        chain.handovers
    };
    let fresh = || Chain::new(START);
    let honest = changed(fresh());
    let other_chain = changed(Chain { genesis: Hash::zero(), ..fresh() });
    let light = changed(Chain { signers: vec![1, 2, 3], ..fresh() });
    let mut self_made = honest.clone();
    self_made[0].header.digest[1] = honest[1].header.digest[1].clone();
    let [first, second] = [&honest[0], &honest[1]];

    let certificate = |error: CertificateError| Distrust::Proof(error.into());
    for (handovers, set, distrust) in [
        (other_chain, 0, certificate(CertificateError::BadSignature(0))),
        (self_made, 0, certificate(CertificateError::BadSignature(0))),
        (light, 0, certificate(CertificateError::TooLittleWeight { signed: 6, total: 10 })),
        (vec![second.clone()], 0, ProofError::OtherSet { trusted: 0 }.into()),
        (vec![first.clone(); 3], 1, Distrust::Ahead { offered: 2, trusted: 1 }),
        (vec![], 0, Distrust::Ahead { offered: 2, trusted: 0 }),
    ] {
        let mut door = Door::new();
        door.chain.hand_over(2);
        let honest = std::mem::replace(&mut door.chain.handovers, handovers);
        door.redeem();
        door.wait(3_000);
        assert_eq!((door.sent.len(), stored_set(&door), problems(&door)), (0, set, vec![distrust]));
        door.chain.handovers = honest;
        door.wait(500);
        assert_eq!(door.unlocks(), 1);
    }
}

#[test]
fn retired_validators_are_not_believed_again_after_a_restart() {
    let mut door = Door::new();
    let mut retired = door.chain.clone();
    door.chain.hand_over(1);
    door.hint();
    retired.number += 100;
    door.chain = retired;
    door.reboot();
    door.redeem();
    assert_eq!(problems(&door), [ProofError::OtherSet { trusted: 1 }.into()]);
    assert_eq!(door.sent, []);
}

#[test]
fn a_handover_below_a_proved_block_or_a_malformed_page_changes_nothing() {
    let mut fork = Chain::new(START);
    fork.hand_over(1);
    let checkpoint = Chain { number: 9, ..Chain::new(START) }.checkpoint();
    let page = fork.handovers_from(0);
    for (page, distrust) in [
        (page.clone(), Distrust::Behind { offered: 2, proved: 9 }),
        (page[..page.len() - 1].into(), ProofError::Malformed.into()),
        (codec::Compact(u32::MAX).encode(), ProofError::Malformed.into()),
        (vec![0; MAX_PROOF_BYTES + 1], ProofError::TooLarge.into()),
    ] {
        let mut client = LightClient::new(checkpoint.clone(), None);
        assert_eq!((client.follow(0, &page), client.progress()), (Err(distrust), &checkpoint));
    }
}

#[test]
fn handovers_renew_no_trust_even_across_restarts_and_a_new_checkpoint_does() {
    let mut door = Door::new();
    let proved = door.chain.time;
    door.proofs_pass = false;
    for set in 0..2 {
        door.chain.advance(TRUST_PERIOD * 2 / 3);
        door.chain.announce();
        door.controller.handle_handovers(door.now, &door.chain.handovers_from(set));
        door.obey();
        door.reboot();
    }
    assert_eq!(stored_set(&door), 2);
    assert!(door.setup.stored.as_ref().unwrap().progress.time <= proved);
    // At the very block that the handovers have reached.
    let checkpoint = door.chain.checkpoint();
    door.proofs_pass = true;
    door.redeem();
    assert_eq!((door.unlocks(), problems(&door)), (0, vec![Distrust::Expired]));

    door.setup.checkpoint = checkpoint;
    door.reboot();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn validators_whose_trust_has_ended_hand_over_to_nobody() {
    let mut door = Door::new();
    door.chain.hand_over(1);
    door.setup.calendar = Some(START + 2 * TRUST_PERIOD);
    door.reboot();
    assert_eq!((stored_set(&door), problems(&door)), (0, vec![Distrust::Expired]));
}

#[test]
fn a_checkpoint_of_a_later_set_overrules_any_time_that_the_old_one_signed() {
    let mut door = Door::new();
    door.chain.advance(11 * 60_000);
    door.hint();
    door.setup.stored.as_mut().unwrap().progress.time += TRUST_PERIOD / 2;
    door.setup.stored.as_mut().unwrap().progress.number += 1_000;
    door.chain.hand_over(1);
    door.setup.checkpoint = door.chain.checkpoint();
    door.reboot();
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}
