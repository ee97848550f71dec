//! Drivers in simulated time, on a network that loses and delays messages and whose links may be
//! slow. There is no transaction gossip and no block sync unless a test calls for it.
//!
//! Every run checks that no height gets two blocks, that no honest validator signs twice in a step, and
//! that nothing signed is sent before it is logged.

use std::{
    cell::{Cell, RefMut},
    collections::{BTreeMap, BTreeSet},
    fmt,
    ops::Range,
    rc::Rc,
    time::Duration,
};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tokoin_consensus::{
    message::{Decision, Message, Signed, Slot},
    wal::Log,
    Committee, Driver, Error, Host, Scheme,
};
use tokoin_protocol::{finality::ValidatorSet, BlockNumber};

use crate::{
    disk::Memory,
    keys::{key, seat, set},
    liars::Lie,
    machine::{Body, Machine, State, GENESIS},
};

pub const ALICE: usize = 0;
pub const BOB: usize = 1;
pub const CHARLIE: usize = 2;
pub const DAVE: usize = 3;
pub const ALL: [usize; 4] = [ALICE, BOB, CHARLIE, DAVE];
pub const WEIGHTS: [u32; 4] = [4, 3, 2, 1];
pub const PATIENCE: Duration = Duration::from_secs(120);
/// Small, so that every test crosses segments.
pub const SEGMENT_BYTES: usize = 8 << 10;
/// A driver leaves a peer that is more blocks behind than this to block sync.
const CATCH_UP_BLOCKS: usize = 16;
/// What a node can have waiting for three peers; it drops the rest.
const BACKLOG_BYTES: u64 = 3 * (12 << 20);

pub const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub const fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// Says whether a message to a node is lost.
type Filter = Box<dyn Fn(usize, &Message) -> bool>;

pub struct Simulator {
    pub rng: ChaCha8Rng,
    pub loss: f64,
    pub delay_ms: Range<u64>,
    /// Each node's uplink, which all its messages share.
    pub kilobits_per_second: Option<u64>,
    pub drops: Filter,
    /// Whether a node that is too far behind for its peers' answers gets the blocks anyway.
    pub has_block_sync: bool,
    /// Pairs that are never connected, the lower node first.
    pub unlinked: BTreeSet<(usize, usize)>,
    pub machines: Vec<Machine>,
    pub liars: BTreeMap<usize, Lie>,
    pub segment_bytes: usize,
    pub is_traced: bool,
    /// How long a wait may take before it counts as a stall.
    pub patience: Duration,
    /// The error that has stopped a node, until it starts again.
    pub faults: BTreeMap<usize, Error>,
    /// The chain, as first committed anywhere.
    pub decided: Vec<Decision>,
    pub decided_at: Vec<Duration>,
    /// Every proposal and vote that an honest validator sent.
    pub said: BTreeMap<(BlockNumber, Slot), Signed>,
    /// The last round of each height that an honest validator could not take part in: it lacked the
    /// block before, or its uplink had yet to recover from gossiping a transaction.
    pub last_hindered_round: BTreeMap<BlockNumber, u32>,
    pub messages_sent: usize,
    pub bytes_sent: usize,
    /// The nodes on one side of a partition, and whether its connections are known to be down.
    partition: (Vec<usize>, bool),
    now: Rc<Cell<Duration>>,
    drivers: Vec<Option<Driver<Machine, Memory>>>,
    in_flight: BTreeMap<(Duration, usize), (usize, usize, Vec<u8>)>,
    /// When each node's uplink will have sent all that waits.
    uplink_free_at: BTreeMap<usize, Duration>,
    /// The nodes whose uplink has not been free since they gossiped.
    gossiping: BTreeSet<usize>,
    submitted: u32,
}

impl Simulator {
    /// Alice, Bob, Charlie and Dave, of whom `running` have started.
    pub fn four(seed: u64, running: &[usize]) -> Self {
        let mut simulator = Simulator::new(seed, 4, vec![(1, set(0, &WEIGHTS))]);
        running.iter().for_each(|&node| simulator.start(node));
        simulator
    }

    pub fn new(seed: u64, nodes: usize, sets: Vec<(BlockNumber, ValidatorSet)>) -> Self {
        let now = Rc::new(Cell::default());
        let sets: Rc<[_]> = sets.into();
        let machine = |node| Machine {
            node,
            scheme: Scheme::ED25519,
            now: now.clone(),
            sets: sets.clone(),
            new_rules_from: 1,
            disk: Memory::default(),
            state: Rc::new(State { keys: vec![key(node)], ..State::default() }.into()),
        };
        Simulator {
            rng: ChaCha8Rng::seed_from_u64(seed),
            loss: 0.0,
            delay_ms: 1..3,
            kilobits_per_second: None,
            drops: Box::new(|_, _| false),
            has_block_sync: false,
            unlinked: BTreeSet::new(),
            machines: (0..nodes).map(machine).collect(),
            liars: BTreeMap::new(),
            segment_bytes: SEGMENT_BYTES,
            is_traced: false,
            patience: PATIENCE,
            partition: (Vec::new(), false),
            decided_at: Vec::new(),
            faults: BTreeMap::new(),
            decided: Vec::new(),
            said: BTreeMap::new(),
            last_hindered_round: BTreeMap::new(),
            gossiping: BTreeSet::new(),
            messages_sent: 0,
            bytes_sent: 0,
            drivers: (0..nodes).map(|_| None).collect(),
            in_flight: BTreeMap::new(),
            uplink_free_at: BTreeMap::new(),
            submitted: 0,
            now,
        }
    }

    /// Keeps the first rules below this height. Call it before any node starts.
    pub fn switch_rules_at(&mut self, height: BlockNumber) {
        self.machines.iter_mut().for_each(|machine| machine.new_rules_from = height);
    }

    pub fn committee(&self, height: BlockNumber) -> Committee {
        let machine = &self.machines[0];
        let (set, rules) = (machine.set_at(height).clone(), machine.rules_at(height));
        Committee::new(machine.scheme, GENESIS, set, rules, height).unwrap()
    }

    pub fn driver(&self, node: usize) -> &Driver<Machine, Memory> {
        self.drivers[node].as_ref().unwrap()
    }

    pub fn now(&self) -> Duration {
        self.now.get()
    }

    pub fn state(&self, node: usize) -> RefMut<'_, State> {
        self.machines[node].state.borrow_mut()
    }

    pub fn height(&self, node: usize) -> usize {
        self.state(node).chain.len()
    }

    pub fn bodies(&self) -> impl Iterator<Item = Body> + '_ {
        self.decided.iter().map(|decision| Body::of(&decision.block))
    }

    pub fn is_running(&self, node: usize) -> bool {
        self.drivers[node].is_some()
    }

    pub fn start(&mut self, node: usize) {
        self.crash(node);
        self.trace(format_args!("{node} starts with {} blocks", self.height(node)));
        self.faults.remove(&node);
        let machine = self.machines[node].clone();
        let log = Log::open(machine.disk.clone(), GENESIS, self.segment_bytes).unwrap();
        let height = self.height(node);
        self.drivers[node] = Some(Driver::new(machine, log).unwrap());
        // Its log may hold a decision that no node has committed yet.
        self.record_commits(node, height);
        for peer in self.peers_of(node) {
            self.drive(peer, |driver| driver.connected(node));
            self.drive(node, |driver| driver.connected(peer));
        }
    }

    pub fn crash(&mut self, node: usize) {
        if self.drivers[node].take().is_some() {
            self.trace(format_args!("{node} stops: {:?}", self.faults.get(&node)));
            for peer in self.peers_of(node) {
                self.drive(peer, |driver| driver.disconnected(node));
            }
        }
    }

    /// Block sync: gives `node` all decided blocks.
    pub fn sync(&mut self, node: usize) {
        self.sync_to(node, self.decided.len());
    }

    pub fn sync_to(&mut self, node: usize, height: usize) {
        let missing = self.decided[..height].iter().skip(self.height(node));
        missing.for_each(|new| self.machines[node].append(new));
        self.drive(node, |driver| driver.chain_grew().unwrap());
    }

    fn sync_those_far_behind(&mut self) {
        for node in 0..self.machines.len() {
            if self.height(node) + CATCH_UP_BLOCKS < self.decided.len() {
                self.sync(node);
            }
        }
    }

    /// Cuts `side` off from the others, in place of any earlier partition. Liars reach both sides.
    pub fn partition(&mut self, side: Vec<usize>, is_noticed: bool) {
        self.trace(format_args!("{side:?} are cut off; noticed: {is_noticed}"));
        let nodes = 0..self.drivers.len();
        let before: Vec<_> = nodes.clone().map(|node| self.peers_of(node)).collect();
        self.partition = (side, is_noticed);
        for (node, before) in before.into_iter().enumerate() {
            let after = self.peers_of(node);
            for peer in nodes.clone() {
                match (before.contains(&peer), after.contains(&peer)) {
                    (true, false) => self.drive(node, |driver| driver.disconnected(peer)),
                    (false, true) => self.drive(node, |driver| driver.connected(peer)),
                    _ => {}
                }
            }
        }
    }

    pub fn trace(&self, event: fmt::Arguments) {
        if self.is_traced {
            println!("{:>6} ms: {event}", self.now().as_millis());
        }
    }

    pub fn add_to_pool(&mut self, node: usize, transaction: &[u8]) {
        self.state(node).pool.push(transaction.to_vec());
        self.drive(node, Driver::pool_changed);
    }

    /// Puts a new transaction in one node's pool.
    pub fn submit(&mut self, node: usize) -> Vec<u8> {
        self.submitted += 1;
        let transaction = self.submitted.to_le_bytes().to_vec();
        self.add_to_pool(node, &transaction);
        transaction
    }

    /// Puts a new transaction of this start and length in one node's pool, and gossips it to its peers.
    pub fn gossip(&mut self, node: usize, start: &[u8], length: usize) -> Vec<u8> {
        self.submitted += 1;
        let mut transaction = [start, &self.submitted.to_le_bytes()].concat();
        transaction.resize(length.max(transaction.len()), 0);
        self.add_to_pool(node, &transaction);
        self.gossiping.insert(node);
        let transactions = vec![transaction.clone()].try_into().unwrap();
        let gossip = Message::Offer { height: 0, transactions };
        for peer in self.peers_of(node) {
            self.post(self.now(), node, peer, gossip.clone());
        }
        transaction
    }

    pub fn is_final(&self, transaction: &Vec<u8>) -> bool {
        self.bodies().any(|body| body.transactions.contains(transaction))
    }

    /// Submits a transaction, and returns how long it takes to be final at the same node.
    #[track_caller]
    pub fn transact(&mut self, node: usize) -> Duration {
        let transaction = self.submit(node);
        self.run_until(|simulator| !simulator.state(node).pool.contains(&transaction))
    }

    pub fn deliver(&mut self, from: usize, to: usize, bytes: &[u8]) {
        let pooled = self.state(to).pool.len();
        self.try_drive(to, |driver| driver.receive(from, bytes));
        // A real pool announces what an offer brings.
        if self.state(to).pool.len() > pooled {
            self.drive(to, Driver::pool_changed);
        }
    }

    pub fn run_for(&mut self, span: Duration) {
        let end = self.now() + span;
        while self.step(end) {}
    }

    #[track_caller]
    pub fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) -> Duration {
        let start = self.now();
        while !is_done(self) {
            assert!(self.step(start + self.patience), "stalled; faults: {:?}", self.faults);
            if self.has_block_sync {
                self.sync_those_far_behind();
            }
        }
        self.now() - start
    }

    /// Runs until every running node has every decided block.
    #[track_caller]
    pub fn settle(&mut self) -> Duration {
        self.run_until(|simulator| {
            let mut running = (0..simulator.machines.len()).filter(|&n| simulator.is_running(n));
            !simulator.decided.is_empty()
                && running.all(|node| simulator.height(node) == simulator.decided.len())
        })
    }

    /// Runs the next event, unless it comes after `end`.
    fn step(&mut self, end: Duration) -> bool {
        let drivers = self.drivers.iter().enumerate();
        let ticks = drivers.filter_map(|(node, driver)| {
            let deadline = driver.as_ref()?.deadline();
            Some((deadline.max(self.state(node).busy_until), Some(node)))
        });
        let arrival = self.in_flight.keys().next().map(|(time, _)| (*time, None));
        let Some((time, ticking)) = ticks.chain(arrival).min().filter(|(time, _)| *time <= end)
        else {
            self.now.set(end);
            return false;
        };
        self.now.set(self.now().max(time));
        match ticking {
            Some(node) => self.try_drive(node, Driver::tick),
            None => {
                let ((_, number), (from, to, bytes)) = self.in_flight.pop_first().unwrap();
                let busy_until = self.state(to).busy_until;
                match busy_until > self.now() {
                    true => drop(self.in_flight.insert((busy_until, number), (from, to, bytes))),
                    false => self.deliver(from, to, &bytes),
                }
            }
        }
        true
    }

    fn peers_of(&self, node: usize) -> Vec<usize> {
        let is_linked = |peer: usize| {
            let is_down = self.partition.1 && self.is_cut(node, peer);
            !is_down && !self.unlinked.contains(&(node.min(peer), node.max(peer)))
        };
        (0..self.drivers.len())
            .filter(|&n| n != node && self.is_running(n) && is_linked(n))
            .collect()
    }

    fn is_cut(&self, from: usize, to: usize) -> bool {
        let (side, _) = &self.partition;
        side.contains(&from) != side.contains(&to)
            && ![from, to].iter().any(|node| self.liars.contains_key(node))
    }

    fn drive(&mut self, node: usize, event: impl FnOnce(&mut Driver<Machine, Memory>)) {
        self.try_drive(node, |driver| {
            event(driver);
            Ok(())
        });
    }

    fn try_drive(
        &mut self,
        node: usize,
        event: impl FnOnce(&mut Driver<Machine, Memory>) -> Result<(), Error>,
    ) {
        let height = self.height(node);
        let Some(outcome) = self.drivers[node].as_mut().map(event) else { return };

        self.record_commits(node, height);
        let outbox = std::mem::take(&mut self.state(node).outbox);
        outbox.into_iter().for_each(|(at, to, message)| self.post(at, node, to, message));
        if let Err(fault) = outcome {
            self.faults.insert(node, fault);
            self.crash(node);
        }
    }

    /// Checks and keeps the blocks that a node has committed since it had `height`.
    fn record_commits(&mut self, node: usize, height: usize) {
        let committed = self.state(node).chain[height..].to_vec();
        for (index, decision) in (height..).zip(committed) {
            self.trace(format_args!("{node} commits {} as {}", decision.block.hash, index + 1));
            self.note_hindered(node, index as BlockNumber + 2);
            match self.decided.get(index) {
                Some(first) => assert_eq!(first.block, decision.block, "two blocks at a height"),
                None => {
                    self.decided.push(decision);
                    self.decided_at.push(self.machines[node].elapsed());
                }
            }
        }
    }

    /// The last round in which an honest validator has spoken at this height.
    pub fn reached_round(&self, height: BlockNumber) -> u32 {
        let newest_first = self.said.keys().rev().skip_while(|(at, _)| *at > height);
        let slots = newest_first.take_while(|(at, _)| *at == height);
        slots.filter_map(|(_, slot)| Some(slot.step?.0)).max().unwrap_or(0)
    }

    fn note_hindered(&mut self, node: usize, height: BlockNumber) {
        let is_member = seat(node, self.machines[0].set_at(height)).is_some();
        if is_member && !self.liars.contains_key(&node) {
            self.last_hindered_round.insert(height, self.reached_round(height));
        }
    }

    fn note_gossiping(&mut self, height: BlockNumber) {
        let (now, free_at) = (self.now(), &self.uplink_free_at);
        self.gossiping.retain(|node| free_at.get(node).is_some_and(|at| *at > now));
        self.gossiping.clone().into_iter().for_each(|node| self.note_hindered(node, height));
    }

    fn post(&mut self, at: Duration, from: usize, to: usize, message: Message) {
        if let Message::Signed(signed) = &message {
            self.witness(at, from, signed);
        }
        for message in self.distort(from, to, message) {
            if !self.is_cut(from, to) && !self.rng.gen_bool(self.loss) {
                self.transmit(at, from, to, &message);
            }
        }
    }

    fn witness(&mut self, at: Duration, from: usize, signed: &Signed) {
        let author = self.machines[from].author_of(signed);
        if signed.slot().step.is_none() || self.liars.contains_key(&author) {
            return;
        }
        if let Some(first) = self.said.get(&(signed.height, signed.slot())) {
            let is_same = first.signature == signed.signature;
            assert!(is_same, "an honest validator signed twice: {first:?} and {signed:?}");
            return;
        }
        if self.is_traced {
            let statement = format!("{:?}", signed.statement);
            self.trace(format_args!("{author} says of {}: {statement:.160}", signed.height));
        }
        self.said.insert((signed.height, signed.slot()), signed.clone());
        if signed.slot().vote_round().is_some() {
            self.note_gossiping(signed.height);
            for (liar, to, answer) in self.answers(author, signed) {
                self.transmit(at, liar, to, &Message::Signed(answer));
            }
        }
    }

    fn transmit(&mut self, at: Duration, from: usize, to: usize, message: &Message) {
        let bytes = message.to_bytes();
        self.messages_sent += 1;
        self.bytes_sent += bytes.len();
        let mut sent = at;
        if let Some(rate) = self.kilobits_per_second {
            let time_for = |bytes: u64| Duration::from_micros(bytes * 8_000 / rate);
            let free_at = self.uplink_free_at.entry(from).or_default();
            sent = at.max(*free_at) + time_for(bytes.len() as u64);
            if sent > at + time_for(BACKLOG_BYTES) {
                return;
            }
            *free_at = sent;
            if self.is_traced && bytes.len() > 10_000 {
                let (length, start) = (bytes.len(), format!("{message:?}"));
                self.trace(format_args!(
                    "{length} bytes go from {from} to {to} by {sent:.1?}: {start:.90}"
                ));
            }
        }
        if !(self.drops)(to, message) {
            let arrival = sent + ms(self.rng.gen_range(self.delay_ms.clone()));
            self.in_flight.insert((arrival, self.messages_sent), (from, to, bytes));
        }
    }
}
