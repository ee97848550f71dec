//! A policy's steps, in order and in time.

use codec::{DecodeAll, Encode};
use taco_core::{
    contact::Leaf::{Closed, Open},
    controller::{Answer, Event, AFTERMATH, SENSOR_SKEW},
    evidence::Evidence,
};
use tokoin_policy::{Act, Policy, Rule, Signal::*, Step};
use tokoin_protocol::{
    message::{Report, Severity, Verdict, Violation},
    tokoin::Refusal,
};

use crate::{
    chain::{awaits, stepwise},
    door::{Door, View, MAT, ROOM, TIMING},
};

const LOCK: Step = Step::Do(Act::Lock);
const IN_AND_OUT: [Step; 5] = [
    awaits(DoorOpened, Some(10)),
    awaits(Entered, Some(5)),
    awaits(Left, Some(8)),
    awaits(DoorClosed, Some(4)),
    LOCK,
];
const OPEN_AND_SHUT: [Step; 3] = [awaits(DoorOpened, None), awaits(DoorClosed, None), LOCK];

fn unlocked(mut door: Door, policy: Policy) -> Door {
    door.present(policy);
    door.wait(500);
    assert_eq!(door.unlocks(), 1);
    door
}

fn watched(steps: &[Step]) -> Door {
    unlocked(Door::new(), stepwise(steps))
}

fn without_camera() -> Door {
    let mut door = Door::new();
    door.setup.pattern = None;
    door.reboot();
    door
}

/// A policy with no `stay_in`, which allows a minute.
fn unconfined(steps: &[Step]) -> Policy {
    let mut policy = stepwise(steps);
    policy.how[0] = Rule::Within { seconds: 60 };
    policy.how.remove(1);
    policy
}

fn unwatched(steps: &[Step]) -> Door {
    unlocked(without_camera(), unconfined(steps))
}

fn steps_done(door: &Door) -> usize {
    door.events.iter().filter(|event| matches!(event, Event::Step { .. })).count()
}

#[track_caller]
fn assert_alerted(door: &Door, violation: Violation) {
    assert!(door.chain.recorded.contains(&Report::Alert(violation)), "{:?}", door.events);
    assert!(door.was_told_to_lock());
}

#[test]
fn steps_that_are_kept_are_a_success_and_the_evidence_has_their_times() {
    let mut door = watched(&IN_AND_OUT);
    door.swing(Open, 1_000);
    // The room is known to be empty only after the deadlines of both `left` and `door-closed`.
    door.show(View::Visitor(MAT), 7_000);
    door.show(View::Empty, 1_000);
    door.swing(Closed, 1_000);
    assert!(!door.was_told_to_lock());
    door.wait(TIMING.quiet);
    door.assert_ended(Verdict::Success);
    let times: Vec<_> = door.evidence[0].course.stages().iter().map(|stage| stage.after).collect();
    assert_eq!(times, [0, 1_000, 1_750, 9_000, 10_000, 19_000].map(Some));
}

#[test]
fn an_await_that_runs_out_is_overtime_at_once_and_locks() {
    let mut door = unwatched(&[awaits(DoorOpened, None), awaits(DoorClosed, Some(4)), LOCK]);
    door.swing(Open, 4_250);
    assert!(!door.was_told_to_lock());
    door.wait(250);
    assert_alerted(&door, Violation::Overtime);
    door.swing(Closed, 2_000);
    door.assert_ended(Verdict::Overtime);
    assert_eq!(steps_done(&door), 2);
}

#[test]
fn an_event_at_the_deadline_is_late_though_no_tick_came_first() {
    for (early, verdict) in [(1, Verdict::Success), (0, Verdict::Overtime)] {
        let mut door = unwatched(&[awaits(DoorOpened, Some(2))]);
        door.controller.handle_contact(door.now, Some(Open));
        door.now += 1_500 - early;
        door.controller.handle_contact(door.now, Some(Open));
        door.wait(2_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn a_procedure_unfinished_at_the_policys_within_is_overtime_and_the_door_relocks_before() {
    let mut door = unwatched(&OPEN_AND_SHUT);
    door.swing(Open, TIMING.open);
    assert!(door.was_told_to_lock());
    door.wait(29_000);
    assert_eq!(door.chain.recorded.len(), 1);
    door.wait(2_000);
    door.assert_ended(Verdict::Overtime);
}

#[test]
fn the_lock_step_throws_the_bolt_again_after_the_door_has_relocked_by_itself() {
    let mut door = watched(&OPEN_AND_SHUT);
    door.view = View::Statue(MAT);
    door.swing(Open, TIMING.open + 1_000);
    let orders = door.orders.len();
    door.swing(Closed, 500);
    assert_eq!((door.orders.len(), steps_done(&door)), (orders + 1, 4));
}

#[test]
fn nobody_coming_spends_the_use_as_overtime_when_the_door_relocks() {
    for mut door in [unwatched(&OPEN_AND_SHUT), watched(&[awaits(Entered, None)])] {
        door.wait(TIMING.open - 1_000);
        assert!(!door.was_told_to_lock());
        door.wait(2_000);
        door.assert_ended(Verdict::Overtime);
    }
}

#[test]
fn events_out_of_order_are_never_a_success() {
    let skew = SENSOR_SKEW + 1_000;
    // Somebody comes and goes by another way, and then the door opens and closes.
    let mut early = watched(&IN_AND_OUT);
    early.show(View::Visitor(MAT), 1_000);
    early.show(View::Empty, skew);
    early.swing(Open, 1_000);
    early.swing(Closed, 1_000);
    // The door closes behind somebody, who then walks out of the picture.
    let mut inside = watched(&IN_AND_OUT);
    inside.swing(Open, 1_000);
    inside.view = View::Visitor(MAT);
    inside.swing(Closed, skew);
    inside.view = View::Empty;

    for (mut door, done) in [(early, 2), (inside, 4)] {
        door.wait(TIMING.quiet + 2_000);
        door.assert_ended(Verdict::Overtime);
        assert_eq!(steps_done(&door), done);
    }
}

#[test]
fn the_camera_may_lag_a_little_behind_the_contact() {
    let mut door = watched(&IN_AND_OUT);
    door.swing(Open, 1_000);
    door.view = View::Visitor(MAT);
    door.swing(Closed, SENSOR_SKEW - 500);
    door.show(View::Empty, TIMING.quiet + 2_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn one_event_does_one_step_and_a_bounce_does_none() {
    let mut door = unwatched(&[&OPEN_AND_SHUT[..2], &OPEN_AND_SHUT].concat());
    door.wait(1_000);
    assert_eq!(steps_done(&door), 1);
    door.swing(Open, 1_000);
    door.swing(Closed, 250);
    door.swing(Open, 1_000);
    assert_eq!(steps_done(&door), 2);
    door.swing(Closed, 1_000);
    assert_eq!(steps_done(&door), 3);
    door.swing(Open, 1_000);
    door.swing(Closed, 1_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn standing_still_is_not_leaving() {
    let mut door = watched(&[awaits(Left, Some(15))]);
    door.show(View::Statue(MAT), 15_000);
    assert_alerted(&door, Violation::Overtime);
}

#[test]
fn the_last_step_locks_and_the_zone_is_watched_during_the_steps_and_after() {
    let trespass = Violation::OverPrivileged(Severity::Major);
    for (steps, is_locked) in [(&OPEN_AND_SHUT[..1], true), (&OPEN_AND_SHUT[..], false)] {
        let mut door = watched(steps);
        door.swing(Open, 1_000);
        assert_eq!(door.was_told_to_lock(), is_locked);
        door.show(View::Visitor(ROOM), 250);
        assert_alerted(&door, trespass);
        door.wait(AFTERMATH + 1_000);
        door.assert_ended(trespass.into());
    }
}

#[test]
fn a_lock_step_that_jams_is_neither_done_nor_held_against_the_subject() {
    let mut door = unwatched(&OPEN_AND_SHUT);
    door.on_lock = Some(Answer::Failed);
    door.swing(Open, 1_000);
    door.swing(Closed, 60_000);
    door.assert_ended(Verdict::Success);
    assert_eq!((steps_done(&door), door.evidence[0].course.stages().len()), (3, 3));
    assert!(!door.evidence[0].locked && door.sounds.is_empty());
    assert_eq!(door.chain.noticed, [tokoin_protocol::notice::Incident::LeftUnlocked]);
}

#[test]
fn a_contact_that_fails_or_falls_silent_is_lost_monitoring_but_a_short_gap_is_not() {
    for (contact, time, verdict) in [
        (Some(None), 500, Verdict::Success),
        (Some(None), 1_000, Verdict::MonitoringLost),
        (None, 4_500, Verdict::Success),
        (None, 5_000, Verdict::MonitoringLost),
    ] {
        let mut door = unwatched(&OPEN_AND_SHUT);
        door.swing(Open, 1_000);
        door.contact = contact;
        door.wait(time);
        door.swing(Closed, 2_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn a_policy_without_steps_or_with_a_lone_unlock_ignores_the_contact() {
    let mut plain = unconfined(&[]);
    plain.how.pop();
    for policy in [plain, unconfined(&[])] {
        let mut door = without_camera();
        door.contact = Some(None);
        let mut door = unlocked(door, policy);
        door.wait(TIMING.open - 1_000);
        assert!(!door.was_told_to_lock());
        door.wait(1_000);
        door.assert_ended(Verdict::Success);
    }
}

#[test]
fn a_device_without_a_working_sensor_for_a_step_refuses_before_it_claims() {
    let cases = [
        (Some(Some(Closed)), Entered),
        (Some(Some(Closed)), Left),
        (None, DoorOpened),
        (Some(None), DoorClosed),
    ];
    for (contact, event) in cases {
        let mut door = without_camera();
        door.contact = contact;
        door.reboot();
        door.present(unconfined(&[awaits(event, None)]));
        assert_eq!(door.chain.recorded, [Report::Refuse(Refusal::StepsUnsupported)]);
    }
}

#[test]
fn a_lock_that_reports_failure_after_the_door_opened_does_not_give_the_use_back() {
    let mut door = without_camera();
    door.on_unlock = None;
    let mut door = unlocked(door, unconfined(&OPEN_AND_SHUT));
    door.swing(Open, 1_000);
    door.controller.handle_lock(door.now, door.orders.last().unwrap().serial, Answer::Failed);
    door.swing(Closed, 1_000);
    door.assert_ended(Verdict::Unconfirmed);
}

#[test]
fn a_recording_that_ends_with_a_step_to_come_is_lost_monitoring() {
    for (leaf, verdict) in [(Closed, Verdict::Success), (Open, Verdict::MonitoringLost)] {
        let mut door = watched(&[awaits(Left, None), awaits(DoorClosed, None), LOCK]);
        door.view = View::Visitor(MAT);
        door.swing(Open, 1_000);
        door.show(View::Empty, 1_000);
        door.controller.handle_camera_end(door.now);
        door.view = View::Silent;
        door.swing(leaf, 7_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn a_restart_between_two_steps_locks_and_keeps_what_was_done() {
    let mut door = unwatched(&OPEN_AND_SHUT);
    door.swing(Open, 1_000);
    door.reboot();
    door.swing(Closed, 2_000);
    door.assert_ended(Verdict::MonitoringLost);
    let evidence = &door.evidence[0];
    let done: Vec<_> = evidence.course.stages().iter().map(|stage| stage.after.is_some()).collect();
    assert_eq!(done, [true, true, false, false]);
    assert_eq!(Evidence { breaches: vec![], ..evidence.clone() }.verdict(), Verdict::Overtime);
    assert_eq!(Evidence::decode_all(&mut &evidence.encode()[..]).as_ref(), Ok(evidence));
}

#[test]
fn a_door_that_the_steps_closed_must_be_closed_again_when_the_subject_leaves() {
    for (leaf, verdict) in [(Closed, Verdict::Success), (Open, Verdict::Overtime)] {
        let mut door = unlocked(Door::new(), unconfined(&OPEN_AND_SHUT));
        door.view = View::Visitor(MAT);
        door.swing(Open, 1_000);
        door.swing(Closed, 2_000);
        assert_eq!(steps_done(&door), 4);
        door.swing(Open, 1_000);
        door.show(View::Empty, TIMING.quiet + 2_000);
        assert_eq!(door.chain.recorded.len(), 1);
        door.swing(leaf, 60_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn one_failed_reading_of_the_contact_refuses_nobody() {
    let mut door = without_camera();
    door.wait(1_000);
    door.controller.handle_contact(door.now, None);
    unlocked(door, unconfined(&OPEN_AND_SHUT));
}
