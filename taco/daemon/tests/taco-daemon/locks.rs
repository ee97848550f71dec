//! Locks over MQTT against a real mosquitto, and on a pin.

use std::{
    fs,
    io::{self, Read, Write},
    net::TcpListener,
    thread,
};

use serde_json::{json, Value};
use tokoin_protocol::message::Verdict;

use crate::{
    broker::Broker,
    compatibility::holds,
    door::Door,
    fitted::Fitted,
    program::eventually,
    smart_lock::{Mood, Preset, PRESETS},
};

fn verdict_of(preset: Preset, mood: Mood) -> Verdict {
    let mut fitted = Fitted::new(preset);
    fitted.lock.state().mood = mood;
    let verdict = fitted.visit();
    assert_eq!(fitted.lock.turns(), [false, true, false], "{preset:?}");
    verdict
}

#[test]
fn each_preset_opens_once_locks_again_and_leaves_no_order_on_the_broker() {
    for preset in PRESETS {
        let mut fitted = Fitted::new(preset);
        assert_eq!([fitted.visit(), fitted.visit()], [Verdict::Success; 2], "{preset:?}");
        assert_eq!(
            (fitted.lock.turns(), fitted.lock.unlocks()),
            (vec![false, true, false, true, false], 2)
        );
        // The lock's own two: that it is online, and its state.
        assert_eq!(fitted.broker.retained().len(), 2);
    }
}

#[test]
fn a_jam_or_a_bolt_that_is_not_fully_locked_is_not_opened() {
    for preset in PRESETS {
        assert_eq!(verdict_of(preset, Mood::Jams), Verdict::NotOpened, "{preset:?}");
    }
}

#[test]
fn a_lock_that_never_answers_is_told_to_lock_and_is_unconfirmed() {
    for preset in PRESETS {
        assert_eq!(verdict_of(preset, Mood::Ignores), Verdict::Unconfirmed, "{preset:?}");
    }
}

#[test]
fn a_repeated_event_or_a_cached_state_confirms_nothing() {
    assert_eq!(verdict_of(Preset::Zigbee2mqtt, Mood::Repeats), Verdict::Unconfirmed);
    assert_eq!(verdict_of(Preset::Zigbee2mqtt, Mood::Restarts), Verdict::Unconfirmed);
    assert_eq!(verdict_of(Preset::Nuki, Mood::Repeats), Verdict::Unconfirmed);
}

#[test]
fn a_door_that_stands_unlocked_is_locked_first_so_that_its_old_state_confirms_nothing() {
    for preset in PRESETS {
        let mut fitted = Fitted::new(preset);
        fitted.lock.open_by_hand();
        fitted.daemon.until("turned");
        fitted.lock.state().orders.clear();
        fitted.lock.state().mood = Mood::Ignores;
        assert_eq!(fitted.visit(), Verdict::Unconfirmed, "{preset:?}");
        assert_eq!(fitted.lock.turns(), [false, true, false]);
    }
}

#[test]
fn a_broker_that_is_down_at_the_redemption_sends_no_unlock_when_it_returns() {
    let mut fitted = Fitted::new(Preset::Zigbee2mqtt);
    fitted.broker.kill();
    assert_eq!(fitted.visit(), Verdict::NotOpened);
    fitted.broker.revive();
    eventually("the lock to be back", || fitted.broker.retained().len() == 2);
    fitted.lock.await_connection();
    assert_eq!(fitted.lock.unlocks(), 0);
    assert_eq!(fitted.visit(), Verdict::Success);
    assert!(!json!(fitted.daemon.seen).to_string().contains("cret"));
}

#[test]
fn an_unlock_that_is_held_up_on_the_way_never_follows_the_lock() {
    let mut fitted = Fitted::new(Preset::Zigbee2mqtt);
    fitted.broker.cable.hold_up("UNLOCK");
    assert_eq!(fitted.visit(), Verdict::Unconfirmed);
    fitted.broker.cable.release();
    // Its answer comes after any order that the broker has passed on.
    assert!(fitted.door.taco("doctor").lines.last().unwrap()["text"]
        .to_string()
        .contains("is locked"));
    assert_eq!(fitted.lock.unlocks(), 0);
}

#[test]
fn home_assistant_discovers_the_state_and_is_given_no_command() {
    let (door, mut broker) = (Door::new(), Broker::start());
    door.add(&format!("{}\ndiscovery = \"homeassistant\"", broker.table()));
    let (mut daemon, _blocks) = (door.guard(), door.node.make_blocks());
    door.redeem();
    daemon.until("closed");
    broker.kill();
    broker.revive();

    let device = daemon.seen[0]["device"].as_str().unwrap();
    let id = device[device.len() - 16..].to_owned();
    let recorded = include_str!("home-assistant-1.json").replace("ID", &id);
    let recorded: Value = serde_json::from_str(&recorded).unwrap();
    let retained = || -> Value {
        let parsed = |text: String| serde_json::from_str(&text).unwrap_or(Value::String(text));
        broker.retained().into_iter().map(|(topic, text)| (topic, parsed(text))).collect()
    };
    let state = format!("taco/{id}/state");
    eventually("the state", || holds(&retained()[&state], &recorded[&state]));
    assert!(holds(&retained(), &recorded), "{}", retained());
    assert!(!retained().to_string().contains("command"));
    drop(daemon);
    eventually("the last will", || retained()[format!("taco/{id}/availability")] == "offline");
}

#[test]
fn a_retained_state_counts_though_the_broker_sends_it_after_its_other_answers() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (door, address) = (Door::new(), listener.local_addr().unwrap());
    let lock = "[lock.mqtt]\npreset = \"plain\"\ntopic = \"l\"";
    door.replace("lock", &format!("{lock}\n[mqtt]\nbroker = \"mqtt://{address}\""));
    door.register();
    thread::spawn(move || {
        let (mut client, _) = listener.accept().unwrap();
        // CONNACK, SUBACK, and UNSUBACK with the retained PUBLISH behind it.
        let answers: [&[u8]; 3] =
            [b"\x20\x02\0\0", b"\x90\x04\0\x01\0\0", b"\xb0\x02\0\x02\x31\x0f\0\x07l/stateLOCKED"];
        for answer in answers {
            let mut head = [0; 2];
            client.read_exact(&mut head).unwrap();
            client.read_exact(&mut vec![0; head[1].into()]).unwrap();
            client.write_all(answer).unwrap();
        }
        io::copy(&mut client, &mut io::sink())
    });
    assert_eq!(door.taco("doctor").lines.last().unwrap()["text"], "it says that it is locked");
}

#[test]
fn a_pin_is_active_only_during_the_visit_and_not_after_a_crash() {
    for (active_low, locked, unlocked) in [(false, "0\n", "1\n"), (true, "1\n", "0\n")] {
        let door = Door::new();
        door.remove_camera();
        door.replace("lock", &format!("[lock.gpio]\nfile = \"pin\"\nactive_low = {active_low}"));
        fs::write(door.path("pin"), locked).unwrap();
        let level = || fs::read_to_string(door.path("pin")).unwrap();
        let mut daemon = door.guard();
        door.redeem_unwatched(60);
        daemon.until("unlocked");
        drop(daemon);
        assert_eq!(level(), unlocked);
        door.start().until("locked");
        assert_eq!(level(), locked);
    }
}

#[test]
fn a_pin_that_is_no_pin_refuses_the_visit_and_costs_no_file() {
    for keys in ["file = \"gps.nmea\"", "line = 4\nchip = \"gps.nmea\""] {
        let door = Door::new();
        door.replace("lock", &format!("[lock.gpio]\n{keys}"));
        let mut daemon = door.guard();
        door.redeem();
        assert!(daemon.until("refused")["reason"].to_string().contains("lock"));
        assert_eq!(
            fs::read(door.path("gps.nmea")).unwrap(),
            fs::read(crate::example("gps.nmea")).unwrap()
        );
    }
}
