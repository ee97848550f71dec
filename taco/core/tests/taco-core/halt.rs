//! What the door says when blocks stop. The simulated chain makes none by itself.

use taco_core::{
    controller::Event,
    halt::{HaltTimer, Pace},
};
use tokoin_policy::Millis;
use tokoin_protocol::status::HALTED_AFTER;

use crate::door::Door;

const STEP: Millis = 250;

/// Lets time pass, and yields all that the timer says meanwhile.
fn wait(door: &mut Door, timer: &mut HaltTimer, time: Millis) -> Vec<Pace> {
    let step = |_| {
        door.wait(STEP);
        timer.check(door.now, &door.controller)
    };
    (0..time / STEP).filter_map(step).collect()
}

#[test]
fn each_halt_is_told_once_and_so_is_its_end() {
    for is_cut_off in [false, true] {
        let mut door = Door::new();
        let mut timer = HaltTimer::new(door.now, &door.controller);
        for block in [1, 2] {
            door.set_online(!is_cut_off);
            assert_eq!(wait(&mut door, &mut timer, HALTED_AFTER), []);
            assert_eq!(wait(&mut door, &mut timer, STEP), [Pace::Halted { block }]);

            let node_changes = door.node_changes;
            assert_eq!(wait(&mut door, &mut timer, 2 * HALTED_AFTER), []);
            assert!(door.node_changes > node_changes);
            // The same block from another node ends no halt.
            door.set_online(true);
            door.controller.handle_connection(door.now);
            assert_eq!(wait(&mut door, &mut timer, STEP), []);

            door.chain.advance(0);
            door.hint();
            assert_eq!(wait(&mut door, &mut timer, STEP), [Pace::Resumed { block: block + 1 }]);
        }
    }
}

#[test]
fn an_idle_chain_is_no_halt_whatever_its_blocks_are_dated() {
    let mut door = Door::new();
    let mut timer = HaltTimer::new(door.now, &door.controller);
    for _ in 0..20 {
        door.chain.advance(0);
        door.chain.time -= 60_000;
        assert_eq!(wait(&mut door, &mut timer, 3_000), []);
    }
}

#[test]
fn blocks_that_the_door_distrusts_are_not_called_a_halt() {
    let mut door = Door::new();
    let mut timer = HaltTimer::new(door.now, &door.controller);
    door.chain.signers = vec![1, 2, 3];
    assert_eq!(wait(&mut door, &mut timer, 2 * HALTED_AFTER), []);
    assert!(matches!(door.events.last(), Some(Event::Problem(_))));
}
