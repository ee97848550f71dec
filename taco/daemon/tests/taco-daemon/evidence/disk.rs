//! A door on a disk that is really full or read-only. `scripts/test` runs these where it may mount one.

use std::fs;

use serde_json::Value;
use tokoin_protocol::message::{Report, Verdict};

use super::{assert_is_whole, heavy, listed, small_disk::Disk, visit};
use crate::{
    door::{Daemon, Door},
    example,
    program::eventually,
};

const ROOMY: &str = "size=8m,nr_inodes=200";

/// Ready, and done with its first order to lock.
fn guard(door: &Door) -> Daemon {
    let mut daemon = door.guard();
    if !has_told(&daemon, "locked") {
        daemon.until("locked");
    }
    daemon
}

/// Makes the lock's check and its unlock each wait for [`release`].
fn hold_lock(door: &Door) {
    let wait = |name| format!("touch at-{name}; until [ -e {name} ]; do sleep 0.02; done");
    door.edit("echo unlocked", &format!("{}; echo unlocked", wait("unlock")));
    let check = format!("check = [\"sh\", \"-c\", {:?}]", wait("check"));
    door.edit("[lock]", &format!("[lock]\ntimeout_seconds = 20\n{check}"));
}

fn reach(door: &Door, job: &str) {
    eventually(job, || door.path(&format!("at-{job}")).exists());
}

fn release(door: &Door, job: &str) {
    fs::write(door.path(job), "").unwrap();
}

fn release_all(door: &Door) {
    release(door, "check");
    release(door, "unlock");
}

/// A trespasser's visit, held at this job of the lock.
fn trespass_until(door: &Door, job: &str) -> Daemon {
    hold_lock(door);
    door.film(&example("trespass"));
    let daemon = guard(door);
    door.redeem();
    if job == "unlock" {
        release(door, "check");
    }
    reach(door, job);
    daemon
}

/// Yields the digest of the evidence.
fn finish_trespass(door: &Door, daemon: &mut Daemon) -> String {
    release_all(door);
    daemon.until("alert");
    let digest = daemon.until("verdict")["evidence"].as_str().unwrap().into();
    daemon.until("closed");
    let recorded = door.node.chain().recorded.clone();
    assert!(
        matches!(
            recorded[..],
            [.., Report::Alert(_), Report::Verdict { verdict: Verdict::OverPrivileged(_), .. }]
        ),
        "{recorded:?}"
    );
    assert_eq!(door.lock_log()[..3], ["locked", "unlocked", "locked"]);
    digest
}

#[track_caller]
fn assert_refuses(door: &Door, daemon: &mut Daemon, cause: &str) {
    let unlocks = || door.lock_log().iter().filter(|it| *it == "unlocked").count();
    let before = unlocks();
    door.redeem();
    daemon.until("presented");
    daemon.until_problem(cause);
    daemon.until("refused");
    daemon.until("closed");
    assert!(matches!(door.node.chain().recorded.last(), Some(Report::Refuse(_))));
    assert_eq!(unlocks(), before);
}

/// The visit gets no second verdict, and the next one is listed after it.
fn assert_goes_on_after_a_restart(door: &Door, digest: String) {
    let mut daemon = door.start();
    daemon.until("ready");
    assert!(!has_told(&daemon, "verdict"));
    assert_eq!([digest, visit(door, &mut daemon, &example("delivery"))][..], listed(door));
}

fn has_told(daemon: &Daemon, event: &str) -> bool {
    daemon.seen.iter().any(|line| line["event"] == event)
}

fn doctors_finding(door: &Door) -> Value {
    door.taco("doctor").lines.into_iter().find(|line| line["check"] == "disk").unwrap()
}

/// A trespass and then so many deliveries, each with pictures of its own.
fn history(door: &Door, daemon: &mut Daemon, deliveries: u8) -> Vec<String> {
    let recording = |number| heavy(if number == 0 { "trespass" } else { "delivery" }, number);
    (0..=deliveries).map(|number| visit(door, daemon, recording(number).path())).collect()
}

#[track_caller]
fn assert_keeps_the_violation_and_the_newest(door: &Door, digests: &[String]) {
    let kept = listed(door);
    assert!((2..digests.len()).contains(&kept.len()), "{kept:?}");
    assert_eq!(kept, [&digests[..1], &digests[digests.len() + 1 - kept.len()..]].concat());
    kept.iter().for_each(|digest| assert_is_whole(door, digest));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_fills_before_the_claim_or_at_the_unlock_costs_no_alert_verdict_or_picture() {
    for job in ["check", "unlock"] {
        let door = Door::new();
        let disk = Disk::fit(&door, ROOMY);
        let mut daemon = trespass_until(&door, job);
        let hog = disk.hog();
        let digest = finish_trespass(&door, &mut daemon);
        assert_is_whole(&door, &digest);
        assert_refuses(&door, &mut daemon, "is full");

        drop((daemon, hog));
        assert_goes_on_after_a_restart(&door, digest);
    }
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_crash_on_a_full_disk_keeps_the_violation_and_its_picture() {
    let door = Door::new();
    let disk = Disk::fit(&door, ROOMY);
    door.edit("speed = 1000", "speed = 1");
    let mut daemon = trespass_until(&door, "unlock");
    let _hog = disk.hog();
    release(&door, "unlock");
    let frame = daemon.until("alert")["frame"].clone();
    drop(daemon);

    let verdict = door.start().until("verdict");
    assert_eq!(verdict["verdict"], "over-privileged");
    assert_eq!(super::export(&door, verdict["evidence"].as_str().unwrap(), "visit").code, 0);
    let jpeg = fs::read(example("trespass").join(frame.as_str().unwrap())).unwrap();
    assert!(super::bundle(&door, "visit").pictures.contains(&jpeg));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_fills_while_idle_keeps_the_progress_and_the_room_for_a_visit() {
    let door = Door::new();
    let disk = Disk::fit(&door, ROOMY);
    let mut daemon = guard(&door);
    let _hog = disk.hog();
    for set in 1..=3 {
        door.node.change(|chain| chain.hand_over(1));
        assert_eq!(daemon.until("validators")["set"], set);
    }
    drop(daemon);

    door.node.change(|chain| chain.handovers.clear());
    let mut daemon = door.start();
    daemon.until("ready");
    assert!(!has_told(&daemon, "problem"), "{:?}", daemon.seen);
    assert_is_whole(&door, &visit(&door, &mut daemon, &example("delivery")));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_is_too_small_is_told_to_free_only_what_it_lacks() {
    let door = Door::new();
    let _disk = Disk::fit(&door, "size=400k,nr_inodes=200");
    door.register();
    let finding = doctors_finding(&door);
    let text = finding["text"].as_str().unwrap();
    assert!(text.contains("no evidence to delete") && text.ends_with(" kB on it"), "{text}");
}

#[test]
#[ignore = "needs a mount namespace"]
fn on_a_disk_that_is_full_from_the_start_it_refuses_visits_until_there_is_room() {
    let door = Door::new();
    let disk = Disk::fit(&door, ROOMY);
    door.register();
    let hog = disk.hog();
    let finding = doctors_finding(&door);
    assert!(finding["ok"] == false && finding["text"].to_string().contains("is full"), "{finding}");
    let mut daemon = door.start();
    daemon.until_problem("is full");
    daemon.until("locked");
    assert_refuses(&door, &mut daemon, "is full");
    drop(hog);
    assert_eq!(doctors_finding(&door)["ok"], true);
    assert_is_whole(&door, &visit(&door, &mut daemon, &example("delivery")));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_with_too_few_bytes_or_inodes_for_the_cap_loses_old_successes_first() {
    for options in ["size=2m", "size=8m,nr_inodes=50"] {
        let door = Door::new();
        let _disk = Disk::fit(&door, options);
        let mut daemon = guard(&door);
        let digests = history(&door, &mut daemon, 9);
        assert!(has_told(&daemon, "trimmed") && !has_told(&daemon, "problem"), "{:?}", daemon.seen);
        daemon.terminate();
        assert_keeps_the_violation_and_the_newest(&door, &digests);
    }
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_is_full_of_evidence_is_trimmed_at_the_start() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let mut daemon = guard(&door);
    let mut digests = history(&door, &mut daemon, 9);
    daemon.terminate();
    // As the first release left it.
    fs::remove_dir_all(door.path("state/evidence/reserve")).unwrap();
    fs::remove_file(door.path("state/state.spare")).unwrap();
    disk.shrink_to_fit(0);
    assert!(doctors_finding(&door)["text"].to_string().contains("old evidence will make room"));
    assert_eq!(listed(&door), digests);

    door.film(&example("delivery"));
    let mut daemon = door.start();
    daemon.until("trimmed");
    digests.push(visit(&door, &mut daemon, &example("delivery")));
    daemon.terminate();
    assert_keeps_the_violation_and_the_newest(&door, &digests);
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_program_that_takes_all_that_is_freed_costs_at_most_half_of_the_evidence() {
    let door = Door::new();
    let disk = Disk::fit(&door, ROOMY);
    let mut daemon = guard(&door);
    let digests = history(&door, &mut daemon, 9);
    let _hog = disk.hog();
    for number in 0..10 {
        // Small pictures leave most of the reserve to the other program.
        let frames = super::padded("delivery", 100 + number, 8_000);
        door.film(frames.path());
        door.redeem();
        daemon.until("closed");
    }
    assert_refuses(&door, &mut daemon, "is full");
    let kept = listed(&door);
    assert_eq!(kept[0], digests[0]);
    assert!(digests.iter().filter(|it| kept.contains(it)).count() >= 4, "{kept:?}");
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_read_only_folder_is_named_at_the_start_and_the_lock_is_left_alone() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    door.register();
    for has_run in [false, true] {
        if has_run {
            disk.remount("rw");
            door.guard().terminate();
        }
        disk.remount("ro");
        fs::remove_file(door.path("lock.log")).ok();
        let ran = door.taco("run");
        ran.assert_fails(3, "Read-only file system");
        assert_eq!((ran.lines.len(), door.path("lock.log").exists()), (1, false));
        assert!(doctors_finding(&door)["text"].to_string().contains("Read-only file system"));
    }
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_turns_read_only_while_idle_refuses_visits_until_it_is_mended() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let owner = crate::owner::Owner::of(&door);
    let mut daemon = guard(&door);
    disk.remount("ro");
    door.node.change(|chain| chain.hand_over(1));
    daemon.until_problem("Read-only file system");
    owner.until_called("disk", true);
    assert_refuses(&door, &mut daemon, "Read-only file system");
    disk.remount("rw");
    assert_is_whole(&door, &visit(&door, &mut daemon, &example("delivery")));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_claim_that_cannot_be_stored_is_not_sent() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let daemon = trespass_until(&door, "check");
    disk.remount("ro");
    release_all(&door);
    assert_eq!(daemon.exit_code(), Some(3));
    assert_eq!(door.node.chain().recorded, []);
    assert_eq!(door.lock_log(), ["locked"]);
}

#[test]
#[ignore = "needs a mount namespace"]
fn an_unlock_that_cannot_be_stored_is_not_ordered_and_the_use_is_given_back() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let mut daemon = trespass_until(&door, "check");
    door.node.set_proving(false);
    release_all(&door);
    daemon.until("claimed");
    disk.remount("ro");
    door.node.set_proving(true);
    assert_eq!(daemon.exit_code(), Some(3));

    door.start().until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::NotOpened]);
    assert!(door.lock_log().iter().all(|order| order == "locked"));
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_disk_that_turns_read_only_in_a_visit_costs_no_alert_or_verdict_and_is_written_once_mended() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let mut daemon = trespass_until(&door, "unlock");
    disk.remount("ro");
    let digest = finish_trespass(&door, &mut daemon);
    assert_refuses(&door, &mut daemon, "Read-only file system");

    disk.remount("rw");
    daemon.terminate();
    assert_is_whole(&door, &digest);
    assert_goes_on_after_a_restart(&door, digest);
}

#[test]
#[ignore = "needs a mount namespace"]
fn a_restart_on_a_disk_that_is_still_read_only_gives_no_second_verdict() {
    let door = Door::new();
    let mut disk = Disk::fit(&door, ROOMY);
    let mut daemon = trespass_until(&door, "unlock");
    disk.remount("ro");
    finish_trespass(&door, &mut daemon);
    drop(daemon);
    let ran = door.taco("run");
    ran.assert_fails(3, "Read-only file system");
    assert_eq!(ran.lines.len(), 1);
}

#[test]
#[ignore = "needs a mount namespace"]
fn retaking_the_pattern_on_a_full_disk_costs_no_earlier_pattern() {
    let door = Door::new();
    let disk = Disk::fit(&door, ROOMY);
    fs::copy(door.path("pattern.jpg"), door.path("state/pattern.jpg")).unwrap();
    fs::write(door.path("state/pattern.jpg.old"), "the one before").unwrap();
    door.edit("\"pattern.jpg\"", "\"state/pattern.jpg\"");
    let (request, _hog) = (door.request(), disk.hog());
    door.taco("pattern").assert_fails(3, "No space left");
    assert_eq!(door.request(), request);
    assert_eq!(fs::read(door.path("state/pattern.jpg.old")).unwrap(), b"the one before");
}
