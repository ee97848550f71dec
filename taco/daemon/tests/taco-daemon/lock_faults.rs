//! What real locks and bridges do, beside obeying.

use serde_json::Value;
use tokoin_protocol::{message::Verdict, notice::Incident::*};

use crate::{
    fitted::{Fitted, Parts},
    program::eventually,
    smart_lock::{Mood, Preset, State, PRESETS},
};

fn doctors_finding(door: &crate::door::Door) -> Value {
    door.taco("doctor").lines.into_iter().find(|line| line["check"] == "lock").unwrap()
}

#[test]
fn a_bolt_that_jams_after_a_visit_reaches_the_owner_and_the_trail_and_so_does_its_end() {
    for preset in PRESETS {
        let mut fitted = Fitted::with(preset, |lock| lock.jams_on_locking = true);
        assert_eq!(fitted.visit(), Verdict::Success, "{preset:?}");
        fitted.until_called("violation", "left-unlocked");
        fitted.until_noticed(&[LeftUnlocked]);
        fitted.lock.state().jams_on_locking = false;
        fitted.until_called("event", "secured");
        fitted.until_noticed(&[LeftUnlocked, Secured]);
    }
}

#[test]
fn no_unlock_goes_to_a_lock_that_is_out_of_wifi_with_its_connection_up() {
    for preset in PRESETS {
        let mut fitted = Fitted::new(preset);
        fitted.lock.state().backlog = Some(Vec::new());
        assert_eq!(fitted.visit(), Verdict::NotOpened, "{preset:?}");
        fitted.lock.come_back(usize::MAX);
        assert_eq!((fitted.lock.unlocks(), fitted.count("alert")), (0, 0));
        assert_eq!(fitted.visit(), Verdict::Success);
    }
}

#[test]
fn an_unlock_that_arrives_after_the_verdict_is_an_alert_and_is_locked_again() {
    for preset in PRESETS {
        let mut fitted = Fitted::with(preset, |lock| lock.leaves_before_unlock = true);
        assert_eq!(fitted.visit(), Verdict::Unconfirmed, "{preset:?}");
        fitted.lock.come_back(1);
        fitted.until_called("violation", "unlocked-late");
        fitted.daemon.until("secured");
        assert!(fitted.lock.is_locked());
        let noticed = || fitted.door.node.chain().noticed.clone();
        eventually("the notices", || noticed().last() == Some(&Secured));
        assert_eq!(noticed()[..2], [LeftUnlocked, UnlockedLate]);
    }
}

#[test]
fn a_nukis_busy_reply_to_another_client_decides_nothing() {
    let mut fitted = Fitted::with(Preset::Nuki, |lock| lock.mood = Mood::IsBusy);
    assert_eq!(fitted.visit(), Verdict::Success);

    fitted.lock.state().mood = Mood::Ignores;
    fitted.door.redeem();
    eventually("the unlock", || fitted.lock.unlocks() == 2);
    fitted.lock.say("/commandResponse", "69");
    fitted.daemon.until_problem("code 69, it is busy");
    assert_eq!(fitted.verdict(), Verdict::Unconfirmed);
}

#[test]
fn a_fresh_answer_beats_a_retained_offline_and_a_residents_unlock_is_left_alone() {
    let parts = Parts::new(Preset::Zigbee2mqtt, |_| {});
    parts.lock.say("/availability", r#"{"state":"offline"}"#);
    eventually("it to be retained", || parts.broker.retained().len() == 3);
    let mut fitted = parts.start();
    assert_eq!(doctors_finding(&fitted.door)["ok"], true);
    fitted.daemon.until("locked");
    assert_eq!(fitted.visit(), Verdict::Success);

    fitted.lock.open_by_hand();
    assert_eq!(fitted.daemon.until("turned")["position"], "unlocked");
    assert_eq!(fitted.count("lock-failed"), 0);
    fitted.daemon.terminate();
    assert!(!fitted.lock.is_locked());
}

#[test]
fn a_bridge_that_says_again_that_it_is_online_during_an_unlock_costs_no_visit() {
    let mut fitted = Fitted::with(Preset::Zigbee2mqtt, |lock| lock.mood = Mood::Reannounces);
    fitted.door.redeem();
    fitted.daemon.until("unlocked");
    assert_eq!(fitted.count("locked"), 1);
    assert_eq!(fitted.verdict(), Verdict::Success);
}

#[test]
fn what_a_restarted_bridge_repeats_from_its_disk_secures_nothing_however_late_it_comes() {
    let set = |lock: &mut State| (lock.tells_only_of_changes, lock.jams_on_locking) = (true, true);
    let mut fitted = Fitted::with(Preset::Zigbee2mqtt, set);
    assert_eq!(fitted.visit(), Verdict::Success);
    fitted.lock.state().backlog = Some(Vec::new());
    fitted.lock.publish("zigbee2mqtt/bridge/state", "offline");
    fitted.lock.greet();
    std::thread::sleep(std::time::Duration::from_millis(1_500));
    fitted.lock.report_as(0);
    fitted.lock.say("", r#"{"battery":1}"#);
    fitted.daemon.until_problem("battery");
    fitted.daemon.until("lock-failed");
    assert_eq!((fitted.count("locked"), fitted.count("secured")), (1, 0));
}

#[test]
fn a_lock_that_tells_only_of_changes_passes_the_doctor_and_opens() {
    for preset in [Preset::Plain, Preset::Zigbee2mqtt] {
        let mut fitted = Fitted::with(preset, |lock| lock.tells_only_of_changes = true);
        if preset == Preset::Zigbee2mqtt {
            // The doctor cannot tell it from a dead one.
            assert!(doctors_finding(&fitted.door)["text"].to_string().contains("answers = false"));
            fitted.door.edit("preset =", "answers = false, preset =");
        }
        assert_eq!(doctors_finding(&fitted.door)["ok"], true, "{preset:?}");
        assert_eq!([fitted.visit(), fitted.visit()], [Verdict::Success; 2], "{preset:?}");
        assert!(fitted.lock.is_locked());
        assert_eq!((fitted.count("lock-failed"), fitted.count("alert")), (0, 0));
    }
}

#[test]
fn a_zigbee_lock_that_answers_no_question_opens_even_with_no_state_retained() {
    let set = |lock: &mut State| (lock.tells_only_of_changes, lock.retains_nothing) = (true, true);
    let mut fitted = Parts::new(Preset::Zigbee2mqtt, set).start();
    fitted.daemon.until("lock-failed");
    assert_eq!(fitted.visit(), Verdict::Success);
    assert!(fitted.lock.is_locked() && fitted.count("locked") == 1);
}

#[test]
fn a_lock_that_was_away_at_the_start_is_not_taken_for_one_that_never_answers() {
    let mut fitted = Fitted::with(Preset::Plain, |lock| lock.backlog = Some(Vec::new()));
    fitted.lock.come_back(usize::MAX);
    assert_eq!([fitted.visit(), fitted.visit()], [Verdict::Success; 2]);
    fitted.lock.state().backlog = Some(Vec::new());
    assert_eq!(fitted.visit(), Verdict::NotOpened);
}

#[test]
fn a_lock_that_has_answered_and_is_dead_after_a_restart_costs_no_use() {
    for preset in [Preset::Plain, Preset::Zigbee2mqtt] {
        let Fitted { daemon, door, lock, broker: _broker, .. } = Fitted::new(preset);
        drop(daemon);
        lock.state().backlog = Some(Vec::new());
        assert_eq!(doctors_finding(&door)["ok"], false, "{preset:?}");
        let mut daemon = door.start();
        daemon.until("lock-failed");
        door.redeem();
        assert!(daemon.until("refused")["reason"].to_string().contains("lock"));
    }
}

#[test]
fn an_order_to_lock_that_meets_a_busy_motor_is_repeated_with_no_alert() {
    let mut fitted = Fitted::with(Preset::Nuki, |lock| lock.is_busy_for_one_lock = true);
    assert_eq!(fitted.visit(), Verdict::Success);
    assert!(fitted.lock.is_locked() && !fitted.lock.state().is_busy_for_one_lock);
    assert_eq!((fitted.count("lock-failed"), fitted.count("alert")), (0, 0));
}

#[test]
fn a_cached_state_with_last_seen_confirms_nothing() {
    let mut fitted = Fitted::with(Preset::Zigbee2mqtt, |lock| lock.last_seen = Some(1));
    assert_eq!(fitted.visit(), Verdict::Success);

    // The lock is dead, and the bridge goes on repeating what it last heard.
    fitted.lock.state().backlog = Some(Vec::new());
    fitted.door.redeem();
    eventually("the verdict", || {
        fitted.lock.report_as(0);
        fitted.door.node.chain().verdicts().len() == 2
    });
    assert_eq!((fitted.verdict(), fitted.lock.unlocks()), (Verdict::NotOpened, 1));

    // The lock is alive, and the bridge has missed whatever the unlock did.
    fitted.lock.come_back(0);
    fitted.lock.state().mood = Mood::Ignores;
    let locked = fitted.count("locked");
    assert_eq!((fitted.visit(), fitted.count("locked")), (Verdict::Unconfirmed, locked));
    fitted.until_noticed(&[LeftUnlocked]);
}

#[test]
fn the_doctor_passes_no_lock_that_would_not_open() {
    let Parts { door, lock, broker } = Parts::new(Preset::Nuki, |_| {});
    door.register();
    assert_eq!(doctors_finding(&door)["text"], "it says that it is locked");
    let fails_with = |cause: &str| {
        let finding = doctors_finding(&door);
        assert!(finding["ok"] == false && finding["text"].to_string().contains(cause), "{finding}");
    };
    lock.state().backlog = Some(Vec::new());
    fails_with("may take orders");
    for (state, cause) in [("254", "jammed"), ("0", "not calibrated"), ("on", "other words")] {
        lock.say("/state", state);
        eventually("its state", || broker.retained()[&lock.topic("/state")] == state);
        fails_with(cause);
    }
    door.edit("2BB28570", "2BB28571");
    fails_with("check `topic`");
}

#[test]
fn a_low_battery_is_told_to_the_owner_once() {
    let words = [
        ("", r#"{"battery":12,"lock_state":"locked"}"#),
        ("/batteryCritical", "true"),
        ("/battery", "7"),
    ];
    for (preset, (suffix, payload)) in PRESETS.into_iter().zip(words) {
        let mut fitted = Fitted::new(preset);
        (0..3).for_each(|_| fitted.lock.say(suffix, payload));
        fitted.lock.open_by_hand();
        fitted.daemon.until("turned");
        assert_eq!(fitted.count("problem"), 1, "{preset:?}");
        fitted.until_called("battery", "lock");
    }
}
