//! What a verification yields, a stretch at a time, whichever form its proof has.

use std::collections::BTreeMap;

use serde_json::Value;
use tokoin_policy::{GroupId, Millis, Name};
use tokoin_protocol::{
    audit::{Entry, Trail},
    listing::{Holders, Recorded, Scope, Selection},
    record::TrailRecord,
    review::{AuditProof, Review},
    tokoin::TokoinId,
    BlockNumber, Hash,
};
use tokoin_words::review::{is_legal, rank, terms_changed, trail_remarks};

use crate::{
    story::{Story, Told},
    unproved, Result,
};

/// How many entries of a whole proof are handed over at once.
const STRETCH: usize = 4096;

/// A stretch of an audit, by tokoin. Nothing in it is proved until there is a [`Summary`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// What the selection lists. An audit shows them in the order of [`entry_key`].
    pub entries: Vec<Told>,
    /// An audit shows them in the order of [`remark_key`], and else as they came.
    pub remarks: Vec<(TokoinId, Value)>,
    /// What the proof's own scope lists, for the readable part of a bundle in parts.
    pub timeline: Vec<Recorded>,
}

/// What a whole proof shows, beside its findings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub genesis: Hash,
    pub selection: Selection,
    pub block: BlockNumber,
    pub time: Millis,
    /// How many changes of validators lie between the anchor and the newest proof.
    pub handovers: usize,
    pub entries: u64,
    pub tokoins: u64,
    /// The count and running hash, if the audit is of one tokoin.
    pub trail: Option<Trail>,
    pub groups: BTreeMap<GroupId, Name>,
    pub is_legal: bool,
    /// False if the proof leaves out the records beside some trail.
    pub has_records: bool,
    /// Whether a reader who trusts only the genesis hash can check the proof.
    pub has_genesis_proof: bool,
}

/// Picks a selection's entries from one whole trail, as of a block.
pub(crate) struct Picker {
    pub story: Story,
    selection: Selection,
    past: Holders,
    block: BlockNumber,
    pub picked: u64,
}

impl Findings {
    /// Adds a later stretch, for a reader who keeps the whole audit in memory.
    pub fn extend(&mut self, later: Findings) {
        self.entries.extend(later.entries);
        self.remarks.extend(later.remarks);
    }

    /// Puts entries and remarks in the order in which an audit shows them.
    pub fn sort(&mut self) {
        self.entries.sort_by_cached_key(|told| entry_key(&told.recorded));
        self.remarks.sort_by_cached_key(|(tokoin, remark)| remark_key(tokoin, remark));
    }
}

impl Picker {
    pub fn new(tokoin: TokoinId, selection: Selection, block: BlockNumber) -> Self {
        let (story, past) = (Story::new(tokoin, block), Holders::default());
        Picker { story, selection, past, block, picked: 0 }
    }

    pub fn take(&mut self, entry: Entry, findings: &mut Findings) {
        let is_listed = self.selection.lists(self.story.tokoin(), &mut self.past, &entry.step);
        let told = self.story.tell(entry);
        if is_listed && told.recorded.entry.block <= self.block {
            let remark = terms_changed(&told);
            findings.remarks.extend(remark.map(|it| (told.recorded.tokoin.clone(), it)));
            findings.entries.push(told);
            self.picked += 1;
        }
    }
}

/// Bytes that sort by block, then tokoin, then index.
pub fn entry_key(Recorded { tokoin, index, entry }: &Recorded) -> Vec<u8> {
    [&entry.block.to_be_bytes(), tokoin_key(tokoin).as_slice(), &index.to_be_bytes()].concat()
}

/// Bytes that sort by tokoin, then kind.
pub fn remark_key(tokoin: &TokoinId, remark: &Value) -> Vec<u8> {
    [tokoin_key(tokoin), vec![rank(remark)]].concat()
}

fn tokoin_key(TokoinId { owner, number }: &TokoinId) -> Vec<u8> {
    [owner.as_ref(), number.to_be_bytes().as_slice()].concat()
}

/// What a reader takes from a proof of `scope`: all of it, or what they want if it proves that.
pub(crate) fn selection_from(scope: &Scope, wanted: Option<&Selection>) -> Result<Selection> {
    match wanted {
        None => Ok(scope.clone().into()),
        Some(wanted) if wanted.scope() == *scope => Ok(wanted.clone()),
        Some(wanted) => Err(unproved(format!("the bundle is of {scope}, not of {wanted}"))),
    }
}

/// The findings of a proof in one piece. `review` is what [`crate::proving::review`] made of it.
pub fn of_review(
    proof: &AuditProof,
    review: &Review,
    wanted: Option<&Selection>,
    mut take: impl FnMut(Findings) -> Result<()>,
) -> Result<Summary> {
    let verified = &review.verified;
    let selection = selection_from(&verified.scope, wanted)?;
    let (mut findings, mut count, mut tokoins) = (Findings::default(), 0, 0);
    for (tokoin, entries) in proof.bundle.parts.iter().flat_map(|part| &part.trails) {
        let Some(trail) = review.trails.get(tokoin) else { continue };
        let remarks = trail_remarks(tokoin, trail, verified.block).into_iter();
        findings.remarks.extend(remarks.map(|remark| (tokoin.clone(), remark)));
        let mut picker = Picker::new(tokoin.clone(), selection.clone(), verified.block);
        let records: &[TrailRecord] = trail.records.as_deref().unwrap_or_default();
        records.iter().for_each(|record| picker.story.note(record.clone()));
        for entry in entries {
            picker.take(entry.clone(), &mut findings);
            if findings.entries.len() >= STRETCH {
                take(std::mem::take(&mut findings))?;
            }
        }
        (count, tokoins) = (count + picker.picked, tokoins + u64::from(picker.picked > 0));
    }
    take(findings)?;
    let is_of_one = matches!(verified.scope, Scope::Tokoin(_));
    Ok(Summary {
        genesis: verified.genesis,
        selection,
        block: verified.block,
        time: verified.time,
        handovers: verified.handovers,
        entries: count,
        tokoins,
        trail: verified.trails.values().next().copied().filter(|_| is_of_one),
        groups: verified.groups.clone(),
        is_legal: is_legal(review),
        has_records: review.trails.values().all(|trail| trail.records.is_some()),
        has_genesis_proof: proof.bundle.genesis_proof.is_some(),
    })
}
