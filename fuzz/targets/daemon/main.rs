//! What `taco` reads on Linux: its configuration and state, and its camera, broker, web clients and
//! Ethereum endpoint. These parsers are private, so their source files are included.

#![no_main]
#![allow(dead_code, unused_imports, reason = "the included files hold more than their parsers")]

#[path = "../../../taco/daemon/src/account.rs"]
mod account;
#[path = "../../../taco/daemon/src/battery.rs"]
mod battery;
#[path = "../../../taco/daemon/src/camera/challenge.rs"]
mod challenge;
#[path = "../../../taco/daemon/src/config/mod.rs"]
mod config;
#[path = "../../../taco/daemon/src/dialect.rs"]
mod dialect;
#[path = "../../../taco/daemon/src/endpoint.rs"]
mod endpoint;
mod ethereum;
#[path = "../../../taco/daemon/src/failure.rs"]
mod failure;
#[path = "../../../taco/daemon/src/camera/fps.rs"]
mod fps;
#[path = "../../../taco/daemon/src/gps/feed.rs"]
mod gps;
#[path = "../../../taco/daemon/src/lock/gate/pass.rs"]
mod pass;
#[path = "../../../taco/daemon/src/pin.rs"]
mod pin;
#[path = "../../../taco/daemon/src/program.rs"]
mod program;
#[path = "../../../taco/daemon/src/camera/source.rs"]
mod source;
#[path = "../../../taco/daemon/src/camera/splitter.rs"]
mod splitter;
#[path = "../../../taco/daemon/src/state.rs"]
mod state;
mod surroundings;
#[path = "../../../taco/daemon/src/webhook/secret.rs"]
mod webhook;

use std::{
    fs::{self, Permissions},
    io::BufReader,
    os::unix::fs::PermissionsExt,
    sync::LazyLock,
};

use battery::Part;
use challenge::Challenge;
use codec::Encode;
use dialect::{Bolt, Dialect, News};
use endpoint::Endpoint;
use ethereum::door;
use fps::Fps;
use pass::Pass;
use pin::{Pin, Wire};
use sp_core::{sr25519, Pair};
use state::StateFolder;
use surroundings::{camera, lock};
use tokoin_fuzz::{as_file, assert_harmless, fixture, parsers, texts};
use tokoin_protocol::{hash_of, AccountId};

/// The splitter's limit. It is far below the daemon's, so that inputs reach it.
const MAX_JPEG_BYTES: usize = 2048;

parsers! {
    configuration: ["taco", "ethereum", "gate", "pins", "zigbee2mqtt"]
        .map(|name| recorded(&format!("{name}.toml")))
        .into_iter()
        .chain([fixture("examples/door/real.toml")]),
    state_file: [
        recorded("state/state"),
        recorded("../evidence/state-2"),
        recorded("state/device.key"),
        b"1\n".to_vec(),
    ],
    url: texts([
        "https://name:pass%20word@camera.example:8443/a?b#c\nBasic realm=\"a\"",
        "http://a:b@c/\nDigest realm=\"a\", qop=\"auth\", nonce=\"1\", algorithm=md5-sess, charset=utf-8",
        "http://[::1]/",
        "https://c/#sha256=00:11223344556677889900112233445566778899001122334455667788990011",
    ]),
    mjpeg: [
        recorded("pattern.jpg"),
        b"--b\r\n\r\n\xff\xd8\xff\xe1\x00\x04\xff\xd9\xff\x00\xff\xd9\r\n--b\xff\xd8\xff\xd9".to_vec(),
    ],
    authorization: [format!("Bearer 0x{:0128}", 1), format!("Basic YWI6{}MDA=", "MDAw".repeat(42))]
        .map(String::into_bytes),
    mqtt: texts([
        r#"z/door {"lock_state":"locked"}"#,
        r#"z/bridge/state {"state":"online"}"#,
        r#"z/door {"contact":true,"tamper":false,"battery":9,"last_seen":1}"#,
        "z/door/doorsensorState 240",
        "z/door/battery 7",
        "z/door/state LOCKED",
        "z/door/commandResponse 0",
        "z/door/connected true",
        "z/door/availability online",
    ]),
    door: ethereum::seeds(),
}

fn recorded(name: &str) -> Vec<u8> {
    fixture(&format!("taco/daemon/tests/taco-daemon/door-1/{name}"))
}

/// A file gives an error on one line, or a door with a ledger and times that are not zero.
fn configuration(bytes: &[u8]) -> Option<()> {
    let config = config::Config::read(&as_file("taco.toml", bytes));
    let config = config.inspect_err(|failure| assert_harmless(failure)).ok()?;
    let timing = config.timing();
    assert!(config.ledger().is_ok() && config.state.is_absolute());
    assert!(![timing.lock, timing.open, timing.quiet, timing.alarm].contains(&0));
    Some(())
}

/// A state is taken only with its checksum, and a key or a pin's level only if the file spells it.
fn state_file(bytes: &[u8]) -> Option<()> {
    let key_file = as_file("device.key", bytes);
    fs::set_permissions(&key_file, Permissions::from_mode(0o600)).unwrap();
    let folder = StateFolder::new(as_file("state", bytes).parent().unwrap());
    if let Ok(key) = folder.read_key() {
        let text = tokoin_policy::text::decode(bytes).unwrap().to_lowercase();
        assert!(text.contains(&hex::encode(key.to_bytes())));
    }
    if let Ok(is_high) = Wire::new(&Pin::File(key_file)).read() {
        assert_eq!(bytes.contains(&b'1'), is_high);
    }
    let stored = folder.read_state().ok()?;
    match bytes.strip_prefix(b"taco-state\n\x02") {
        Some(rest) => {
            assert!(rest.starts_with(&(stored.encode(), hash_of(&stored.encode())).encode()))
        }
        None => assert_eq!(stored.map(|it| (&it, hash_of(&it)).encode()).unwrap(), bytes),
    }
    Some(())
}

/// A camera's URL, and on each further line a way in which it asks for the password. An endpoint
/// prints, and is asked, with no name or password.
fn url(bytes: &[u8]) -> Option<()> {
    let mut lines = str::from_utf8(bytes).ok()?.split('\n');
    let endpoint = Endpoint::parse(lines.next()?, "http").ok()?;
    assert_harmless(&endpoint);
    assert!(!endpoint.to_string().contains(['@', '/', '?', '#']));
    let bare = endpoint.without_login();
    assert_eq!((bare.username(), bare.password()), ("", None));
    // The HTTP client passes on no other header.
    let is_visible = |offer: &&str| offer.bytes().all(|byte| matches!(byte, b'\t' | b' '..=b'~'));
    let offers = Vec::from_iter(lines.filter(is_visible));
    Challenge::safest(&offers)?.answer(endpoint.login()?, &bare).ok().map(drop)
}

/// Frames are whole and within the limit, however the stream is cut into packets.
fn mjpeg(bytes: &[u8]) -> Option<()> {
    let frames = |packet: usize| {
        let mut stream = BufReader::with_capacity(packet, bytes);
        Vec::from_iter(std::iter::from_fn(|| splitter::next_jpeg(&mut stream).ok()?))
    };
    let found = frames(4096);
    assert_eq!(found, frames(3));
    for frame in &found {
        assert!(frame.starts_with(b"\xff\xd8") && frame.ends_with(b"\xff\xd9"));
        assert!(frame.len() <= MAX_JPEG_BYTES);
    }
    (!found.is_empty()).then_some(())
}

/// The gate's `Authorization` header. No pass is the subject's.
fn authorization(bytes: &[u8]) -> Option<()> {
    static SUBJECT: LazyLock<AccountId> =
        LazyLock::new(|| sr25519::Pair::from_seed(&[1; 32]).public().into());
    let pass = Pass::read(str::from_utf8(bytes).ok()?)?;
    assert_ne!(pass.signer(&SUBJECT, b"a visit").as_ref(), Some(&*SUBJECT));
    Some(())
}

/// A topic, a space and a payload. Only the lock's own state says that the bolt is locked.
fn mqtt(bytes: &[u8]) -> Option<()> {
    let (topic, payload) = bytes.split_at(bytes.iter().position(|byte| *byte == b' ')?);
    let topic = str::from_utf8(topic).ok()?;
    let dialects = [
        (Dialect::Zigbee2mqtt { topic: "z/door".into(), base: "z".into() }, "z/door"),
        (Dialect::Nuki { topic: "z/door".into() }, "z/door/state"),
        (Dialect::Plain { topic: "z/door".into() }, "z/door/state"),
    ];
    let mut taken = None;
    for (dialect, state_topic) in dialects {
        for part in [Part::Lock, Part::Contact] {
            let news = dialect.read(part, topic, &payload[1..]);
            if news.iter().any(|it| matches!(it, News::Bolt { bolt: Bolt::Locked, .. })) {
                assert_eq!(topic, state_topic);
            }
            taken = taken.or((!news.is_empty()).then_some(()));
        }
    }
    taken
}
