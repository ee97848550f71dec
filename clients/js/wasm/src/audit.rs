//! Pages of audit entries, on the node's word.

use serde::Serialize;
use serde_json::Value;
use tokoin_client_core::{listing, visit::code};
use tokoin_protocol::listing::Recorded;
use tsify::Tsify;

use crate::{
    entries,
    names::{words_for, Names},
    values::Served,
    Result,
};

#[derive(Serialize)]
pub struct Page {
    /// Of the whole listing so far.
    pub length: u64,
    pub entries: Vec<Value>,
}

#[derive(Serialize, Tsify)]
pub struct Refused {
    code: String,
    reason: String,
}

/// The entries alone, which needs no more of the node.
pub fn page(page: Served, from: u64, names: Names) -> Result<Page> {
    let (length, records) = open(page, from)?;
    let words = words_for(records.iter().filter_map(|each| each.entry.step.policy()), names)?;
    let entries = records.iter().map(|recorded| entries::bare(recorded, &words));
    Ok(Page { length, entries: entries.collect::<Result<_>>()? })
}

pub fn refusal(served: Served) -> Result<Refused> {
    let refusal = served.decode()?;
    Ok(Refused { code: code(refusal), reason: refusal.to_string() })
}

/// The listing's length, and the page's entries.
pub fn open(page: Served, from: u64) -> Result<(u64, Vec<Recorded>)> {
    let page = listing::starting_at(from, page.decode()?)?;
    listing::check_progress(&page, page.length)?;
    Ok((page.length, page.records))
}
