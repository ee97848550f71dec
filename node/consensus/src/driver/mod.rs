//! One node's consensus, height after height.
//!
//! The methods here take events. Whoever calls them calls [`Driver::tick`] by [`Driver::deadline`].

mod absence;
mod gossip;
mod voting;

use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

use tokoin_protocol::{finality::ValidatorKey, BlockNumber};

use crate::{
    demand::{Demand, Head},
    message::Decision,
    peers::Peers,
    repeats::Repeats,
    room::Capacity,
    statement_store::StatementStore,
    timing::{status_period, HEARTBEAT, OFFER_DELAY, OFFER_PERIOD, STATUS_BEHIND, STATUS_IDLE},
    voter::{Seat, Voter},
    wal::{Disk, Entry, Log},
    Committee, Error, Host, Notice, Stage, Tip, LOG_TARGET,
};

/// Of the blocks that came by block sync, the log takes at most the newest this many,
const SYNCED_BLOCKS: usize = 1024;
/// and ends with the one that passes this size.
const SYNCED_BYTES: usize = 8 << 20;

/// The protocol of one node. After an error it must be dropped.
pub struct Driver<H: Host, D> {
    host: H,
    log: Log<D>,
    peers: Peers<H::Peer>,
    repeats: Repeats<H::Peer>,
    demand: Demand,
    /// The first of the ready transactions that fit a wake, and of those that do not.
    heads: [Head; 2],
    capacity: Capacity,
    tip: Tip,
    /// The statements about the block after the tip.
    store: StatementStore,
    /// Those about the block after that, from peers that decided sooner.
    next_store: StatementStore,
    /// Those of the height before. A late one shows that its author is there, or that it lies.
    last_store: Option<StatementStore>,
    absent: BTreeSet<ValidatorKey>,
    tardy: BTreeSet<ValidatorKey>,
    /// When each validator's newest statement came.
    heard_at: BTreeMap<ValidatorKey, Duration>,
    /// The length of a bulky transaction that round 0's proposal may be carrying.
    awaited_bytes: usize,
    /// This height's proposers whose clocks agree with the machine's, and not with the node's.
    with_machine_time: BTreeSet<u16>,
    /// `None` on a node that does not vote at this height.
    seat: Option<Seat>,
    /// `None` until there is a reason for a block.
    voter: Option<Voter>,
    started_at: Option<Duration>,
    /// Something has changed that `tick` has not seen.
    is_stirred: bool,
    /// The validators that this node hears have changed since its last status.
    has_new_neighbours: bool,
    heartbeat_at: Duration,
    status_at: Duration,
    offer_at: Duration,
}

impl<H: Host, D: Disk> Driver<H, D> {
    /// Takes up where the chain and the log left off.
    pub fn new(mut host: H, log: Log<D>) -> Result<Self, Error> {
        let tip = host.tip().map_err(Error::Chain)?;
        let store = |ahead| store_after(&tip, ahead, &host, &log);
        let (store, next_store, now) = (store(1)?, store(2)?, host.elapsed());
        let mut driver = Driver {
            host,
            log,
            peers: Peers::new(),
            repeats: Repeats::new(),
            demand: Demand::default(),
            heads: Default::default(),
            capacity: Capacity::new(),
            tip,
            store,
            next_store,
            last_store: None,
            absent: BTreeSet::new(),
            tardy: BTreeSet::new(),
            heard_at: BTreeMap::new(),
            awaited_bytes: 0,
            with_machine_time: BTreeSet::new(),
            started_at: None,
            seat: None,
            voter: None,
            is_stirred: true,
            has_new_neighbours: false,
            heartbeat_at: now,
            status_at: now,
            offer_at: now + OFFER_PERIOD,
        };
        driver.begin_height();
        while driver.restore()? {}
        if driver.height() < driver.log.height() {
            log::warn!(
                target: LOG_TARGET,
                "the chain ends at block {} but the consensus log has reached block {}; not voting until peers supply the rest",
                driver.tip.height,
                driver.log.height(),
            );
        }
        Ok(driver)
    }

    pub fn host(&self) -> &H {
        &self.host
    }

    pub fn host_mut(&mut self) -> &mut H {
        &mut self.host
    }

    /// The set and the height being decided.
    pub fn committee(&self) -> &Committee {
        &self.store.committee
    }

    pub fn round(&self) -> u32 {
        self.voter.as_ref().map_or(self.store.round(), Voter::round)
    }

    pub fn is_voting(&self) -> bool {
        self.seat.is_some()
    }

    /// The pool may have new ready transactions.
    pub fn pool_changed(&mut self) {
        if self.seat.is_none() {
            self.offer_at = self.offer_at.min(self.host.elapsed() + OFFER_DELAY);
        }
        self.is_stirred = true;
    }

    /// The chain may have grown by other means, such as block sync.
    pub fn chain_grew(&mut self) -> Result<(), Error> {
        if self.follow_tip()? && self.seat.is_some() {
            self.send_status_within(STATUS_BEHIND);
        }
        Ok(())
    }

    /// When [`Self::tick`] next has work, by [`Host::elapsed`].
    pub fn deadline(&self) -> Duration {
        let own = match (&self.seat, &self.voter) {
            _ if self.is_stirred => Some(Duration::ZERO),
            (_, Some(voter)) => self.next_timeout(voter).map(|(time, _)| time),
            (Some(_), None) => Some(self.heartbeat_at),
            (None, None) => Some(self.offer_at),
        };
        own.map_or(self.status_at, |own| own.min(self.status_at))
    }

    /// Acts on the events so far and on the time. Commits at most one block.
    pub fn tick(&mut self) -> Result<(), Error> {
        // A timeout counts from here: executing a block below must not run out the next one.
        let now = self.host.elapsed();
        if now < self.deadline() {
            return Ok(());
        }
        self.is_stirred = false;
        if !self.restore()? {
            self.vote(now)?;
        }
        if now >= self.status_at {
            self.send_status(self.peers.all());
            self.has_new_neighbours = false;
            let is_busy = self.voter.is_some() || !self.store.statements().is_empty();
            self.status_at =
                now + if is_busy { status_period(self.store.round()) } else { STATUS_IDLE };
        }
        if now >= self.offer_at {
            self.offer();
            self.offer_at = now + OFFER_PERIOD;
            self.repeats.forget_old(now);
            if self.seat.is_none() {
                // Look for the key now. The chain may be waiting for this very key, so the next
                // height may never come.
                self.take_seat();
            }
        }
        self.pass_on_polka();
        self.report_offences();
        Ok(())
    }

    /// The height being decided.
    fn height(&self) -> BlockNumber {
        self.store.committee.height
    }

    /// Those in the next store wait for their height, before which the chain would refuse them.
    fn report_offences(&mut self) {
        let stores = self.last_store.iter_mut().chain([&mut self.store]);
        stores
            .flat_map(StatementStore::take_offences)
            .for_each(|offence| self.host.notice(offence));
    }

    fn send_status_within(&mut self, delay: Duration) {
        self.status_at = self.status_at.min(self.host.elapsed() + delay);
    }

    /// Logs `entries` at this height. That bars voting at any lower one, so the same write takes
    /// the blocks below that the log lacks: the database may yet lose them, and so may every peer.
    fn record(&mut self, mut entries: Vec<Entry>) -> Result<(), Error> {
        let mut bytes = 0;
        for height in
            (self.log.last_block().saturating_add(1)..self.height()).rev().take(SYNCED_BLOCKS)
        {
            let Some(decision) = self.host.decision(height) else { break };
            bytes += decision.block.bytes.len();
            entries.push(Entry::Synced { height, decision });
            if bytes > SYNCED_BYTES {
                break;
            }
        }
        let started = self.host.elapsed();
        self.log.append(self.height(), &entries).inspect(|()| self.host.spent(Stage::Log, started))
    }

    /// Commits the next block if the log has it and the chain has lost it.
    fn restore(&mut self) -> Result<bool, Error> {
        let Some(decision) = self.log.take_decision(self.height()) else { return Ok(false) };
        log::debug!(target: LOG_TARGET, "restoring block {} from the log", self.height());
        self.commit(&decision).map(|()| true)
    }

    fn commit(&mut self, decision: &Decision) -> Result<(), Error> {
        let (height, round) = (self.height(), decision.certificate.round);
        let started = self.host.elapsed();
        self.host.commit(&self.tip, decision).map_err(|reason| Error::Commit { height, reason })?;
        self.host.spent(Stage::Commit, started);
        log::debug!(target: LOG_TARGET, "committed block {height} of round {round}");
        if let Some(started_at) = self.started_at {
            let took = self.host.elapsed().saturating_sub(started_at);
            self.capacity.measure(&decision.block, took);
            self.host.notice(Notice::Decided { round, took });
        }
        if !self.follow_tip()? {
            return Err(Error::Commit { height, reason: "the chain did not grow".into() });
        }
        Ok(())
    }

    /// Moves to the height after the chain's tip, and says whether that is a new one.
    fn follow_tip(&mut self) -> Result<bool, Error> {
        let tip = self.host.tip().map_err(Error::Chain)?;
        if tip.height <= self.tip.height {
            return Ok(false);
        }
        let store = |ahead| store_after(&tip, ahead, &self.host, &self.log);
        let (fresh, next) = (store(1)?, store(2)?);
        let early = std::mem::replace(&mut self.next_store, next);
        let is_same_set = (&tip.validators, tip.rules) == (&self.tip.validators, self.tip.rules);
        let is_early_good = is_same_set && early.committee.height == fresh.committee.height;
        let last = std::mem::replace(&mut self.store, if is_early_good { early } else { fresh });
        if let Some(closed) = self.last_store.replace(last) {
            closed.silent().for_each(|validator| self.host.notice(Notice::Missed(validator)));
        }
        self.demand.settle(tip.has_transactions);
        // Past several blocks at once, there is no telling whose was the first.
        let decided = (tip.height == self.tip.height + 1).then_some(tip.hash);
        if let Some(late) = self.capacity.settle(decided, self.host.elapsed()) {
            log::warn!(
                target: LOG_TARGET,
                "dropping a transaction of {} bytes: its blocks do not reach the others in time",
                late.len(),
            );
            self.host.evict(&late);
        }
        self.tip = tip;
        self.begin_height();
        if !is_same_set {
            self.absent.clear();
            self.tardy.clear();
            self.heard_at.retain(|key, _| self.store.committee.index_of(key).is_some());
            // What the new set has said so far could not be checked, and was dropped.
            self.send_status_within(Duration::ZERO);
        }
        Ok(true)
    }

    fn begin_height(&mut self) {
        let now = self.host.elapsed();
        (self.voter, self.started_at, self.awaited_bytes) = (None, None, 0);
        self.with_machine_time.clear();
        self.is_stirred = true;
        // Genesis has no timestamp, so block 1 comes at once.
        self.heartbeat_at = if self.tip.height == 0 { now } else { now + HEARTBEAT };
        if !self.has_new_neighbours {
            self.status_at = now + STATUS_IDLE;
        }
        self.take_seat();
    }

    fn take_seat(&mut self) {
        let committee = &self.store.committee;
        // Sign nothing there. Below the log's height its record of what was signed may be gone.
        let key = self.host.signing_key(&committee.set);
        self.seat = key.filter(|_| committee.height >= self.log.height()).and_then(|key| {
            let index = committee.index_of(&key.verification_key().into())?;
            Some(Seat { index, key })
        });
        self.is_stirred |= self.seat.is_some();
    }
}

/// An empty store for the block `ahead` after `tip`, if the set stays as it is.
fn store_after<D: Disk>(
    tip: &Tip,
    ahead: BlockNumber,
    host: &impl Host,
    log: &Log<D>,
) -> Result<StatementStore, Error> {
    let height = tip.height.saturating_add(ahead);
    let set = tip.validators.clone();
    Committee::new(host.scheme(), log.genesis(), set, tip.rules, height).map(StatementStore::new)
}
