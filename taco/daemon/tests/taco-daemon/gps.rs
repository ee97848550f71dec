//! `taco gps`, and the serial port.

use std::{
    fs::{self, File},
    io::Write,
    net::{TcpListener, TcpStream},
    time::Duration,
};

use rustix::pty::{grantpt, openpt, ptsname, unlockpt, OpenptFlags};
use tokoin_policy::Reason;
use tokoin_protocol::{message::Report, tokoin::Refusal};

use crate::{
    door::Door,
    example,
    program::{eventually, server, Running},
    taco,
};

#[test]
fn a_log_gives_one_line_a_fix_in_utf_16_too() {
    let ran = taco(&[&"gps", &example("gps.nmea")]);
    assert_eq!((ran.code, ran.lines.len()), (0, 30));
    assert_eq!(ran.lines[1]["time"], "2027-03-01T15:00:01.000Z");
    assert!((ran.lines[1]["lon"].as_f64().unwrap() + 77.0489).abs() < 1e-4);

    let mut wide = tempfile::NamedTempFile::new().unwrap();
    let text = format!("\u{feff}{}", fs::read_to_string(example("gps.nmea")).unwrap());
    wide.write_all(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(taco(&[&"gps", &wide.path()]).lines, ran.lines);
}

#[test]
fn a_file_that_is_no_log_or_too_large_is_bad_input() {
    taco(&[&"gps", &example("pattern.jpg")]).assert_fails(2, "is no NMEA log");
    taco(&[&"gps", &example("absent\n.nmea")]).assert_fails(2, "cannot read");
    let large = tempfile::NamedTempFile::new().unwrap();
    large.as_file().set_len((16 << 20) + 1).unwrap();
    taco(&[&"gps", &large.path()]).assert_fails(2, "larger than the limit");
}

#[test]
fn the_door_opens_only_once_the_receiver_on_its_port_has_a_fix() {
    let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&terminal).and_then(|()| unlockpt(&terminal)).unwrap();
    let port = ptsname(&terminal, Vec::new()).unwrap().into_string().unwrap();
    let door = Door::new();
    door.edit("file = \"gps.nmea\"\nrepeat = true", &format!("port = {port:?}"));
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    let no_fix = Report::Refuse(Refusal::Policy { condition: 1, reason: Reason::NoFix });
    assert_eq!(door.node.chain().recorded, [no_fix]);

    let (mut receiver, log) = (File::from(terminal), fs::read(example("gps.nmea")).unwrap());
    let opens = (0..100).any(|_| {
        receiver.write_all(&log[..500]).unwrap();
        std::thread::sleep(Duration::from_millis(20));
        door.redeem();
        daemon.until("closed");
        door.lock_log().contains(&"unlocked".into())
    });
    assert!(opens);
}

/// A real gpsd, its port, and the wire on which it listens to its receiver.
fn gpsd() -> (Running, u16, TcpStream) {
    let receiver = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let source = format!("tcp://{}", receiver.local_addr().unwrap());
    let mut gpsd = server("gpsd");
    gpsd.args(["-N", "-n", "-b", "-S", &port.to_string(), &source]);
    let gpsd = Running(gpsd.spawn().unwrap());
    let (receiver, _) = receiver.accept().unwrap();
    eventually("gpsd", || TcpStream::connect(("127.0.0.1", port)).is_ok());
    (gpsd, port, receiver)
}

#[test]
fn a_gpsd_that_falls_silent_or_is_gone_is_named() {
    let (gpsd, port, _receiver) = gpsd();
    let (door, url) = (Door::new(), format!("gpsd://127.0.0.1:{port}"));
    door.replace("gps", &format!("[gps]\ngpsd = \"127.0.0.1:{port}\""));
    let mut daemon = door.guard();
    let silence = format!("no NMEA from gpsd at 127.0.0.1:{port}: it is silent for 10 s");
    std::thread::scope(|scope| {
        let doctor = scope.spawn(|| door.taco("doctor"));
        taco(&[&"gps", &url]).assert_fails(3, &silence);
        let lines = doctor.join().unwrap().lines;
        let line = lines.iter().find(|line| line["check"] == "gps").unwrap();
        assert!(line["text"].as_str().unwrap().contains(&silence), "{line}");
    });
    daemon.until_problem(&silence);
    drop(gpsd);
    taco(&[&"gps", &url]).assert_fails(3, "cannot reach gpsd at 127.0.0.1");
}

#[test]
fn the_door_takes_its_fix_from_a_real_gpsd() {
    let (_gpsd, port, mut receiver) = gpsd();
    std::thread::spawn(move || {
        let log = fs::read_to_string(example("gps.nmea")).unwrap();
        log.lines().cycle().try_for_each(|line| {
            std::thread::sleep(Duration::from_millis(20));
            write!(receiver, "{line}\r\n")
        })
    });

    let door = Door::new();
    door.replace("gps", &format!("[gps]\ngpsd = \"127.0.0.1:{port}\""));
    let mut daemon = door.guard();
    eventually("a fix", || {
        door.redeem();
        daemon.until("closed");
        door.lock_log().contains(&"unlocked".into())
    });
    let claim = daemon.seen.iter().find(|line| line["event"] == "claimed").unwrap();
    assert!((claim["fix"]["lon"].as_f64().unwrap() + 77.0489).abs() < 1e-4);
}
