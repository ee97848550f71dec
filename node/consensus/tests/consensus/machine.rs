//! A simulated node's chain, pool and clocks. They outlast its driver.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeSet,
    rc::Rc,
    time::Duration,
};

use codec::{Decode, DecodeAll, Encode};
use ed25519_zebra::SigningKey;
use tokoin_consensus::{
    message::{Block, Decision, Message, Signed, Transaction},
    Host, Notice, Room, Scheme, Tip,
};
use tokoin_protocol::{
    finality::{Rules, ValidatorSet, FIRST_RULES, NEWEST_RULES},
    hash_of, BlockNumber, Hash,
};

use crate::{
    disk::Memory,
    keys::{owner, public},
};

pub const GENESIS: Hash = Hash::repeat_byte(7);
/// The pool takes this transaction for ready, and no block can hold it.
pub const STUCK: &[u8] = b"stuck";
/// A transaction that starts like this takes a node [`HEAVY_TIME`] to run.
pub const HEAVY: &[u8] = b"heavy";
/// All the weight that a block gives to ordinary calls.
pub const HEAVY_TIME: Duration = Duration::from_millis(1_500);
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
    /// When each message was sent, and to whom.
    pub outbox: Vec<(Duration, usize, Message)>,
    /// The node reads nothing, and its timers wait, until then.
    pub busy_until: Duration,
    pub executed: BTreeSet<Hash>,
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
    /// The first height under the newest rules.
    pub new_rules_from: BlockNumber,
    pub disk: Memory,
    pub state: Rc<RefCell<State>>,
}

impl Machine {
    pub fn set_at(&self, height: BlockNumber) -> &ValidatorSet {
        &self.sets.iter().rfind(|(first, _)| *first <= height).unwrap().1
    }

    pub fn rules_at(&self, height: BlockNumber) -> Rules {
        if height < self.new_rules_from {
            FIRST_RULES
        } else {
            NEWEST_RULES
        }
    }

    /// Spends the time that a block takes, unless this node has run it before.
    fn run(&self, body: &Body, hash: Hash) {
        let heavy = body.transactions.iter().filter(|it| it.starts_with(HEAVY)).count() as u32;
        let done = self.elapsed() + HEAVY_TIME * heavy;
        let mut state = self.state.borrow_mut();
        if heavy > 0 && state.executed.insert(hash) {
            state.busy_until = done;
        }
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
        self.now.get().max(self.state.borrow().busy_until)
    }

    fn unix_time(&self) -> Duration {
        let epoch = EPOCH.saturating_add_signed(self.state.borrow().clock_error_ms);
        Duration::from_millis(epoch) + self.elapsed()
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
        let now = self.elapsed();
        self.state.borrow_mut().outbox.push((now, peer, message));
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
            rules: self.rules_at(height + 1),
        })
    }

    fn build(
        &mut self,
        parent: &Tip,
        handed: &[&Transaction],
        room: &mut Room,
    ) -> Result<Block, String> {
        let state = self.state.borrow();
        let mut waiting = Vec::from_iter(state.pool.iter().chain(handed.iter().copied()));
        waiting.retain(|transaction| *transaction != STUCK);
        waiting.sort_by_key(|transaction| (transaction.len(), *transaction));
        waiting.dedup();
        let mut transactions = Vec::from_iter(state.builds_invalid_blocks.then(|| STUCK.to_vec()));
        for transaction in waiting {
            if room.admits(transaction.len()) {
                room.take(transaction);
                transactions.push(transaction.clone());
                if transaction.starts_with(HEAVY) {
                    break;
                }
            }
        }
        // As on a node, the time is read before the transactions run.
        let time = (self.unix_time().as_millis() as u64).saturating_add_signed(state.misdates_ms);
        drop(state);
        let body = Body { parent: parent.hash, builder: self.node as u8, time, transactions };
        let block = body.seal();
        self.run(&body, block.hash);
        Ok(block)
    }

    fn execute(&mut self, parent: &Tip, block: &Block) -> Result<Duration, String> {
        let body = Body::decode_all(&mut &block.bytes[..]).map_err(|error| error.to_string())?;
        let is_valid = body.seal() == *block
            && body.parent == parent.hash
            && body.transactions.iter().all(|transaction| transaction != STUCK);
        if !is_valid {
            return Err("invalid".into());
        }
        self.run(&body, block.hash);
        Ok(Duration::from_millis(body.time))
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

    fn ready(&mut self) -> impl Iterator<Item = Transaction> {
        let mut pool = self.state.borrow().pool.clone();
        pool.sort_by_key(Vec::len);
        pool.into_iter()
    }

    fn evict(&mut self, transaction: &Transaction) {
        self.state.borrow_mut().pool.retain(|waiting| waiting != transaction);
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
