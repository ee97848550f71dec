//! Network cameras.

mod lag;
mod mishaps;

use std::fs;

use serde_json::json;
use tokoin_protocol::{message::Report, tokoin::Refusal};

use crate::{
    camera::{Camera, View, LOGIN},
    door::Door,
    example, taco,
    web::{reply, serve},
    Ran,
};

fn watch(url: &str, seconds: &str) -> Ran {
    let (pattern, zone) = (example("pattern.jpg"), "0,0,170,240");
    taco(&[&"watch", &"--background", &pattern, &"--zone", &zone, &"--seconds", &seconds, &url])
}

#[test]
fn snapshots_and_streams_give_the_pattern_and_both_verdicts() {
    let camera = Camera::start();
    let secure = format!("https://{LOGIN}{}/basic/stream", camera.cable.secure_host());
    for url in [camera.url("/digest/snapshot"), secure] {
        let door = Door::new();
        camera.fit(&door, &url);
        fs::remove_file(door.path("pattern.jpg")).unwrap();
        let mut daemon = door.guard();
        for (view, verdict) in [(View::OnTheMat, "success"), (View::InTheRoom, "over-privileged")] {
            door.redeem();
            daemon.until("unlocked");
            camera.dwell_on(View::Empty);
            camera.dwell_on(view);
            camera.show(View::Empty);
            assert_eq!(daemon.until("verdict")["verdict"], verdict, "{url}");
            daemon.until("closed");
        }
    }
}

#[test]
fn a_stream_that_freezes_is_monitoring_lost_and_opens_for_nobody_else() {
    let (door, camera) = (Door::new(), Camera::start());
    camera.fit(&door, &camera.url("/stream"));
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("unlocked");
    camera.show(View::Frozen);
    assert_eq!(daemon.until("alert")["violation"], "monitoring-lost");

    daemon.terminate();
    let mut daemon = door.start();
    door.redeem();
    daemon.until_problem("frozen");
    daemon.until("closed");
    assert_eq!(
        door.node.chain().recorded.last(),
        Some(&Report::Refuse(Refusal::CameraUnavailable))
    );
}

#[test]
fn a_camera_that_gives_no_picture_refuses_the_visit_and_its_password_is_not_printed() {
    let camera = Camera::start();
    for (url, cause) in [
        (camera.url("/digest/stream").replace("p%40ss", "wrong"), "wants the right NAME:PASSWORD@"),
        (camera.url("/login"), "neither a JPEG image nor MJPEG"),
        (camera.url("/endless"), "no whole frame in 16777216 bytes"),
        (camera.url("/snapshot").replace("http:", "https:"), "certificate"),
    ] {
        let door = Door::new();
        camera.fit(&door, &url);
        let mut daemon = door.guard();
        door.redeem();
        daemon.until_problem(cause);
        daemon.until("closed");
        assert_eq!(door.node.chain().recorded, [Report::Refuse(Refusal::CameraUnavailable)]);
        assert!(!json!(daemon.seen).to_string().contains("owner:"));
    }
}

#[test]
fn watch_judges_a_url() {
    let camera = Camera::start();
    assert_eq!(watch(&camera.url("/snapshot"), "1").lines[0]["verdict"], "success");
    camera.show(View::InTheRoom);
    let ran = watch(&camera.url("/stream"), "1");
    assert_eq!((ran.code, &ran.lines[0]["frame"]), (1, &json!("1")));
    camera.show(View::Frozen);
    assert_eq!(watch(&camera.url("/stream"), "600").lines[0]["verdict"], "monitoring-lost");

    camera.cable.set_plugged(false);
    watch(&camera.url("/stream"), "1").assert_fails(3, "no picture from the camera");
    watch("rtsp://camera/", "1").assert_fails(2, "starts with http:// or https://");
}

#[test]
fn watch_names_the_camera_whose_frames_have_the_wrong_size() {
    let mut small = Vec::new();
    let encoder = jpeg_encoder::Encoder::new(&mut small, 75);
    encoder.encode(&[9; 1600], 40, 40, jpeg_encoder::ColorType::Luma).unwrap();
    let camera = serve(move |_, stream| reply(stream, "200 OK", &small));
    watch(&format!("http://{}", camera.address), "1")
        .assert_fails(2, &format!("a frame of the camera at {} is 40x40", camera.address));
}

#[test]
fn a_camera_may_ask_for_its_password_in_any_letter_case() {
    let camera = Camera::start();
    for path in ["/lower-basic/snapshot", "/lower-digest/snapshot"] {
        let ran = watch(&camera.url(path), "1");
        assert_eq!(ran.lines[0]["verdict"], "success", "{path}: {}", ran.stderr);
    }
}
