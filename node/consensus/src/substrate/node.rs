//! A Substrate node as the driver's host.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use codec::DecodeLimit;
use ed25519_zebra::SigningKey;
use sc_block_builder::BlockBuilderBuilder;
use sc_consensus::ImportResult;
use sc_keystore::LocalKeystore;
use sc_network::PeerId;
use sc_network_sync::SyncingService;
use sc_transaction_pool_api::TransactionPool;
use sp_consensus::{BlockOrigin, SyncOracle};
use sp_runtime::traits::Header;
use tokio::sync::mpsc;
use tokoin_protocol::{
    finality::{Equivocation, Validator, ValidatorKey, ValidatorSet, FIRST_RULES},
    status::Status,
    storage, BlockNumber, Version,
};

use super::{
    chain::{self, text, Executed},
    clock::Clock,
    keys::Keys,
    metrics::Metrics,
    outbox::Outbox,
    screening,
    transactions::{Transactions, RECENT_BLOCKS},
    ChainBlock, ChainClient, MAX_DEPTH,
};
use crate::{
    message::{Block, Decision, Transaction, MAX_BLOCK_BYTES},
    Host, Notice, Room, Scheme, Stage, Tip, LOG_TARGET,
};

/// How many executed blocks keep their changes. An older one that is decided runs again.
const EXECUTED_KEPT: usize = 4;
/// The timestamp.
const INHERENTS: usize = 1;

pub struct Node<B: ChainBlock, C, P: TransactionPool + ?Sized> {
    pub outboxes: HashMap<PeerId, Outbox>,
    pub transactions: Transactions<B, P>,
    clock: Clock,
    pub metrics: Option<Metrics>,
    pub restarts: Vec<BlockNumber>,
    offences: mpsc::Sender<(ValidatorKey, Equivocation)>,
    client: Arc<C>,
    sync: Arc<SyncingService<B>>,
    keys: Keys,
    started: Instant,
    tip: Option<Tip>,
    /// The tip's timestamp, and when the tip came, unless it was there at the start.
    tip_time: Duration,
    tip_came: Option<Instant>,
    /// Children of the tip, newest first.
    executed: VecDeque<(Block, Executed<B>)>,
}

impl<B, C, P> Node<B, C, P>
where
    B: ChainBlock,
    C: ChainClient<B>,
    P: TransactionPool<Block = B> + ?Sized + 'static,
{
    pub fn new(
        client: Arc<C>,
        transactions: Transactions<B, P>,
        clock: Clock,
        sync: Arc<SyncingService<B>>,
        keystore: Option<Arc<LocalKeystore>>,
        offences: mpsc::Sender<(ValidatorKey, Equivocation)>,
        metrics: Option<Metrics>,
    ) -> Self {
        Node {
            outboxes: HashMap::new(),
            transactions,
            clock,
            metrics,
            restarts: Vec::new(),
            offences,
            client,
            sync,
            keys: Keys::new(keystore),
            started: Instant::now(),
            tip: None,
            tip_time: Duration::ZERO,
            tip_came: None,
            executed: VecDeque::new(),
        }
    }

    pub fn status(&self, validators: Vec<(Validator, bool)>) -> Status {
        let now = self.clock.now();
        let since_start = || self.elapsed().max(now.saturating_sub(self.tip_time));
        Status {
            version: Version,
            height: self.tip.as_ref().map_or(0, |tip| tip.height),
            time: chain::millis(self.tip_time),
            now: chain::millis(now),
            waited: chain::millis(self.tip_came.map_or_else(since_start, |came| came.elapsed())),
            clock_jump: self.clock.jump(),
            is_syncing: self.sync.is_major_syncing(),
            peers: self.outboxes.len().try_into().unwrap_or(u32::MAX),
            rules: self.tip.as_ref().map_or(FIRST_RULES, |tip| tip.rules),
            validators,
        }
    }

    /// Lets the clock follow a jump that the tip bears out, and keeps it for the next start.
    pub fn check_clock(&mut self) {
        if !self.sync.is_major_syncing() {
            self.clock.compare(self.tip_time);
        }
        self.clock.save();
    }

    /// Takes `block`'s changes from the cache, or executes it.
    fn take_executed(&mut self, parent: &Tip, block: &Block) -> Result<Executed<B>, String> {
        self.check_is_no_restart(parent)?;
        let cached = self.executed.iter().position(|(known, _)| known == block);
        if let Some((_, executed)) = cached.and_then(|index| self.executed.remove(index)) {
            return Ok(executed);
        }
        if block.bytes.len() > MAX_BLOCK_BYTES {
            return Err(format!("it is larger than {MAX_BLOCK_BYTES} bytes"));
        }
        let decoded = B::decode_all_with_depth_limit(MAX_DEPTH, &mut block.bytes.as_slice())
            .map_err(|_| "it cannot be decoded")?;
        let header = decoded.header();
        if header.hash() != block.hash {
            return Err("it does not have the hash that it claims".into());
        }
        if *header.parent_hash() != parent.hash
            || header.number().checked_sub(1) != Some(parent.height)
        {
            return Err(format!("it is not a child of block {}", parent.height));
        }
        screening::check_digest(header.digest())?;
        screening::check_body(header.extrinsics_root(), decoded.extrinsics())?;
        let executed = chain::execute(&*self.client, decoded)?;
        chain::check_inherents(&*self.client, &executed)?;
        Ok(executed)
    }

    /// A peer with the old chain spec may have a certified block where the new one has a restart.
    fn check_is_no_restart(&self, parent: &Tip) -> Result<(), String> {
        match self.restarts.contains(&parent.height.saturating_add(1)) {
            true => Err("the chain spec restarts the chain there".into()),
            false => Ok(()),
        }
    }

    fn keep(&mut self, block: Block, executed: Executed<B>) {
        self.executed.push_front((block, executed));
        self.executed.truncate(EXECUTED_KEPT);
    }

    fn body(&self, height: BlockNumber) -> Option<Vec<B::Extrinsic>> {
        self.client.block_body(self.client.hash(height).ok()??).ok()?
    }
}

impl<B, C, P> Host for Node<B, C, P>
where
    B: ChainBlock,
    C: ChainClient<B>,
    P: TransactionPool<Block = B> + ?Sized + 'static,
{
    type Peer = PeerId;

    fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn unix_time(&self) -> Duration {
        self.clock.now()
    }

    fn machine_time(&self) -> Duration {
        chain::unix_time()
    }

    fn accept_machine_time(&mut self) {
        self.clock.accept();
    }

    fn send(&mut self, peer: PeerId, message: Vec<u8>) {
        if self.outboxes.get(&peer).is_some_and(|outbox| !outbox.send(message)) {
            log::debug!(target: LOG_TARGET, "dropped a message to {peer}: too many wait");
        }
    }

    fn notice(&mut self, notice: Notice) {
        if let Some(metrics) = &self.metrics {
            metrics.count(&notice);
        }
        if let Notice::SignedTwice { offender, proof } = notice {
            let _ = self.offences.try_send((offender, *proof));
        }
    }

    fn spent(&self, stage: Stage, since: Duration) {
        if let Some(metrics) = &self.metrics {
            metrics.spend(stage, self.elapsed().saturating_sub(since));
        }
    }

    fn scheme(&self) -> Scheme {
        Scheme::ED25519
    }

    fn signing_key(&mut self, validators: &ValidatorSet) -> Option<SigningKey> {
        self.keys.key_in(validators)
    }

    fn tip(&mut self) -> Result<Tip, String> {
        let info = self.client.info();
        let (height, hash) = (info.finalized_number, info.finalized_hash);
        let last_seen = match &self.tip {
            Some(tip) if tip.hash == hash => return Ok(tip.clone()),
            Some(tip) => tip.height.max(height.saturating_sub(RECENT_BLOCKS)),
            None => height,
        };
        // Read the validators before the slow part: a sync that goes on meanwhile prunes this state
        // within moments.
        let validators = chain::validators_after(&*self.client, hash)?;
        let rules = chain::read(&*self.client, hash, &storage::rules())?.unwrap_or(FIRST_RULES);
        let time = chain::read(&*self.client, hash, &storage::now())?.unwrap_or(0);
        self.tip_time = Duration::from_millis(time);
        self.tip_came = self.tip.is_some().then(Instant::now);
        let mut has_transactions = false;
        for new in (last_seen..height).map(|before| before + 1) {
            let body = self.body(new).unwrap_or_default();
            has_transactions |= body.len() > INHERENTS;
            self.transactions.note_block(&body);
        }
        self.executed.clear();
        Ok(self.tip.insert(Tip { height, hash, has_transactions, validators, rules }).clone())
    }

    fn build(
        &mut self,
        parent: &Tip,
        handed: &[&Transaction],
        room: &mut Room,
    ) -> Result<Block, String> {
        self.check_is_no_restart(parent)?;
        let client = self.client.clone();
        let mut builder = BlockBuilderBuilder::new(&*client)
            .on_parent_block(parent.hash)
            .with_parent_block_number(parent.height)
            .build()
            .map_err(text)?;
        // The time is read only now, as the first call above may have compiled the runtime.
        let inherents = builder.create_inherents(chain::inherent_data(self.clock.now())?);
        for inherent in inherents.map_err(text)? {
            builder.push(inherent).map_err(text)?;
        }
        if builder.extrinsic_inclusion_mode() == sp_runtime::ExtrinsicInclusionMode::AllExtrinsics {
            self.transactions.fill(&mut builder, handed, room);
        }
        let (built, changes) = builder.build().map_err(text)?.into_inner();
        let block = Block { hash: built.hash(), bytes: built.encode() };
        self.keep(block.clone(), Executed::new(built, changes)?);
        Ok(block)
    }

    fn execute(&mut self, parent: &Tip, block: &Block) -> Result<Duration, String> {
        let executed = self.take_executed(parent, block)?;
        let time = executed.time;
        self.keep(block.clone(), executed);
        Ok(time)
    }

    fn commit(&mut self, parent: &Tip, decision: &Decision) -> Result<(), String> {
        let Decision { block, certificate } = decision;
        // Block sync may have been quicker. If it is still writing, the import below waits for it.
        if self.client.info().finalized_number > parent.height {
            let known = self.client.hash(parent.height + 1).map_err(text)?;
            let is_same = known == Some(block.hash);
            return is_same.then_some(()).ok_or_else(|| "another block is final there".into());
        }
        // With this origin the client notifies its subscribers, and the service announces the block.
        let origin = BlockOrigin::ConsensusBroadcast;
        let import = self.take_executed(parent, block)?.into_final(origin, certificate);
        // Block on it. The client's import is async in name only.
        match futures::executor::block_on(self.client.import_block(import)).map_err(text)? {
            ImportResult::Imported(_) | ImportResult::AlreadyInChain => Ok(()),
            refusal => Err(format!("the database answered {refusal:?}")),
        }
    }

    fn decision(&self, height: BlockNumber) -> Option<Decision> {
        let hash = self.client.hash(height).ok()??;
        let stored = self.client.block(hash).ok()??;
        // Nobody signs a restart block, so it travels by block sync alone.
        let certificate = chain::certificate_in(stored.justifications)
            .filter(|certificate| !certificate.precommits.is_empty())?;
        Some(Decision { block: Block { hash, bytes: stored.block.encode() }, certificate })
    }

    fn ready(&mut self) -> impl Iterator<Item = Transaction> {
        // Offer no transactions during a major sync. A node that is far behind would ask for blocks
        // that were decided long ago.
        let is_current = !self.sync.is_major_syncing();
        is_current.then(|| self.transactions.ready()).into_iter().flatten()
    }

    fn submit(&mut self, transactions: Vec<Transaction>) {
        self.transactions.offer(transactions);
    }

    fn evict(&mut self, transaction: &Transaction) {
        self.transactions.evict(transaction);
    }
}
