//! A controller that cannot start.

use std::{fs, os::unix::fs::PermissionsExt, path::Path};

use crate::door::Door;

fn break_display(door: &Door) {
    door.add("[display]\nfile = \"missing/code\"");
}

#[test]
fn a_failed_start_leaves_a_bolt_alone() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    daemon.terminate();
    let orders = door.lock_log();
    break_display(&door);
    door.taco("run").assert_fails(2, "`display.file`");
    assert_eq!(door.lock_log(), orders);
}

#[test]
fn failed_starts_after_a_crash_in_a_visit_lock_once_and_only_a_door_that_is_shut() {
    let door = Door::new();
    door.remove_camera();
    door.add("[contact]\nfile = \"contact\"\nopen = 1");
    fs::write(door.path("contact"), "0").unwrap();
    let mut daemon = door.guard();
    door.redeem_unwatched(60);
    daemon.until("unlocked");
    drop(daemon);
    break_display(&door);
    for (reading, orders) in [("1", 2), ("0", 3), ("0", 3)] {
        fs::write(door.path("contact"), reading).unwrap();
        door.taco("run").assert_fails(2, "`display.file`");
        assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"][..orders]);
    }
}

#[test]
fn a_failed_start_that_cannot_write_its_state_folder_still_locks_only_once() {
    let door = Door::new();
    door.remove_camera();
    let mut daemon = door.guard();
    door.redeem_unwatched(60);
    daemon.until("unlocked");
    drop(daemon);
    break_display(&door);
    fs::create_dir(door.path("state/locked.new")).unwrap();
    for _ in 0..2 {
        let mut taco = crate::command();
        taco.env("RUNTIME_DIRECTORY", door.path(""));
        assert_eq!(door.start_as(taco).exit_code(), Some(2));
        assert_eq!(door.lock_log(), ["locked", "unlocked", "locked"]);
    }
}

#[test]
fn a_program_that_is_missing_is_named_at_the_start() {
    let door = Door::new();
    door.register();
    door.add("[alarm]\non = ['./siren']\noff = ['true']");
    let mut daemon = door.start();
    daemon.until_problem(r#"`alarm.on`: there is no program "./siren""#);
    daemon.until("ready");
    daemon.terminate();
    fs::remove_file(door.path("lock.log")).unwrap();
    door.edit(r#"unlock = ["sh""#, r#"unlock = ["./open-door""#);
    door.taco("run").assert_fails(2, r#"`lock.unlock`: there is no program "./open-door""#);
    assert!(!door.path("lock.log").exists());
}

#[test]
fn a_script_that_could_not_run_is_named_with_the_cause() {
    let door = Door::new();
    door.register();
    door.edit(r#"unlock = ["sh""#, r#"unlock = ["./open""#);
    for (line, mode, cause) in [
        ("#!/bin/sh", 0o644, "chmod +x"),
        ("#!/usr/bin/env sh\r", 0o755, "Windows line ends"),
        ("#! /no/python -u", 0o755, r#"there is no "/no/python""#),
    ] {
        fs::write(door.path("open"), format!("{line}\n")).unwrap();
        fs::set_permissions(door.path("open"), fs::Permissions::from_mode(mode)).unwrap();
        door.taco("run").assert_fails(2, cause);
    }
}

#[test]
fn the_shipped_unit_has_a_folder_for_the_display_and_waits_only_after_a_named_error() {
    let unit = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../deploy/taco.service");
    let unit = fs::read_to_string(unit).unwrap();
    assert!(unit.contains("\nRuntimeDirectory=taco\nRuntimeDirectoryMode=0750\n"));
    let folder = tempfile::TempDir::new().unwrap();
    let run = |key: &str, status: &str| {
        let script =
            unit.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix("=/bin/sh -c '"));
        let script = script.unwrap().trim_end_matches('\'').replace("$$", "$");
        let script = script.replace("sleep", "echo").replace("/run/taco/", "");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script]).env("EXIT_STATUS", status).current_dir(&folder);
        shell.output().unwrap().stdout
    };
    for (status, pause) in [("2", "30\n"), ("0", ""), ("KILL", ""), ("101", ""), ("3", "30\n")] {
        run("ExecStopPost", status);
        assert_eq!(run("ExecStartPre", ""), pause.as_bytes());
    }
}
