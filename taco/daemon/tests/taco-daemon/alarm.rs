//! The warning, the alarm and the webhook.

mod clock;
mod queue;

use std::{
    fs,
    process::Command,
    sync::{Arc, Mutex},
};

use serde_json::Value;

use crate::{
    camera::{Camera, View},
    door::Door,
    example,
    program::{assert_is_as_recorded, eventually},
    web::{reply, serve, Request},
};

pub const SECRET: &str = "whsec_c2VjcmV0IG9mIHRoZSBkb29yJ3Mgb3duZXIhIQ==";

/// By openssl, as a receiver would check it.
fn signature_of(call: &Request) -> String {
    let content = format!(
        "{}.{}.{}",
        call.headers["webhook-id"], call.headers["webhook-timestamp"], call.body
    );
    let script = r#"printf %s "$1" | openssl dgst -sha256 -hmac "secret of the door's owner!!" -binary | base64"#;
    let output = Command::new("sh").args(["-c", script, "sh", &content]).output().unwrap();
    format!("v1,{}", String::from_utf8(output.stdout).unwrap().trim())
}

#[test]
fn overtime_warns_then_sounds_the_alarm_and_each_is_a_signed_call_that_is_retried() {
    let calls = Arc::<Mutex<Vec<Request>>>::default();
    let taken = calls.clone();
    let owner = serve(move |call, stream| {
        let mut calls = taken.lock().unwrap();
        calls.push(call);
        reply(stream, if calls.len() == 1 { "503 Busy" } else { "204 No Content" }, b"")
    });
    let (door, camera) = (Door::new(), Camera::start());
    camera.fit(&door, &camera.url("/stream"));
    door.add(&format!(
        "[webhook]\nurl = \"https://{}/hook\"\nsecret = {SECRET:?}",
        owner.secure_host()
    ));
    let commands =
        ["warn", "on", "off"].map(|key| format!("{key} = ['sh', '-c', 'echo {key} >> sounds']\n"));
    door.add(&format!("[alarm]\n{}", commands.concat()));

    let mut daemon = door.guard();
    let device = daemon.seen[0]["device"].clone();
    door.redeem_unwatched(4);
    daemon.until("unlocked");
    camera.dwell_on(View::Empty);
    camera.show(View::OnTheMat);
    daemon.until("warning");
    assert_eq!(daemon.until("alert")["violation"], "overtime");
    camera.show(View::Empty);
    eventually("the calls", || calls.lock().unwrap().len() == 4);
    daemon.terminate();
    assert_eq!(fs::read_to_string(door.path("sounds")).unwrap(), "off\nwarn\non\noff\n");

    // The second try of the warning may come after the alert.
    let mut calls = calls.lock().unwrap().clone();
    let first = calls[0].headers["webhook-id"].clone();
    calls.sort_by_key(|call| call.headers["webhook-id"] != first);
    for (call, event) in calls.iter().zip(["warning", "warning", "alert", "verdict"]) {
        let body: Value = serde_json::from_str(&call.body).unwrap();
        assert_eq!((&body["event"], &body["resource"]), (&event.into(), &"front-door".into()));
        assert_is_as_recorded(&body);
        assert_eq!(body["device"], device);
        assert_eq!(call.headers["webhook-signature"], signature_of(call));
    }
    let ids: Vec<_> = calls.iter().map(|call| &call.headers["webhook-id"]).collect();
    assert!(ids[0] == ids[1] && ids[1] != ids[2]);
}

#[test]
fn a_trespass_sets_the_alarms_pin_for_its_time_though_the_webhook_hangs() {
    let owner = serve(|_, stream| std::io::copy(stream, &mut std::io::sink()).map(drop));
    let door = Door::new();
    door.film(&example("trespass"));
    door.add(&format!("[webhook]\nurl = \"http://{}\"\nsecret = {SECRET:?}", owner.address));
    door.add("[alarm]\nseconds = 3\ngpio = { file = \"siren\" }");
    fs::write(door.path("siren"), "1").unwrap();
    let becomes =
        |level| eventually(level, || fs::read_to_string(door.path("siren")).unwrap() == level);
    let mut daemon = door.guard();
    becomes("0");
    door.redeem();
    becomes("1");
    daemon.until("closed");
    becomes("0");
}
