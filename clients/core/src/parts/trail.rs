//! Checks one trail and its records against their proved running hashes, an item at a time.

use std::ops::Range;

use tokoin_protocol::{
    audit::{Entry, Trail},
    bundle::BundleError,
    life_cycle::{Legality, Replay},
    listing::{Holders, Recorded, Selection},
    proof::ProvedState,
    record::TrailRecord,
    storage,
    tokoin::TokoinId,
    BlockNumber,
};
use tokoin_words::review::{legality_remark, record_remark};

use crate::findings::{Findings, Picker, Summary};

/// What must come next, with the indices that are left of its kind.
pub enum Due {
    Entry(Range<u32>),
    Record(Range<u32>),
}

pub struct OpenTrail {
    tokoin: TokoinId,
    block: BlockNumber,
    entries: Hashes,
    records: Hashes,
    replay: Replay,
    picker: Picker,
    /// The proof's own scope, and the trail's past as that sees it.
    scope: (Selection, Holders),
    is_in_scope: bool,
}

struct Hashes {
    proved: Trail,
    so_far: Trail,
}

impl OpenTrail {
    pub fn new(
        tokoin: TokoinId,
        state: &ProvedState,
        audit: &Summary,
    ) -> Result<Self, BundleError> {
        let hashes = |proved| Hashes { proved, so_far: Trail::default() };
        let entries = state.read(&storage::trail(&tokoin))?;
        let entries = entries.ok_or_else(|| BundleError::NoSuchTokoin(tokoin.clone().into()))?;
        Ok(OpenTrail {
            block: audit.block,
            entries: hashes(entries),
            records: hashes(state.read(&storage::trail_records(&tokoin))?.unwrap_or_default()),
            replay: Replay::new(tokoin.owner.clone()),
            picker: Picker::new(tokoin.clone(), audit.selection.clone(), audit.block),
            scope: (audit.selection.scope().into(), Holders::default()),
            is_in_scope: false,
            tokoin,
        })
    }

    /// `None` once it has all that the proof counts.
    pub fn due(&self) -> Option<Due> {
        let (entries, records) = (self.entries.left(), self.records.left());
        match !records.is_empty() && (entries.is_empty() || self.picker.story.wants_record()) {
            true => Some(Due::Record(records)),
            false => (!entries.is_empty()).then_some(Due::Entry(entries)),
        }
    }

    pub fn take_entry(&mut self, entry: Entry, findings: &mut Findings) -> Result<(), BundleError> {
        let Some(Due::Entry(Range { start: index, .. })) = self.due() else {
            return Err(self.altered());
        };
        self.entries.so_far = self.entries.so_far.advance(&self.tokoin, &entry);
        let (scope, past) = &mut self.scope;
        if scope.lists(&self.tokoin, past, &entry.step) && entry.block <= self.block {
            let (tokoin, entry) = (self.tokoin.clone(), entry.clone());
            findings.timeline.push(Recorded { tokoin, index, entry });
            self.is_in_scope = true;
        }
        self.replay.push(entry.clone());
        self.picker.take(entry, findings);
        Ok(())
    }

    pub fn take_record(
        &mut self,
        record: TrailRecord,
        findings: &mut Findings,
    ) -> Result<(), BundleError> {
        let Some(Due::Record(_)) = self.due() else { return Err(self.altered()) };
        self.records.so_far = record.extend(&self.tokoin, self.records.so_far);
        self.replay.note(&record);
        let remark = record_remark(&self.tokoin, &record).filter(|_| record.block <= self.block);
        findings.remarks.extend(remark.map(|remark| (self.tokoin.clone(), remark)));
        if !self.entries.left().is_empty() {
            self.picker.story.note(record);
        }
        Ok(())
    }

    /// Fails unless the trail is whole, and else adds it to the audit.
    pub fn close(self, audit: &mut Summary, findings: &mut Findings) -> Result<(), BundleError> {
        let OpenTrail { tokoin, entries, records, .. } = &self;
        if let Some(Due::Entry(Range { start: served, end: proved })) = self.due() {
            return Err(BundleError::Miscounted { tokoin: tokoin.clone().into(), served, proved });
        }
        if entries.so_far != entries.proved || records.so_far != records.proved {
            return Err(self.altered());
        }
        if !self.is_in_scope {
            return Err(BundleError::Misplaced(self.tokoin.into()));
        }
        let legality = self.replay.finish();
        let remark = legality_remark(&self.tokoin, legality, true);
        findings.remarks.extend(remark.map(|remark| (self.tokoin, remark)));
        audit.is_legal &= legality == Legality::Legal;
        audit.entries += self.picker.picked;
        audit.tokoins += 1;
        audit.trail = Some(self.entries.proved);
        Ok(())
    }

    fn altered(&self) -> BundleError {
        BundleError::Altered(self.tokoin.clone().into())
    }
}

impl Hashes {
    fn left(&self) -> Range<u32> {
        self.so_far.entries..self.proved.entries
    }
}
