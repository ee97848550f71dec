//! Cameras that fail once, are slow or are dark, and recordings that are missing.

use std::{
    fs,
    sync::OnceLock,
    thread,
    time::{Duration, Instant},
};

use tokoin_protocol::{message::Report, tokoin::Refusal};

use super::watch;
use crate::{
    camera::{Camera, Mood, View},
    door::{Daemon, Door},
    example,
    program::eventually,
    taco,
};

const NO_CAMERA: Report = Report::Refuse(Refusal::CameraUnavailable);

fn fitted(keys: &str) -> (Door, Camera) {
    let (door, camera) = (Door::new(), Camera::start());
    camera.fit(&door, &camera.url("/snapshot"));
    door.edit("[camera]", &format!("[camera]\n{keys}"));
    (door, camera)
}

fn slow(millis: u64) -> Mood {
    Mood::Slow(Duration::from_millis(millis))
}

/// Shows `then` after 1.6 s of darkness, counted from the next frame.
fn darken(camera: &Camera, then: View) {
    let since = OnceLock::new();
    camera.follow(move || match since.get_or_init(Instant::now).elapsed().as_millis() {
        ..1_600 => View::Dark,
        _ => then,
    });
}

/// The courier is in the picture for one frame at least, and then leaves.
#[track_caller]
fn assert_delivers(daemon: &mut Daemon, camera: &Camera) {
    camera.show(View::OnTheMat);
    let served = camera.served();
    eventually("frames", || camera.served() > served + 1);
    camera.show(View::Empty);
    assert_eq!(daemon.until("verdict")["verdict"], "success", "{:#?}", daemon.seen);
    daemon.until("closed");
}

#[track_caller]
fn assert_refuses(door: &Door, daemon: &mut Daemon, cause: &str) {
    door.redeem();
    daemon.until_problem(cause);
    daemon.until("closed");
    assert_eq!(door.node.chain().recorded, [NO_CAMERA]);
    assert_eq!(door.lock_log(), ["locked"]);
}

#[track_caller]
fn assert_doctor_passes_camera(door: &Door) {
    let ran = door.taco("doctor");
    let line = ran.lines.iter().find(|line| line["check"] == "camera").unwrap();
    assert_eq!(line["ok"], true, "{line}");
}

#[test]
fn a_camera_that_gives_one_empty_or_failed_answer_is_asked_again() {
    let (door, camera) = fitted("");
    let mut daemon = door.guard();
    for mood in [Mood::Empty, Mood::Busy, Mood::HangsUp, Mood::Damaged] {
        camera.set_moods(&[mood, Mood::Prompt, mood, Mood::Prompt]);
        door.redeem();
        daemon.until("unlocked");
        camera.set_moods(&[mood, Mood::Prompt]);
        assert_delivers(&mut daemon, &camera);
    }
}

#[test]
fn init_doctor_and_watch_also_ask_again_and_wait_for_infrared() {
    let (door, camera) = fitted("");
    let rest = || {
        camera.set_moods(&[Mood::Empty, Mood::Damaged, Mood::Prompt]);
        darken(&camera, View::Empty);
    };
    fs::remove_file(door.path("pattern.jpg")).unwrap();
    rest();
    door.register();
    rest();
    assert_doctor_passes_camera(&door);
    rest();
    assert_eq!(watch(&camera.url("/snapshot"), "4").lines[0]["verdict"], "success");
}

#[test]
fn a_failed_answer_does_not_excuse_a_camera_from_showing_that_it_is_live() {
    let (door, camera) = fitted("");
    door.edit("[lock]", "[lock]\ncheck = [\"sleep\", \"1\"]");
    camera.set_moods(&[Mood::Busy, Mood::Prompt]);
    camera.show(View::Frozen);
    assert_refuses(&door, &mut door.guard(), "frozen");
}

#[test]
fn a_whole_visit_is_watched_by_snapshots_that_take_three_and_a_half_seconds() {
    let (door, camera) = fitted("");
    // The check has the camera's time even if the lock needs less.
    door.edit("[lock]", "[lock]\ntimeout_seconds = 3\nopen_seconds = 600");
    camera.set_moods(&[slow(3_500)]);
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("unlocked");
    assert_delivers(&mut daemon, &camera);
}

#[test]
fn a_slower_camera_is_refused_with_advice_and_works_once_its_timeout_is_raised() {
    let slower = |keys| {
        let (door, camera) = fitted(keys);
        camera.set_moods(&[slow(5_500)]);
        (door, camera)
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            let (door, _camera) = slower("");
            assert_refuses(&door, &mut door.guard(), "raise its `timeout_seconds`");
        });
        scope.spawn(|| {
            let (door, _camera) = slower("timeout_seconds = 8");
            door.register();
            assert_doctor_passes_camera(&door);
        });
        scope.spawn(|| {
            let (camera, pattern) = (slower("").1, example("pattern.jpg"));
            let flags = ["--zone=0,0,170,240", "--seconds=7", "--timeout-seconds=8"];
            let (url, [zone, seconds, timeout]) = (camera.url("/snapshot"), flags);
            let ran = taco(&[&"watch", &"--background", &pattern, &zone, &seconds, &timeout, &url]);
            assert_eq!(ran.lines[0]["verdict"], "success", "{}", ran.stderr);
        });
        let (door, camera) = slower("timeout_seconds = 8");
        let mut daemon = door.guard();
        door.redeem();
        daemon.until("unlocked");
        assert_delivers(&mut daemon, &camera);
    });
    fitted("timeout_seconds = 11").0.taco("init").assert_fails(2, "expected 1 to 10");
}

#[test]
fn darkness_until_infrared_comes_on_neither_refuses_a_visit_nor_loses_it() {
    let (door, camera) = fitted("");
    let mut daemon = door.guard();
    darken(&camera, View::Empty);
    door.redeem();
    daemon.until("unlocked");
    darken(&camera, View::OnTheMat);
    let served = camera.served();
    eventually("infrared", || camera.served() > served + 20);
    assert_delivers(&mut daemon, &camera);
}

#[test]
fn a_camera_that_stays_dark_opens_nothing() {
    let (door, camera) = fitted("");
    camera.show(View::Dark);
    assert_refuses(&door, &mut door.guard(), "does not show the room");
}

#[test]
fn a_missing_folder_of_frames_is_named_at_the_start() {
    let door = Door::new();
    door.register();
    fs::remove_file(door.path("camera")).unwrap();
    let ran = door.taco("run");
    ran.assert_fails(2, &format!("cannot list the frames in {:?}", door.path("camera")));
    assert!(ran.lines.iter().all(|line| line["event"] != "ready"));
}

#[test]
fn a_folder_of_frames_that_vanishes_is_named_and_opens_nothing_until_it_is_back() {
    let door = Door::new();
    let mut daemon = door.guard();
    fs::remove_file(door.path("camera")).unwrap();
    let cause = format!("cannot list the frames in {:?}", door.path("camera"));
    assert_refuses(&door, &mut daemon, &cause);
    door.film(&example("delivery"));
    door.redeem();
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}
