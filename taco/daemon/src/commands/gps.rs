//! `taco gps`

use std::{num::NonZeroU32, os::unix::fs::FileTypeExt, path::Path};

use taco_core::gps::Reading;

use crate::{
    failure::{Failure, Outcome, Result},
    gps::{read_log, Feed, Receiver},
    host::Uptime,
    output::{fix_json, fix_text, merged, remark, timestamp, Format},
};

pub fn gps(source: &Path, baud: NonZeroU32, format: Format) -> Result<Outcome> {
    let is_port = match source.metadata() {
        Ok(metadata) => metadata.file_type().is_char_device(),
        Err(_) => source.starts_with("/dev"),
    };
    let feed = match source.to_str().and_then(|text| text.strip_prefix("gpsd://")) {
        Some(host) => Some(Feed::gpsd(host).map_err(Failure::bad_input)?),
        None => is_port.then(|| Feed::Port { path: source.into(), baud }),
    };
    if let Some(feed) = feed {
        let (mut receiver, uptime) = (Receiver::open(&feed)?, Uptime::start());
        while print(&receiver.read(uptime)?, format) {}
        return Ok(Outcome::Done);
    }

    let readings = read_log(source)?;
    if readings.iter().all(|reading| reading.fix.is_none()) {
        remark("no fix: the receiver never knew where it was");
        return Ok(Outcome::Violated);
    }
    print(&readings, format);
    Ok(Outcome::Done)
}

/// Says whether anybody is still reading.
fn print(readings: &[Reading], format: Format) -> bool {
    readings.iter().all(|reading| {
        let Some(fix) = &reading.fix else { return true };
        let time = reading.time.and_then(timestamp);
        let text = format!("{:<24} {}", time.as_deref().unwrap_or("no date"), fix_text(fix));
        format.print(&text, &merged(fix_json(fix), serde_json::json!({ "time": time })))
    })
}
