//! The authentic statements of one height. Nothing else is buffered, relayed or shown to Malachite.

use std::collections::{BTreeMap, BTreeSet};

use tokoin_protocol::finality::{Equivocation, ValidatorKey, VoteKind};

use crate::{
    committee::are_distinct,
    message::{PerValidator, Signed, Slot, Statement, StatementId, Transaction},
    Committee, Notice,
};

/// Statements are kept from one round before the board's to this many after it.
const ROUNDS_AHEAD: u32 = 4;
/// A second statement in a slot shows that its author lies; a third adds nothing.
const PER_SLOT: usize = 2;

pub struct Board {
    pub committee: Committee,
    round: u32,
    statements: BTreeMap<StatementId, Signed>,
    /// Those who have voted, and those who have signed twice, in any round.
    voters: BTreeSet<u16>,
    offenders: BTreeSet<u16>,
    offences: Vec<Notice>,
}

impl Board {
    pub fn new(committee: Committee) -> Self {
        Board {
            committee,
            round: 0,
            statements: BTreeMap::new(),
            voters: BTreeSet::new(),
            offenders: BTreeSet::new(),
            offences: Vec::new(),
        }
    }

    /// The highest round that an honest validator is known to have reached.
    pub fn round(&self) -> u32 {
        self.round
    }

    /// Wakes first, then by round and step.
    pub fn statements(&self) -> &BTreeMap<StatementId, Signed> {
        &self.statements
    }

    /// Takes a statement from the network, and says whether it was new and authentic.
    pub fn admit(&mut self, signed: &Signed) -> bool {
        let id = signed.id(&self.committee.genesis);
        let window = self.round.saturating_sub(1)..=self.round.saturating_add(ROUNDS_AHEAD);
        let admitted = id.slot.step.is_none_or(|(round, _)| window.contains(&round))
            && !self.statements.contains_key(&id)
            && self.in_slot(id.slot).count() < PER_SLOT
            && self.committee.is_authentic(signed);
        if admitted {
            self.put(id, signed.clone());
        }
        admitted
    }

    /// Takes votes that prove a later round, however far ahead.
    pub fn admit_skip(&mut self, votes: &[Signed]) {
        let round = votes.first().and_then(|vote| vote.slot().vote_round());
        let authors = || votes.iter().map(|vote| vote.author);
        if round.is_some_and(|round| round > self.round)
            && votes.iter().all(|vote| vote.slot().vote_round() == round)
            && are_distinct(authors())
            && self.committee.includes_honest(authors())
            && votes.iter().all(|vote| self.committee.is_authentic(vote))
        {
            for vote in votes {
                // An author whose slot is full counts towards the round already.
                if self.in_slot(vote.slot()).count() < PER_SLOT {
                    self.insert(vote.clone());
                }
            }
        }
    }

    /// Takes a statement that is known to be authentic.
    pub fn insert(&mut self, signed: Signed) {
        let id = signed.id(&self.committee.genesis);
        if !self.statements.contains_key(&id) {
            self.put(id, signed);
        }
    }

    /// The votes that prove [`Self::round`], one for each author.
    pub fn skip(&self) -> PerValidator<Signed> {
        let by_author: BTreeMap<_, _> =
            self.votes_in(self.round).map(|vote| (vote.author, vote)).collect();
        PerValidator::truncate_from(by_author.into_values().cloned().collect())
    }

    /// The transactions of all wakes.
    pub fn handed(&self) -> impl Iterator<Item = &Transaction> {
        let wakes = self.statements.values().map_while(|signed| match &signed.statement {
            Statement::Wake { transactions } => Some(transactions),
            _ => None,
        });
        wakes.flatten()
    }

    /// Whether a quorum has prevoted for no block in `round`.
    pub fn has_prevoted_for_no_block(&self, round: u32) -> bool {
        let nil = Statement::Vote { round, kind: VoteKind::Prevote, block: None };
        let votes = self.statements.values().filter(|signed| signed.statement == nil);
        self.committee.is_quorum(votes.map(|vote| vote.author))
    }

    /// The validators that have not voted. Nobody, if this node has missed the voting itself.
    pub fn silent(&self) -> impl Iterator<Item = ValidatorKey> + '_ {
        let has_watched = self.committee.is_quorum(self.voters.iter().copied());
        let members = self.committee.members();
        let silent = members.filter(move |(index, _)| has_watched && !self.voters.contains(index));
        silent.map(|(_, member)| member.key)
    }

    /// The double signatures found since the last call.
    pub fn take_offences(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.offences)
    }

    fn conflict_with(&self, new: &Signed) -> Option<Notice> {
        let &Signed { set, height, author, .. } = new;
        let old = self.in_slot(new.slot()).next().filter(|_| !self.offenders.contains(&author))?;
        let ((round, first), (_, second)) =
            (old.statement.stance().ok()?, new.statement.stance().ok()?);
        let signed = [(first, old.signature), (second, new.signature)];
        let proof = Box::new(Equivocation::V1 { set, height, round, author, signed });
        Some(Notice::SignedTwice { offender: self.committee.member(author)?.key, proof })
    }

    fn put(&mut self, id: StatementId, signed: Signed) {
        if let Some(notice) = self.conflict_with(&signed) {
            self.offenders.insert(signed.author);
            self.offences.push(notice);
        }
        self.voters.extend(id.slot.vote_round().map(|_| signed.author));
        self.statements.insert(id, signed);

        let Some(round) = id.slot.vote_round().filter(|&round| round > self.round) else { return };
        if self.committee.includes_honest(self.votes_in(round).map(|vote| vote.author)) {
            self.round = round;
            self.statements.retain(|id, _| id.slot.step.is_none_or(|(kept, _)| kept >= round - 1));
        }
    }

    fn in_slot(&self, slot: Slot) -> impl Iterator<Item = &Signed> {
        let [first, last] = [0, u8::MAX].map(|byte| StatementId { slot, digest: [byte; 16] });
        self.statements.range(first..=last).map(|(_, signed)| signed)
    }

    fn votes_in(&self, round: u32) -> impl Iterator<Item = &Signed> {
        self.statements.values().filter(move |signed| signed.slot().vote_round() == Some(round))
    }
}
