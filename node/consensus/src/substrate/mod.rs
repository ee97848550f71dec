//! Joins the driver to a Substrate node's client, pool, network and keystore.

pub mod backlog;
mod chain;
mod clock;
mod health;
mod import;
mod keys;
mod metrics;
mod network;
mod node;
pub mod outbox;
pub mod restart;
pub mod screening;
mod transactions;

use std::{
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use futures::{future::Fuse, stream::FuturesUnordered, FutureExt, StreamExt};
use sc_client_api::{BlockBackend, BlockchainEvents, HeaderBackend};
use sc_consensus::BlockImport;
use sc_keystore::LocalKeystore;
use sc_network::{service::traits::NetworkService, NotificationService, PeerId};
use sc_network_sync::SyncingService;
use sc_transaction_pool_api::TransactionPool;
use sp_api::{CallApiAt, ProvideRuntimeApi};
use sp_block_builder::BlockBuilder;
use sp_runtime::traits::{Block as BlockT, Header};
use substrate_prometheus_endpoint::Registry;
use tokio::sync::{mpsc, watch};
use tokoin_protocol::{
    finality::{Equivocation, ValidatorKey},
    status::Status,
    BlockNumber, Hash,
};

use self::{
    backlog::Backlog, clock::Clock, health::Health, metrics::Metrics, network::Event, node::Node,
    outbox::Outbox, transactions::Transactions,
};
pub use self::{import::import_queue, network::notification_protocol};
use crate::{
    timing::READ_BUDGET,
    wal::{Directory, Log, SEGMENT_BYTES},
    Appraisal, Driver, Error, Host,
};

/// The most batches of offered transactions that the pool checks at once.
const MAX_SUBMISSIONS: usize = 16;
/// How deeply a transaction may nest, as in FRAME.
const MAX_DEPTH: u32 = 256;

/// A block with the protocol's hash and number.
pub trait ChainBlock: BlockT<Hash = Hash, Header: Header<Number = BlockNumber>> {}

impl<B: BlockT<Hash = Hash, Header: Header<Number = BlockNumber>>> ChainBlock for B {}

/// What consensus needs of a client; a full client has it all.
pub trait ChainClient<B: ChainBlock>:
    ProvideRuntimeApi<B, Api: BlockBuilder<B>>
    + CallApiAt<B>
    + HeaderBackend<B>
    + BlockBackend<B>
    + BlockchainEvents<B>
    + BlockImport<B, Error = sp_consensus::Error>
    + 'static
{
}

impl<B: ChainBlock, C> ChainClient<B> for C where
    C: ProvideRuntimeApi<B, Api: BlockBuilder<B>>
        + CallApiAt<B>
        + HeaderBackend<B>
        + BlockBackend<B>
        + BlockchainEvents<B>
        + BlockImport<B, Error = sp_consensus::Error>
        + 'static
{
}

/// Tells what is known of a transaction without running it.
pub type Appraise<B> = Box<dyn Fn(&<B as BlockT>::Extrinsic) -> Appraisal + Send + Sync>;

/// The parts of a node that [`run`] works with.
pub struct Params<B: ChainBlock, C, P: ?Sized> {
    pub client: Arc<C>,
    pub pool: Arc<P>,
    /// From `sc_service::build_network`, as is `sync`.
    pub network: Arc<dyn NetworkService>,
    pub sync: Arc<SyncingService<B>>,
    /// From [`notification_protocol`].
    pub notifications: Box<dyn NotificationService>,
    /// `KeystoreContainer::local_keystore` on a validator. With `None` the node never votes.
    pub keystore: Option<Arc<LocalKeystore>>,
    /// Holds the write-ahead log; created if missing. It must outlive the chain database.
    pub log_directory: PathBuf,
    /// The operator's word that the machine's clock is right, whatever it was at the last run.
    pub accepts_clock: bool,
    /// The heights of the chain spec's restarts, at which consensus decides nothing.
    pub restarts: Vec<BlockNumber>,
    pub appraise: Appraise<B>,
    /// Gets the status after each block, and every second.
    pub status: watch::Sender<Option<Status>>,
    /// Takes each validator that is seen to sign twice, with the proof. When it is full they are lost.
    pub offences: mpsc::Sender<(ValidatorKey, Equivocation)>,
    pub prometheus: Option<Registry>,
}

/// Takes part in consensus until the node stops. Every node runs this, voting or not.
///
/// It executes blocks and waits for the disk, so spawn it as an essential *blocking* task.
pub async fn run<B, C, P>(params: Params<B, C, P>) -> Result<(), Error>
where
    B: ChainBlock,
    C: ChainClient<B>,
    P: TransactionPool<Block = B> + ?Sized + 'static,
{
    let Params {
        client,
        pool,
        network,
        sync,
        notifications,
        keystore,
        log_directory,
        accepts_clock,
        restarts,
        appraise,
        status,
        offences,
        prometheus,
    } = params;
    // Listen for every import. The plain import stream is silent during a major sync.
    let mut imports = client.every_import_notification_stream();
    let mut arrivals = pool.import_notification_stream();
    let (sender, mut events) = mpsc::unbounded_channel();
    let inbox = Arc::new(Backlog::<PeerId>::default());
    tokio::spawn(network::listen(notifications, network, sync.clone(), sender, inbox.clone()));

    let genesis = client.info().genesis_hash;
    let log = Log::open(Directory::open(log_directory.clone())?, genesis, SEGMENT_BYTES)?;
    // A restart of the chain is the operators' word too.
    let justifications = client.justifications(client.info().finalized_hash).ok().flatten();
    let is_restart =
        chain::certificate_in(justifications).is_some_and(|it| it.precommits.is_empty());
    let clock = Clock::open(log_directory.join("clock"), accepts_clock || is_restart);
    let metrics = prometheus.as_ref().map(Metrics::register).transpose();
    let metrics = metrics.map_err(|error| Error::Metrics(error.to_string()))?;
    let transactions = Transactions::new(pool.clone(), appraise);
    let mut node =
        Node::new(client.clone(), transactions, clock, sync, keystore, offences, metrics);
    node.restarts = restarts;
    let mut driver = Driver::new(node, log)?;
    let mut pool_maintained = Fuse::terminated();
    let mut submissions = FuturesUnordered::new();
    let (mut health, mut report_at, mut reported) = (Health::new(status), Duration::ZERO, 0);

    loop {
        let wait = driver.deadline().min(report_at).saturating_sub(driver.host().elapsed());
        tokio::select! {
            Some(_) = imports.next() => {
                while let Some(Some(_)) = imports.next().now_or_never() {}
                driver.chain_grew()?;
                pool_maintained = pool.ready_at(client.info().best_hash).map(drop).boxed().fuse();
            }
            Some(_) = arrivals.next() => {
                while let Some(Some(_)) = arrivals.next().now_or_never() {}
                driver.pool_changed();
            }
            // Maintenance makes waiting transactions ready without a notification.
            () = &mut pool_maintained => driver.pool_changed(),
            Some(()) = submissions.next() => {}
            event = events.recv() => match event {
                Some(event) => handle(&mut driver, event),
                None => return Ok(()),
            },
            () = inbox.filled() => {}
            () = pause(wait) => {}
        }

        // What has arrived goes before any timeout: a busy node must not blame the proposer.
        let started = Instant::now();
        while let Some((peer, bytes)) = inbox.pop() {
            // Take the waiting events first. The driver must know of a connection before its first
            // message.
            while let Ok(event) = events.try_recv() {
                handle(&mut driver, event);
            }
            driver.receive(peer, &bytes)?;
            if started.elapsed() >= READ_BUDGET {
                break;
            }
        }
        driver.tick()?;
        if let Some(metrics) = &driver.host().metrics {
            metrics.show(driver.committee(), driver.round(), driver.is_voting());
        }
        let (now, height) = (driver.host().elapsed(), driver.committee().height);
        if now >= report_at || height != reported {
            (report_at, reported) = (now + health::PERIOD, height);
            driver.host_mut().check_clock();
            let status = driver.host().status(driver.attendance().collect());
            driver.host_mut().metrics.iter_mut().for_each(|metrics| metrics.show_status(&status));
            health.report(status, now);
        }

        let transactions = &mut driver.host_mut().transactions;
        transactions.remove_invalid().await;
        let room = MAX_SUBMISSIONS.saturating_sub(submissions.len());
        submissions.extend(transactions.submit_offered(client.info().best_hash).take(room));
    }
}

/// Tokio rounds a sleep up to its next millisecond, even one of no length.
async fn pause(wait: Duration) {
    if wait.is_zero() {
        tokio::task::yield_now().await;
    } else {
        tokio::time::sleep(wait).await;
    }
}

fn handle<B, C, P>(driver: &mut Driver<Node<B, C, P>, Directory>, event: Event)
where
    B: ChainBlock,
    C: ChainClient<B>,
    P: TransactionPool<Block = B> + ?Sized + 'static,
{
    match event {
        Event::Connected(peer, sink) => {
            driver.host_mut().outboxes.insert(peer, Outbox::new(sink));
            driver.connected(peer);
        }
        Event::Disconnected(peer) => {
            driver.host_mut().outboxes.remove(&peer);
            driver.host().metrics.iter().for_each(|metrics| metrics.lost_peers.inc());
            driver.disconnected(peer);
        }
    }
}
