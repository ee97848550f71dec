//! Pages of audit entries, and the bundles that prove them.

use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use tokoin_client_core::{listing, proving, visit::code};
use tokoin_protocol::{
    audit::Step,
    bundle::{Anchor, BundleError, Verified},
    listing::Recorded,
    proof::Checkpoint,
    review::{AuditProof, Review},
    ticket::Ticket,
    Hash,
};
use tokoin_words::{
    json::hex,
    review::{is_legal, remarks},
    Words,
};
use tsify::Tsify;

use crate::{
    names::{words_for, Names},
    policy::{set, view},
    values::{bytes_of, Scale, Served},
    Failure, Result,
};

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Trusted {
    Genesis(Scale<Hash>),
    Checkpoint(String),
}

#[derive(Serialize, Tsify)]
pub struct Page {
    /// Of the whole listing so far.
    length: u64,
    #[tsify(type = "Data.Entry[]")]
    entries: Value,
}

#[derive(Serialize, Tsify)]
pub struct Refused {
    code: String,
    reason: String,
}

impl Trusted {
    pub fn anchor(self) -> Result<Anchor> {
        Ok(match self {
            Trusted::Genesis(Scale(genesis)) => Anchor::Genesis(genesis),
            Trusted::Checkpoint(ticket) => {
                Anchor::Checkpoint(Checkpoint::from_ticket(&ticket).map_err(Failure::bad_input)?)
            }
        })
    }
}

pub fn page(page: Served, from: u64, names: Names) -> Result<Page> {
    let page = listing::starting_at(from, page.decode()?)?;
    listing::check_progress(&page, page.length)?;
    let words = words_for(page.records.iter().filter_map(|each| each.entry.step.policy()), names)?;
    Ok(Page { length: page.length, entries: entries(&page.records, &words)? })
}

pub fn refusal(served: Served) -> Result<Refused> {
    let refusal = served.decode()?;
    Ok(Refused { code: code(refusal), reason: refusal.to_string() })
}

pub fn review(proof: &str, trusted: Trusted) -> Result<Review> {
    let anchor = trusted.anchor()?;
    let bytes = bytes_of(proof).ok_or(BundleError::Malformed);
    let proof =
        bytes.and_then(|bytes| AuditProof::from_bytes(&bytes)).map_err(Failure::unproved)?;
    Ok(proving::review(&proof, &anchor)?)
}

pub fn verify(proof: &str, trusted: Trusted) -> Result<Value> {
    let review = review(proof, trusted)?;
    let (legal, remarks) = (is_legal(&review), remarks(&review));
    let Verified { genesis, scope, records, groups, block, time, handovers, .. } = review.verified;
    let mut audit = json!({
        "genesis": hex(genesis), "scope": scope.to_string(), "block": block, "time": time,
        "handovers": handovers, "legal": legal, "remarks": remarks,
    });
    set(&mut audit, "entries", entries(&records, &Words::of_groups(groups))?);
    Ok(audit)
}

fn entries(records: &[Recorded], words: &Words) -> Result<Value> {
    let entry = |recorded: &Recorded| {
        let (mut entry, _) = words.describe(recorded);
        set(&mut entry, "time", recorded.entry.time.into());
        if let Some(policy) = recorded.entry.step.policy() {
            set(&mut entry, "policy", view(policy, words)?);
        }
        if let Step::Refused { refusal, .. } = recorded.entry.step {
            set(&mut entry, "code", code(refusal).into());
        }
        Ok(entry)
    };
    records.iter().map(entry).collect()
}
