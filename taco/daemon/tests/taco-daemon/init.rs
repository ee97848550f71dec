//! `taco init`, and the configuration.

use std::{
    fs::{self, Permissions},
    os::unix::fs::PermissionsExt,
};

use crate::{door::Door, example};

#[test]
fn the_key_is_made_once_and_kept_from_others() {
    let door = Door::new();
    door.taco("run").assert_fails(2, "run `taco init` first");
    assert_eq!(door.request(), door.request());
    assert_ne!(door.request().registration.key, Door::new().request().registration.key);

    let key = door.path("state/device.key");
    assert_eq!(key.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    fs::set_permissions(&key, Permissions::from_mode(0o644)).unwrap();
    door.taco("run").assert_fails(2, "chmod 600");
}

#[test]
fn a_missing_pattern_is_taken_from_the_camera() {
    let door = Door::new();
    fs::remove_file(door.path("pattern.jpg")).unwrap();
    let first = fs::read(example("delivery/000.jpg")).unwrap();
    let digest = door.request().registration.pattern_digest.unwrap();
    assert_eq!(digest.0, sp_crypto_hashing::blake2_256(&first));
    assert_eq!(fs::read(door.path("pattern.jpg")).unwrap(), first);
}

#[test]
fn a_retaken_pattern_needs_the_owner_and_the_last_one_is_kept() {
    let door = Door::new();
    door.guard().terminate();
    let ran = door.taco("pattern");
    assert_eq!(ran.lines, door.taco("init").lines, "{}", ran.stderr);
    assert_eq!(door.request().registration.revision, 1);
    let [new, old] =
        ["pattern.jpg", "pattern.jpg.old"].map(|name| fs::read(door.path(name)).unwrap());
    assert_eq!(new, fs::read(example("delivery/000.jpg")).unwrap());
    assert_eq!(old, fs::read(example("pattern.jpg")).unwrap());
    door.start().until_problem("another owner, resource or standard pattern");

    door.film(&door.path("nowhere"));
    door.taco("pattern").assert_fails(2, "cannot list the frames");
    assert_eq!(fs::read(door.path("pattern.jpg")).unwrap(), new);
}

#[test]
fn a_changed_zone_needs_the_owner_to_accept_the_next_revision() {
    let door = Door::new();
    door.guard().terminate();
    door.edit("170, 240", "320, 240");
    let mut daemon = door.start();
    daemon.until_problem("another owner, resource or standard pattern");
    assert_eq!(door.request().registration.revision, 1);
    door.register();
    daemon.until("ready");
}

#[test]
fn the_example_of_a_real_door_is_read_once_it_has_an_owner() {
    let door = Door::new();
    fs::write(door.path("taco.toml"), fs::read(example("real.toml")).unwrap()).unwrap();
    door.taco("init").assert_fails(2, "line 6");
    door.edit("\"ADDRESS\"", "\"5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY\"");
    assert_eq!(door.request().registration.resources[0].zones.len(), 1);
}

#[test]
fn a_configuration_saved_on_windows_is_the_same() {
    let door = Door::new();
    let request = door.request();
    for name in ["taco.toml", "checkpoint.txt"] {
        let text = format!("\u{feff}{}\n", fs::read_to_string(door.path(name)).unwrap())
            .replace('\n', "\r\n");
        fs::write(
            door.path(name),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        )
        .unwrap();
    }
    assert_eq!(door.request(), request);
}

#[test]
fn a_bad_configuration_is_refused_in_one_line_that_names_the_cause() {
    for (old, new, cause) in [
        ("version = 1", "version = 2", "line 3: expected 1, found 2"),
        ("repeat", "repaet", "line 17: unknown field `repaet`"),
        ("repeat", r#""\r\u001b[2J""#, r"line 17: unknown field `\r\u{1b}[2J`"),
        ("repeat = true", "port = \"tty\"", "either `file` and `repeat`, or `port` and `baud`"),
        ("frames = ", "url = \"rtsp://camera\"\n#", "expected an http:// or https:// URL"),
        ("[lock]", "[lock]\ngpio = { line = 4 }", "or one of `mqtt`, `gpio` and `http`"),
        ("[lock]", "[display]\nlisten = \"0.0.0.0:80\"\n[lock]", "needs a `secret`"),
        ("[lock]", "[webhook]\nurl = \"http://h\"\nsecret = \"abcd\"\n[lock]", "24 to 64 bytes"),
        ("[lock]", "[mqtt]\nbroker = \"mqtt://h\"\ndiscovery = \"#\"\n[lock]", "no `+` or `#`"),
        ("owner = ", "mqtt = \"mqtt://me:hunter2@h\"\nowner = ", "found text, expected"),
        ("ws://", "ws://me:2024#hunter2@", "`node` is a URL such as"),
        ("node = ", "node = []\n#", "or a list of up to 8"),
        ("ws://", "http://", "line 4: `node` is a URL such as"),
        ("5Grw", "5Grx", "line 6: "),
        ("fps = 10", "fps = nan", "0.5 to 120"),
        ("[lock]", "[contact]\nfile = \"pin\"\nopen = 2\n[lock]", "expected 0 to 1, found 2"),
        ("[lock]", "[contact]\nfile = \"pin\"\n[lock]", "missing field `open`"),
        ("speed = 1000", "speed = 0", "expected 1 to 1000, found 0"),
        ("170, 240", "170, 241", "zone \"mud-area\": a zone is X0,Y0,X1,Y1"),
        ("170, 240", "170", "expected [x0, y0, x1, y1]"),
        ("\"front-door\"", "\"front\\ndoor\"", "no control characters"),
        ("checkpoint.txt", "absent.txt", "`tokoin device checkpoint` writes this file"),
        ("checkpoint.txt", "gps.nmea", "starts with `tokoin-checkpoint-1:`"),
        ("pattern.jpg", "gps.nmea", "not a JPEG image"),
        ("[\"sh\", \"-c\", \"echo unlocked >> lock.log\"]", "[]", "a command is"),
    ] {
        let door = Door::new();
        door.edit(old, new);
        let ran = door.taco("init");
        ran.assert_fails(2, cause);
        assert!(!ran.stderr.contains("hunter2"));
        assert!(!door.path("state").exists());
    }
}
