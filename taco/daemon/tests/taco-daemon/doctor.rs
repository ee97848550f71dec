//! `taco doctor`

use std::{fs, net::TcpListener, process::Stdio};

use tokoin_protocol::ticket::Ticket;

use crate::{
    broker::Broker,
    cable::certificate_file,
    camera::{colour_at, Camera, View},
    door::Door,
    program::{eventually, server, Running},
    smart_lock::{Preset, SmartLock},
};

/// Each failed check with its text.
fn failures(door: &Door) -> String {
    let ran = door.taco("doctor");
    let failed = ran.lines.iter().filter(|line| line["ok"] == false);
    let failed: String =
        failed.map(|line| format!("{} {}\n", line["check"], line["text"])).collect();
    assert_eq!(ran.code, if failed.is_empty() { 0 } else { 3 }, "{}", ran.stderr);
    failed.replace('"', "")
}

#[track_caller]
pub fn assert_finds(door: &Door, check: &str, cause: &str) {
    let failed = failures(door);
    assert!(failed.lines().any(|line| line.starts_with(check) && line.contains(cause)), "{failed}");
}

#[test]
fn a_sound_door_passes_with_its_zones_drawn_and_nothing_moved() {
    let (door, broker, camera) = (Door::new(), Broker::start(), Camera::start());
    let lock = SmartLock::fit(&door, &broker, Preset::Zigbee2mqtt, "");
    camera.fit(&door, &camera.url("/stream"));
    door.add("[contact]\nfile = \"contact\"\nopen = 1");
    fs::write(door.path("contact"), "0").unwrap();
    door.register();
    door.redeem();

    let ran = door.taco("doctor");
    let checks: Vec<_> = ran.lines.iter().map(|line| line["check"].as_str().unwrap()).collect();
    assert_eq!(checks, ["chain", "clock", "gps", "camera", "zones", "contact", "disk", "lock"]);
    assert_eq!(ran.code, 0, "{:?}", ran.lines);
    let colours =
        [(169, 120), (100, 10)].map(|place| colour_at(&door.path("state/zones.jpg"), place));
    assert_eq!(colours, ["green", "grey"]);
    assert!(lock.state().orders.is_empty() && door.node.chain().recorded.is_empty());
    assert!(!door.path("state/state").exists());
}

#[test]
fn a_clock_that_is_ten_minutes_off_or_decades_behind_is_named_and_the_door_still_opens() {
    const YEARS: i64 = 56 * 365 * 24 * 60;
    for (minutes, words) in
        [(-10, "ahead of the chain"), (10, "behind the chain"), (YEARS, "behind the chain")]
    {
        let door = Door::new();
        // Half a minute more, so that the words do not depend on how long the test takes.
        let shift = minutes * 60_000 + minutes.signum() * 30_000;
        door.node.change(|chain| chain.time = chain.time.saturating_add_signed(shift));
        fs::write(door.path("checkpoint.txt"), door.node.chain().checkpoint().to_ticket()).unwrap();
        let (mut daemon, _blocks) = (door.guard(), door.node.make_blocks());
        let skew = if minutes == YEARS { "clock it is 20440 days" } else { "clock it is 10m " };
        let failed = failures(&door);
        assert!(failed.starts_with(skew) && failed.contains(words), "{failed}");
        door.redeem();
        assert_eq!(daemon.until("verdict")["verdict"], "success");
    }
}

#[test]
fn a_broker_that_wants_tls_or_a_client_certificate_or_another_password_is_named() {
    let (door, broker) = (Door::new(), Broker::start());
    let _lock = SmartLock::fit(&door, &broker, Preset::Zigbee2mqtt, "");
    door.register();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let [authority, certificate, key] = ["authority.pem", "server.pem", "server.key"]
        .map(|name| certificate_file(name).display().to_string());
    let config = format!(
        "user root\nlistener {port} 127.0.0.1\nrequire_certificate true\ncafile {authority}\n\
         certfile {certificate}\nkeyfile {key}\n"
    );
    fs::write(door.path("strict.conf"), config).unwrap();
    let mut strict = server("mosquitto");
    strict.arg("-c").arg(door.path("strict.conf")).stderr(Stdio::null());
    let _strict = Running(strict.spawn().unwrap());
    eventually("mosquitto", || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok());
    for (url, cause) in [
        (format!("mqtt://localhost:{port}"), "if this port speaks TLS, use mqtts://"),
        (format!("mqtts://localhost:{port}"), "wants a client certificate"),
        (format!("mqtt://door:wrong@{}", broker.cable.address), "wants the right NAME:PASSWORD@"),
    ] {
        door.replace("mqtt", &format!("[mqtt]\nbroker = {url:?}"));
        assert_finds(&door, "lock", cause);
    }
}

#[test]
fn each_fault_is_named() {
    let (door, camera) = (Door::new(), Camera::start());
    camera.fit(&door, &camera.url("/snapshot"));
    door.request();
    assert_finds(&door, "chain", "the owner has not accepted this device");
    door.node.set_online(false);
    assert_finds(&door, "chain", "is out of reach");
    camera.show(View::InTheRoom);
    assert_finds(&door, "camera", "run `taco pattern`");
    camera.show(View::Frozen);
    assert_finds(&door, "camera", "frozen");
    camera.cable.set_plugged(false);
    assert_finds(&door, "camera", "no picture from the camera");
    door.edit("[\"sh\"", "[\"./absent\"");
    assert_finds(&door, "lock", "there is no program");
    door.replace("gps", "[gps]\nport = \"absent\"");
    assert_finds(&door, "gps", "cannot open the serial port");
}
