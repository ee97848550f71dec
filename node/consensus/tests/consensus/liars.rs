//! Validators that lie. Each runs the real driver, and what that says is changed on its way out.

use rand::Rng;
use tokoin_consensus::message::{Message, Signed, Statement};
use tokoin_protocol::{finality::VoteKind, Hash};

use crate::{
    keys::{owner, seat},
    machine::{Body, GENESIS},
    simulator::Simulator,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lie {
    /// Proposes another block to each peer, and seconds whatever each one votes for.
    TwoFaced,
    /// Sends each peer up to three votes and proposals in a step, some for blocks that never were.
    Babbling,
    InvalidBlocks,
    /// Dates its blocks this many milliseconds off.
    Misdating(i64),
    Silent,
    /// Talks to the nodes with even numbers alone.
    Choosy,
    /// Watches every prevote, and gives its own to one validator a round and a nil to the others, so
    /// that they lock different blocks in turn. Its own block is hidden from the next proposer.
    Splitting,
    /// Does so in its own rounds alone, to make the lightest validator lock.
    Favouring,
    /// Is no node, and only seconds votes, unseen by others. So its weight comes off the quorum.
    Phantom,
}

pub const LIES: [Lie; 11] = [
    Lie::Splitting,
    Lie::Splitting,
    Lie::Favouring,
    Lie::TwoFaced,
    Lie::TwoFaced,
    Lie::Babbling,
    Lie::InvalidBlocks,
    Lie::Misdating(-8_000),
    Lie::Misdating(8_000),
    Lie::Silent,
    Lie::Choosy,
];

impl Simulator {
    pub fn corrupt(&mut self, node: usize, lie: Lie) {
        self.liars.insert(node, lie);
        let Some(machine) = self.machines.get(node) else { return };
        let mut state = machine.state.borrow_mut();
        state.is_liar = true;
        state.builds_invalid_blocks = lie == Lie::InvalidBlocks;
        if let Lie::Misdating(error) = lie {
            state.misdates_ms = error;
        }
    }

    /// What `to` gets when `from` sends `message`.
    pub fn distort(&mut self, from: usize, to: usize, message: Message) -> Vec<Message> {
        let lie = self.liars.get(&from).copied();
        let signed = match message {
            _ if lie == Some(Lie::Silent) || lie == Some(Lie::Choosy) && to % 2 == 1 => {
                return Vec::new()
            }
            Message::Signed(signed) => signed,
            Message::Polka { .. } if lie.is_some() => return Vec::new(),
            other => return vec![other],
        };
        let author = self.machines[0].author_of(&signed);
        let told = match (self.liars.get(&author), &signed.statement) {
            (Some(Lie::Phantom), _) => Vec::new(),
            // Its driver would stop on hearing what was said in its name.
            (Some(_), _) if author == to => Vec::new(),
            _ if author != from => vec![signed],
            (Some(Lie::TwoFaced), Statement::Vote { .. }) => Vec::new(),
            (Some(Lie::TwoFaced), _) => self.vary(&signed, to as u8 % 2).into_iter().collect(),
            (Some(Lie::Splitting | Lie::Favouring), Statement::Vote { .. }) => Vec::new(),
            (Some(Lie::Splitting | Lie::Favouring), &Statement::Proposal { round, .. }) => {
                let variants: &[u8] =
                    if to == self.proposer(&signed, round + 1) { &[1, 2] } else { &[3] };
                variants.iter().filter_map(|&variant| self.vary(&signed, variant)).collect()
            }
            (Some(Lie::Babbling), _) => {
                let variants = [0; 3].map(|_| self.rng.gen_range(0..5));
                variants.into_iter().filter_map(|variant| self.vary(&signed, variant)).collect()
            }
            _ => vec![signed],
        };
        told.into_iter().map(Message::Signed).collect()
    }

    /// What liars send on seeing an honest validator's vote: which liar, to whom, and what.
    pub fn answers(&self, voter: usize, vote: &Signed) -> Vec<(usize, usize, Signed)> {
        let mut answers = Vec::new();
        for (&liar, &lie) in &self.liars {
            let told = match (lie, &vote.statement) {
                (Lie::TwoFaced | Lie::Phantom, same) => vec![(voter, same.clone())],
                (
                    Lie::Splitting | Lie::Favouring,
                    &Statement::Vote { round, kind: kind @ VoteKind::Prevote, .. },
                ) => {
                    let chosen = self.chosen(lie, vote, round);
                    let others = self.honest().filter(|&node| Some(node) != chosen);
                    let nils = others.map(|to| (to, Statement::Vote { round, kind, block: None }));
                    let second = chosen.filter(|&it| it == voter);
                    nils.chain(second.map(|to| (to, vote.statement.clone()))).collect()
                }
                _ => Vec::new(),
            };
            let sign = |(to, statement)| Some((liar, to, self.sign_as(liar, vote, statement)?));
            answers.extend(told.into_iter().filter_map(sign));
        }
        answers
    }

    pub fn honest(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.machines.len()).filter(|node| !self.liars.contains_key(node))
    }

    /// The one validator that is to see a polka in this round.
    fn chosen(&self, lie: Lie, like: &Signed, round: u32) -> Option<usize> {
        let proposer = self.proposer(like, round);
        match (lie, self.liars.contains_key(&proposer)) {
            (Lie::Splitting, false) => Some(proposer),
            (Lie::Splitting, true) => Some(self.proposer(like, round + 2)),
            (_, false) => None,
            (_, true) => {
                let members = self.machines[0].set_at(like.height).validators.iter();
                let honest = members.filter(|it| !self.liars.contains_key(&owner(&it.key)));
                honest.min_by_key(|it| it.weight).map(|it| owner(&it.key))
            }
        }
    }

    fn proposer(&self, like: &Signed, round: u32) -> usize {
        let index = self.committee(like.height).proposer(round);
        owner(&self.machines[0].set_at(like.height).validators[usize::from(index)].key)
    }

    /// Variant 0 is the statement itself, and those past 3 are silence.
    fn vary(&self, signed: &Signed, variant: u8) -> Option<Signed> {
        let statement = match signed.statement.clone() {
            _ if variant > 3 => return None,
            Statement::Proposal { round, block, .. } if variant > 0 => {
                let body = Body::of(&block);
                let block = Body { time: body.time + u64::from(variant), ..body }.seal();
                Statement::Proposal { round, block, polka: None }
            }
            Statement::Vote { round, kind, .. } if variant > 0 => {
                let block = (variant > 1).then(|| Hash::repeat_byte(variant));
                Statement::Vote { round, kind, block }
            }
            same => same,
        };
        self.sign_as(self.machines[0].author_of(signed), signed, statement)
    }

    fn sign_as(&self, node: usize, like: &Signed, statement: Statement) -> Option<Signed> {
        let machine = &self.machines[0];
        let (index, key) = seat(node, machine.set_at(like.height))?;
        Some(Signed::new(machine.scheme, &GENESIS, like.set, like.height, (index, &key), statement))
    }
}
