//! One seed: a random consortium, a spell of faults, and then a healed network that must go on.

use std::collections::BTreeMap;

use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tokoin_consensus::{message::Message, timing::CLOCK_TOLERANCE, Error, Notice};
use tokoin_protocol::{finality::ValidatorSet, BlockNumber};

use crate::{
    keys::{key, owner, rotated_key, set_of, GENERATIONS, QUICK},
    liars::{Lie, LIES},
    machine::{EPOCH, HEAVY},
    simulator::*,
};

const STEPS: usize = 30;
/// How far an honest clock may be off.
const CLOCK_ERROR_MS: i64 = 1_000;

/// From this round on, the wait for the last precommits outlasts two status periods. So a lock that
/// one honest validator takes in a round reaches all the others in that round, with its block.
const SETTLED_ROUND: u32 = 8;
/// The longest transaction under the default quota.
const LONGEST_CALL: usize = 150 << 10;

/// A defect for the search to find. All are made outside the driver, which has no such switch.
#[derive(Clone, Copy, PartialEq)]
pub enum Sabotage {
    /// More than half of the weight decides.
    LoweredQuorum,
    /// A restarted node finds its log empty.
    NoLog,
    /// Every polka is lost.
    NoPolkas,
    /// Every round's proposer is drawn by weight.
    FirstRules,
}

/// How often each kind of thing happened.
pub type Tally = BTreeMap<&'static str, usize>;

pub struct Scenario {
    pub net: Simulator,
    pub tally: Tally,
    nodes: usize,
    sabotage: Option<Sabotage>,
}

impl Scenario {
    pub fn new(seed: u64, sabotage: Option<Sabotage>) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let nodes: usize = *[4, 4, 4, 4, 5, 5, 7].choose(&mut rng).unwrap();
        let liars = rng.gen_range(0..nodes).div_ceil(3);
        let has_phantom = sabotage == Some(Sabotage::LoweredQuorum);
        let mut first = 1;
        let sets = (0..rng.gen_range(1..=3)).map(|id| {
            let next = first + rng.gen_range(1..4);
            (std::mem::replace(&mut first, next), draw_set(&mut rng, id, nodes, liars, has_phantom))
        });
        let sets: Vec<(BlockNumber, _)> = sets.collect();

        let mut net = Simulator::new(rng.gen(), nodes, sets);
        net.kilobits_per_second =
            rng.gen_bool(0.1).then(|| *[10_000, 2_000, 500].choose(&mut rng).unwrap());
        if let Some(rate) = net.kilobits_per_second {
            // In each of a height's two turns, a proposer may send the longest block to every peer,
            // and repeats may take as long again.
            let copies = 2 * nodes * (nodes - 1) * 2;
            net.patience += ms((copies * LONGEST_CALL * 8) as u64 / rate);
        }
        match sabotage {
            Some(Sabotage::FirstRules) => net.switch_rules_at(BlockNumber::MAX),
            Some(Sabotage::NoPolkas) => {
                net.drops = Box::new(|_, message| matches!(message, Message::Polka { .. }));
            }
            _ => {}
        }
        net.segment_bytes = *[SEGMENT_BYTES, 1 << 20].choose(&mut rng).unwrap();
        for node in 0..nodes {
            net.machines[node].scheme = QUICK;
            net.state(node).clock_error_ms = rng.gen_range(-CLOCK_ERROR_MS..=CLOCK_ERROR_MS);
        }
        // Among all lies, about one seed in a thousand would show the fault of the first rules.
        let lies =
            if sabotage == Some(Sabotage::FirstRules) { &[Lie::Favouring][..] } else { &LIES };
        (0..liars).for_each(|node| net.corrupt(node, *lies.choose(&mut rng).unwrap()));
        if has_phantom {
            net.corrupt(nodes, Lie::Phantom);
        }
        Scenario { net, tally: Tally::new(), nodes, sabotage }
    }

    /// Panics with the rule that was broken.
    pub fn run(&mut self) {
        self.net.trace(format_args!("liars: {:?}", self.net.liars));
        self.net.trace(format_args!("kbit/s: {:?}", self.net.kilobits_per_second));
        for node in 0..self.nodes {
            if self.net.rng.gen_bool(0.7) {
                self.insert_keys(node);
            }
            self.start(node);
        }
        self.change_weather();
        for _ in 0..STEPS {
            self.disturb();
            let pause = ms(self.net.rng.gen_range(0..300));
            self.net.run_for(pause);
        }
        self.heal();
        self.check();
    }

    fn disturb(&mut self) {
        let net = &mut self.net;
        let node = net.rng.gen_range(0..self.nodes);
        let stopped = (0..self.nodes).find(|&node| !net.is_running(node));
        match (net.rng.gen_range(0..20), stopped) {
            (0..10, Some(stopped)) => self.start(stopped),
            (0 | 10, _) => net.crash(node),
            (1, _) => {
                let (writes, percent) = (net.rng.gen_range(0..4), net.rng.gen_range(0..=100));
                net.machines[node].disk.fail_after(writes, percent);
            }
            (2, _) => {
                // A database loses only what is recent enough for the log to hold.
                let most = if net.segment_bytes == SEGMENT_BYTES { 1 } else { 3 };
                let kept = net.height(node).saturating_sub(net.rng.gen_range(0..=most));
                net.crash(node);
                net.state(node).chain.truncate(kept);
                self.start(node);
            }
            (3, _) => self.sync(node),
            (4, _) => self.insert_keys(node),
            (5 | 11, _) => {
                let side = (0..self.nodes).filter(|_| net.rng.gen()).collect();
                let is_noticed = net.rng.gen();
                net.partition(side, is_noticed);
                self.count("partitions", 1);
            }
            (12, _) => net.partition(Vec::new(), false),
            (13, _) => self.change_weather(),
            (14, _) if net.kilobits_per_second.is_some() => self.burden(node),
            _ => drop(net.submit(node)),
        }
    }

    /// Submits a transaction that is long, slow to run, or both.
    fn burden(&mut self, node: usize) {
        let start = *[HEAVY, b"long"].choose(&mut self.net.rng).unwrap();
        let length = *[0, 20 << 10, LONGEST_CALL].choose(&mut self.net.rng).unwrap();
        self.net.gossip(node, start, length);
        self.count("long or heavy transactions", 1);
    }

    fn change_weather(&mut self) {
        let net = &mut self.net;
        net.loss = *[0.0, 0.0, 0.05, 0.2, 0.4].choose(&mut net.rng).unwrap();
        net.delay_ms = 1..*[3, 10, 40, 150, 400].choose(&mut net.rng).unwrap();
        net.trace(format_args!("loss {}, delay {:?} ms", net.loss, net.delay_ms));
    }

    fn start(&mut self, node: usize) {
        self.check_stop(node);
        if self.sabotage == Some(Sabotage::NoLog) {
            self.net.machines[node].disk.0.borrow_mut().segments.clear();
        }
        self.net.start(node);
    }

    fn sync(&mut self, node: usize) {
        let running = self.honest().into_iter().filter(|&peer| self.net.is_running(peer));
        let best = running.map(|peer| self.net.height(peer)).max();
        self.net.sync_to(node, best.unwrap_or(0));
    }

    fn insert_keys(&mut self, node: usize) {
        let keys = (0..GENERATIONS).map(|generation| rotated_key(node, generation));
        self.net.state(node).keys = keys.collect();
    }

    /// The liars lie on, slow links stay slow, and no running node is restarted.
    fn heal(&mut self) {
        (self.net.loss, self.net.delay_ms) = (0.0, 1..10);
        self.net.partition(Vec::new(), false);
        for node in 0..self.nodes {
            self.net.machines[node].disk.0.borrow_mut().failure = None;
            self.insert_keys(node);
            if !self.net.is_running(node) {
                self.start(node);
            }
        }
        for node in self.honest() {
            // Only a node that is far behind may need block sync.
            if self.net.height(node) + 8 < self.net.decided.len() {
                self.sync(node);
            }
        }
        self.net.has_block_sync = true;
        let honest = self.honest();
        let decided = self.net.decided.len();
        let reached = self.net.reached_round(decided as BlockNumber + 1);
        self.net.last_hindered_round.insert(decided as BlockNumber + 1, reached);
        for _ in 0..2 {
            let node = *honest.choose(&mut self.net.rng).unwrap();
            if self.net.kilobits_per_second.is_some() {
                self.burden(node);
            }
            self.net.transact(node);
        }
        for (height, decision) in (1..).zip(&self.net.decided).skip(decided) {
            // One turn of each validator brings out every lock. In the next an honest one succeeds.
            let turns = 2 * self.net.machines[0].set_at(height).validators.len() as u32;
            let hindered = self.net.last_hindered_round.get(&height).copied().unwrap_or(0);
            let bound = SETTLED_ROUND.max(hindered) + turns;
            let round = decision.certificate.round;
            assert!(round <= bound, "stalled: block {height} took {round} rounds, over {bound}");
        }
        let height = self.net.decided.len();
        self.net.run_until(|net| honest.iter().all(|&node| net.height(node) >= height));
    }

    fn check_stop(&mut self, node: usize) {
        match self.net.faults.get(&node) {
            Some(Error::LogIo { .. }) => self.count("failed writes", 1),
            // Without a log this guard may fire first; the search must find the signatures themselves.
            Some(Error::SecondSignature { .. }) if self.sabotage.is_some() => {}
            Some(fault) => assert!(self.net.liars.contains_key(&node), "{node} stopped: {fault}"),
            None => {}
        }
    }

    fn check(&mut self) {
        let margin = CLOCK_TOLERANCE + ms(CLOCK_ERROR_MS as u64);
        let mut opened = ms(0);
        for (body, &closed) in self.net.bodies().zip(&self.net.decided_at) {
            let window = ms(EPOCH) + opened - margin..=ms(EPOCH) + closed + margin;
            assert!(window.contains(&ms(body.time)), "a misdated block is final: {body:?}");
            opened = closed;
        }
        for node in self.honest() {
            self.check_stop(node);
            let notices = std::mem::take(&mut self.net.state(node).notices);
            for notice in notices {
                let Notice::SignedTwice { offender, .. } = notice else { continue };
                assert!(self.net.liars.contains_key(&owner(&offender)), "an honest one is accused");
                self.count("double signatures noticed", 1);
            }
        }
        let (decided, machine) = (&self.net.decided, &self.net.machines[0]);
        let late = decided.iter().filter(|block| block.certificate.round > 0).count();
        let changes = machine.set_at(decided.len() as BlockNumber).id as usize;
        self.count("blocks", decided.len());
        self.count("blocks of later rounds", late);
        self.count("changes of set", changes);
    }

    fn honest(&self) -> Vec<usize> {
        self.net.honest().collect()
    }

    fn count(&mut self, what: &'static str, times: usize) {
        *self.tally.entry(what).or_default() += times;
    }
}

/// The first `liars` nodes have under a third of the weight, and often only just.
fn draw_set(
    rng: &mut impl Rng,
    id: u32,
    nodes: usize,
    liars: usize,
    phantom: bool,
) -> ValidatorSet {
    let mut members = Vec::new();
    let mut honest = 0;
    // Sometimes one validator is far lighter than the rest.
    let unit = if rng.gen_bool(0.3) { 600 } else { 6 };
    for node in (0..nodes).rev() {
        let weight = match node >= liars {
            true if honest > 0 && rng.gen_bool(0.15) => continue,
            true if honest == 0 && unit > 6 => 6,
            true => unit * rng.gen_range(1..=4),
            false => {
                let most = (honest - 1) / 2 / liars as u32;
                rng.gen_range(1..=2 * most).min(most)
            }
        };
        honest += if node >= liars { weight } else { 0 };
        let generation = if rng.gen_bool(0.3) { id as usize } else { 0 };
        members.push((rotated_key(node, generation), weight));
    }
    if phantom {
        members.push((key(nodes), members.iter().map(|(_, weight)| weight).sum::<u32>() / 2));
    }
    members.shuffle(rng);
    set_of(id, members)
}
