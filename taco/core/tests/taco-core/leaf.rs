//! A door that stands open, or opens while it is locked.

use taco_core::{contact::Leaf, controller::*};
use tokoin_policy::{Act, Signal, Step};
use tokoin_protocol::{message::Verdict, notice::Incident::*};

use crate::{
    chain::{awaits, stepwise},
    door::*,
};

fn locks(door: &Door) -> usize {
    door.orders.len() - door.unlocks()
}

fn held_open(mut door: Door, steps: &[Step]) -> Door {
    let mut policy = stepwise(steps);
    policy.how.remove(1);
    door.orders.clear();
    door.present(policy);
    door.swing(Leaf::Open, 500);
    door
}

fn closing(within_seconds: Option<u32>) -> [Step; 3] {
    let closed = awaits(Signal::DoorClosed, within_seconds);
    [awaits(Signal::DoorOpened, None), closed, Step::Do(Act::Lock)]
}

#[test]
fn a_bolt_waits_until_the_door_has_shut_and_come_to_rest() {
    let mut door = held_open(Door::bolted(), &[]);
    door.wait(TIMING.open + 10_000);
    door.swing(Leaf::Closed, 750);
    door.swing(Leaf::Open, 750);
    assert_eq!(locks(&door), 0);
    door.swing(Leaf::Closed, 500 + SETTLING);
    assert_eq!(locks(&door), 1);
    door.wait(1_000);
    door.assert_ended(Verdict::Success);
    assert!(door.evidence[0].locked && door.incidents().is_empty());
}

#[test]
fn a_bolt_that_the_opening_door_outruns_does_not_count_as_locked() {
    for answers_first in [false, true] {
        let mut door = Door::bolted();
        door.redeem_unwatched();
        door.on_lock = None;
        door.wait(TIMING.open);
        let serial = door.orders.last().unwrap().serial;
        door.swing(Leaf::Open, if answers_first { 0 } else { 500 });
        door.controller.handle_lock(door.now, serial, Answer::Confirmed);
        door.on_lock = Some(Answer::Confirmed);
        door.wait(5_000);
        assert_eq!(door.chain.noticed, [LeftUnlocked]);
        door.swing(Leaf::Closed, 3_000);
        assert_eq!((door.unlocks(), door.chain.noticed), (1, vec![LeftUnlocked, Secured]));
    }
}

#[test]
fn a_strike_locks_while_the_door_is_open() {
    let mut door = Door::bolted();
    door.setup.hardware.has_bolt = false;
    door.reboot();
    let mut door = held_open(door, &[]);
    door.wait(TIMING.open);
    assert_eq!(locks(&door), 1);
    door.wait(TIMING.held);
    door.swing(Leaf::Closed, 2_000);
    assert_eq!(door.chain.noticed, [HeldOpen, Secured]);
}

#[test]
fn a_door_that_stays_open_warns_the_subject_and_then_alerts_the_owner_under_any_policy() {
    for steps in [&[][..], &closing(None)[..1], &closing(None)] {
        let mut door = held_open(Door::bolted(), steps);
        let opened = door.now;
        door.wait(TIMING.held + 10_000);
        let sounds: Vec<_> =
            door.sounds.iter().map(|(at, it)| ((at - opened) / 1_000, *it)).collect();
        assert_eq!(sounds, [(30, Sound::Warning), (32, Sound::Off), (60, Sound::Alarm)]);
        assert_eq!((door.chain.verdicts(), locks(&door)), (vec![Verdict::Overtime], 0));
        assert!(!door.evidence[0].locked);
        assert_eq!(door.chain.noticed, [HeldOpen, LeftUnlocked]);

        door.swing(Leaf::Closed, 3_000);
        assert_eq!((locks(&door), door.chain.noticed.last()), (1, Some(&Secured)));
        assert_eq!(door.incidents(), door.chain.noticed);
    }
}

#[test]
fn a_step_that_gives_longer_to_shut_the_door_is_honoured() {
    let mut door = held_open(Door::bolted(), &closing(Some(200)));
    door.wait(150_000);
    door.swing(Leaf::Closed, 3_000);
    door.assert_ended(Verdict::Success);
    assert_eq!(door.incidents(), []);
}

#[test]
fn a_door_that_stood_open_before_the_visit_is_not_held_against_the_subject() {
    let mut door = Door::bolted();
    door.setup.hardware.has_bolt = false;
    door.contact = Some(Some(Leaf::Open));
    door.reboot();
    door.redeem_unwatched();
    door.wait(TIMING.held + 5_000);
    assert_eq!((door.chain.verdicts(), door.incidents()), (vec![Verdict::Success], vec![HeldOpen]));
}

#[test]
fn a_bolt_whose_contact_fails_while_open_is_thrown_at_last_and_does_not_count_as_locked() {
    for failure in [None, Some(None)] {
        let mut door = held_open(Door::bolted(), &[]);
        door.wait(20_000);
        door.contact = failure;
        door.wait(CONTACT_OUTAGE - 1_000);
        assert_eq!(locks(&door), 0);
        door.wait(2_000);
        door.swing(Leaf::Open, 600_000);
        assert_eq!((locks(&door), door.evidence[0].locked), (1, false));
        assert_eq!(door.chain.noticed, [LeftUnlocked, HeldOpen, LeftUnlocked]);
        door.swing(Leaf::Closed, 3_000);
        assert_eq!((locks(&door), door.chain.noticed.last()), (2, Some(&Secured)));
    }
}

#[test]
fn a_strikes_door_that_is_left_open_is_noticed_after_a_restart_and_an_outage_of_the_contact() {
    let mut door = Door::bolted();
    door.setup.hardware.has_bolt = false;
    door.contact = Some(Some(Leaf::Open));
    door.reboot();
    door.redeem_unwatched();
    door.wait(TIMING.open + 2_000);
    door.assert_ended(Verdict::Success);
    for told in [&[][..], &[HeldOpen]] {
        door.contact = None;
        door.reboot();
        door.wait(100_000);
        assert_eq!(door.chain.noticed, told);
        door.swing(Leaf::Open, 2_000);
        assert_eq!(door.chain.noticed, [HeldOpen]);
    }
}

#[test]
fn the_time_that_a_later_step_gives_to_shut_the_door_is_honoured_too() {
    let [opened, closed, _] = closing(Some(200));
    let mut door = Door::new();
    door.present(stepwise(&[
        opened,
        awaits(Signal::Entered, None),
        awaits(Signal::Left, None),
        closed,
    ]));
    door.swing(Leaf::Open, 500);
    door.show(View::Visitor(MAT), 55_000);
    door.show(View::Empty, 15_000);
    door.swing(Leaf::Closed, 3_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_start_throws_no_bolt_into_an_open_door_nor_waits_long_for_a_silent_contact() {
    let mut door = Door::bolted();
    door.orders.clear();
    door.contact = Some(Some(Leaf::Open));
    door.reboot();
    door.wait(600_000);
    assert!(door.orders.is_empty() && !door.controller.needs_locking(door.now));
    door.contact = None;
    door.reboot();
    door.wait(FIRST_READING);
    assert_eq!(locks(&door), 1);
}

#[test]
fn a_stop_with_the_door_open_says_that_it_is_left_unlocked() {
    let mut door = held_open(Door::bolted(), &[]);
    door.controller.handle_stop(door.now);
    door.wait(2_000);
    assert_eq!((locks(&door), &door.chain.noticed), (0, &vec![LeftUnlocked]));
    assert!(door.controller.is_at_rest(door.now));
}

#[test]
fn a_door_that_opens_while_locked_is_reported_unless_the_lock_tells_late_of_a_key() {
    let reports = |door: &Door, is_certain| {
        door.events.iter().filter(|it| **it == Event::OpenedWhileLocked { is_certain }).count()
    };
    let mut door = Door::bolted();
    door.swing(Leaf::Open, 2_000);
    door.report(Position::Unlocked);
    door.swing(Leaf::Closed, 20_000);
    door.report(Position::Locked);
    assert_eq!(reports(&door, true), 0);
    door.swing(Leaf::Open, 1_000);
    door.swing(Leaf::Closed, TIMING.lock);
    assert_eq!((reports(&door, true), reports(&door, false)), (1, 0));

    // A lock that is not heard could not have told of a key.
    door.controller.handle_bolt(door.now, None);
    door.swing(Leaf::Open, 20_000);
    assert_eq!((reports(&door, true), reports(&door, false)), (1, 1));
}

#[test]
fn a_key_that_the_lock_tells_of_before_its_position_is_no_intrusion() {
    let mut door = Door::bolted();
    door.controller.handle_key(door.now);
    door.wait(2_000);
    door.swing(Leaf::Open, 60_000);
    assert!(!door.events.iter().any(|it| matches!(it, Event::OpenedWhileLocked { .. })));
}

#[test]
fn a_contact_that_is_stuck_at_open_leaves_no_locked_door_unlocked() {
    let mut door = Door::bolted();
    door.swing(Leaf::Open, 20_000);
    door.redeem_unwatched();
    door.wait(TIMING.open + 2_000);
    assert!(door.unlocks() == 1 && door.was_told_to_lock());
    assert!(door.events.contains(&Event::BoltedOpen));
    assert_eq!(door.chain.verdicts(), [Verdict::Success]);
}

#[test]
fn the_owner_hears_of_a_contact_that_failed_in_a_visit_unless_it_then_saw_the_door_move() {
    for (later, is_told) in [(Leaf::Closed, true), (Leaf::Open, false)] {
        let mut door = Door::bolted();
        door.redeem_unwatched();
        door.contact = Some(None);
        door.wait(2_000);
        door.swing(later, 1_000);
        door.swing(Leaf::Closed, TIMING.open);
        assert_eq!(door.events.contains(&Event::Unwatched), is_told);
    }
}
