//! The code that the door shows.

use std::collections::BTreeSet;

use taco_core::controller::{Event, Problem, CODE_PERIOD, MAX_GUESSERS};
use tokoin_policy::Reason;
use tokoin_protocol::{
    message::Report,
    tokoin::{DoorCode, Refusal},
};

use crate::door::Door;

/// Nine digits, so never right.
const WRONG: DoorCode = 100_000_000;

fn shown(door: &Door) -> DoorCode {
    *door.codes.last().unwrap()
}

/// Whether the door opens for this tokoin and code. The visit is over afterwards.
fn opens(door: &mut Door, tokoin: u32, code: DoorCode) -> bool {
    let (unlocks, reports) = (door.unlocks(), door.chain.recorded.len());
    door.chain.redeem_with_code(tokoin, Some(code));
    door.hint();
    if door.unlocks() == unlocks {
        let refusal = Refusal::Policy { condition: 2, reason: Reason::WrongDoorCode };
        assert_eq!(door.chain.recorded[reports..], [Report::Refuse(refusal)]);
        return false;
    }
    door.controller.handle_camera_end(door.now);
    door.wait(1_500);
    assert!(door.controller.is_at_rest(door.now));
    true
}

fn opens_with_shown(door: &mut Door, tokoin: u32) -> bool {
    let code = shown(door);
    opens(door, tokoin, code)
}

#[test]
fn a_new_code_of_eight_digits_comes_every_thirty_seconds() {
    let mut door = Door::new();
    door.set_online(false);
    door.wait(100 * CODE_PERIOD - 500);
    assert_eq!((door.codes.len(), BTreeSet::from_iter(&door.codes).len()), (100, 100));
    let leading = BTreeSet::from_iter(door.codes.iter().map(|code| code / 10_000_000));
    assert_eq!(leading, (0..10).collect());
}

#[test]
fn the_current_and_the_previous_code_open_and_an_older_one_does_not() {
    for (age, is_good) in [(250, true), (2 * CODE_PERIOD - 1, true), (2 * CODE_PERIOD, false)] {
        for ticks in [true, false] {
            let mut door = Door::new();
            let code = shown(&door);
            door.wait(if ticks { age.saturating_sub(1_000) } else { 0 });
            door.skip(age - door.now);
            assert_eq!(opens(&mut door, 1, code), is_good, "{age} {ticks}");
        }
    }
}

#[test]
fn no_code_or_a_wrong_one_is_refused_and_leaves_the_shown_one_good() {
    let mut door = Door::new();
    let code = shown(&door);
    door.chain.redeem_with_code(1, None);
    door.hint();
    let refusal = Refusal::Policy { condition: 2, reason: Reason::NoDoorCode };
    assert_eq!(door.chain.recorded, [Report::Refuse(refusal)]);
    assert!(!opens(&mut door, 1, code ^ 1));
    assert!(opens(&mut door, 1, code));
}

#[test]
fn a_code_opens_once_and_the_next_is_shown_at_once() {
    for age in [0, CODE_PERIOD] {
        let mut door = Door::new();
        let code = shown(&door);
        door.skip(age);
        assert!(opens(&mut door, 1, code));
        assert!(!opens(&mut door, 1, code) && !opens(&mut door, 2, code));
        assert!(opens_with_shown(&mut door, 2));
    }
}

#[test]
fn a_code_that_a_refused_redemption_has_made_public_opens_nothing() {
    let mut door = Door::new();
    let code = shown(&door);
    door.lock_in_reach = false;
    door.chain.redeem_with_code(1, Some(code));
    door.hint();
    assert_eq!(door.chain.recorded, [Report::Refuse(Refusal::LockUnavailable)]);
    door.lock_in_reach = true;
    assert!(!opens(&mut door, 2, code));
}

#[test]
fn a_code_that_was_good_at_the_claim_stays_good_until_the_claim_is_proved() {
    let mut door = Door::new();
    let code = shown(&door);
    door.skip(2 * CODE_PERIOD - 1_000);
    door.messages_pass = false;
    door.chain.redeem_with_code(1, Some(code));
    door.hint();
    door.wait(2_000);
    door.messages_pass = true;
    door.wait(1_000);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_restart_voids_the_codes() {
    let mut door = Door::new();
    let code = shown(&door);
    door.reboot();
    assert!(!opens(&mut door, 1, code));
    assert!(opens_with_shown(&mut door, 1));
}

#[test]
fn a_door_with_no_display_has_no_code_and_takes_none() {
    let mut door = Door::new();
    door.setup.has_display = false;
    door.reboot();
    door.wait(CODE_PERIOD);
    assert_eq!(door.codes.len(), 1);
    assert!(!opens_with_shown(&mut door, 1));
    assert!(door.events.contains(&Event::Problem(Problem::NoDisplay)));
}

#[test]
fn guessing_stalls_that_tokoin_for_up_to_four_minutes_and_no_other() {
    let mut door = Door::new();
    assert!(!opens(&mut door, 1, WRONG) && !opens(&mut door, 1, WRONG));
    for seconds in [30, 60, 120, 240, 240] {
        assert!(!opens(&mut door, 1, WRONG));
        door.events.clear();
        assert!(!opens_with_shown(&mut door, 1));
        assert!(door.events.contains(&Event::Problem(Problem::Guessing { seconds })));
        let end = door.now + seconds * 1000;
        assert!(opens_with_shown(&mut door, 2));
        door.skip(end - 1 - door.now);
        assert!(!opens_with_shown(&mut door, 1));
        door.skip(1);
    }
    assert!(opens_with_shown(&mut door, 1));
    assert!(!opens(&mut door, 1, WRONG) && !opens(&mut door, 1, WRONG));
    assert!(opens_with_shown(&mut door, 1));
}

#[test]
fn more_tokoins_than_are_counted_apart_share_one_count_until_the_rest_are_forgotten() {
    let (mut door, many) = (Door::new(), MAX_GUESSERS as u32);
    assert!(!(0..many + 3).any(|tokoin| opens(&mut door, tokoin, WRONG)));
    assert!(!opens_with_shown(&mut door, many + 3));
    door.skip(CODE_PERIOD);
    assert!(opens_with_shown(&mut door, many + 3));

    door.skip(15 * 60_000);
    assert!(!(many..many + 3).any(|tokoin| opens(&mut door, tokoin, WRONG)));
    assert!(opens_with_shown(&mut door, many + 3));
}

#[test]
fn a_code_sent_with_a_policy_that_does_not_ask_for_one_is_void_too() {
    let mut door = Door::new();
    let code = shown(&door);
    door.chain.redeem_with_code(1, Some(code));
    let visit = door.chain.visit.as_mut().unwrap();
    visit.policy.conditions.pop();
    visit.findings.pop();
    door.hint();
    assert_eq!(door.unlocks(), 1);
    door.controller.handle_camera_end(door.now);
    door.wait(1_500);
    assert!(!opens(&mut door, 2, code));
}
