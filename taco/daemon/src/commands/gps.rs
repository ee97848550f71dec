//! `taco gps`

use std::{num::NonZeroU32, os::unix::fs::FileTypeExt, path::Path};

use taco_core::gps::Reading;

use crate::{
    failure::{Outcome, Result},
    gps::{read_log, Receiver},
    host::Uptime,
    output::{fix_json, fix_text, remark, timestamp, Format},
};

pub fn gps(source: &Path, baud: NonZeroU32, format: Format) -> Result<Outcome> {
    let is_port = match source.metadata() {
        Ok(metadata) => metadata.file_type().is_char_device(),
        Err(_) => source.starts_with("/dev"),
    };
    if is_port {
        let (mut receiver, uptime) = (Receiver::open(source, baud)?, Uptime::start());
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
        let mut json = fix_json(fix);
        if let Some(keys) = json.as_object_mut() {
            keys.insert("time".into(), time.into());
        }
        format.print(&text, &json)
    })
}
