//! A legal trail at Alice's `flat`, with the records that today's chain writes beside it.

use serde_json::json;
use tokoin_policy::{reader, Millis, Policy};
use tokoin_protocol::{
    audit::{Entry, Step},
    device::Zone,
    message::{Severity, Verdict},
    passage::{Passage, RecordedPassage, RecordedUnlock},
    record::{Fact, Record, TrailRecord},
    terms::{Judging, RecordedTerms, Terms, CHANGE_DETECTION},
    AccountId, Hash,
};

use super::{id, Chain};
use crate::node::{account, TIME};

pub const MAJOR: Verdict = Verdict::OverPrivileged(Severity::Major);
pub const ENTERED: Passage = Passage { unlocked: true, opened: Some(true), entered: Some(true) };
pub const UNOPENED: Passage = Passage { unlocked: true, opened: Some(false), entered: Some(false) };
pub const JUDGING: Judging = Judging {
    method: CHANGE_DETECTION,
    has_contact: true,
    open: 30_000,
    held: 60_000,
    quiet: 5000,
};

/// Each entry and record is a second after the last. Each entry has a block of its own, up to 800.
pub struct Flat {
    pub entries: Vec<Entry>,
    pub records: Vec<TrailRecord>,
    pub time: Millis,
    holder: AccountId,
}

pub fn policy(resource: &str) -> Policy {
    let policy = json!({ "what": { "resource": resource, "action": "open" }, "uses": 10_000 });
    reader::read(&policy.to_string(), None).unwrap().resolve(|_| 0)
}

/// The terms while the zone is this wide.
pub fn terms(x1: u16) -> Terms {
    Terms {
        policy: Hash::zero(),
        within: 300_000,
        device: Hash::repeat_byte(7),
        zone: Some(Zone { name: "mud-area".parse().unwrap(), x0: 0, y0: 0, x1, y1: 240 }),
        pattern: Some(Hash::repeat_byte(9)),
        judging: Some(JUDGING),
    }
}

impl Flat {
    /// Minted while the zone is 170 wide, and passed to Bob.
    pub fn new() -> Flat {
        Flat::at(TIME - 3_600_000)
    }

    pub fn at(time: Millis) -> Flat {
        let mut flat = Flat { entries: vec![], records: vec![], time, holder: account("//Alice") };
        flat.step(Step::Created { policy: policy("flat") });
        flat.note(RecordedTerms { terms: terms(170), named: None }).pass("//Bob");
        flat
    }

    /// Yields its index.
    pub fn step(&mut self, step: Step) -> u32 {
        let index = self.entries.len() as u32;
        self.time += 1000;
        self.entries.push(Entry { block: index.min(800), time: self.time, step });
        index
    }

    pub fn note(&mut self, fact: impl Fact) -> &mut Flat {
        self.time += 1000;
        let (block, entries) = (self.entries.last().unwrap().block, self.entries.len() as u32);
        let record = Record::of(&fact).unwrap();
        self.records.push(TrailRecord { block, time: self.time, entries, record });
        self
    }

    pub fn pass(&mut self, to: &str) -> &mut Flat {
        let from = std::mem::replace(&mut self.holder, account(to));
        self.step(Step::Transferred { from, to: account(to), position: None });
        self
    }

    pub fn modify(&mut self, resource: &str, x1: u16) -> &mut Flat {
        self.step(Step::Modified { policy: policy(resource) });
        self.note(RecordedTerms { terms: terms(x1), named: None })
    }

    /// Yields the visit.
    pub fn present(&mut self, x1: u16) -> u32 {
        let visit = self.step(Step::Presented { subject: self.holder.clone() });
        self.note(RecordedTerms { terms: terms(x1), named: None });
        visit
    }

    /// Presents, claims and unlocks.
    pub fn enter(&mut self, x1: u16) -> u32 {
        let visit = self.present(x1);
        self.step(Step::Claimed { visit, fix: None });
        self.note(RecordedUnlock { visit });
        visit
    }

    pub fn attest(&mut self, visit: u32, verdict: Verdict, late: bool) -> &mut Flat {
        self.step(Step::Attested { visit, verdict, evidence: Hash::zero(), late });
        self
    }

    /// A whole visit.
    pub fn visit(&mut self, x1: u16, verdict: Verdict, passage: Passage) -> &mut Flat {
        let visit = self.enter(x1);
        self.note(RecordedPassage { visit, passage }).attest(visit, verdict, false)
    }

    /// A chain on which it is tokoin 1.
    pub fn chain(&self) -> Chain {
        let mut chain = Chain::with([]);
        self.add_to(&mut chain, 1);
        chain
    }

    pub fn add_to(&self, chain: &mut Chain, number: u32) {
        chain.set_trail(id(number), self.entries.clone());
        chain.set_records(id(number), self.records.clone());
    }
}
