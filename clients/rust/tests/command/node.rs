//! A node that serves one fixed block, with real proofs, and can be made to lie.

use std::collections::BTreeMap;

use codec::Encode;
use jsonrpsee::{
    server::{Server, ServerHandle},
    types::Params,
    RpcModule, SubscriptionMessage,
};
use serde_json::{json, Value};
use sp_core::{ed25519, storage::StateVersion, Blake2Hasher, Bytes, Pair};
use sp_state_machine::{prove_read, InMemoryBackend};
use tokio::runtime::Runtime;
use tokoin::Signer;
use tokoin_accumulator::Element;
use tokoin_protocol::{
    audit::{Entry, Step, Trail},
    finality::{Ballot, Certificate, ConsensusLog, Validator, ValidatorSet, VoteKind, ENGINE_ID},
    header::{DigestItem, Header},
    proof::StateProof,
    rpc,
    storage::{self, Key},
    tokoin::TokoinId,
    AccountId, Hash, Version,
};

pub const HEIGHT: u32 = 900;
/// 2027-03-01T12:00Z.
pub const TIME: u64 = 1_803_902_400_000;

pub struct Chain {
    pub genesis: Hash,
    /// The trail of [`tokoin`], as the node serves it.
    pub entries: Vec<Entry>,
    /// The validators that sign the block, by index.
    pub signers: Vec<u16>,
    pub witnesses: BTreeMap<AccountId, Element>,
    validators: Vec<ed25519::Pair>,
    state: BTreeMap<Vec<u8>, Vec<u8>>,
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
            signers: vec![0, 1],
            witnesses: BTreeMap::new(),
            validators: Vec::new(),
            state: BTreeMap::new(),
        };
        chain.appoint_validators(0);
        chain.put(&storage::now(), TIME);
        chain.put(&storage::trail(&tokoin()), Trail::of(&tokoin(), &chain.entries));
        chain
    }

    pub fn appoint_validators(&mut self, seed: u8) {
        self.validators = (0..4).map(|index| Pair::from_seed(&[seed + index; 32])).collect();
        let weighted = self.validators.iter().zip([4, 3, 2, 1]);
        let validators = weighted.map(|(pair, weight)| Validator { key: pair.public().0, weight });
        let validators = Vec::from_iter(validators).try_into().unwrap();
        self.put(&storage::validators(), ValidatorSet { id: 0, validators });
    }

    pub fn put<T: Encode>(&mut self, key: &Key<T>, value: T) {
        self.put_raw(key.bytes().to_vec(), value.encode());
    }

    pub fn put_raw(&mut self, key: Vec<u8>, value: Vec<u8>) {
        self.state.insert(key, value);
    }

    pub fn serve(self) -> Node {
        let mut module = RpcModule::new(self);
        let mut answer = |method, answer: fn(&Chain, Params) -> Value| {
            module.register_method(method, move |params, chain, _| answer(chain, params)).unwrap();
        };
        answer("chain_getBlockHash", |chain, _| json!(chain.genesis));
        answer("chain_getFinalizedHead", |chain, _| json!(chain.prove(&[]).header.hash()));
        answer("state_getStorage", |chain, params| {
            let (key, _): (Bytes, Value) = params.parse().unwrap();
            json!(chain.state.get(&key.0).cloned().map(Bytes))
        });
        answer("state_getKeysPaged", |chain, params| {
            let (prefix, count, after, _): (Bytes, _, Option<Bytes>, Value) =
                params.parse().unwrap();
            let keys = chain.state.keys().cloned().map(Bytes);
            let keys = keys.filter(|key| key.starts_with(&prefix) && Some(key) > after.as_ref());
            json!(Vec::from_iter(keys.take(count)))
        });
        answer(rpc::PROVE, |chain, params| scale(chain.prove(&params.one::<Vec<_>>().unwrap())));
        answer(rpc::AUDIT, |chain, params| {
            let (_, from): (String, usize) = params.parse().unwrap();
            scale(Vec::from_iter(chain.entries.iter().skip(from).take(rpc::AUDIT_PAGE as usize)))
        });
        answer(rpc::GROUP_WITNESS, |chain, params| {
            let (_, member): (u32, AccountId) = params.parse().unwrap();
            json!(chain.witnesses.get(&member).map(scale))
        });
        let (subscribe, unsubscribe) =
            ("chain_subscribeFinalizedHeads", "chain_unsubscribeFinalizedHeads");
        module
            .register_subscription(subscribe, "head", unsubscribe, |_, pending, _, _| async {
                let (sink, zero) = (pending.accept().await.unwrap(), Hash::zero());
                let head = json!({
                    "parentHash": zero, "number": format!("{HEIGHT:#x}"), "stateRoot": zero,
                    "extrinsicsRoot": zero, "digest": { "logs": [] },
                });
                let _ = sink.send(SubscriptionMessage::from_json(&head).unwrap()).await;
                sink.closed().await;
            })
            .unwrap();

        let runtime = Runtime::new().unwrap();
        let (url, _server) = runtime.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.unwrap();
            (format!("ws://{}", server.local_addr().unwrap()), server.start(module))
        });
        Node { url, _server, runtime }
    }

    fn prove(&self, keys: &[Bytes]) -> StateProof {
        let state = self.state.clone().into_iter().map(|(key, value)| (key, Some(value)));
        let trie = (vec![(None, Vec::from_iter(state))], StateVersion::V1);
        let trie = InMemoryBackend::<Blake2Hasher>::from(trie);
        let header = Header {
            parent_hash: Hash::zero(),
            number: HEIGHT,
            state_root: *trie.root(),
            extrinsics_root: Hash::zero(),
            digest: vec![DigestItem::Consensus(ENGINE_ID, ConsensusLog::DecidedBy(0).encode())],
        };
        let (kind, block) = (VoteKind::Precommit, Some(header.hash()));
        let vote = Ballot { set: 0, height: HEIGHT, round: 0, kind, block }.payload(&self.genesis);
        let sign = |index: &u16| (*index, self.validators[usize::from(*index)].sign(&vote).0);
        let precommits = Vec::from_iter(self.signers.iter().map(sign)).try_into().unwrap();
        let certificate = Certificate { version: Version, round: 0, precommits };
        let nodes = prove_read(trie, keys.iter().map(|key| &key.0)).unwrap().into_iter_nodes();
        StateProof { version: Version, header, certificate, nodes: nodes.collect() }
    }
}

fn scale(value: impl Encode) -> Value {
    json!(Bytes(value.encode()))
}
