//! Each part of a real set-up dies at each step of a visit.

use std::time::Duration;

use tokoin_protocol::message::{Report, Verdict};

use crate::{
    broker::Broker,
    camera::{Camera, View},
    door::Door,
    program::eventually,
    smart_lock::{Preset, SmartLock},
};

const STEPS: [&str; 6] = ["presented", "claimed", "unlocking", "unlocked", "locked", "verdict"];
/// The node and the lock are slow, so that each step lasts long enough to be hit.
const LAG: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Victim {
    Daemon,
    Node,
    Broker,
    Camera,
}

fn kill_at(victim: Victim, step: &str) {
    let (door, mut broker, camera) = (Door::new(), Broker::start(), Camera::start());
    let lock = SmartLock::fit(
        &door,
        &broker,
        Preset::Zigbee2mqtt,
        "timeout_seconds = 3\nopen_seconds = 3",
    );
    camera.fit(&door, &camera.url("/stream"));
    let courier = lock.clone();
    camera.follow(move || match courier.state().unlocked_at.map(|at| at.elapsed().as_millis()) {
        Some(400..1200) => View::OnTheMat,
        _ => View::Empty,
    });
    door.register();
    let mut daemon = door.start();
    daemon.until("locked");
    door.node.set_lag(Some(LAG));
    lock.state().lag = LAG;

    door.redeem();
    daemon.until(step);
    // Longer than a claim's proof or the camera's next frame may take.
    let outage = || std::thread::sleep(Duration::from_secs(6));
    match victim {
        Victim::Daemon => {
            drop(daemon);
            daemon = door.start();
            daemon.until("started");
        }
        Victim::Broker => {
            broker.kill();
            outage();
            broker.revive();
        }
        Victim::Node | Victim::Camera => {
            let cable = if victim == Victim::Node { &door.node.cable } else { &camera.cable };
            cable.set_plugged(false);
            outage();
            cable.set_plugged(true);
        }
    }

    let case = format!("{victim:?} at {step}");
    eventually(&case, || door.node.chain().visit.is_none() && lock.is_locked());
    lock.await_connection();
    daemon.terminate();
    assert!(lock.is_locked() && lock.unlocks() <= 1, "{case}");
    let recorded = door.node.chain().recorded.clone();
    let ends =
        recorded.iter().filter(|it| matches!(it, Report::Verdict { .. } | Report::Refuse(_)));
    assert_eq!(ends.count(), 1, "{case}: {recorded:?}");
    let verdict = door.node.chain().verdicts().pop();
    let use_is_kept = matches!(verdict, None | Some(Verdict::NotOpened));
    assert!(!use_is_kept || lock.unlocks() == 0, "{case}: {recorded:?}");
    let was_unwatched = matches!(victim, Victim::Camera | Victim::Daemon) && step == "unlocked";
    assert!(!was_unwatched || verdict == Some(Verdict::MonitoringLost), "{case}: {recorded:?}");
}

fn kill_at_each_step(victim: Victim) {
    std::thread::scope(|scope| {
        STEPS.map(|step| scope.spawn(move || kill_at(victim, step))).map(drop)
    });
}

#[test]
fn the_daemon_dies_at_each_step_and_the_door_ends_locked_with_one_verdict() {
    kill_at_each_step(Victim::Daemon);
}

#[test]
fn the_node_dies_at_each_step_and_the_door_ends_locked_with_one_verdict() {
    kill_at_each_step(Victim::Node);
}

#[test]
fn the_broker_dies_at_each_step_and_the_door_ends_locked_with_one_verdict() {
    kill_at_each_step(Victim::Broker);
}

#[test]
fn the_camera_dies_at_each_step_and_the_door_ends_locked_with_one_verdict() {
    kill_at_each_step(Victim::Camera);
}
