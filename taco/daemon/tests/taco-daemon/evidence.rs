//! The evidence on the device, its cap, and its export.

mod damage;
mod disk;
mod small_disk;
mod state;

use std::{collections::BTreeSet, fs, path::Path};

use taco_core::evidence::{picture_digest, Bundle};
use tempfile::TempDir;

use crate::{
    camera::colour_at,
    door::{Daemon, Door},
    example, taco, Ran,
};

/// Yields the digest of the evidence.
fn visit(door: &Door, daemon: &mut Daemon, frames: &Path) -> String {
    door.film(frames);
    door.redeem();
    let digest = daemon.until("verdict")["evidence"].as_str().unwrap().into();
    daemon.until("closed");
    digest
}

fn export(door: &Door, digest: &str, name: &str) -> Ran {
    taco(&[&"export", &door.path("taco.toml"), &digest, &door.path(name)])
}

fn bundle(door: &Door, name: &str) -> Bundle {
    Bundle::from_bytes(&fs::read(door.path(name)).unwrap()).unwrap()
}

fn listed(door: &Door) -> Vec<String> {
    let lines = door.taco("export").lines;
    lines.iter().filter_map(|line| line["digest"].as_str().map(String::from)).collect()
}

/// The visit exports with every picture that it names.
#[track_caller]
fn assert_is_whole(door: &Door, digest: &str) {
    let ran = export(door, digest, "whole");
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
    assert_eq!(bundle(door, "whole").missing_pictures(), 0);
    fs::remove_file(door.path("whole")).unwrap();
}

/// An example's frames, each padded to 60 kB with bytes of its own.
fn heavy(recording: &str, number: u8) -> TempDir {
    padded(recording, number, 60_000)
}

fn padded(recording: &str, number: u8, bytes: usize) -> TempDir {
    let folder = TempDir::new().unwrap();
    for frame in fs::read_dir(example(recording)).unwrap().map(Result::unwrap) {
        let mut jpeg = fs::read(frame.path()).unwrap();
        jpeg.resize(bytes, number);
        fs::write(folder.path().join(frame.file_name()), jpeg).unwrap();
    }
    folder
}

#[test]
fn a_bundle_is_signed_by_the_device_and_unpacks_to_its_key_frames_and_motion() {
    let door = Door::new();
    let digest = visit(&door, &mut door.guard(), &example("trespass"));
    assert_eq!(export(&door, &digest[..10], "visit").code, 0);
    let exported = bundle(&door, "visit");
    assert_eq!(
        (exported.seal.key, exported.missing_pictures()),
        (door.request().registration.key, 0)
    );

    let ran = taco(&[&"evidence", &door.path("visit"), &"--pictures", &door.path("shown")]);
    assert_eq!(ran.lines[0]["digest"], digest);
    let files = fs::read_dir(door.path("shown")).unwrap();
    let names: BTreeSet<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let wanted = ["first", "fullest", "last", "motion", "pattern", "violation-1"];
    assert!(wanted.iter().all(|name| names.contains(&format!("{name}.jpg"))), "{names:?}");
    assert_eq!(
        fs::read(door.path("shown/last.jpg")).unwrap(),
        fs::read(example("trespass/027.jpg")).unwrap()
    );
    assert_eq!(colour_at(&door.path("shown/motion.jpg"), (190, 130)), "red");

    // As evidence from before there were seals.
    fs::remove_file(door.path(&format!("state/evidence/{}.seal", &digest[2..]))).unwrap();
    export(&door, &digest, "again");
    assert_eq!(bundle(&door, "again"), exported);
    export(&door, &digest, "again").assert_fails(2, "exists already");
    export(&door, "00000000", "none").assert_fails(2, "no evidence has the digest");
}

#[test]
fn a_crash_loses_no_picture_that_the_evidence_names() {
    let door = Door::new();
    door.edit("speed = 1000", "speed = 1");
    door.film(&example("trespass"));
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("alert");
    drop(daemon);
    let digest = door.start().until("verdict")["evidence"].clone();
    export(&door, digest.as_str().unwrap(), "visit");
    let bundle = bundle(&door, "visit");
    assert!(bundle.pictures.len() >= 3 && bundle.missing_pictures() == 0);
}

#[test]
fn a_picture_that_gets_no_new_file_is_kept_in_the_reserve() {
    let door = Door::new();
    let mut daemon = door.guard();
    for frame in fs::read_dir(example("trespass")).unwrap() {
        let digest = picture_digest(&fs::read(frame.unwrap().path()).unwrap());
        fs::create_dir_all(door.path(&format!("state/evidence/{digest:x}.jpg.new"))).unwrap();
    }
    assert_is_whole(&door, &visit(&door, &mut daemon, &example("trespass")));
    assert_eq!(door.node.chain().verdicts()[0].to_string(), "over-privileged");
}

#[test]
fn under_the_cap_old_successes_go_before_an_older_violation() {
    let door = Door::new();
    door.edit("[resource]", "evidence_megabytes = 1\n[resource]");
    let mut daemon = door.guard();
    fs::write(door.path("state/evidence/notes.jpg"), "").unwrap();
    let later =
        [("evidence", "a later format"), ("jpg", "its picture")].map(|(extension, content)| {
            let path = door.path(&format!("state/evidence/{}.{extension}", "a".repeat(64)));
            fs::write(&path, content).map(|()| path).unwrap()
        });
    let mut digests = vec![visit(&door, &mut daemon, heavy("trespass", 0).path())];
    for number in 1..8 {
        digests.push(visit(&door, &mut daemon, heavy("delivery", number).path()));
        let files = fs::read_dir(door.path("state/evidence")).unwrap();
        assert!(
            files.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>() <= 1_000_000
        );
    }
    let kept = listed(&door);
    assert!((3..6).contains(&kept.len()), "{kept:?}");
    assert_eq!(kept, [&digests[..1], &digests[9 - kept.len()..]].concat());
    kept.iter().for_each(|digest| assert_is_whole(&door, digest));
    assert!(door.path("state/evidence/notes.jpg").exists() && later.iter().all(|it| it.exists()));
    assert!(daemon.seen.iter().any(|line| line["event"] == "trimmed"));
}

#[test]
fn a_lowered_cap_is_met_at_the_start_and_drafts_go_too() {
    let door = Door::new();
    let mut daemon = door.guard();
    let recordings = ["trespass"].into_iter().chain(["delivery"; 6]).zip(0..);
    let digests = Vec::from_iter(
        recordings.map(|(name, number)| visit(&door, &mut daemon, heavy(name, number).path())),
    );
    daemon.terminate();
    let draft = door.path(&format!("state/evidence/{}.jpg.new", "a".repeat(64)));
    fs::write(&draft, "half").unwrap();

    door.edit("[resource]", "evidence_megabytes = 1\n[resource]");
    door.film(&example("delivery"));
    let trimmed = door.start().until("trimmed")["visits"].as_u64().unwrap() as usize;
    assert_eq!(listed(&door), [&digests[..1], &digests[1 + trimmed..]].concat());
    let files = fs::read_dir(door.path("state/evidence")).unwrap();
    assert!(files.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>() <= 1_000_000);
    assert!(!draft.exists());
}
