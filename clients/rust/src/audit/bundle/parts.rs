//! Version 2 of the bundle: a line with the version, a line for each part, and a last line that
//! says what they are of. It is written and read a line at a time.

use std::io::BufRead;

use serde::{de::DeserializeOwned, Deserialize, Serialize};
use tokoin::{
    audit::{findings::Summary, parts::Verifier},
    Recorded, Result,
};
use tokoin_policy::reader::format_time;
use tokoin_protocol::BlockNumber;
use tokoin_words::json::hex;

use super::{check_keys, check_timeline, timeline, Destination, Given, FORMAT};
use crate::audit::report::Report;

pub const VERSION: u32 = 2;
/// Room for the largest part, if it is all of the smallest entries.
const MAX_LINE_BYTES: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct First {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Part {
    timeline: Vec<String>,
    proof: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Last {
    genesis: String,
    scope: String,
    block: BlockNumber,
    time: String,
}

impl Last {
    fn of(summary: &Summary) -> Self {
        Last {
            genesis: hex(summary.genesis),
            scope: summary.selection.scope().to_string(),
            block: summary.block,
            time: format_time(summary.time),
        }
    }
}

pub fn begin(to: &mut Destination) -> Result<()> {
    to.write_line(serde_json::to_string(&First { format: FORMAT.into(), version: VERSION }))
}

pub fn write(to: &mut Destination, part: &[u8], entries: &[Recorded]) -> Result<()> {
    let part = Part { timeline: timeline(entries).collect(), proof: hex(part) };
    to.write_line(serde_json::to_string(&part))
}

pub fn end(to: &mut Destination, summary: &Summary) -> Result<()> {
    to.write_line(serde_json::to_string(&Last::of(summary)))
}

pub fn verify(given: &Given, mut file: impl BufRead, report: &mut Report) -> Result<Summary> {
    let _: First = next(given, &mut file, "its first line")?;
    let (mut verifier, mut number) =
        (Verifier::new(given.anchor()?.clone(), given.wanted.cloned()), 0_u64);
    while !verifier.is_finished() {
        number += 1;
        let Part { timeline, proof } = next(given, &mut file, &format!("part {number}"))?;
        let findings = verifier.take(&given.bytes_of(&proof)?)?;
        check_timeline(&timeline, &findings.timeline, &format!(" of part {number}"))?;
        report.take(findings)?;
    }
    let summary = verifier.finish()?;
    let (last, proved): (Last, _) = (next(given, &mut file, "its last line")?, Last::of(&summary));
    check_keys([
        ("genesis", last.genesis == proved.genesis),
        ("scope", last.scope == proved.scope),
        ("block", last.block == proved.block),
        ("time", last.time == proved.time),
    ])?;
    let mut rest = file.take(MAX_LINE_BYTES);
    match serde_json::Deserializer::from_reader(&mut rest).end() {
        Ok(()) if rest.limit() > 0 => Ok(summary),
        _ => Err(given.damaged("something follows its last line")),
    }
}

/// The next object, however it is spread over lines.
fn next<T: DeserializeOwned>(given: &Given, file: impl BufRead, place: &str) -> Result<T> {
    let mut line = file.take(MAX_LINE_BYTES);
    T::deserialize(&mut serde_json::Deserializer::from_reader(&mut line)).map_err(|error| {
        // Its line and column count from the end of the object before.
        let cause = error.to_string();
        given.damaged(match (error.is_eof(), line.limit()) {
            (true, 0) => format!("{place} is larger than the limit of {MAX_LINE_BYTES} bytes"),
            (true, _) => format!("it is cut off at {place}"),
            _ => format!("{place}: {}", cause.rsplit_once(" at line ").map_or(&*cause, |it| it.0)),
        })
    })
}
