//! A wrong date, and a controller that is paused or suspended.

use std::{fs, process::Command, thread, time::Duration};

use rustix::process::Signal;
use taco_core::controller::CLAIM_PATIENCE;
use tokoin_protocol::message::Verdict;

use crate::{command, door::Door, program::eventually};

/// `taco`, for which the C library's date is off by the last [`shift`].
pub fn shifted(door: &Door, offset: &str) -> Command {
    shift(door, offset);
    let mut taco = command();
    taco.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1");
    taco.env("FAKETIME_TIMESTAMP_FILE", door.path("offset")).env("FAKETIME_NO_CACHE", "1");
    taco.env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    taco
}

/// The file is renamed into place, since each reading of a clock opens it.
fn shift(door: &Door, offset: &str) {
    fs::write(door.path("offset.new"), offset).unwrap();
    fs::rename(door.path("offset.new"), door.path("offset")).unwrap();
}

#[test]
fn a_controller_that_started_a_hundred_days_ahead_needs_only_its_clock_corrected() {
    let door = Door::new();
    door.register();
    let mut daemon = door.start_as(shifted(&door, "+100d"));
    daemon.until_problem("correct its clock");
    shift(&door, "+0");
    daemon.until("ready");
    door.redeem();
    assert_eq!(daemon.until("verdict")["verdict"], "success");
    daemon.terminate();
}

/// `taco`, whose machine has been suspended for so many seconds once the door has a file `suspended`.
fn suspendable(door: &Door, seconds: u64) -> Command {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/taco-daemon/suspension.c");
    let (library, mut cc) = (door.path("suspension.so"), Command::new("cc"));
    cc.args(["-shared", "-fPIC", "-Wall", "-Werror", &format!("-DSECONDS={seconds}"), source]);
    assert!(cc.arg("-o").arg(&library).status().unwrap().success());
    let mut taco = command();
    taco.env("LD_PRELOAD", library).env("SUSPENDED", door.path("suspended"));
    taco
}

/// The proof of the claim reaches the socket while the controller stands still.
fn stand_still_after_the_claim(is_suspended: bool) {
    let (door, seconds) = (Door::new(), CLAIM_PATIENCE / 1000 + 1);
    door.register();
    let mut daemon = door.start_as(suspendable(&door, seconds));
    daemon.until("ready");
    door.node.set_lag(None);
    door.redeem();
    daemon.until("claimed");
    eventually("the claim", || door.node.has_swallowed());

    daemon.signal(Signal::STOP);
    door.node.record_swallowed();
    thread::sleep(Duration::from_secs(seconds));
    if is_suspended {
        fs::write(door.path("suspended"), "").unwrap();
    }
    daemon.signal(Signal::CONT);
    daemon.until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::NotOpened], "suspended: {is_suspended}");
    assert!(!door.lock_log().contains(&"unlocked".into()));
    daemon.terminate();
}

#[test]
fn a_controller_that_is_paused_or_suspended_after_its_claim_does_not_open_late() {
    thread::scope(|scope| {
        for is_suspended in [false, true] {
            scope.spawn(move || stand_still_after_the_claim(is_suspended));
        }
    });
}
