//! A door whose host states what the ledger holds, with no proof.

use taco_core::{
    controller::{Controller, Event, Motion, Problem, CLAIM_PATIENCE},
    follower::{EthereumFollower, Reply, Snapshot},
    light_client::Distrust,
};
use tokoin_policy::{Millis, Position};
use tokoin_protocol::{
    message::{Report, Verdict},
    tokoin::Refusal,
};

use crate::{
    chain::{delivery, DOOR},
    door::{copy, Door},
};

const SLOW_BLOCKS: Millis = 4 * CLAIM_PATIENCE;

impl Door {
    /// A door that gets no proof, at which a tokoin for this place is presented.
    fn unproved(place: Position) -> Self {
        let mut door = Door::new();
        let follower =
            |progress| Box::new(EthereumFollower { progress, claim_patience: SLOW_BLOCKS }) as _;
        door.controller = Controller::following(door.now, copy(&door.setup), follower).unwrap();
        door.wait(1);
        door.chain.redeem(delivery(place));
        door
    }

    fn snapshot(&self) -> Snapshot {
        let is_settled = |id: &&_| self.chain.unattested.as_ref() != Some(*id);
        Snapshot {
            number: self.chain.number,
            time: self.chain.time,
            registration: self.chain.registration.clone(),
            description: None,
            visit: self.chain.visit.clone(),
            conditions: Default::default(),
            sealed: Default::default(),
            settled: self.asked_about.as_ref().filter(is_settled).cloned(),
            tallies: Some(Vec::new()),
            age: taco_core::follower::Age::Current,
        }
    }

    fn state(&mut self, snapshot: Snapshot) {
        self.controller.handle_reply(self.now, Reply::Stated(snapshot.into()));
        self.obey();
    }

    fn look(&mut self) {
        self.state(self.snapshot());
    }
}

#[test]
fn a_stated_claim_opens_the_door_once_and_a_stated_verdict_closes_the_visit() {
    let mut door = Door::unproved(DOOR);
    let id = door.chain.visit.as_ref().unwrap().id.clone();
    door.look();
    assert_eq!(door.unlocks(), 0);
    door.look();
    door.look();
    door.wait(31_000);
    assert_eq!((door.unlocks(), door.asked_about.as_ref()), (1, Some(&id)));

    door.look();
    door.assert_ended(Verdict::Success);
    door.wait(3_000);
    assert_eq!(door.asked_about, None);
}

#[test]
fn the_door_evaluates_a_stated_visit_itself() {
    let mut door = Door::unproved(Position { lat_e7: 0, ..DOOR });
    door.look();
    door.look();
    assert!(matches!(door.chain.recorded[..], [Report::Refuse(Refusal::Policy { .. })]));
    assert_eq!(door.unlocks(), 0);
}

#[test]
fn a_stated_claim_with_another_nonce_opens_nothing() {
    let mut door = Door::unproved(DOOR);
    door.look();
    let mut other = door.snapshot();
    other.visit.as_mut().unwrap().claim.as_mut().unwrap()[0] ^= 1;
    door.state(other);
    assert!(door.events.contains(&Event::Withdrawn));
    assert_eq!(door.unlocks(), 0);
}

#[test]
fn a_block_that_is_older_than_the_last_is_not_believed() {
    let mut door = Door::unproved(DOOR);
    let presented = door.snapshot();
    door.chain.revoke();
    door.look();
    let behind = Distrust::Behind { offered: presented.number, proved: door.chain.number };
    door.state(presented);
    assert_eq!(door.events.last(), Some(&Event::Problem(Problem::Distrust(behind))));
    assert!(door.sent.is_empty());
}

#[test]
fn a_longer_patience_opens_until_just_before_its_end() {
    for (delay, opens) in [(SLOW_BLOCKS - 1, true), (SLOW_BLOCKS, false)] {
        let mut door = Door::unproved(DOOR);
        door.look();
        let by = door.now + SLOW_BLOCKS;
        door.skip(delay);
        door.look();
        assert_eq!(door.orders.last().unwrap().motion == Motion::Unlock { by }, opens);
        assert_eq!(door.events.contains(&Event::Problem(Problem::ClaimLate)), !opens);
    }
}

#[test]
fn a_door_on_a_tokoin_chain_takes_nobodys_word() {
    let mut door = Door::new();
    door.proofs_pass = false;
    door.chain.redeem(delivery(DOOR));
    door.look();
    assert!(door.sent.is_empty() && !door.controller.may_open());
}
