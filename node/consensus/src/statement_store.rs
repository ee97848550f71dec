//! The authentic statements of one height. Nothing else is buffered, relayed or shown to Malachite.

use std::collections::{BTreeMap, BTreeSet};

use tokoin_protocol::{
    finality::{Equivocation, ValidatorKey, VoteKind},
    Hash,
};

use crate::{
    committee::are_distinct,
    message::{Block, PerValidator, Polka, Signed, Slot, Statement, StatementId, Transaction},
    Committee, Notice, BULKY_BYTES,
};

/// Statements are kept from one round before the store's to this many after it.
const ROUNDS_AHEAD: u32 = 4;
/// A second statement in a slot shows that its author lies; a third adds nothing.
const PER_SLOT: usize = 2;

pub struct StatementStore {
    pub committee: Committee,
    round: u32,
    statements: BTreeMap<StatementId, Signed>,
    /// The newest polka and its block. A liar can keep its own prevote for that out of this store.
    polka: Option<(Hash, Polka)>,
    /// The last round whose polka was passed on, and the last whose proposal a polka let in.
    polka_passed_on: Option<u32>,
    proposal_let_in: Option<u32>,
    /// The size of the longest block that was proposed with its polka, however late.
    reproposed_bytes: usize,
    /// Those who have voted, and those who have signed twice, in any round.
    voters: BTreeSet<u16>,
    offenders: BTreeSet<u16>,
    offences: Vec<Notice>,
}

impl StatementStore {
    pub fn new(committee: Committee) -> Self {
        StatementStore {
            committee,
            round: 0,
            statements: BTreeMap::new(),
            polka: None,
            polka_passed_on: None,
            proposal_let_in: None,
            reproposed_bytes: 0,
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
        if let Statement::Proposal { block, polka: Some(_), .. } = &signed.statement {
            if block.bytes.len() > self.reproposed_bytes && self.committee.is_authentic(signed) {
                self.reproposed_bytes = block.bytes.len();
            }
        }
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
            votes.iter().for_each(|vote| self.insert_if_room(vote.clone()));
        }
    }

    /// Takes a polka from the network, unless its round is over or has one.
    pub fn admit_polka(&mut self, block: Hash, polka: Polka) {
        if self.lacks_polka(polka.round) && self.committee.is_polka(&polka, block) {
            let prevotes = self.committee.prevotes_of(&polka, block);
            prevotes.for_each(|prevote| self.insert_if_room(prevote));
            self.polka = Some((block, polka));
        }
    }

    /// Takes a polka that is known to be authentic.
    pub fn insert_polka(&mut self, block: Hash, polka: Polka) {
        if self.lacks_polka(polka.round) {
            self.polka = Some((block, polka));
        }
    }

    pub fn polka(&self) -> Option<&(Hash, Polka)> {
        self.polka.as_ref()
    }

    /// The polka, if some validator has precommitted in its round without it.
    pub fn missed_polka(&self) -> Option<&(Hash, Polka)> {
        let is_missed = |round| self.nil_voters(round, VoteKind::Precommit).next().is_some();
        self.polka.as_ref().filter(|(_, polka)| is_missed(polka.round))
    }

    /// [`Self::missed_polka`], once.
    pub fn take_missed_polka(&mut self) -> Option<(Hash, Polka)> {
        let is_new = |(_, polka): &&(Hash, Polka)| Some(polka.round) != self.polka_passed_on;
        let (block, polka) = self.missed_polka().filter(is_new)?.clone();
        self.polka_passed_on = Some(polka.round);
        Some((block, polka))
    }

    /// Takes the proposal of the polka's block although its author has filled its slot with others.
    /// Only `is_valid` shows that the block is the one that it claims to be.
    pub fn admit_locked(&mut self, signed: &Signed, is_valid: impl FnOnce(&Block) -> bool) -> bool {
        let Statement::Proposal { round, ref block, .. } = signed.statement else { return false };
        let is_locked = |(hash, polka): &(Hash, Polka)| (*hash, polka.round) == (block.hash, round);
        let admitted = self.polka.as_ref().is_some_and(is_locked)
            && round >= self.round
            && self.proposal_let_in != Some(round)
            && !self.statements.contains_key(&signed.id(&self.committee.genesis))
            && self.committee.is_authentic(signed)
            && is_valid(block);
        if admitted {
            self.proposal_let_in = Some(round);
            self.insert(signed.clone());
        }
        admitted
    }

    pub fn reproposed_bytes(&self) -> usize {
        self.reproposed_bytes
    }

    /// Whether some validator has prevoted for no block in a round whose proposal is bulky.
    pub fn has_failed_bulky_block(&self) -> bool {
        self.statements.values().any(|signed| match signed.statement {
            Statement::Proposal { round, ref block, .. } if block.bytes.len() > BULKY_BYTES => {
                self.nil_voters(round, VoteKind::Prevote).next().is_some()
            }
            _ => false,
        })
    }

    pub fn has_statement_by(&self, author: u16) -> bool {
        self.statements.keys().any(|id| id.slot.author == author)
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
        self.committee.is_quorum(self.nil_voters(round, VoteKind::Prevote))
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

    fn lacks_polka(&self, round: u32) -> bool {
        round >= self.round && self.polka.as_ref().is_none_or(|(_, known)| known.round < round)
    }

    /// An author whose slot is full counts towards the round already.
    fn insert_if_room(&mut self, vote: Signed) {
        if self.in_slot(vote.slot()).count() < PER_SLOT {
            self.insert(vote);
        }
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

    fn nil_voters(&self, round: u32, kind: VoteKind) -> impl Iterator<Item = u16> + '_ {
        let nil = Statement::Vote { round, kind, block: None };
        self.statements.values().filter(move |it| it.statement == nil).map(|vote| vote.author)
    }

    fn votes_in(&self, round: u32) -> impl Iterator<Item = &Signed> {
        self.statements.values().filter(move |signed| signed.slot().vote_round() == Some(round))
    }
}
