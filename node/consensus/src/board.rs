//! The authentic statements of one height. Nothing else is buffered, relayed or shown to Malachite.

use std::collections::BTreeMap;

use crate::{
    committee::are_distinct,
    message::{PerValidator, Signed, Slot, Statement, StatementId, Transaction},
    Committee, LOG_TARGET,
};

/// Statements are kept from one round before the board's to this many after it.
const ROUNDS_AHEAD: u32 = 4;
/// A second statement in a slot shows that its author lies; a third adds nothing.
const PER_SLOT: usize = 2;

pub struct Board {
    pub committee: Committee,
    round: u32,
    statements: BTreeMap<StatementId, Signed>,
}

impl Board {
    pub fn new(committee: Committee) -> Self {
        Board { committee, round: 0, statements: BTreeMap::new() }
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
            && self.count_in(id.slot) < PER_SLOT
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
                if self.count_in(vote.slot()) < PER_SLOT {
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

    fn put(&mut self, id: StatementId, signed: Signed) {
        if let Some((round, step)) = id.slot.step.filter(|_| self.count_in(id.slot) > 0) {
            let (author, height) = (signed.author, signed.height);
            log::warn!(
                target: LOG_TARGET,
                "validator {author} signed twice in step {step:?} of round {round} of block {height}"
            );
        }
        self.statements.insert(id, signed);

        let Some(round) = id.slot.vote_round().filter(|&round| round > self.round) else { return };
        if self.committee.includes_honest(self.votes_in(round).map(|vote| vote.author)) {
            self.round = round;
            self.statements.retain(|id, _| id.slot.step.is_none_or(|(kept, _)| kept >= round - 1));
        }
    }

    fn count_in(&self, slot: Slot) -> usize {
        let [first, last] = [0, u8::MAX].map(|byte| StatementId { slot, digest: [byte; 16] });
        self.statements.range(first..=last).count()
    }

    fn votes_in(&self, round: u32) -> impl Iterator<Item = &Signed> {
        self.statements.values().filter(move |signed| signed.slot().vote_round() == Some(round))
    }
}
