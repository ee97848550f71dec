//! A visit that asks for more than this release knows.

use codec::Encode;
use taco_core::{
    controller::{Event, Problem},
    light_client::Distrust,
};
use tokoin_protocol::{
    message::{Report, Verdict},
    proof::ProofError,
    record::Record,
    storage,
    tokoin::Refusal,
};

use crate::{
    chain::{delivery, DOOR},
    door::Door,
};

impl Door {
    fn add_condition(&mut self, tag: u16) {
        let key = storage::visit_conditions(&self.setup.registration.device);
        let conditions = vec![Record { tag, body: Default::default() }];
        self.chain.raw.push((key.bytes().into(), conditions.encode()));
    }
}

#[test]
fn a_door_that_meets_an_unknown_condition_stays_shut_and_says_why() {
    let mut door = Door::new();
    door.add_condition(77);
    door.redeem();
    door.wait(1_000);
    assert_eq!(door.chain.recorded, [Report::Refuse(Refusal::NotOffered)]);
    assert!(door.events.contains(&Event::Problem(Problem::UnknownCondition(77))));
    assert_eq!(door.unlocks(), 0);
}

#[test]
fn a_condition_that_comes_with_the_proof_of_the_claim_keeps_the_door_shut() {
    let mut door = Door::claimed();
    door.add_condition(77);
    door.set_online(true);
    door.wait(1_000);
    door.assert_ended(Verdict::NotOpened);
    assert_eq!(door.unlocks(), 0);
}

#[test]
fn a_node_that_leaves_the_conditions_out_of_its_proof_opens_nothing() {
    let mut door = Door::new();
    door.proofs_pass = false;
    door.add_condition(77);
    // So long that the value has a trie node of its own.
    door.chain.raw[0].1 = vec![Record { tag: 77, body: vec![0; 64].try_into().unwrap() }].encode();
    door.chain.redeem(delivery(DOOR));
    let id = &door.setup.registration.device;
    let (now, device, visit) = (storage::now(), storage::device(id), storage::visit(id));
    door.deliver(&door.chain.prove(&[now.bytes(), device.bytes(), visit.bytes()].map(Vec::from)));
    let incomplete = Problem::Distrust(Distrust::Proof(ProofError::Incomplete));
    assert_eq!((door.events.last(), door.sent.len()), (Some(&Event::Problem(incomplete)), 0));
}

#[test]
fn a_visit_that_does_not_decode_opens_nothing() {
    let mut door = Door::new();
    door.chain.redeem(delivery(DOOR));
    let longer = (door.chain.visit.clone().unwrap(), 1_u8).encode();
    door.chain.raw.push((storage::visit(&door.setup.registration.device).bytes().into(), longer));
    door.wait(1_000);
    let unreadable = Problem::Distrust(Distrust::Proof(ProofError::UnreadableValue));
    assert!(door.events.contains(&Event::Problem(unreadable)));
    assert_eq!((door.unlocks(), door.sent.len()), (0, 0));
}
