//! A node that serves one fixed block, with real proofs, and can be made to lie.

mod lineage;
mod listings;
mod status;

use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicU32, Ordering},
        Arc, Mutex,
    },
};

use codec::Encode;
use jsonrpsee::{
    server::{Server, ServerHandle},
    types::Params,
    RpcModule, SubscriptionMessage,
};
use serde_json::{json, Value};
use sp_core::{ed25519, Bytes, Pair};
use tokio::runtime::Runtime;
use tokoin::Signer;
use tokoin_accumulator::Element;
use tokoin_protocol::{
    audit::{Entry, Step},
    finality::{Validator, ValidatorSet},
    proof::{GenesisProof, Handover},
    record::TrailRecord,
    rpc,
    status::Status,
    storage::{self, Key},
    tokoin::TokoinId,
    AccountId, Hash,
};

pub const HEIGHT: u32 = 900;
/// 2027-03-01T12:00Z.
pub const TIME: u64 = 1_803_902_400_000;

#[derive(Clone)]
pub struct Chain {
    pub genesis: Hash,
    /// The trail of [`tokoin`], as the node serves it.
    pub entries: Vec<Entry>,
    /// The trails of further tokoins, as the node serves them.
    pub others: BTreeMap<TokoinId, Vec<Entry>>,
    /// The records beside the trail of [`tokoin`], as the node serves them.
    pub records: Vec<TrailRecord>,
    pub others_records: BTreeMap<TokoinId, Vec<TrailRecord>>,
    pub requests: Requests,
    /// A position that subscriptions leave out.
    pub skipped: Option<u64>,
    pub genesis_proof: Option<GenesisProof>,
    pub handovers: Vec<Handover>,
    pub height: u32,
    /// The validators that sign the block, by index.
    pub signers: Vec<u16>,
    pub witnesses: BTreeMap<AccountId, Element>,
    /// What the node serves from the second subscription to its blocks on. The first hears nothing.
    pub later: Option<Box<Chain>>,
    /// Its replies about its status, in turn. With none, it is a node of the first release.
    pub statuses: Vec<Status>,
    /// Whether its newest header is a higher one each time that it is asked.
    pub makes_blocks: bool,
    subscriptions: Arc<AtomicU32>,
    set: ValidatorSet,
    validators: Vec<ed25519::Pair>,
    state: BTreeMap<Vec<u8>, Vec<u8>>,
}

/// How often each method has been called, at this node and at its clones.
#[derive(Clone, Default)]
pub struct Requests(Arc<Mutex<BTreeMap<&'static str, usize>>>);

impl Requests {
    pub fn of(&self, method: &str) -> usize {
        self.0.lock().unwrap().get(method).copied().unwrap_or(0)
    }
}

pub struct Node {
    pub url: String,
    _server: ServerHandle,
    pub runtime: Runtime,
}

pub fn account(uri: &str) -> AccountId {
    Signer::from_uri(uri).unwrap().account()
}

pub fn tokoin() -> TokoinId {
    TokoinId { owner: account("//Alice"), number: 1 }
}

impl Chain {
    /// A chain with weights 4, 3, 2 and 1, on which [`tokoin`] has taken these steps.
    pub fn with(steps: impl IntoIterator<Item = Step>) -> Self {
        let entries = (1..).zip(steps).map(|(block, step)| Entry { block, time: TIME, step });
        let mut chain = Chain {
            genesis: Hash::repeat_byte(1),
            entries: entries.collect(),
            others: BTreeMap::new(),
            records: Vec::new(),
            others_records: BTreeMap::new(),
            requests: Requests::default(),
            skipped: None,
            genesis_proof: None,
            handovers: Vec::new(),
            height: HEIGHT,
            set: ValidatorSet::default(),
            signers: vec![0, 1],
            witnesses: BTreeMap::new(),
            later: None,
            statuses: Vec::new(),
            makes_blocks: false,
            subscriptions: Arc::default(),
            validators: Vec::new(),
            state: BTreeMap::new(),
        };
        chain.appoint_validators(0);
        chain.statuses.push(chain.running());
        chain.put(&storage::now(), TIME);
        chain.set_trail(tokoin(), chain.entries.clone());
        chain
    }

    pub fn appoint_validators(&mut self, seed: u8) {
        self.validators = (0..4).map(|index| Pair::from_seed(&[seed + index; 32])).collect();
        let weighted = self.validators.iter().zip([4, 3, 2, 1]);
        let validators = weighted.map(|(pair, weight)| Validator { key: pair.public().0, weight });
        let validators = Vec::from_iter(validators).try_into().unwrap();
        self.set.validators = validators;
        self.put(&storage::validators(), self.set.clone());
    }

    pub fn put<T: Encode>(&mut self, key: &Key<T>, value: T) {
        self.put_raw(key.bytes().to_vec(), value.encode());
    }

    pub fn put_raw(&mut self, key: Vec<u8>, value: Vec<u8>) {
        self.state.insert(key, value);
    }

    fn now(&self) -> &Chain {
        let is_later = self.subscriptions.load(Ordering::SeqCst) > 1;
        self.later.as_deref().filter(|_| is_later).unwrap_or(self)
    }

    pub fn serve(self) -> Node {
        let status = self.status_methods();
        let mut module = RpcModule::new(self);
        module.merge(status).unwrap();
        let mut answer = |method, answer: fn(&Chain, Params) -> Value| {
            module
                .register_method(method, move |params, chain, _| {
                    *chain.requests.0.lock().unwrap().entry(method).or_default() += 1;
                    answer(chain.now(), params)
                })
                .unwrap();
        };
        answer("chain_getBlockHash", |chain, _| json!(chain.genesis));
        answer("chain_getFinalizedHead", |chain, _| json!(chain.prove(&[]).header.hash()));
        answer(
            "state_getRuntimeVersion",
            |_, _| json!({"specVersion": 1, "transactionVersion": 1}),
        );
        answer("state_getStorage", |chain, params| {
            let (key, _): (Bytes, Value) = params.parse().unwrap();
            json!(chain.state.get(&key.0).cloned().map(Bytes))
        });
        answer("state_queryStorageAt", |chain, params| {
            let keys: Vec<Bytes> = params.sequence().next().unwrap();
            let values = keys.iter().map(|key| (key, chain.state.get(&key.0).cloned().map(Bytes)));
            json!([{ "block": Hash::zero(), "changes": Vec::from_iter(values) }])
        });
        answer("state_getKeysPaged", |chain, params| {
            let (prefix, count, after, _): (Bytes, _, Option<Bytes>, Value) =
                params.parse().unwrap();
            let keys = chain.state.keys().cloned().map(Bytes);
            let keys = keys.filter(|key| key.starts_with(&prefix) && Some(key) > after.as_ref());
            json!(Vec::from_iter(keys.take(count)))
        });
        answer(rpc::PROVE, |chain, params| scale(chain.prove(&params.one::<Vec<_>>().unwrap())));
        answer(rpc::HANDOVERS, |chain, params| {
            // One a reply, so that every reader has to page.
            let set = params.one().unwrap();
            let mut handovers = chain.handovers.iter();
            scale(Vec::from_iter(handovers.find(|each| each.header.decided_by() >= Some(set))))
        });
        answer(rpc::GENESIS_PROOF, |chain, _| json!(chain.genesis_proof.as_ref().map(scale)));
        answer(rpc::AUDIT, |chain, params| {
            let (tokoin, from): (String, u64) = params.parse().unwrap();
            let page = chain.page(&format!("tokoin:{tokoin}"), from);
            scale(Vec::from_iter(page.records.into_iter().map(|recorded| recorded.entry)))
        });
        answer(rpc::AUDIT_RECORDS, |chain, params| {
            // One a reply, so that every reader has to page.
            let (id, from): (String, usize) = params.parse().unwrap();
            let records = chain.others_records.get(&id.parse().unwrap()).unwrap_or(&chain.records);
            scale(Vec::from_iter(records.get(from)))
        });
        answer(rpc::AUDIT_LISTING, |chain, params| {
            let (scope, from): (String, u64) = params.parse().unwrap();
            scale(chain.page(&scope, from))
        });
        answer(rpc::GROUP_WITNESS, |chain, params| {
            let (_, member): (u32, AccountId) = params.parse().unwrap();
            json!(chain.witnesses.get(&member).map(scale))
        });
        let (subscribe, unsubscribe) =
            ("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads");
        module
            .register_subscription(
                subscribe,
                "head",
                unsubscribe,
                |_, pending, chain, _| async move {
                    chain.subscriptions.fetch_add(1, Ordering::SeqCst);
                    let (sink, head) =
                        (pending.accept().await.unwrap(), header(chain.now().height));
                    let _ = sink.send(SubscriptionMessage::from_json(&head).unwrap()).await;
                    sink.closed().await;
                },
            )
            .unwrap();
        listings::offer_subscription(&mut module);

        let runtime = Runtime::new().unwrap();
        let (url, _server) = runtime.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.unwrap();
            (format!("ws://{}", server.local_addr().unwrap()), server.start(module))
        });
        Node { url, _server, runtime }
    }
}

pub fn header(number: u32) -> Value {
    let zero = Hash::zero();
    json!({
        "parentHash": zero, "number": format!("{number:#x}"), "stateRoot": zero,
        "extrinsicsRoot": zero, "digest": { "logs": [] },
    })
}

pub fn scale(value: impl Encode) -> Value {
    json!(Bytes(value.encode()))
}
