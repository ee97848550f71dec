//! What a review of trails finds beyond their entries.

use serde_json::{json, Value};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    life_cycle::Legality, record::TrailRecord, review::Review, tokoin::TokoinId,
};

/// Whether each step of each trail is shown to be legal.
pub fn is_legal(review: &Review) -> bool {
    review.trails.values().all(|trail| trail.legality == Legality::Legal)
}

/// Each thing that the reader should know besides: its `tokoin`, `kind`, `entry` and `text`.
pub fn remarks(review: &Review) -> Vec<Value> {
    let mut remarks = Vec::new();
    for (tokoin, trail) in &review.trails {
        let mut remark = |kind: &str, entry: Option<u32>, text: String| {
            let tokoin = tokoin.to_string();
            remarks.push(json!({ "tokoin": tokoin, "kind": kind, "entry": entry, "text": text }));
        };
        match trail.legality {
            Legality::Legal => {}
            Legality::Illegal { entry } => {
                let doubt = match trail.records {
                    Some(_) => ", though validators signed it",
                    None => ", unless a record that is left out names later rules",
                };
                let text = format!("entry {entry} of {tokoin} is not a legal step{doubt}");
                remark("illegal-step", Some(entry), text)
            }
            Legality::LaterRules { entry } => remark(
                "later-rules",
                Some(entry),
                format!("from entry {entry}, {tokoin} follows rules that only a later release can check"),
            ),
        }
        if trail.records.is_none() {
            let text = format!("the proof leaves out any records beside the trail of {tokoin}");
            remark("records-not-proved", None, text);
        }
        for unknown in trail.unknown_records() {
            let (tag, block) = (unknown.record.tag, unknown.block);
            let text = format!(
                "skipped a record of {tokoin} in block {block}: only a later release reads its kind, {tag}"
            );
            remark("unknown-record", unknown.entries.checked_sub(1), text);
        }
        remarks.extend(trail.records.iter().flatten().filter_map(|it| notice(tokoin, it)));
    }
    remarks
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
