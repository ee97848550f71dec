//! A door's evidence bundle, held against a proved trail.

use std::path::Path;

use serde_json::{json, Value};
use taco_core::evidence::{Bundle, Flaw, MAX_BUNDLE_BYTES};
use tokoin::{
    audit::{findings::Summary, testimony::Testimony, unproved, Told},
    printable, Error, Result,
};
use tokoin_protocol::{message::Violation, terms::Terms};
use tokoin_words::json::{hex, merged};

use crate::input;

pub fn read(path: &Path) -> Result<Bundle> {
    let (name, bytes) = (printable(path.display()), input::bytes(path, MAX_BUNDLE_BYTES)?);
    Bundle::from_bytes(&bytes).map_err(|flaw| match flaw {
        Flaw::Malformed => Error::bad_input(format!("{name}: {flaw}; `taco export` writes one")),
        _ => unproved(format!("{name}: {flaw}")),
    })
}

/// What is proved of the evidence, as JSON and in words. `told` is the proved verdict on its visit.
pub fn verify(bundle: &Bundle, told: Option<&Told>, audit: &Summary) -> Result<(Value, String)> {
    let (evidence, entry) = (&bundle.evidence, told.map(|told| told.recorded.clone()));
    let verdict = bundle.check_against(&audit.genesis, entry.as_slice()).map_err(unproved)?;
    let follows: &dyn Fn(&Terms) -> bool = &|terms| evidence.follows(terms);
    let testimony = Testimony {
        follows: evidence.criteria.is_some().then_some(follows),
        passage: evidence.passage(),
        is_whole: evidence.breaches.iter().all(|it| it.violation != Violation::MonitoringLost),
    };
    let told = told.ok_or_else(|| unproved(Flaw::NoVerdict))?;
    let (terms, lines) = testimony.check(told, audit.has_records)?;

    let (visit, digest) = (&evidence.visit, hex(evidence.digest()));
    let (pictures, missing) = (bundle.pictures.len(), bundle.missing_pictures());
    let json = json!({
        "digest": digest, "tokoin": visit.tokoin.to_string(), "visit": visit.entry,
        "verdict": verdict.to_string(), "pictures": pictures, "missing_pictures": missing,
    });
    let mut text = format!(
        "verified: the evidence and its {pictures} pictures are what the door signed for the verdict {}",
        verdict.graded()
    );
    if missing > 0 {
        text += &format!("\nleft out: {missing} more pictures that the evidence names");
    }
    Ok((json!({ "evidence": merged(json, terms) }), format!("{text}\n{}", lines.join("\n"))))
}
