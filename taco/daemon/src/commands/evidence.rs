//! `taco evidence`

use std::path::Path;

use codec::DecodeAll;
use serde_json::{json, Value};
use sp_core::crypto::Ss58Codec;
use taco_core::evidence::{Breach, Evidence, Stage, Trace, Unlock};
use tokoin_protocol::{message::Verdict, Hash};

use crate::{
    failure::{Context, Failure, Outcome, Result},
    output::{fix_json, step_text, timestamp, Format},
    state::{read_file, MAX_RECORD_BYTES},
};

pub fn evidence(path: &Path, format: Format) -> Result<Outcome> {
    let bytes = read_file(path, MAX_RECORD_BYTES).or_bad_input(format!("cannot read {path:?}"))?;
    let evidence = (Evidence::decode_all(&mut &bytes[..]).ok())
        .filter(|evidence| evidence.trace.as_ref().is_none_or(is_whole))
        .ok_or_else(|| {
            Failure::BadInput(format!("{path:?} is no evidence file that this version reads"))
        })?;

    let hex = |hash: Hash| format!("{hash:#x}");
    let verdict = evidence.verdict();
    let breach = |breach: &Breach| {
        let verdict = Verdict::from(breach.violation);
        json!({
            "violation": verdict.to_string(),
            "severity": verdict.severity_name(),
            "after_ms": breach.after,
            "frame": breach.frame.map(hex),
        })
    };
    let stage = |stage: &Stage| json!({ "step": step_text(&stage.step), "after_ms": stage.after });
    let fields = [
        ("digest", json!(hex(evidence.digest()))),
        ("verdict", json!(verdict.to_string())),
        ("severity", json!(verdict.severity_name())),
        ("tokoin", json!(evidence.visit.tokoin.to_string())),
        ("entry", json!(evidence.visit.entry)),
        ("subject", json!(evidence.subject.to_ss58check())),
        ("block", json!(evidence.block)),
        ("time", json!(timestamp(evidence.time))),
        ("fix", json!(evidence.fix.as_ref().map(fix_json))),
        ("unlock", json!(unlock(evidence.unlock))),
        ("locked", json!(evidence.locked)),
        ("pattern", json!(evidence.pattern.map(hex))),
        ("frames", json!(evidence.frames)),
        ("frames_hash", json!(hex(evidence.frames_hash))),
        ("steps", evidence.course.stages().iter().map(stage).collect()),
        ("breaches", evidence.breaches.iter().map(breach).collect()),
        ("trace", evidence.trace.iter().flat_map(draw).collect()),
    ];

    match format {
        Format::Json => drop(format.print("", &fields.into_iter().collect())),
        Format::Text => fields.iter().for_each(|(name, value)| print_field(name, value)),
    }
    Ok(Outcome::Done)
}

fn print_field(name: &str, value: &Value) {
    let text = match value {
        Value::Null => return,
        Value::Array(items) => return items.iter().for_each(|item| print_field(name, item)),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    Format::Text.print(&format!("{name:<12}{text}"), value);
}

fn unlock(unlock: Unlock) -> &'static str {
    match unlock {
        Unlock::NotSent => "not-sent",
        Unlock::Unconfirmed => "unconfirmed",
        Unlock::Confirmed => "confirmed",
        Unlock::Failed => "failed",
    }
}

fn is_whole(trace: &Trace) -> bool {
    (usize::from(trace.columns) * usize::from(trace.rows)).div_ceil(8) == trace.bits.len()
}

/// Characters are twice as tall as they are wide, so each stands for two rows.
fn draw(trace: &Trace) -> impl Iterator<Item = String> + '_ {
    (0..trace.rows).step_by(2).map(move |row| {
        let is_marked = |column| trace.is_marked(column, row) || trace.is_marked(column, row + 1);
        (0..trace.columns).map(|column| if is_marked(column) { '#' } else { '.' }).collect()
    })
}
