//! What a review of trails finds beyond their entries.

use serde_json::{json, Value};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    life_cycle::Legality,
    record::TrailRecord,
    review::{Review, TrailReview},
    tokoin::TokoinId,
    BlockNumber,
};

use crate::{
    json::merged,
    told::{changed, Told},
};

/// The kinds of remark, in the order in which one tokoin's are shown.
const KINDS: [&str; 6] = [
    "illegal-step",
    "later-rules",
    "records-not-proved",
    "unknown-record",
    "terms-changed",
    "notice",
];

/// Whether each step of each trail is shown to be legal.
pub fn is_legal(review: &Review) -> bool {
    review.trails.values().all(|trail| trail.legality == Legality::Legal)
}

/// Each thing that the reader should know besides: its `tokoin`, `kind`, `entry` and `text`.
/// Those about changed terms need the trails, and come from [`terms_changed`].
pub fn remarks(review: &Review) -> Vec<Value> {
    let of_trail = |(tokoin, trail)| trail_remarks(tokoin, trail, review.verified.block);
    review.trails.iter().flat_map(of_trail).collect()
}

/// The same for one trail, as of `block`.
pub fn trail_remarks(tokoin: &TokoinId, trail: &TrailReview, block: BlockNumber) -> Vec<Value> {
    let mut remarks =
        Vec::from_iter(legality_remark(tokoin, trail.legality, trail.records.is_some()));
    if trail.records.is_none() {
        let text = format!(
            "the proof leaves out any records beside the trail of {tokoin}, so its terms, how far \
             its visits went and its door's notices are not shown"
        );
        remarks.push(remark(tokoin, "records-not-proved", None, text));
    }
    let records = trail.records.iter().flatten().filter(|record| record.block <= block);
    remarks.extend(records.filter_map(|record| record_remark(tokoin, record)));
    remarks.sort_by_key(rank);
    remarks
}

/// A remark's place among those of its tokoin.
pub fn rank(remark: &Value) -> u8 {
    let kind = remark.get("kind").and_then(Value::as_str);
    KINDS.iter().take_while(|known| Some(**known) != kind).count() as u8
}

/// `None` for a legal trail.
pub fn legality_remark(tokoin: &TokoinId, legality: Legality, has_records: bool) -> Option<Value> {
    let (kind, entry, text) = match legality {
        Legality::Legal => return None,
        Legality::Illegal { entry } => {
            let doubt = match has_records {
                true => ", though validators signed it",
                false => ", unless a record that is left out names later rules",
            };
            ("illegal-step", entry, format!("entry {entry} of {tokoin} is not a legal step{doubt}"))
        }
        Legality::LaterRules { entry } => (
            "later-rules",
            entry,
            format!(
                "from entry {entry}, {tokoin} follows rules that only a later release can check"
            ),
        ),
    };
    Some(remark(tokoin, kind, Some(entry), text))
}

/// The remark for a notice, or for a record that this release cannot read.
pub fn record_remark(tokoin: &TokoinId, record: &TrailRecord) -> Option<Value> {
    if record.is_known() {
        return notice(tokoin, record);
    }
    let (tag, block) = (record.record.tag, record.block);
    let text = format!(
        "skipped a record of {tokoin} in block {block}: only a later release reads its kind, {tag}"
    );
    Some(remark(tokoin, "unknown-record", record.entries.checked_sub(1), text))
}

/// The remark for an entry that records other terms than the door had before. It also has `changes`.
pub fn terms_changed(told: &Told) -> Option<Value> {
    let (tokoin, entry) = (&told.recorded.tokoin, told.recorded.index);
    let clause = changed(told).filter(|_| told.states_terms())?;
    let text = format!("{clause} (entry {entry} of {tokoin})");
    let remark = remark(tokoin, "terms-changed", Some(entry), text);
    Some(merged(remark, json!({ "changes": told.changes })))
}

fn remark(tokoin: &TokoinId, kind: &str, entry: Option<u32>, text: String) -> Value {
    json!({ "tokoin": tokoin.to_string(), "kind": kind, "entry": entry, "text": text })
}

/// The remark for a record that is a door's notice. It also has the `visit`, `incident` and `time`.
pub fn notice(tokoin: &TokoinId, record: &TrailRecord) -> Option<Value> {
    let (visit, incident) = record.notice()?;
    let text = format!(
        "{incident} (the visit at entry {visit} of {tokoin}, recorded {})",
        format_time(record.time)
    );
    Some(json!({
        "tokoin": tokoin.to_string(), "kind": "notice", "entry": record.entries.checked_sub(1),
        "text": text, "visit": visit, "incident": incident.name(), "time": record.time,
    }))
}
