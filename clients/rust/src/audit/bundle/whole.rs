//! Version 1 of the bundle: one object. The first release reads it only if its trails have no records.

use serde::{Deserialize, Serialize};
use tokoin::{
    audit::{
        findings::{of_review, Summary},
        unproved,
    },
    Result,
};
use tokoin_client_core::proving::review;
use tokoin_policy::reader::format_time;
use tokoin_protocol::{bundle::Verified, review::AuditProof, BlockNumber};
use tokoin_words::json::hex;

use super::{check_keys, check_timeline, timeline, Destination, Given, FORMAT};
use crate::audit::report::Report;

pub const VERSION: u32 = 1;
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// An unknown or repeated key is refused: it would be text that nobody has checked.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u32,
    genesis: String,
    scope: String,
    block: BlockNumber,
    time: String,
    timeline: Vec<String>,
    /// The encoded [`AuditProof`], in hex.
    proof: String,
}

/// Writes nothing, and yields false, if the file would be too large.
pub fn write(to: &mut Destination, verified: &Verified, proof: &AuditProof) -> Result<bool> {
    let file = File {
        format: FORMAT.into(),
        version: VERSION,
        genesis: hex(verified.genesis),
        scope: verified.scope.to_string(),
        block: verified.block,
        time: format_time(verified.time),
        timeline: timeline(&verified.records).collect(),
        proof: hex(proof.to_bytes()),
    };
    match serde_json::to_string_pretty(&file) {
        Ok(text) if text.len() >= MAX_FILE_BYTES => Ok(false),
        text => to.write_line(text).map(|()| true),
    }
}

pub fn verify(given: &Given, text: String, report: &mut Report) -> Result<Summary> {
    let file: File = serde_json::from_str(&text).map_err(|error| given.damaged(error))?;
    drop(text);
    let (bytes, anchor) = (given.bytes_of(&file.proof)?, given.anchor()?);
    let proof = AuditProof::from_bytes(&bytes).map_err(unproved)?;
    let review = review(&proof, anchor)?;
    let summary = of_review(&proof, &review, given.wanted, |findings| report.take(findings))?;
    let verified = &review.verified;
    check_keys([
        ("genesis", file.genesis == hex(verified.genesis)),
        ("scope", file.scope == verified.scope.to_string()),
        ("block", file.block == verified.block),
        ("time", file.time == format_time(verified.time)),
    ])?;
    check_timeline(&file.timeline, &verified.records, "").map(|()| summary)
}
