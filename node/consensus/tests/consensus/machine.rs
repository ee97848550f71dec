//! A simulated node's chain, pool and clocks. They outlast its driver.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
    time::Duration,
};

use codec::{Decode, DecodeAll, Encode};
use ed25519_zebra::SigningKey;
use tokoin_consensus::{
    message::{Block, Decision, Message, Signed, Transaction},
    Host, Notice, Scheme, Tip,
};
use tokoin_protocol::{finality::ValidatorSet, hash_of, BlockNumber, Hash};

use crate::{
    disk::Memory,
    keys::{owner, public},
};

pub const GENESIS: Hash = Hash::repeat_byte(7);
/// The pool takes this transaction for ready, and no block can hold it.
pub const STUCK: &[u8] = b"stuck";
/// The wall clock at the start, in milliseconds.
pub const EPOCH: u64 = 1_800_000_000_000;

#[derive(Clone, Debug, Encode, Decode)]
pub struct Body {
    pub parent: Hash,
    pub builder: u8,
    pub time: u64,
    pub transactions: Vec<Transaction>,
}

impl Body {
    pub fn of(block: &Block) -> Body {
        Body::decode_all(&mut &block.bytes[..]).unwrap()
    }

    pub fn seal(&self) -> Block {
        Block { hash: hash_of(self), bytes: self.encode() }
    }
}

#[derive(Default)]
pub struct State {
    pub chain: Vec<Decision>,
    pub pool: Vec<Transaction>,
    pub outbox: Vec<(usize, Message)>,
    pub keys: Vec<SigningKey>,
    pub notices: Vec<Notice>,
    pub clock_error_ms: i64,
    pub misdates_ms: i64,
    /// A liar may pass on what was said in its name, which its driver has never logged.
    pub is_liar: bool,
    pub builds_invalid_blocks: bool,
}

#[derive(Clone)]
pub struct Machine {
    pub node: usize,
    pub scheme: Scheme,
    pub now: Rc<Cell<Duration>>,
    /// Each set, with the first height that it decides.
    pub sets: Rc<[(BlockNumber, ValidatorSet)]>,
    pub disk: Memory,
    pub state: Rc<RefCell<State>>,
}

impl Machine {
    pub fn set_at(&self, height: BlockNumber) -> &ValidatorSet {
        &self.sets.iter().rfind(|(first, _)| *first <= height).unwrap().1
    }

    /// The node that signed a statement.
    pub fn author_of(&self, signed: &Signed) -> usize {
        owner(&self.set_at(signed.height).validators[usize::from(signed.author)].key)
    }

    pub fn append(&self, decision: &Decision) {
        let mut state = self.state.borrow_mut();
        let included = Body::of(&decision.block).transactions;
        state.pool.retain(|transaction| !included.contains(transaction));
        state.chain.push(decision.clone());
    }
}

impl Host for Machine {
    type Peer = usize;

    fn elapsed(&self) -> Duration {
        self.now.get()
    }

    fn unix_time(&self) -> Duration {
        let epoch = EPOCH.saturating_add_signed(self.state.borrow().clock_error_ms);
        Duration::from_millis(epoch) + self.now.get()
    }

    fn send(&mut self, peer: usize, message: Vec<u8>) {
        let message = Message::from_bytes(&message).unwrap();
        if let Message::Signed(signed) = &message {
            let is_own = self.author_of(signed) == self.node && !self.state.borrow().is_liar;
            if is_own && signed.slot().step.is_some() {
                let is_logged = self.disk.holds(&signed.id(&GENESIS).encode());
                assert!(is_logged, "{signed:?} left before it was logged");
            }
        }
        self.state.borrow_mut().outbox.push((peer, message));
    }

    fn notice(&mut self, notice: Notice) {
        self.state.borrow_mut().notices.push(notice);
    }

    fn scheme(&self) -> Scheme {
        self.scheme
    }

    fn signing_key(&mut self, set: &ValidatorSet) -> Option<SigningKey> {
        let is_member = |key: &&SigningKey| set.validators.iter().any(|it| it.key == public(key));
        self.state.borrow().keys.iter().find(is_member).copied()
    }

    fn tip(&mut self) -> Result<Tip, String> {
        let chain = &self.state.borrow().chain;
        let (height, last) = (chain.len() as BlockNumber, chain.last().map(|last| &last.block));
        Ok(Tip {
            height,
            hash: last.map_or(GENESIS, |block| block.hash),
            has_transactions: last.is_some_and(|block| !Body::of(block).transactions.is_empty()),
            validators: self.set_at(height + 1).clone(),
        })
    }

    fn build(&mut self, parent: &Tip, handed: &[&Transaction]) -> Result<Block, String> {
        let state = self.state.borrow();
        let mut transactions: Vec<_> =
            state.pool.iter().chain(handed.iter().copied()).cloned().collect();
        transactions.retain(|transaction| transaction != STUCK);
        transactions.extend(state.builds_invalid_blocks.then(|| STUCK.to_vec()));
        transactions.sort();
        transactions.dedup();
        let time = (self.unix_time().as_millis() as u64).saturating_add_signed(state.misdates_ms);
        Ok(Body { parent: parent.hash, builder: self.node as u8, time, transactions }.seal())
    }

    fn execute(&mut self, parent: &Tip, block: &Block) -> Result<Duration, String> {
        let body = Body::decode_all(&mut &block.bytes[..]).map_err(|error| error.to_string())?;
        let is_valid = body.seal() == *block
            && body.parent == parent.hash
            && body.transactions.iter().all(|transaction| transaction != STUCK);
        is_valid.then(|| Duration::from_millis(body.time)).ok_or_else(|| "invalid".into())
    }

    fn commit(&mut self, parent: &Tip, decision: &Decision) -> Result<(), String> {
        self.execute(parent, &decision.block).unwrap();
        let (height, hash) = (parent.height + 1, decision.block.hash);
        let (set, has_signed) = (self.set_at(height), self.scheme.has_signed);
        decision.certificate.verify_with(&GENESIS, set, height, hash, has_signed).unwrap();
        self.append(decision);
        Ok(())
    }

    fn decision(&self, height: BlockNumber) -> Option<Decision> {
        self.state.borrow().chain.get(height.checked_sub(1)? as usize).cloned()
    }

    fn ready(&self) -> impl Iterator<Item = Transaction> {
        self.state.borrow().pool.clone().into_iter()
    }

    fn submit(&mut self, transactions: Vec<Transaction>) {
        let State { chain, pool, .. } = &mut *self.state.borrow_mut();
        let included: Vec<_> =
            chain.iter().flat_map(|it| Body::of(&it.block).transactions).collect();
        for transaction in transactions {
            if !included.contains(&transaction) && !pool.contains(&transaction) {
                pool.push(transaction);
            }
        }
    }
}
