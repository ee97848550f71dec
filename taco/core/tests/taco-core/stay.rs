//! From the order to unlock to the verdict.

use taco_core::controller::{Answer, Event, AFTERMATH};
use tokoin_policy::Rule;
use tokoin_protocol::message::{Report, Severity, Verdict, Violation};

use crate::{
    chain::{delivery, DOOR},
    door::{Door, View, MAT, ROOM, START, TIMING},
};

const TRESPASS: Violation = Violation::OverPrivileged(Severity::Major);

fn entered_for(seconds: u32) -> Door {
    let (mut door, mut policy) = (Door::new(), delivery(DOOR));
    policy.how[0] = Rule::Within { seconds };
    door.chain.redeem(policy);
    door.hint();
    door.wait(250);
    door
}

#[test]
fn a_courier_who_keeps_to_the_zone_and_leaves_is_a_success() {
    let mut door = Door::entered();
    door.show(View::Empty, TIMING.quiet - 500);
    assert!(door.controller.is_watching());
    door.wait(2_000);
    door.assert_ended(Verdict::Success);
    assert_eq!(door.chain.recorded.len(), 2);

    let trace = door.evidence[0].trace.as_ref().unwrap();
    assert!(trace.is_marked(MAT as u16 + 4, 20) && !trace.is_marked(ROOM as u16, 20));
}

#[test]
fn each_use_has_its_own_nonce_and_opens_once() {
    let mut door = Door::entered();
    door.show(View::Empty, 12_000);
    door.redeem();
    door.wait(32_000);
    assert_eq!((door.unlocks(), door.chain.verdicts()), (2, vec![Verdict::Success; 2]));
    assert_ne!(door.evidence[0].nonce, door.evidence[1].nonce);
}

#[test]
fn a_trespass_is_on_chain_and_the_door_locked_before_the_visit_ends() {
    let mut door = Door::entered();
    door.show(View::Visitor(ROOM), 250);
    assert_eq!(door.chain.recorded.last(), Some(&Report::Alert(TRESPASS)));
    assert!(door.was_told_to_lock() && door.controller.is_watching());
    door.show(View::Empty, 12_000);
    door.assert_ended(TRESPASS.into());
}

#[test]
fn a_step_over_the_line_is_minor() {
    let mut door = Door::entered();
    door.show(View::Statue(19), 500);
    door.show(View::Empty, 12_000);
    door.assert_ended(Verdict::OverPrivileged(Severity::Minor));
}

#[test]
fn standing_still_does_not_end_the_visit_though_the_door_relocks() {
    let mut door = Door::entered();
    door.show(View::Statue(MAT), TIMING.open + 1_000);
    assert!(door.was_told_to_lock() && door.controller.is_watching());
    door.show(View::Visitor(ROOM), AFTERMATH + 1_000);
    door.assert_ended(TRESPASS.into());
}

#[test]
fn staying_too_long_is_overtime_unless_something_graver_follows() {
    for (then, verdict) in [(MAT, Verdict::Overtime), (ROOM, TRESPASS.into())] {
        let mut door = entered_for(3);
        door.show(View::Visitor(MAT), 3_000);
        assert_eq!(door.chain.recorded.last(), Some(&Report::Alert(Violation::Overtime)));
        door.show(View::Visitor(then), 500);
        door.show(View::Empty, 12_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn leaving_just_in_time_is_not_overtime() {
    let mut door = entered_for(3);
    door.show(View::Visitor(MAT), 1_500);
    door.show(View::Empty, 12_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_camera_that_stops_freezes_or_is_covered_never_yields_success() {
    for (view, time) in [(View::Silent, 5_500), (View::Frozen, 5_500), (View::Covered, 3_500)] {
        for recovers in [true, false] {
            let mut door = Door::entered();
            door.show(view, time);
            assert_eq!(door.chain.recorded.last(), Some(&Report::Alert(Violation::MonitoringLost)));
            door.show(if recovers { View::Empty } else { view }, AFTERMATH + 1_000);
            door.assert_ended(Verdict::MonitoringLost);
        }
    }
}

#[test]
fn darkness_of_under_three_seconds_is_no_violation_and_hides_no_trespass_after_it() {
    for (then, verdict) in [(MAT, Verdict::Success), (ROOM, TRESPASS.into())] {
        let mut door = Door::entered();
        door.show(View::Covered, 2_750);
        door.show(View::Visitor(then), 1_000);
        door.show(View::Empty, 12_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn dark_spells_add_up_unless_the_room_is_seen_for_long_enough_between_them() {
    for (clear, verdict) in [(500, Verdict::MonitoringLost), (4_000, Verdict::Success)] {
        let mut door = Door::entered();
        for _ in 0..4 {
            door.show(View::Covered, 2_000);
            door.show(View::Visitor(MAT), clear);
        }
        door.show(View::Empty, 12_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn time_in_the_dark_does_not_count_as_an_empty_room() {
    let mut door = Door::entered();
    door.show(View::Empty, TIMING.quiet - 2_000);
    door.show(View::Covered, 2_750);
    door.show(View::Empty, 1_000);
    assert!(door.controller.is_watching());
    door.wait(3_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_slow_camera_has_its_own_time_for_each_picture() {
    for (gap, verdict) in [(8_000, Verdict::Success), (9_500, Verdict::MonitoringLost)] {
        let mut door = Door::new();
        door.setup.timing.frame_gap = 9_000;
        door.reboot();
        door.redeem();
        door.show(View::Empty, 500);
        door.show(View::Visitor(MAT), 500);
        door.show(View::Silent, gap);
        door.show(View::Empty, 12_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn a_short_gap_in_the_frames_is_no_violation() {
    let mut door = Door::entered();
    door.show(View::Silent, 4_000);
    door.show(View::Empty, 12_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_recording_that_ends_is_a_success_only_if_the_subject_has_left() {
    for (last, verdict) in
        [(View::Empty, Verdict::Success), (View::Statue(MAT), Verdict::MonitoringLost)]
    {
        let mut door = Door::entered();
        door.show(last, 1_000);
        door.controller.handle_camera_end(door.now);
        door.wait(2_000);
        door.assert_ended(verdict);
    }
}

#[test]
fn a_jammed_lock_gives_the_use_back() {
    let mut door = Door::new();
    door.on_unlock = Some(Answer::Failed);
    door.redeem();
    door.assert_ended(Verdict::NotOpened);
}

#[test]
fn a_silent_lock_is_told_to_lock_and_the_use_is_spent() {
    let mut door = Door::new();
    door.on_unlock = None;
    door.redeem();
    // The lock repeats its answer to the order at start-up.
    door.controller.handle_lock(door.now, door.orders[0].serial, Answer::Confirmed);
    door.wait(TIMING.lock + 500);
    door.assert_ended(Verdict::Unconfirmed);
}

#[test]
fn a_lock_that_reports_failure_after_letting_somebody_in_does_not_give_the_use_back() {
    let mut door = Door::new();
    door.on_unlock = None;
    door.redeem();
    door.wait(250);
    door.show(View::Visitor(MAT), 1_000);
    door.controller.handle_lock(door.now, door.orders[1].serial, Answer::Failed);
    door.show(View::Empty, 12_000);
    door.assert_ended(Verdict::Unconfirmed);
}

#[test]
fn a_door_with_no_camera_relocks_after_its_time() {
    let (mut door, mut policy) = (Door::new(), delivery(DOOR));
    door.setup.pattern = None;
    door.reboot();
    policy.how.pop();
    door.chain.redeem(policy);
    door.hint();
    door.wait(TIMING.open - 250);
    assert!(!door.was_told_to_lock());
    door.wait(1_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_reboot_mid_visit_with_the_chain_lost_locks_and_yields_one_verdict() {
    let mut door = Door::entered();
    door.set_online(false);
    door.reboot();
    assert!(door.was_told_to_lock());
    door.wait(2_000);
    door.reboot();
    door.set_online(true);
    door.wait(2_000);
    door.assert_ended(Verdict::MonitoringLost);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_reboot_does_not_wipe_out_a_trespass() {
    let mut door = Door::entered();
    door.set_online(false);
    door.show(View::Visitor(ROOM), 250);
    door.set_online(true);
    door.reboot();
    door.wait(1_000);
    door.assert_ended(TRESPASS.into());
}

#[test]
fn a_verdict_is_sent_until_the_visit_is_neither_open_nor_unattested() {
    let mut door = Door::entered();
    door.messages_pass = false;
    door.show(View::Empty, 12_000);
    door.chain.unattested = door.chain.visit.take().map(|visit| visit.id);
    door.chain.advance(1);
    door.wait(3_000);
    door.messages_pass = true;
    door.wait(1_000);
    door.assert_ended(Verdict::Success);
}

#[test]
fn a_claimed_visit_of_which_no_record_is_left_is_monitoring_lost() {
    let mut door = Door::entered();
    door.setup.stored = None;
    door.reboot();
    door.wait(37_000);
    door.assert_ended(Verdict::MonitoringLost);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_door_that_has_lost_its_state_announces_nothing_while_its_node_catches_up() {
    const DAY: u64 = 86_400_000;
    for calendar in [None, Some(START + DAY)] {
        let mut door = Door::entered();
        (door.setup.stored, door.setup.calendar) = (None, calendar);
        door.events.clear();
        door.reboot();
        // The node stalls in the old visit, and then races through it.
        let (proof, visit) = (door.proof(), door.chain.visit.clone());
        for second in 1..20 {
            door.controller.handle_proof(second * 1_000, &proof);
        }
        door.now = 20_000;
        for _ in 0..80 {
            door.chain.advance(3_000);
            door.wait(250);
        }
        assert_eq!((&door.chain.visit, door.chain.verdicts()), (&visit, vec![]));
        assert!(!door.events.iter().any(|event| matches!(event, Event::Verdict { .. })));
    }
}

#[test]
fn a_door_that_has_lost_its_state_judges_no_visit_by_a_block_from_before_its_start() {
    let mut door = Door::entered();
    (door.setup.stored, door.setup.calendar) = (None, Some(door.chain.time + 10_000));
    door.reboot();
    door.wait(9_000);
    assert_eq!(door.chain.verdicts(), []);
    door.wait(2_000);
    door.assert_ended(Verdict::MonitoringLost);
}

#[test]
fn an_alert_that_a_crash_kept_from_leaving_is_sent_at_the_restart() {
    let mut door = Door::entered();
    door.set_online(false);
    door.show(View::Visitor(ROOM), 1_000);
    door.events.clear();
    door.set_online(true);
    door.reboot();
    door.wait(2_000);
    assert!(door.events.iter().any(|event| matches!(event, Event::Alert(_))));
    assert!(matches!(door.chain.recorded[..], [_, Report::Alert(_), Report::Verdict { .. }]));
}

#[test]
fn a_receivers_wrong_date_holds_up_no_visit_at_a_board() {
    let mut door = Door::new();
    door.controller.handle_date(door.now, START - 1_024 * 7 * 86_400_000);
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_door_whose_date_is_wrong_opens_once_blocks_keep_pace_with_its_timer() {
    for calendar in [0, START - 600_000, START + 600_000] {
        let mut door = Door::new();
        door.setup.calendar = Some(calendar);
        door.reboot();
        door.redeem();
        assert_eq!(door.unlocks(), 0);
        door.wait(6_000);
        assert_eq!(door.unlocks(), 1);
    }
}

#[test]
fn stopping_locks_ends_the_visit_and_takes_no_other() {
    let mut door = Door::entered();
    door.controller.handle_stop(door.now);
    door.wait(2_000);
    door.assert_ended(Verdict::MonitoringLost);
    door.redeem();
    assert_eq!(door.unlocks(), 1);
}
