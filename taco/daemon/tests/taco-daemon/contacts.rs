//! Door contacts over MQTT, and what the lock does about the door.

use tokoin_protocol::{message::Verdict, notice::Incident::*};

use crate::{
    fitted::{Fitted, Parts},
    program::eventually,
    smart_lock::{Preset, SmartLock, PRESETS},
};

/// The contact's topic, as a suffix of the lock's.
fn suffix(preset: Preset) -> &'static str {
    if preset == Preset::Nuki {
        ""
    } else {
        " contact"
    }
}

fn swing(lock: &SmartLock, preset: Preset, is_open: bool) {
    let (topic, closed, open) = match preset {
        Preset::Zigbee2mqtt => ("", r#"{"contact":true}"#, r#"{"contact":false}"#),
        Preset::Nuki => ("/doorsensorState", "2", "3"),
        Preset::Plain => ("/state", "CLOSED", "OPEN"),
    };
    lock.say(&format!("{}{topic}", suffix(preset)), if is_open { open } else { closed });
}

fn with_contact(preset: Preset) -> Fitted {
    let parts = Parts::new(preset, |_| {});
    let (name, topic) = (format!("{preset:?}").to_lowercase(), parts.lock.topic(suffix(preset)));
    let mqtt = format!("mqtt = {{ preset = {name:?}, topic = {topic:?} }}");
    parts.door.remove_camera();
    parts.door.add(&format!("[contact]\nheld_seconds = 4\n{mqtt}"));
    parts.door.edit("open_seconds = 1", "open_seconds = 3");
    swing(&parts.lock, preset, false);
    eventually("it to be retained", || parts.broker.retained().len() == 3);
    let mut fitted = parts.start();
    fitted.daemon.until("locked");
    fitted
}

#[test]
fn a_door_that_is_held_open_warns_alerts_and_is_bolted_only_once_it_is_shut() {
    for preset in PRESETS {
        let mut fitted = with_contact(preset);
        fitted.door.redeem_unwatched(60);
        fitted.daemon.until("unlocked");
        swing(&fitted.lock, preset, true);
        fitted.daemon.until("warning");
        assert_eq!(fitted.verdict(), Verdict::Overtime, "{preset:?}");
        fitted.until_called("violation", "held-open");
        assert_eq!(fitted.lock.turns(), [false, true]);

        swing(&fitted.lock, preset, false);
        fitted.until_noticed(&[HeldOpen, LeftUnlocked, Secured]);
        assert!(fitted.lock.is_locked());
    }
}

#[test]
fn an_open_that_a_bridge_repeats_after_an_outage_is_not_held_against_the_subject() {
    let preset = Preset::Zigbee2mqtt;
    let mut fitted = with_contact(preset);
    fitted.door.redeem_unwatched(60);
    fitted.daemon.until("unlocked");
    swing(&fitted.lock, preset, true);
    fitted.lock.publish("zigbee2mqtt/bridge/state", "offline");
    fitted.lock.greet();
    swing(&fitted.lock, preset, true);
    fitted.daemon.until_problem("may have missed it shut");
    assert_eq!(fitted.verdict(), Verdict::Success);
    fitted.until_noticed(&[LeftUnlocked]);
}

#[test]
fn a_controller_that_stops_throws_no_bolt_into_an_open_door() {
    let mut fitted = with_contact(Preset::Nuki);
    fitted.door.redeem_unwatched(60);
    fitted.daemon.until("unlocked");
    swing(&fitted.lock, Preset::Nuki, true);
    fitted.daemon.until("warning");
    fitted.daemon.terminate();
    assert_eq!(fitted.lock.turns(), [false, true]);
    assert_eq!(fitted.door.node.chain().noticed.last(), Some(&LeftUnlocked));
}

#[test]
fn a_door_that_opens_while_locked_is_told_to_the_owner_however_briefly_it_opens() {
    for preset in PRESETS {
        let fitted = with_contact(preset);
        // Any sooner, the door would seem to have outrun the bolt.
        std::thread::sleep(std::time::Duration::from_millis(taco_core::controller::SETTLING));
        [true, false].into_iter().for_each(|is_open| swing(&fitted.lock, preset, is_open));
        fitted.until_called("intrusion", "opened-while-locked");
    }
}

#[test]
fn tampering_and_a_low_battery_are_told_to_the_owner_and_the_doctor() {
    let fitted = with_contact(Preset::Nuki);
    let finding = || {
        let lines = fitted.door.taco("doctor").lines;
        lines.into_iter().find(|line| line["check"] == "contact").unwrap()["text"].clone()
    };
    assert_eq!(finding(), "the door is closed");
    fitted.lock.say("/doorsensorBatteryCritical", "true");
    fitted.until_called("battery", "contact");
    assert_eq!(finding(), "the door is closed; its battery is low");
    fitted.lock.say("/doorsensorState", "240");
    fitted.until_called("intrusion", "tampered");
    assert_eq!(finding(), "it has been tampered with");
}
