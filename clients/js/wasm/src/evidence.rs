//! A door's evidence bundle.

use std::collections::BTreeMap;

use codec::Encode;
use serde_json::{json, Value};
use taco_core::evidence::{picture_digest, Breach, Bundle, Flaw, Moment, Trace};
use tokoin_client_core::testimony::{is_verdict_on, Testimony};
use tokoin_protocol::{
    message::{Verdict, Violation},
    passage::Reach,
    terms::{method_name, Terms},
};
use tokoin_words::{
    json::{hex, merged},
    terms::zone_json,
};

use crate::{
    boundary::Thrown,
    door::terms_view,
    entries::renamed,
    verifying::{Proof, Trusted},
    Failure, Result,
};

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
        "zone": evidence.zone().map(zone_json), "reached": evidence.passage().reach().map(Reach::name),
        "method": evidence.criteria.as_ref().map(|it| method_name(it.judging.method)),
        "motion": evidence.trace.as_ref().map(motion),
        "pictures": pictures(&bundle, file.len()), "missingPictures": bundle.missing_pictures(),
    }))
}

/// The chain's verdict on some evidence, and what the trail says that its visit was judged by.
pub fn check(file: &[u8], proof: Proof, trusted: Trusted) -> std::result::Result<Value, Thrown> {
    let (bundle, mut told) = (open(file)?, None);
    let evidence = &bundle.evidence;
    let audit = proof.verify(trusted, None, |findings| {
        let mut entries = findings.entries.into_iter();
        told = told.take().or_else(|| entries.find(|it| is_verdict_on(&evidence.visit, it)));
    })?;
    let entry = told.as_ref().map(|told| told.recorded.clone());
    let verdict = bundle.check_against(&audit.genesis, entry.as_slice());
    let verdict = verdict.map_err(Failure::unproved)?;
    let told = told.ok_or_else(|| Failure::unproved(Flaw::NoVerdict))?;

    let follows: &dyn Fn(&Terms) -> bool = &|terms| evidence.follows(terms);
    let testimony = Testimony {
        follows: evidence.criteria.is_some().then_some(follows),
        passage: evidence.passage(),
        is_whole: evidence.breaches.iter().all(|it| it.violation != Violation::MonitoringLost),
    };
    let mut judged = renamed(testimony.check(&told, audit.has_records)?.0);
    // The evidence keeps its own zone. The trail's is in the terms.
    judged.as_object_mut().and_then(|judged| judged.shift_remove("zone"));
    let on_chain = json!({
        "verdict": verdict.to_string(), "severity": verdict.severity_name(),
        "terms": told.terms.map(|it| terms_view(&it.terms)),
    });
    Ok(merged(judged, on_chain))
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
