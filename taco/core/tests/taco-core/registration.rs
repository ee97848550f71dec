//! A device that its owner retires, replaces or changes.

use taco_core::controller::{Event, Problem};
use tokoin_protocol::device::{DeviceKey, Registration};

use crate::door::{Door, View, MAT};

type Change = fn(&mut Option<Registration>);

const CHANGES: [(Change, Problem); 3] = [
    (|it| *it = None, Problem::Retired),
    (|it| it.as_mut().unwrap().key = DeviceKey([2; 33]), Problem::Replaced),
    (|it| it.as_mut().unwrap().owner = [8; 32].into(), Problem::OtherRegistration),
];

fn apply(door: &mut Door, change: Change) {
    door.chain.advance(1);
    change(&mut door.chain.registration);
    door.proofs_pass = true;
    door.hint();
}

#[test]
fn it_stays_shut_and_says_why_once_and_again_after_a_restart() {
    for (change, problem) in CHANGES {
        let mut door = Door::new();
        apply(&mut door, change);
        door.redeem();
        door.wait(2_000);
        door.reboot();
        door.wait(2_000);
        let told = door.events.iter().filter(|event| matches!(event, Event::Problem(_)));
        assert_eq!(told.collect::<Vec<_>>(), [&Event::Problem(problem); 2]);
        assert_eq!(door.unlocks(), 0);
    }
}

#[test]
fn a_claim_that_is_already_final_opens_nothing() {
    for (change, _) in CHANGES {
        let mut door = Door::claimed();
        apply(&mut door, change);
        door.wait(6_000);
        assert_eq!(door.unlocks(), 0);
    }
}

#[test]
fn an_open_door_is_locked_and_still_watched() {
    for (change, _) in CHANGES {
        let mut door = Door::entered();
        apply(&mut door, change);
        door.show(View::Visitor(MAT), 250);
        assert!(door.was_told_to_lock() && door.controller.is_watching());
    }
}
