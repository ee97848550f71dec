//! `taco run` against a node that issues real certificates and proofs.

use std::fs;

use rustix::fs::{mkfifoat, open, Mode, OFlags, CWD};
use tokoin_protocol::{
    message::{Report, Verdict},
    tokoin::Refusal,
};

use crate::{
    command,
    door::{Daemon, Door},
    example,
    program::eventually,
    taco,
    web::{reply, serve},
};

const UNLOCK: &str = "echo unlocked >> lock.log";

/// A daemon whose door is open, and will be for most of a minute.
fn mid_visit(door: &Door) -> Daemon {
    door.edit("fps = 10\nspeed = 1000", "fps = 0.5");
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("unlocked");
    daemon
}

#[test]
fn a_delivery_succeeds_and_a_trespass_is_recorded_with_its_evidence() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    let events = daemon.seen.iter().map(|line| line["event"].as_str().unwrap());
    let events: Vec<_> = events
        .skip_while(|event| *event != "presented")
        .filter(|event| *event != "locked")
        .collect();
    assert_eq!(events, ["presented", "claimed", "unlocking", "unlocked", "verdict", "closed"]);
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    assert_eq!(door.node.chain().verdicts(), [Verdict::Success]);

    door.film(&example("trespass"));
    door.redeem();
    let frame = daemon.until("alert")["frame"].clone();
    assert_eq!(daemon.until("verdict")["frames"], 28);
    daemon.until("closed");
    let recorded = door.node.chain().recorded.clone();
    let [.., Report::Alert(_), Report::Verdict { verdict: Verdict::OverPrivileged(_), evidence, .. }] =
        recorded[..]
    else {
        panic!("{recorded:?}")
    };

    let file = door.path(&format!("state/evidence/{evidence:x}.evidence"));
    assert_eq!(sp_crypto_hashing::blake2_256(&fs::read(&file).unwrap()), evidence.0);
    let shown = taco(&[&"evidence", &file]).lines.remove(0);
    let kept =
        format!("state/evidence/{}.jpg", &shown["breaches"][0]["frame"].as_str().unwrap()[2..]);
    let original = example("trespass").join(frame.as_str().unwrap());
    assert_eq!(fs::read(door.path(&kept)).unwrap(), fs::read(original).unwrap());
    taco(&[&"evidence", &door.path(&kept)]).assert_fails(2, "is no evidence file");
}

#[test]
fn it_waits_for_a_node_a_block_and_the_owner_and_comes_back_after_an_outage() {
    let door = Door::new();
    door.request();
    door.node.set_online(false);
    door.node.set_proving(false);
    let mut daemon = door.start();
    daemon.until_problem("out of reach");
    door.node.set_online(true);
    daemon.until_problem("no block is final yet");
    door.node.set_proving(true);
    daemon.until_problem("has not accepted");
    door.register();
    daemon.until("ready");

    door.node.set_online(false);
    daemon.until_problem("out of reach");
    door.redeem();
    door.node.set_online(true);
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}

#[test]
fn a_node_that_shows_too_little_weight_opens_nothing() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.change(|chain| chain.signers = vec![1, 2, 3]);
    door.redeem();
    daemon.until_problem("weight 6 of 10");
    daemon.terminate();
    assert_eq!(door.lock_log(), ["locked"]);
}

#[test]
fn a_missing_camera_or_a_lock_out_of_reach_is_refused() {
    let door = Door::new();
    door.edit("[lock]", "[lock]\ncheck = [\"test\", \"-e\", \"in-reach\"]");
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    fs::write(door.path("in-reach"), "").unwrap();
    door.film(&door.path("nowhere"));
    door.redeem();
    daemon.until("closed");
    let refusals = [Refusal::LockUnavailable, Refusal::CameraUnavailable];
    assert_eq!(door.node.chain().recorded, refusals.map(Report::Refuse));
    assert_eq!(door.lock_log(), ["locked"]);
}

#[test]
fn only_a_lock_that_certainly_did_not_move_gives_the_use_back() {
    for (unlock, verdict) in [("exit 1", Verdict::NotOpened), ("exit 7", Verdict::Unconfirmed)] {
        let door = Door::new();
        door.edit(UNLOCK, unlock);
        let mut daemon = door.guard();
        door.redeem();
        daemon.until("closed");
        assert_eq!(door.node.chain().verdicts(), [verdict]);
        assert!(door.lock_log().len() >= 2 && door.lock_log().iter().all(|line| line == "locked"));
    }
}

#[test]
fn an_unlock_that_hangs_is_killed_with_all_that_it_started() {
    let door = Door::new();
    door.edit(UNLOCK, "(sleep 600; echo unlocked >> lock.log) > pipe & wait");
    door.edit("[lock]", "[lock]\ntimeout_seconds = 2");
    let pipe = door.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut daemon = door.guard();
    door.redeem();
    // Ends when no process holds the pipe any more.
    fs::read(pipe).unwrap();
    daemon.until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::Unconfirmed]);
    assert!(door.lock_log().len() >= 2 && door.lock_log().iter().all(|line| line == "locked"));
}

#[test]
fn an_unlock_that_is_under_way_dies_with_the_controller() {
    let door = Door::new();
    door.edit(UNLOCK, "(sleep 30; echo unlocked >> lock.log) > pipe & wait");
    door.edit("[lock]", "[lock]\ntimeout_seconds = 20");
    assert!(std::process::Command::new("mkfifo")
        .arg(door.path("pipe"))
        .status()
        .unwrap()
        .success());
    let daemon = door.guard();
    door.redeem();
    let pipe = fs::File::open(door.path("pipe")).unwrap();
    drop(daemon);
    std::io::read_to_string(pipe).unwrap();
    assert_eq!(door.lock_log(), ["locked"]);
}

#[test]
fn sigterm_locks_the_door_and_reports_the_visit() {
    let door = Door::new();
    mid_visit(&door).terminate();
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    assert_eq!(door.node.chain().verdicts(), [Verdict::MonitoringLost]);
}

#[test]
fn after_a_crash_with_the_chain_lost_the_door_is_locked_and_there_is_one_verdict() {
    let door = Door::new();
    let daemon = mid_visit(&door);
    door.node.set_online(false);
    drop(daemon);

    let digest = door.start().until("verdict")["evidence"].clone();
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    door.node.set_online(true);
    let mut daemon = door.start();
    assert_eq!(daemon.until("verdict")["evidence"], digest);
    daemon.until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::MonitoringLost]);
}

#[test]
fn damaged_state_is_named_and_kept_and_the_door_is_locked() {
    let door = Door::new();
    drop(mid_visit(&door));
    let mut state = fs::read(door.path("state/state")).unwrap();
    state[70] ^= 1;
    fs::write(door.path("state/state"), &state).unwrap();
    door.taco("run").assert_fails(2, "is damaged");
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    assert_eq!(fs::read(door.path("state/state")).unwrap(), state);
}

#[test]
fn a_second_daemon_on_the_same_state_is_refused() {
    let door = Door::new();
    let _first = door.guard();
    door.taco("run").assert_fails(2, "another `taco` is using");
}

#[test]
fn a_name_lookup_that_hangs_does_not_hold_up_the_door() {
    let door = Door::new();
    door.edit("ws://127.0.0.1", "ws://localhost");
    door.register();
    // glibc reads this file in its first lookup, which so hangs while the pipe is open and empty.
    let (pipe, mut hanging) = (door.path("host.conf"), command());
    mkfifoat(CWD, &pipe, Mode::RWXU).unwrap();
    hanging.env("RESOLV_HOST_CONF", &pipe);
    let daemon = door.start_as(hanging);
    let mut writer = None;
    eventually("the lookup", || {
        writer =
            open(&pipe, OFlags::WRONLY | OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty()).ok();
        writer.is_some()
    });
    daemon.terminate();
    assert_eq!(door.lock_log(), ["locked"]);
}

#[test]
fn a_nodes_redirect_is_followed_only_without_a_password() {
    let door = Door::new();
    let head = format!("302 Found\r\nLocation: {}", door.node.url);
    let signpost = serve(move |_, stream| reply(stream, &head, b""));
    door.edit(&door.node.url, &format!("ws://{}", signpost.address));
    door.guard().terminate();

    door.edit("ws://", "ws://door:secret@");
    door.start().until_problem("redirects");
}
