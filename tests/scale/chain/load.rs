//! Transfers that are signed beforehand and sent without waiting for each other.

use std::{
    collections::{BTreeMap, VecDeque},
    sync::Arc,
    time::{Duration, Instant},
};

use jsonrpsee::{
    core::{client::ClientT, ClientError},
    rpc_params,
    ws_client::{WsClient, WsClientBuilder},
};
use serde_json::Value;
use tokio::task::JoinSet;
use tokoin_client::{Call, Client, Signer};
use tokoin_protocol::{storage, AccountId};

use super::{report::Report, stages::Totals, start};
use crate::{crowd, estate::Estate, network::*};

/// How many ready transactions a pool holds by default.
const POOL: usize = 8192;
/// How many transfers a sustained load has, times the validators that share the machine.
const SUSTAINED: usize = 30_000;
/// The most transfers that are sent and not final, under a sustained load.
const WINDOW: usize = 2_000;
/// The most calls that wait for the node's answer.
const IN_FLIGHT: usize = 64;
const BATCH: usize = 400;
const POLL: Duration = Duration::from_millis(20);
/// The indices of `Tokoin.transfer`, which stay as they are.
const TRANSFER: [u8; 2] = [12, 1];

/// Enrols `senders` people, and hands them `count` tokoins. Yields a transfer of each, in rounds
/// of one for each sender.
async fn prepare(client: &Client, senders: usize, count: usize) -> Vec<String> {
    let estate = Estate::register(client).await;
    estate.mint(count).await;
    let people = crowd::enrol(client, 1..=senders).await;
    let accounts = Vec::from_iter(people.iter().map(Signer::account));
    let transfer =
        |index: usize, to: &AccountId| (estate.tokoin(index as u32 + 1), to.clone(), None::<()>);

    let gifts = (0..count).map(|index| (TRANSFER, transfer(index, &accounts[index % senders])));
    for calls in Vec::from_iter(gifts).chunks(BATCH) {
        client.submit(&estate.owner, &Call::new("Utility", "batch_all", calls)).await.unwrap();
    }
    let signed = client.sign_all((0..count).map(|index| {
        let call = Call::new("Tokoin", "transfer", transfer(index, &estate.owner.account()));
        (&people[index % senders], (index / senders) as u64, call)
    }));
    signed.await.unwrap().iter().map(|bytes| format!("0x{}", hex::encode(bytes))).collect()
}

async fn audit_entries(client: &Client) -> u64 {
    client.read(&storage::journal_length()).await.unwrap().unwrap()
}

/// Sends to the validators, and counts what they refuse and what is final.
struct Sender<'a> {
    client: &'a Client,
    sockets: Vec<Arc<WsClient>>,
    calls: JoinSet<(Result<Value, ClientError>, String)>,
    sent: usize,
    refusals: BTreeMap<String, usize>,
    refused: VecDeque<String>,
    entries_before: u64,
}

impl<'a> Sender<'a> {
    async fn new(network: &'a Network) -> Self {
        let (client, mut sockets) = (&network.node("alice").client, Vec::new());
        super::meet(network).await;
        for node in network.nodes.values() {
            sockets.push(Arc::new(WsClientBuilder::new().build(&node.url).await.unwrap()));
        }
        let entries_before = audit_entries(client).await;
        let (calls, refusals, refused) = Default::default();
        Sender { client, sockets, calls, sent: 0, refusals, refused, entries_before }
    }

    /// A transfer that succeeds makes one audit entry.
    async fn finalized(&self) -> usize {
        (audit_entries(self.client).await - self.entries_before) as usize
    }

    async fn send(&mut self, transaction: &str) {
        self.await_answers(IN_FLIGHT - 1).await;
        let (socket, params) =
            (self.sockets[self.sent % self.sockets.len()].clone(), rpc_params![transaction]);
        let transaction = transaction.to_owned();
        self.calls.spawn(async move {
            (socket.request("author_submitExtrinsic", params).await, transaction)
        });
        self.sent += 1;
    }

    async fn await_answers(&mut self, left: usize) {
        while self.calls.len() > left {
            match self.calls.join_next().await.unwrap().unwrap() {
                (Ok(_), _) => {}
                (Err(ClientError::Call(error)), transaction) => {
                    self.refused.push_back(transaction);
                    let cause = format!("{}: {}", error.code(), error.message());
                    *self.refusals.entry(cause).or_default() += 1
                }
                (Err(error), _) => panic!("{error}"),
            }
        }
    }

    async fn await_final(&self, count: usize) -> usize {
        let mut last = (self.finalized().await, Instant::now());
        while last.0 < count {
            tokio::time::sleep(POLL).await;
            let now = self.finalized().await;
            assert!(
                now > last.0 || last.1.elapsed().as_secs() < 30,
                "stuck at {now}: {:?}",
                self.refusals
            );
            last = if now > last.0 { (now, Instant::now()) } else { last };
        }
        last.0
    }
}

pub async fn sustained(validators: usize, report: &mut Report) {
    let (network, count) = (start(validators).await, SUSTAINED / validators);
    let transfers = prepare(&network.node("alice").client, WINDOW, count).await;
    let (mut sender, before) = (Sender::new(&network).await, Totals::of(&network).await);
    let (start, first, mut finalized) = (Instant::now(), network.node("alice").height().await, 0);
    for (index, transfer) in transfers.iter().enumerate() {
        if index >= finalized + WINDOW {
            finalized = sender.await_final(index + 1 - WINDOW).await;
        }
        sender.send(transfer).await;
    }
    sender.await_answers(0).await;
    assert_eq!(sender.refusals, BTreeMap::new());
    sender.await_final(count).await;
    report.add("final transfers", count as f64 / start.elapsed().as_secs_f64(), "a second");
    let blocks = network.node("alice").height().await - first;
    report.add("transfers in a block", count as f64 / f64::from(blocks), "");
    before.report(&network, count, "transfer", report).await;
}

/// Each transfer has its own sender, so that one that is refused holds no other back. It is offered
/// again after the others.
pub async fn overload(validators: usize, report: &mut Report) {
    let network = start(validators).await;
    let transfers = prepare(&network.node("alice").client, 3 * POOL, 3 * POOL).await;
    let (mut sender, start) = (Sender::new(&network).await, Instant::now());
    let mut fresh = transfers.into_iter();
    while sender.sent < 10 * POOL {
        let transfer = fresh.next().or_else(|| sender.refused.pop_front());
        sender.send(&transfer.expect("the chain keeps up, so this is no overload")).await;
    }
    sender.await_answers(0).await;
    let (seconds, meanwhile) = (start.elapsed().as_secs_f64(), sender.finalized().await);
    report.add("offered", sender.sent as f64 / seconds, "a second");
    report.add("final transfers meanwhile", meanwhile as f64 / seconds, "a second");
    for (cause, count) in &sender.refusals {
        report.add(&format!("refused with {cause}"), *count as f64, "");
    }
    let taken = sender.sent - sender.refusals.values().sum::<usize>();
    sender.await_final(taken).await;
    report.add("taken, and all final", taken as f64, "");
    report.add(
        "final transfers until then",
        taken as f64 / start.elapsed().as_secs_f64(),
        "a second",
    );
}
