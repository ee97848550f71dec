//! Reads the chain's state a few keys at a time: on the node's word, or proved from an anchor.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use codec::Decode;
use futures::future::{try_join, try_join_all};
use tokoin_protocol::{
    bundle::{Anchor, BundleError, Lineage},
    finality::ValidatorSet,
    proof::{GenesisProof, ProofError, ProvedState},
    rpc::{self, MAX_PROOF_KEYS},
    storage::Key,
};

use crate::{
    node::{ask, decode, RETRY_PAUSE},
    proving::{explained, handovers, prove},
    storage::read_bytes,
    Error, Node, Result,
};

/// The name of the refusal to seal on another chain than the anchor's.
pub const OTHER_CHAIN: &str = "OtherChain";
/// How long a node has to show a block of validators that are already trusted.
const PATIENCE: Duration = Duration::from_secs(5);

/// An anchor, and the newest validators that are known to follow from it.
pub struct Trust {
    anchor: Anchor,
    validators: Mutex<Option<ValidatorSet>>,
}

/// Asks for each key once.
pub(super) struct State<'a, N> {
    pub node: &'a N,
    trust: Option<&'a Trust>,
    values: BTreeMap<Vec<u8>, Option<Vec<u8>>>,
}

impl Trust {
    pub fn new(anchor: Anchor) -> Self {
        Trust { anchor, validators: Mutex::new(None) }
    }

    async fn prove<N: Node>(&self, node: &N, keys: &[&[u8]]) -> Result<ProvedState, N::Error> {
        let (genesis, start) = (self.anchor.genesis(), node.now());
        if genesis != node.genesis() {
            let reason =
                "the node serves another chain than the trusted one, so nothing is sealed for it";
            return Err(Error::refused(OTHER_CHAIN, reason).into());
        }
        loop {
            let (proof, mut set) = try_join(prove(node, keys), self.validators(node)).await?;
            let decider = proof.header.decided_by();
            while Some(set.id) < decider {
                let (page, before) = (handovers(node, set.id).await?, set.id);
                for handover in page.iter().take_while(|it| it.header.decided_by() < decider) {
                    set = handover.verify(&genesis, &set).map_err(unproved)?;
                }
                if set.id == before {
                    return Err(explained(BundleError::NoHandover(before)).into());
                }
            }
            let is_behind = decider < Some(set.id) && node.now().saturating_sub(start) < PATIENCE;
            let state = proof.verify(&genesis, &set);
            self.advance_to(set);
            if !is_behind {
                return Ok(state.map_err(unproved)?);
            }
            node.pause(10 * RETRY_PAUSE).await;
        }
    }

    /// Another request may have come further meanwhile.
    fn advance_to(&self, set: ValidatorSet) {
        let mut known = self.validators.lock().unwrap_or_else(PoisonError::into_inner);
        *known = known.take().filter(|known| known.id > set.id).or(Some(set));
    }

    async fn validators<N: Node>(&self, node: &N) -> Result<ValidatorSet, N::Error> {
        let known = self.validators.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some(known) = known {
            return Ok(known);
        }
        let proof: Option<GenesisProof> = match self.anchor {
            Anchor::Genesis(_) => ask(node, rpc::GENESIS_PROOF, Vec::new(), node.timeout()).await?,
            Anchor::Checkpoint(_) => None,
        };
        let lineage = Lineage::new(&self.anchor, &node.genesis(), proof.as_ref());
        Ok(lineage.map_err(explained)?.validators().clone())
    }
}

fn unproved(flaw: ProofError) -> Error {
    explained(flaw.into())
}

impl<'a, N: Node> State<'a, N> {
    /// With no `trust`, it takes the node's word.
    pub fn new(node: &'a N, trust: Option<&'a Trust>) -> Self {
        State { node, trust, values: BTreeMap::new() }
    }

    /// Fetches these together, so that reading them takes no further round trip.
    pub async fn load(&mut self, keys: Vec<Vec<u8>>) -> Result<(), N::Error> {
        let keys = keys.iter().map(Vec::as_slice).filter(|key| !self.values.contains_key(*key));
        let keys = Vec::from_iter(BTreeSet::from_iter(keys));
        let mut values = Vec::new();
        match self.trust {
            None => values = read_bytes(self.node, &keys).await?,
            Some(trust) => {
                let proofs = keys.chunks(MAX_PROOF_KEYS).map(|keys| trust.prove(self.node, keys));
                let states = try_join_all(Vec::from_iter(proofs)).await?;
                for (keys, state) in keys.chunks(MAX_PROOF_KEYS).zip(states) {
                    for key in keys {
                        values.push(state.bytes(key).map_err(unproved)?);
                    }
                }
            }
        }
        self.values.extend(keys.into_iter().map(<[u8]>::to_vec).zip(values));
        Ok(())
    }

    pub async fn read<T: Decode>(&mut self, key: &Key<T>) -> Result<Option<T>, N::Error> {
        self.load(vec![key.bytes().into()]).await?;
        let bytes = self.values.get(key.bytes()).and_then(Option::as_deref);
        Ok(bytes.map(decode).transpose()?)
    }

    /// The next read of this key asks again.
    pub fn forget<T>(&mut self, key: &Key<T>) {
        self.values.remove(key.bytes());
    }
}

/// The keys for [`State::load`], whatever their values' types.
macro_rules! keys {
    ($($key:expr),* $(,)?) => { vec![$($key.bytes().to_vec()),*] };
}
pub(super) use keys;
