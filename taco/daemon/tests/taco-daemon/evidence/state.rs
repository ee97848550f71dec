//! The state's files: both formats, and what a power cut leaves.

use std::{
    fs::{self, Permissions},
    os::unix::fs::PermissionsExt,
    path::Path,
    process::Command,
};

use super::{assert_is_whole, listed, visit};
use crate::{door::Door, example};

/// The door that the first release left, with a node of the test's own.
fn released_door() -> Door {
    let door = Door::new();
    let recorded = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/taco-daemon/door-1/.");
    let copy = Command::new("cp").arg("-Rf").arg(recorded).arg(door.path("")).status();
    assert!(copy.unwrap().success());
    fs::set_permissions(door.path("state/device.key"), Permissions::from_mode(0o600)).unwrap();
    door.edit("ws://node.example:9944", &door.node.url);
    door
}

#[test]
fn a_released_state_folder_stays_whole_when_the_controller_runs_on_it() {
    let door = released_door();
    let (request, visits) = (door.request(), listed(&door));
    assert_eq!((request.registration.revision, visits.len()), (1, 1));
    let mut daemon = door.start();
    daemon.until("locked");
    daemon.terminate();
    assert!(fs::read(door.path("state/state")).unwrap().starts_with(b"taco-state\n\x02"));
    assert_eq!((door.request(), &listed(&door)), (request, &visits));
    assert_is_whole(&door, &visits[0]);
}

#[test]
fn a_recorded_state_of_format_2_opens_and_a_later_format_does_not() {
    let door = released_door();
    let (request, mut state) = (door.request(), include_bytes!("state-2").to_vec());
    fs::write(door.path("state/state"), &state).unwrap();
    assert_eq!(door.request(), request);
    state[b"taco-state\n".len()] = 3;
    fs::write(door.path("state/state"), &state).unwrap();
    door.taco("init").assert_fails(2, "from a later version");
}

#[test]
fn files_that_a_power_cut_left_half_written_do_no_harm() {
    let door = Door::new();
    door.guard().terminate();
    let blanks = fs::read_dir(door.path("state/evidence/reserve")).unwrap();
    for path in blanks.map(|file| file.unwrap().path()).chain([door.path("state/state.spare")]) {
        fs::write(path, "taco-state\n\x02half").unwrap();
    }
    assert_eq!(door.request().registration.revision, 1);
    let mut daemon = door.start();
    assert_is_whole(&door, &visit(&door, &mut daemon, &example("delivery")));
}

#[test]
fn a_file_that_was_left_in_the_reserve_is_exported_and_moved_at_the_next_start() {
    let door = released_door();
    let digest = listed(&door).remove(0);
    let [kept, left] = ["", "reserve/"]
        .map(|it| door.path(&format!("state/evidence/{it}{}.evidence", &digest[2..])));
    fs::create_dir(left.parent().unwrap()).and_then(|()| fs::rename(&kept, &left)).unwrap();
    assert_is_whole(&door, &digest);
    door.start().until("started");
    assert!(kept.exists() && !left.exists());
}

#[test]
fn evidence_that_cannot_be_written_outlasts_a_restart_with_the_same_verdict() {
    let door = Door::new();
    let block = "mv state/evidence aside; touch state/evidence; echo unlocked";
    door.edit("echo unlocked", block);
    let mut daemon = door.guard();
    let digest = visit(&door, &mut daemon, &example("trespass"));
    daemon.terminate();

    fs::remove_file(door.path("state/evidence")).unwrap();
    let mut daemon = door.start();
    assert_eq!(daemon.until("verdict")["evidence"], digest);
    daemon.until("closed");
    assert_eq!((listed(&door), door.node.chain().verdicts().len()), (vec![digest], 1));
}
