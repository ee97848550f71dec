//! NMEA from a log, a serial port or gpsd.

mod feed;

use std::{
    fmt::Display,
    fs::File,
    io::{self, ErrorKind, Read, Write},
    net::TcpStream,
    path::Path,
    thread,
    time::Duration,
};

use taco_core::gps::{Reader, Reading, DAY, MAX_FIX_AGE};
use tokoin_policy::text;
use url::Url;

pub use feed::{Feed, DEFAULT_BAUD};

use crate::{
    config::Gps,
    failure::{Context, Failure, Result},
    host::{Input, Inputs, Uptime},
};

const MAX_LOG_BYTES: usize = 16 << 20;
/// The pause between readings of a log whose times do not give one.
const USUAL_PAUSE: u64 = 1_000;
const REOPEN_PAUSE: Duration = Duration::from_secs(1);
const PATIENCE: Duration = Duration::from_millis(MAX_FIX_AGE);
const GPSD_PORT: u16 = 2947;
/// Makes gpsd send NMEA, into which it also turns a receiver's binary protocol.
const GPSD_WATCH: &[u8] = b"?WATCH={\"enable\":true,\"nmea\":true};\n";

/// Every reading in a log, of which there is at least one.
pub fn read_log(path: &Path) -> Result<Vec<Reading>> {
    let doing = format!("cannot read {path:?}");
    let bytes = match text::read_bytes(File::open(path).or_bad_input(&doing)?, MAX_LOG_BYTES) {
        Err(text::Problem::TooLarge(limit)) => {
            let cause = format!("{path:?} is larger than the limit of {limit} bytes");
            return Err(Failure::BadInput(cause));
        }
        other => other.or_bad_input(doing)?,
    };
    // A shell may have saved the log as UTF-16. One with binary noise in it is read as it is.
    let bytes = text::decode(&bytes).map_or(bytes, String::into_bytes);

    let mut reader = Reader::default();
    let mut now = 0;
    let mut readings: Vec<Reading> = Vec::new();
    for byte in bytes {
        if let Some(reading) = reader.push(now, byte) {
            now += readings.last().map_or(USUAL_PAUSE, |last| pause(last, &reading));
            readings.push(reading);
        }
    }
    readings.extend(reader.finish());
    if readings.is_empty() {
        let wanted = "RMC, GGA, GLL or GNS sentence with a right checksum";
        return Err(Failure::BadInput(format!("{path:?} is no NMEA log: it holds no {wanted}")));
    }
    Ok(readings)
}

pub struct Receiver {
    port: Box<dyn Read>,
    reader: Reader,
    /// Names the receiver in an error.
    origin: String,
}

impl Receiver {
    pub fn open(feed: &Feed) -> Result<Self> {
        let (port, origin): (Box<dyn Read>, _) = match feed {
            Feed::Port { path, baud } => {
                let port =
                    serialport::new(path.to_string_lossy(), baud.get()).timeout(PATIENCE).open();
                let port = port.or_out_of_reach(format!("cannot open the serial port {path:?}"))?;
                (port, format!("{path:?} at {baud} baud"))
            }
            Feed::Gpsd(url) => {
                let origin = format!("gpsd at {}", url.authority());
                (
                    Box::new(watch_gpsd(url).or_out_of_reach(format!("cannot reach {origin}"))?),
                    origin,
                )
            }
        };
        Ok(Receiver { port, reader: Reader::default(), origin })
    }

    /// Waits for the next readings, but not for longer than a fix lasts.
    pub fn read(&mut self, uptime: Uptime) -> Result<Vec<Reading>> {
        let (start, mut buffer) = (uptime.now(), [0; 256]);
        while uptime.now() - start <= MAX_FIX_AGE {
            let count = match self.port.read(&mut buffer) {
                Ok(0) => return Err(self.fault("it has hung up")),
                Ok(count) => count,
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted => continue,
                    ErrorKind::WouldBlock | ErrorKind::TimedOut => {
                        let seconds = PATIENCE.as_secs();
                        return Err(self.fault(format!(
                            "it is silent for {seconds} s; check the receiver and its cable"
                        )));
                    }
                    _ => return Err(self.fault(error)),
                },
            };
            let bytes = buffer.iter().take(count);
            let now = uptime.now();
            let readings: Vec<_> = bytes.filter_map(|byte| self.reader.push(now, *byte)).collect();
            if !readings.is_empty() {
                return Ok(readings);
            }
        }
        Err(self.fault("the bytes that come make no sentences"))
    }

    fn fault(&self, cause: impl Display) -> Failure {
        Failure::OutOfReach(format!("no NMEA from {}: {cause}", self.origin))
    }
}

fn watch_gpsd(url: &Url) -> io::Result<TcpStream> {
    let mut stream = Err(ErrorKind::NotFound.into());
    for address in url.socket_addrs(|| Some(GPSD_PORT))? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
    }
    let mut stream = stream?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.write_all(GPSD_WATCH)?;
    Ok(stream)
}

/// Feeds readings to the controller for as long as it listens.
pub fn start(gps: &Gps, uptime: Uptime, inputs: Inputs) -> Result<()> {
    match gps {
        Gps::File { path, repeat } => {
            let (readings, repeat) = (read_log(path)?, *repeat);
            // Give the first reading at once. The first is there before any node can present a
            // visit.
            if let Some(first) = readings.first() {
                inputs.try_send(Input::Gps(Reading { received: uptime.now(), ..*first })).ok();
            }
            thread::spawn(move || replay(&readings, repeat, uptime, &inputs));
        }
        Gps::Live(feed) => {
            let feed = feed.clone();
            thread::spawn(move || listen(&feed, uptime, &inputs));
        }
    }
    Ok(())
}

fn replay(readings: &[Reading], repeat: bool, uptime: Uptime, inputs: &Inputs) {
    let count = if repeat { usize::MAX } else { readings.len() };
    let played = readings.iter().cycle().take(count);
    for (last, reading) in played.clone().zip(played.skip(1)) {
        thread::sleep(Duration::from_millis(pause(last, reading)));
        let reading = Reading { received: uptime.now(), ..*reading };
        if inputs.blocking_send(Input::Gps(reading)).is_err() {
            return;
        }
    }
}

/// A step of over an hour is a log that starts again, or a receiver that has found the time.
fn pause(last: &Reading, next: &Reading) -> u64 {
    (last.time_of_day.zip(next.time_of_day))
        .map(|(last, next)| (next + DAY - last) % DAY)
        .filter(|pause| (1..DAY / 24).contains(pause))
        .unwrap_or(USUAL_PAUSE)
}

fn listen(feed: &Feed, uptime: Uptime, inputs: &Inputs) {
    let mut told = false;
    while !inputs.is_closed() {
        let mut follow = || -> Result<()> {
            let mut receiver = Receiver::open(feed)?;
            while !inputs.is_closed() {
                for reading in receiver.read(uptime)? {
                    told = false;
                    inputs.blocking_send(Input::Gps(reading)).ok();
                }
            }
            Ok(())
        };
        if let Err(failure) = follow() {
            if !std::mem::replace(&mut told, true) {
                inputs.blocking_send(Input::Problem(failure.to_string())).ok();
            }
        }
        thread::sleep(REOPEN_PAUSE);
    }
}
