//! Reads one trail from its start, and gives each entry its setting: door, subject and terms.
//!
//! It keeps only what later entries need, so a trail of any length passes through it.

use std::collections::{BTreeMap, VecDeque};

use tokoin_policy::{Name, Policy};
use tokoin_protocol::{
    audit::{Entry, Step},
    listing::Recorded,
    mandate::SignedBy,
    notice::Noticed,
    passage::{RecordedPassage, RecordedUnlock},
    record::TrailRecord,
    seal::{Note, RecordedNote},
    terms::{RecordedTerms, Terms},
    tokoin::TokoinId,
    AccountId, BlockNumber,
};
pub use tokoin_words::told::Told;
use tokoin_words::{
    terms::{changes, changes_since},
    told::SealedEntry,
};

use crate::visit_facts::VisitFacts;

/// How many of the records after an entry are searched for its visit's passage and notices. A
/// bundle in parts has its records this far ahead of its entries, so the number never changes.
pub const LOOKAHEAD: usize = 256;
/// Twice as many visits as one tokoin can leave unattested while a late verdict is taken.
const MAX_VISITS: usize = 2048;

/// One tokoin's trail, as far as it has been read.
pub struct Story {
    tokoin: TokoinId,
    /// A record of a later block is not heeded.
    until: BlockNumber,
    next_entry: u32,
    /// How many records lie before the next entry.
    passed: u32,
    ahead: VecDeque<TrailRecord>,
    resource: Option<Name>,
    /// The policy in force, if it is sealed.
    public_part: Option<Policy>,
    /// The terms at the last creation, modification or claimed visit.
    settled: Option<Terms>,
    /// The first that were recorded. Neither a modification nor a second visit hides a change of them.
    first: Option<Terms>,
    open: Option<u32>,
    /// The open visit, and those that may still get a late verdict.
    visits: BTreeMap<u32, Visit>,
}

#[derive(Clone)]
struct Visit {
    subject: AccountId,
    resource: Option<Name>,
    changes: Vec<String>,
    facts: VisitFacts,
}

impl Story {
    /// A trail as it stood at the block `until`.
    pub fn new(tokoin: TokoinId, until: BlockNumber) -> Self {
        Story {
            tokoin,
            until,
            next_entry: 0,
            passed: 0,
            ahead: VecDeque::new(),
            resource: None,
            public_part: None,
            settled: None,
            first: None,
            open: None,
            visits: BTreeMap::new(),
        }
    }

    pub fn tokoin(&self) -> &TokoinId {
        &self.tokoin
    }

    pub fn next_entry(&self) -> u32 {
        self.next_entry
    }

    pub fn next_record(&self) -> u32 {
        self.passed.saturating_add(self.ahead.len() as u32)
    }

    /// Whether it needs another record, if there is one, before the next entry.
    pub fn wants_record(&self) -> bool {
        self.ahead.len() < LOOKAHEAD
    }

    /// Takes the next record.
    pub fn note(&mut self, record: TrailRecord) {
        self.ahead.push_back(record);
        self.pass_records();
    }

    /// Takes the next entry.
    pub fn tell(&mut self, entry: Entry) -> Told {
        let index = self.next_entry;
        let its_own = || self.upcoming().take_while(|it| it.entries.checked_sub(1) == Some(index));
        let mut told = Told {
            recorded: Recorded { tokoin: self.tokoin.clone(), index, entry },
            resource: self.resource.clone(),
            subject: None,
            terms: its_own().find_map(|it| it.record.read()),
            changes: Vec::new(),
            passage: None,
            unlocked: None,
            notices: Vec::new(),
            reissue: its_own().find_map(|it| it.record.read()),
            manager: self.manager_of(index),
            sealed: None,
        };
        let (note, policy) = (self.note_of(index), told.recorded.entry.step.policy());
        if let Some(policy) = policy {
            self.public_part = policy.seal().map(|_| policy.clone());
        }
        told.sealed = (self.public_part.as_ref().filter(|_| policy.is_some() || note.is_some()))
            .map(|it| SealedEntry { public_part: it.clone(), note, is_opened: false });
        match told.recorded.entry.step.clone() {
            Step::Created { policy } | Step::Modified { policy } => {
                self.set_policy(policy.what.resource, &mut told)
            }
            Step::Presented { subject } => self.present(subject, &mut told),
            Step::Refused { subject, visit, .. } => {
                told.changes = self.changes_to(told.terms.as_ref());
                visit.into_iter().for_each(|visit| self.end(visit, &mut told));
                told.subject = Some(subject);
            }
            Step::Claimed { visit, .. } => self.claim(visit, &mut told),
            Step::Alerted { visit, .. } => self.place(visit, &mut told),
            Step::RevokedInUse => self.open.into_iter().for_each(|it| self.place(it, &mut told)),
            Step::Attested { visit, .. } => {
                self.look_ahead(visit, &mut told);
                self.end(visit, &mut told);
            }
            Step::Unattested { visit } => {
                self.place(visit, &mut told);
                self.open.take_if(|open| *open == visit);
            }
            Step::Transferred { .. } | Step::Ended(_) => {}
        }
        if self.first.is_none() {
            self.first = told.terms.as_ref().map(|it| it.terms.clone());
        }
        self.next_entry = index.saturating_add(1);
        self.pass_records();
        told
    }

    /// Whether this entry is a verdict whose passage is on its way.
    pub(crate) fn awaits_passage(&self, entry: &Entry) -> bool {
        let Step::Attested { visit, .. } = entry.step else { return false };
        self.facts(visit).awaits_passage()
    }

    /// A measure of its memory, in records and visits.
    pub(crate) fn weight(&self) -> usize {
        1 + self.ahead.len() + self.visits.len()
    }

    /// Drops the records that it can be given again.
    pub(crate) fn forget_ahead(&mut self) {
        self.ahead = VecDeque::new();
    }

    /// A note follows the one or two entries of its call.
    fn note_of(&self, index: u32) -> Option<Note> {
        let near = self.upcoming().take_while(|it| it.entries <= index.saturating_add(2));
        let mut notes = near.filter_map(|it| it.record.read::<RecordedNote>());
        notes.find(|it| it.entry == index).map(|it| it.note)
    }

    /// A manager's record follows the one or two entries of its call.
    fn manager_of(&self, index: u32) -> Option<AccountId> {
        let near = self.upcoming().take_while(|it| it.entries <= index.saturating_add(2));
        let mut signed = near.filter_map(|it| it.record.read::<SignedBy>());
        signed.find(|it| it.first <= index).map(|it| it.manager)
    }

    fn set_policy(&mut self, resource: Name, told: &mut Told) {
        let terms = told.terms.as_ref().map(|it| it.terms.clone());
        // Otherwise an owner could change the door, and hide that by setting the same policy again.
        if let (Some(old), Some(new)) = (&self.settled, &terms) {
            let zone_name = |terms: &Terms| terms.zone.as_ref().map(|zone| zone.name.clone());
            if self.resource.as_ref() == Some(&resource) {
                let zone = if zone_name(old) == zone_name(new) { &old.zone } else { &new.zone };
                let old = Terms { within: new.within, zone: zone.clone(), ..old.clone() };
                told.changes = changes(&old, new);
            }
        }
        (self.settled, self.resource) = (terms, Some(resource));
        told.resource = self.resource.clone();
        self.withdraw();
    }

    fn present(&mut self, subject: AccountId, told: &mut Told) {
        self.withdraw();
        let (index, resource) = (told.recorded.index, self.resource.clone());
        let changes = self.changes_to(told.terms.as_ref());
        let facts = VisitFacts { terms: told.terms.clone(), ..VisitFacts::default() };
        self.visits.insert(index, Visit { subject, resource, changes, facts });
        if self.visits.len() > MAX_VISITS {
            self.visits.pop_first();
        }
        self.open = Some(index);
        self.place(index, told);
    }

    fn claim(&mut self, visit: u32, told: &mut Told) {
        self.place(visit, told);
        self.look_ahead(visit, told);
        let notices = self.upcoming().filter_map(|it| it.record.read::<Noticed>());
        told.notices = notices.filter(|it| it.visit == visit).map(|it| it.code).collect();
        // Only a claim settles terms. A change must still show after an attempt that came to nothing.
        if let Some(RecordedTerms { terms, .. }) = &told.terms {
            self.settled = Some(terms.clone());
        }
    }

    fn end(&mut self, visit: u32, told: &mut Told) {
        self.place(visit, told);
        self.open.take_if(|open| *open == visit);
        self.visits.remove(&visit);
    }

    fn withdraw(&mut self) {
        if let Some(open) = self.open.take() {
            self.visits.remove(&open);
        }
    }

    /// Gives an entry the setting of its visit.
    fn place(&self, visit: u32, told: &mut Told) {
        if let Some(Visit { subject, resource, changes, facts }) = self.visits.get(&visit).cloned()
        {
            (told.subject, told.resource) = (Some(subject), resource);
            (told.terms, told.changes) = (facts.terms, changes);
        }
    }

    fn look_ahead(&self, visit: u32, told: &mut Told) {
        let VisitFacts { unlocked, passage, .. } = self.facts(visit);
        (told.unlocked, told.passage) = (unlocked, passage);
    }

    fn facts(&self, visit: u32) -> VisitFacts {
        let known = self.visits.get(&visit).map(|it| it.facts.clone());
        joined(known.unwrap_or_default(), VisitFacts::of(visit, self.upcoming()))
    }

    fn changes_to(&self, terms: Option<&RecordedTerms>) -> Vec<String> {
        let earlier = self.settled.iter().chain(&self.first);
        terms.map(|new| changes_since(earlier, &new.terms)).unwrap_or_default()
    }

    fn upcoming(&self) -> impl Iterator<Item = &TrailRecord> {
        self.ahead.iter().take(LOOKAHEAD).filter(|record| record.block <= self.until)
    }

    fn pass_records(&mut self) {
        while let Some(record) = self.ahead.pop_front_if(|it| it.entries <= self.next_entry) {
            self.passed = self.passed.saturating_add(1);
            let index = visit_of(&record).filter(|_| record.block <= self.until);
            if let Some((index, visit)) = index.and_then(|it| Some((it, self.visits.get_mut(&it)?)))
            {
                visit.facts = joined(visit.facts.clone(), VisitFacts::of(index, [&record]));
            }
        }
    }
}

fn visit_of(TrailRecord { record, .. }: &TrailRecord) -> Option<u32> {
    let unlock = record.read().map(|RecordedUnlock { visit }| visit);
    unlock.or(record.read().map(|RecordedPassage { visit, .. }| visit))
}

fn joined(earlier: VisitFacts, later: VisitFacts) -> VisitFacts {
    VisitFacts {
        unlocked: earlier.unlocked.or(later.unlocked),
        passage: earlier.passage.or(later.passage),
        ..earlier
    }
}
