//! A door's evidence bundle, held against a proved trail.

use std::path::Path;

use serde_json::{json, Value};
use taco_core::evidence::{Bundle, Flaw, MAX_BUNDLE_BYTES};
use tokoin::{audit::unproved, printable, Error, Result};
use tokoin_protocol::bundle::Verified;
use tokoin_words::json::hex;

use crate::input;

pub fn read(path: &Path) -> Result<Bundle> {
    let (name, bytes) = (printable(path.display()), input::bytes(path, MAX_BUNDLE_BYTES)?);
    Bundle::from_bytes(&bytes).map_err(|flaw| match flaw {
        Flaw::Malformed => Error::bad_input(format!("{name}: {flaw}; `taco export` writes one")),
        _ => unproved(format!("{name}: {flaw}")),
    })
}

/// What is proved of the evidence, as JSON and in words.
pub fn verify(bundle: &Bundle, verified: &Verified) -> Result<(Value, String)> {
    let verdict = bundle.check_against(&verified.genesis, &verified.records).map_err(unproved)?;
    let (visit, digest) = (&bundle.evidence.visit, hex(bundle.evidence.digest()));
    let (pictures, missing) = (bundle.pictures.len(), bundle.missing_pictures());
    let json = json!({ "evidence": {
        "digest": digest, "tokoin": visit.tokoin.to_string(), "visit": visit.entry,
        "verdict": verdict.to_string(), "pictures": pictures, "missing_pictures": missing,
    }});
    let mut text = format!(
        "verified: the evidence and its {pictures} pictures are what the door signed for the verdict {}",
        verdict.graded()
    );
    if missing > 0 {
        text += &format!("\nleft out: {missing} more pictures that the evidence names");
    }
    Ok((json, text))
}
