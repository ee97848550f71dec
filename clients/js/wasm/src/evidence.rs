//! A door's evidence bundle.

use std::collections::BTreeMap;

use codec::Encode;
use serde::Serialize;
use serde_json::{json, Value};
use taco_core::evidence::{picture_digest, Breach, Bundle, Flaw, Moment, Trace};
use tokoin_protocol::message::Verdict;
use tokoin_words::json::hex;
use tsify::Tsify;

use crate::{
    audit::{review, Trusted},
    Failure, Result,
};

/// The chain's verdict on some evidence.
#[derive(Serialize, Tsify)]
pub struct Judgement {
    #[tsify(type = "Verdict")]
    verdict: String,
    #[tsify(type = "Severity | null")]
    severity: Option<String>,
}

pub fn read(file: &[u8]) -> Result<Value> {
    let bundle = open(file)?;
    let (evidence, verdict) = (&bundle.evidence, bundle.evidence.verdict());
    let fix = evidence.fix.map(|fix| {
        let [lat, lon] = [fix.position.lat_e7, fix.position.lon_e7].map(|e7| f64::from(e7) / 1e7);
        json!({ "lat": lat, "lon": lon, "accuracy_m": f64::from(fix.accuracy_cm) / 100.0 })
    });
    Ok(json!({
        "digest": hex(evidence.digest()), "tokoin": evidence.visit.tokoin.to_string(),
        "visit": evidence.visit.entry, "subject": evidence.subject, "time": evidence.time,
        "fix": fix, "verdict": verdict.to_string(), "severity": verdict.severity_name(),
        "breaches": Vec::from_iter(evidence.breaches.iter().map(breach)),
        "frames": evidence.frames, "locked": evidence.locked,
        "motion": evidence.trace.as_ref().map(motion),
        "pictures": pictures(&bundle, file.len()), "missingPictures": bundle.missing_pictures(),
    }))
}

pub fn check(file: &[u8], proof: &str, trusted: Trusted) -> Result<Judgement> {
    let proved = review(proof, trusted)?.verified;
    let verdict = open(file)?.check_against(&proved.genesis, &proved.records);
    let verdict = verdict.map_err(Failure::unproved)?;
    Ok(Judgement { verdict: verdict.to_string(), severity: verdict.severity_name() })
}

fn open(file: &[u8]) -> Result<Bundle> {
    Bundle::from_bytes(file).map_err(|flaw| match flaw {
        Flaw::Malformed => Failure::bad_input(format!("{flaw}; `taco export` writes one")),
        _ => Failure::unproved(flaw),
    })
}

fn breach(breach: &Breach) -> Value {
    let violation = Verdict::from(breach.violation);
    json!({
        "violation": violation.to_string(), "severity": violation.severity_name(),
        "afterMs": breach.after, "frame": breach.frame.map(hex),
    })
}

fn motion(trace: &Trace) -> Value {
    let cells = (0..trace.rows).flat_map(|row| (0..trace.columns).map(move |column| (column, row)));
    let cells = Vec::from_iter(cells.filter(|(column, row)| trace.is_marked(*column, *row)));
    json!({ "columns": trace.columns, "rows": trace.rows, "cells": cells })
}

/// Each picture by its place in the file, which ends with them, so that none is copied back.
fn pictures(bundle: &Bundle, mut end: usize) -> Vec<Value> {
    let mut places = BTreeMap::new();
    for jpeg in bundle.pictures.iter().rev() {
        places.insert(picture_digest(jpeg), (end - jpeg.len(), end));
        end -= jpeg.encoded_size();
    }
    let evidence = &bundle.evidence;
    let key_frames = evidence.readings.key_frames.iter().map(|frame| {
        let role = match frame.moment {
            Moment::First => "first",
            Moment::Fullest => "fullest",
            Moment::Last => "last",
        };
        (role, Some(frame.digest), Some(frame.after))
    });
    let breaches = evidence.breaches.iter().map(|breach| ("violation", breach.frame, breach.after));
    let all = [("pattern", evidence.pattern, None)].into_iter().chain(key_frames).chain(breaches);
    all.filter_map(|(role, digest, after)| {
        let place = places.get(&digest?)?;
        Some(json!({ "role": role, "digest": hex(digest?), "afterMs": after, "place": place }))
    })
    .collect()
}
