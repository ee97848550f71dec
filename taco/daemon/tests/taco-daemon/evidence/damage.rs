//! Stored files that are gone, or in which a bit has flipped.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::{assert_is_whole, bundle, export, heavy, listed, padded, visit};
use crate::{door::Door, example, taco};

/// A door that has seen a trespass and a delivery, and the digests of their evidence.
fn door_with_two_visits() -> (Door, [String; 2]) {
    let door = Door::new();
    let mut daemon = door.guard();
    let digests = ["trespass", "delivery"].map(|it| visit(&door, &mut daemon, &example(it)));
    daemon.terminate();
    (door, digests)
}

fn file(door: &Door, digest: &str, extension: &str) -> PathBuf {
    door.path(&format!("state/evidence/{}.{extension}", &digest[2..]))
}

/// Damages the file in many ways, one after another, and checks each. `check` gets the file's name.
fn damage(path: &Path, check: impl Fn(&str)) {
    let (sound, name) = (fs::read(path).unwrap(), path.file_name().unwrap().to_str().unwrap());
    let flip = |place: usize| {
        let mut bytes = sound.clone();
        bytes[place] ^= 1 << (place % 8);
        bytes
    };
    let flipped = (0..sound.len()).step_by(sound.len() / 24).map(flip);
    let resized = [vec![], sound[..sound.len() - 1].to_vec(), [&sound[..], &[0]].concat()];
    for bytes in flipped.chain(resized) {
        fs::write(path, bytes).unwrap();
        check(name);
    }
    fs::remove_file(path).and_then(|()| fs::create_dir(path)).unwrap();
    check(name);
    fs::remove_dir(path).and_then(|()| fs::write(path, sound)).unwrap();
}

#[test]
fn damaged_evidence_is_named_and_the_sound_visit_is_still_listed_and_exported() {
    let (door, [damaged, sound]) = door_with_two_visits();
    let path = file(&door, &damaged, "evidence");
    damage(&path, |name| {
        door.taco("export").assert_fails(2, name);
        assert_eq!(listed(&door), [sound.as_str()]);
        export(&door, &damaged[..10], "visit").assert_fails(2, name);
        assert!(!door.path("visit").exists());
        let shown = taco(&[&"evidence", &path]);
        shown.assert_fails(2, name);
        assert_eq!(shown.lines.len(), 1);
        assert_is_whole(&door, &sound);
    });
    assert_eq!(door.taco("export").code, 0);
}

#[test]
fn a_damaged_seal_or_picture_is_named_and_all_the_rest_is_listed_and_exported() {
    let (door, digests) = door_with_two_visits();
    let (digest, evidence) = (&digests[0], file(&door, &digests[0], "evidence"));
    let frame = taco(&[&"evidence", &evidence]).lines[0]["breaches"][0]["frame"].clone();
    let parts =
        [(file(&door, digest, "seal"), 0), (file(&door, frame.as_str().unwrap(), "jpg"), 1)];
    for (path, missing) in &parts {
        damage(path, |name| {
            door.taco("export").assert_fails(2, name);
            assert_eq!(listed(&door), digests);
            taco(&[&"evidence", &evidence]).assert_fails(2, name);
            let ran = export(&door, digest, "visit");
            assert!(ran.code == 2 && ran.stderr.contains(name), "{}", ran.stderr);
            assert_eq!(bundle(&door, "visit").missing_pictures(), *missing);
            fs::remove_file(door.path("visit")).unwrap();
        });
    }

    parts.iter().for_each(|(path, _)| fs::write(path, "").unwrap());
    for (path, _) in parts {
        door.taco("export").assert_fails(2, path.to_str().unwrap());
    }
}

#[test]
fn evidence_or_a_picture_that_is_gone_is_named() {
    let (door, [digest, sound]) = door_with_two_visits();
    let evidence = file(&door, &digest, "evidence");
    let frame = taco(&[&"evidence", &evidence]).lines[0]["breaches"][0]["frame"].clone();
    for (path, code) in [(file(&door, frame.as_str().unwrap(), "jpg"), 0), (evidence, 2)] {
        fs::remove_file(&path).unwrap();
        for ran in [door.taco("export"), export(&door, &digest, "visit")] {
            let is_named = ran.stderr.contains(&format!("{path:?} is missing"));
            assert!(ran.code == code && is_named, "{}", ran.stderr);
        }
        assert_is_whole(&door, &sound);
    }
    assert_eq!(bundle(&door, "visit").missing_pictures(), 1);
}

#[test]
fn a_picture_that_the_cap_took_is_not_named_as_lost() {
    let door = Door::new();
    door.edit("[resource]", "evidence_megabytes = 1\n[resource]");
    let mut daemon = door.guard();
    let digest = visit(&door, &mut daemon, padded("trespass", 0, 400_000).path());
    daemon.terminate();
    let ran = door.taco("export");
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
    assert_eq!(export(&door, &digest, "visit").code, 0);
    assert!(bundle(&door, "visit").missing_pictures() > 0);
}

#[test]
fn a_damaged_bundle_is_named() {
    let (door, [digest, _]) = door_with_two_visits();
    export(&door, &digest, "visit.bundle");
    let path = door.path("visit.bundle");
    damage(&path, |name| taco(&[&"evidence", &path]).assert_fails(2, name));
}

#[test]
fn the_next_visit_mends_a_damaged_picture_of_the_pattern() {
    let door = Door::new();
    let mut daemon = door.guard();
    let first = visit(&door, &mut daemon, &example("delivery"));
    let pattern = format!("{:#x}", door.request().registration.pattern_digest.unwrap());
    fs::write(file(&door, &pattern, "jpg"), "").unwrap();
    door.taco("export").assert_fails(2, &pattern[2..]);
    visit(&door, &mut daemon, heavy("delivery", 1).path());
    assert_is_whole(&door, &first);
}
