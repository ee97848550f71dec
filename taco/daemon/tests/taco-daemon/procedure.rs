//! `taco run` with a door contact, and with a display.

use std::{fs, os::unix::fs::PermissionsExt};

use serde_json::json;
use tokoin_policy::{Act, Signal, Step};
use tokoin_protocol::{
    message::{Report, Verdict},
    tokoin::Refusal,
};

use crate::{
    chain::{awaits, stepwise},
    door::Door,
    taco,
};

/// A door with no camera, and a contact that reads 0 while it is open.
fn door_with_contact() -> Door {
    let door = Door::new();
    door.remove_camera();
    door.add("[contact]\nfile = \"contact\"\nopen = 0");
    door
}

fn open_and_shut(door: &Door) {
    let steps = [Signal::DoorOpened, Signal::DoorClosed].map(|event| awaits(event, None));
    let mut policy = stepwise(&[&steps[..], &[Step::Do(Act::Lock)]].concat());
    policy.how.remove(1);
    door.node.change(|chain| chain.redeem(policy));
}

#[test]
fn the_contact_file_moves_the_steps_on_and_the_evidence_lists_them() {
    let door = door_with_contact();
    fs::write(door.path("contact"), "1\n").unwrap();
    let mut daemon = door.guard();
    open_and_shut(&door);
    assert_eq!(daemon.until("step")["step"], "unlock");
    fs::write(door.path("contact"), "0").unwrap();
    assert_eq!(daemon.until("step")["step"], "door-opened");
    assert_eq!(door.lock_log(), ["locked", "unlocked"]);
    fs::write(door.path("contact"), "\u{feff}1\r\n").unwrap();
    let verdict = daemon.until("verdict");
    assert_eq!(verdict["verdict"], "success");

    let file = format!("state/evidence/{}.evidence", &verdict["evidence"].as_str().unwrap()[2..]);
    let shown = taco(&[&"evidence", &door.path(&file)]).lines.remove(0);
    let steps = shown["steps"].as_array().unwrap();
    let names: Vec<_> = steps.iter().map(|step| &step["step"]).collect();
    assert_eq!(json!(names), json!(["unlock", "door-opened", "door-closed", "lock"]));
    assert!(steps.iter().map(|step| step["after_ms"].as_u64().unwrap()).is_sorted());
}

#[test]
fn a_contact_that_cannot_be_read_is_lost_monitoring_and_then_refuses_steps() {
    let door = door_with_contact();
    fs::write(door.path("contact"), "1").unwrap();
    let mut daemon = door.guard();
    open_and_shut(&door);
    daemon.until("step");
    fs::write(door.path("contact"), "ajar").unwrap();
    daemon.until_problem("neither 0 nor 1");
    daemon.until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::MonitoringLost]);
    open_and_shut(&door);
    daemon.until("closed");
    assert_eq!(door.node.chain().recorded.last(), Some(&Report::Refuse(Refusal::StepsUnsupported)));
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
}

fn door_with_display(file: &str) -> Door {
    let door = Door::new();
    door.edit("[lock]", &format!("[display]\nfile = {file:?}\n[lock]"));
    door
}

#[test]
fn the_code_goes_to_the_display_alone_opens_once_and_is_gone_after_a_stop() {
    let door = door_with_display("code");
    let mut daemon = door.guard();
    let shown = || fs::read_to_string(door.path("code")).unwrap();
    let first = shown();
    assert_eq!(first.len(), 9);
    assert_eq!(door.path("code").metadata().unwrap().permissions().mode() & 0o027, 0);
    for event in ["verdict", "refused"] {
        door.node.change(|chain| chain.redeem_with_code(1, first.trim().parse().ok()));
        daemon.until(event);
        daemon.until("closed");
    }
    assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    let (second, printed) = (shown(), json!(daemon.seen).to_string());
    assert_ne!(first, second);
    assert!(!printed.contains(first.trim()) && !printed.contains(second.trim()));
    daemon.terminate();
    assert!(!door.path("code").exists());
}

#[test]
fn with_no_display_presence_is_refused_and_the_log_says_why() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.change(|chain| chain.redeem_with_code(1, Some(0)));
    daemon.until_problem("has no display");
    daemon.until("refused");
}

#[test]
fn a_display_file_that_is_something_else_or_cannot_be_made_is_refused() {
    for (file, cause) in [
        ("state/device.key", "is there already"),
        ("state", "is there already"),
        ("absent/code", "`display.file`: cannot write"),
    ] {
        let door = door_with_display(file);
        let request = door.request();
        door.taco("run").assert_fails(2, cause);
        assert_eq!(door.request(), request);
    }
}
