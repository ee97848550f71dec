//! What must hold whatever goes wrong, and in whatever order.

use proptest::prelude::*;
use taco_core::{
    contact::Leaf,
    controller::{Answer, Event, Motion},
};
use tokoin_policy::{Act, Signal, Step};
use tokoin_protocol::message::{Report, Verdict};

use crate::{
    chain::{awaits, delivery, stepwise, DOOR},
    door::{Door, View, MAT, ROOM},
    seeded,
};

#[derive(Clone, Debug)]
enum Mishap {
    Redeem,
    RedeemSteps,
    Contact(Option<Leaf>),
    Revoke,
    Reboot,
    Link { proofs: bool, messages: bool },
    Show(View),
    Lock(Option<Answer>),
    Replay(prop::sample::Index),
    Wait(u64),
}

fn mishap() -> impl Strategy<Value = Mishap> {
    let views = vec![View::Empty, View::Visitor(MAT), View::Visitor(ROOM), View::Silent];
    let answers = vec![Some(Answer::Confirmed), Some(Answer::Failed), None];
    let mostly = || prop::bool::weighted(0.7);
    prop_oneof![
        3 => Just(Mishap::Redeem),
        2 => Just(Mishap::RedeemSteps),
        2 => prop::sample::select(vec![Some(Leaf::Open), Some(Leaf::Closed), None]).prop_map(Mishap::Contact),
        1 => Just(Mishap::Revoke),
        2 => Just(Mishap::Reboot),
        2 => (mostly(), mostly()).prop_map(|(proofs, messages)| Mishap::Link { proofs, messages }),
        1 => prop::sample::select(views).prop_map(Mishap::Show),
        1 => prop::sample::select(answers).prop_map(Mishap::Lock),
        3 => any::<prop::sample::Index>().prop_map(Mishap::Replay),
        4 => (0..7_000u64).prop_map(Mishap::Wait),
    ]
}

/// Mends everything, and checks the books.
fn settle(mut door: Door) {
    door.set_online(true);
    door.chain.revoke();
    door.reboot();
    door.wait(2_000);
    assert!(
        door.was_told_to_lock()
            && door.controller.is_at_rest(door.now)
            && door.chain.visit.is_none()
    );

    let claims = door.chain.recorded.iter().filter(|report| matches!(report, Report::Claim { .. }));
    let spent = door.chain.verdicts().into_iter().filter(|verdict| *verdict != Verdict::NotOpened);
    let jams = door.events.iter().filter(|event| **event == Event::Unlock(Answer::Failed));
    assert!(door.unlocks() <= claims.count(), "a claim opened twice");
    assert!(door.unlocks() <= spent.count() + jams.count(), "a use opened and was given back");

    let messages = door.sent.iter().map(|signed| &signed.message);
    let verdicts = messages.filter(|message| matches!(message.report, Report::Verdict { .. }));
    for verdict in verdicts.clone() {
        assert!(verdicts.clone().all(|other| other.visit != verdict.visit || other == verdict));
    }
}

#[test]
fn a_power_cut_between_any_two_outputs_leaves_the_books_right() {
    let mut opened = 0;
    for cut in 0.. {
        let mut door = Door::new();
        door.chain.redeem(delivery(DOOR));
        door.controller.handle_hint(door.now);
        let mut has_ended = false;
        let finished = !(0..cut).all(|_| {
            door.obey_one()
                || !std::mem::replace(&mut has_ended, true) && {
                    door.controller.handle_camera_end(door.now);
                    true
                }
        });
        opened += door.orders.iter().filter(|order| order.motion != Motion::Lock).count();
        settle(door);
        if finished {
            break;
        }
    }
    assert!(opened > 5);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn no_use_opens_twice_and_no_visit_has_two_verdicts(mishaps in prop::collection::vec(mishap(), 0..24)) {
        let mut door = Door::new();
        let mut proofs = Vec::new();
        let steps = [awaits(Signal::DoorOpened, Some(5)), Step::Do(Act::Lock), awaits(Signal::Left, None)];
        for mishap in mishaps {
            proofs.push(door.proof());
            match mishap {
                Mishap::Redeem if door.chain.visit.is_none() => door.chain.redeem(delivery(DOOR)),
                Mishap::RedeemSteps if door.chain.visit.is_none() => door.chain.redeem(stepwise(&steps)),
                Mishap::Redeem | Mishap::RedeemSteps => door.hint(),
                Mishap::Contact(reading) => door.contact = Some(reading),
                Mishap::Revoke => door.chain.revoke(),
                Mishap::Reboot => door.reboot(),
                Mishap::Link { proofs, messages } => (door.proofs_pass, door.messages_pass) = (proofs, messages),
                Mishap::Show(view) => door.view = view,
                Mishap::Lock(answer) => door.on_unlock = answer,
                Mishap::Replay(index) => door.deliver(index.get::<Vec<u8>>(&proofs)),
                Mishap::Wait(time) => door.wait(time),
            }
        }
        settle(door);
    }

    #[test]
    fn a_claim_proof_with_a_flipped_bit_opens_nothing(at: prop::sample::Index, bit in 0..8u8) {
        let mut door = Door::claimed();
        let mut proof = tokoin_protocol::proof::StateProof::from_bytes(&door.proof()).unwrap();
        // A spare copy of a trie node would stand in for the damaged one.
        proof.nodes.sort();
        proof.nodes.dedup();
        let mut bytes = codec::Encode::encode(&proof);
        *at.get_mut::<u8>(&mut bytes) ^= 1 << bit;
        door.deliver(&bytes);
        prop_assert_eq!(door.unlocks(), 0);
    }
}
