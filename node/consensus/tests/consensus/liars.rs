//! Validators that lie. Each runs the real driver, and what that says is changed on its way out.

use rand::Rng;
use tokoin_consensus::message::{Message, Signed, Statement};
use tokoin_protocol::Hash;

use crate::{
    keys::seat,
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
    /// Is no node, and only seconds votes, unseen by others. So its weight comes off the quorum.
    Phantom,
}

pub const LIES: [Lie; 8] = [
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
            (Some(Lie::Babbling), _) => {
                let variants = [0; 3].map(|_| self.rng.gen_range(0..5));
                variants.into_iter().filter_map(|variant| self.vary(&signed, variant)).collect()
            }
            _ => vec![signed],
        };
        told.into_iter().map(Message::Signed).collect()
    }

    /// The same vote from each liar that seconds votes.
    pub fn seconds(&self, vote: &Signed) -> Vec<(usize, Signed)> {
        let liars =
            self.liars.iter().filter(|(_, lie)| matches!(lie, Lie::TwoFaced | Lie::Phantom));
        let second = |liar| Some((liar, self.sign_as(liar, vote, vote.statement.clone())?));
        liars.filter_map(|(&liar, _)| second(liar)).collect()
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
