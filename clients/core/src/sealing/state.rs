//! Reads the chain's state a few keys at a time: on the node's word, or proved from an anchor.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Mutex, PoisonError},
    time::Duration,
};

use codec::Decode;
use futures::future::{try_join, try_join_all};
use tokoin_policy::Millis;
use tokoin_protocol::{
    bundle::{Anchor, BundleError, Lineage},
    finality::ValidatorSet,
    proof::{GenesisProof, ProofError, ProvedState},
    rpc::{self, MAX_PROOF_KEYS},
    storage::{self, Key},
    tokoin::Urpo,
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
/// How far apart in time the blocks of one call's proofs may be.
const MAX_SPREAD: Duration = Duration::from_secs(120);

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
    /// The chain's time in the first proof, and when that came.
    first: Option<(Millis, Duration)>,
}

impl Trust {
    pub fn new(anchor: Anchor) -> Self {
        Trust { anchor, validators: Mutex::new(None) }
    }

    /// Fails unless these are the chain's URPOs. A node could show another tokoin's terms in one.
    pub async fn check<N: Node>(&self, node: &N, urpos: &[Urpo]) -> Result<(), N::Error> {
        let (mut state, key) =
            (State::new(node, Some(self)), |it: &Urpo| storage::urpo(&it.tokoin));
        state.load(urpos.iter().map(|it| key(it).bytes().to_vec()).collect()).await?;
        for urpo in urpos {
            state.read(&key(urpo)).await?.filter(|it| it == urpo).ok_or_else(changed)?;
        }
        Ok(())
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

pub(super) fn changed() -> Error {
    Error::refused("Changed", "the tokoin has changed since it was read")
}

fn unproved(flaw: ProofError) -> Error {
    explained(flaw.into())
}

impl<'a, N: Node> State<'a, N> {
    /// With no `trust`, it takes the node's word.
    pub fn new(node: &'a N, trust: Option<&'a Trust>) -> Self {
        State { node, trust, values: BTreeMap::new(), first: None }
    }

    /// Fetches these together, so that reading them takes no further round trip.
    pub async fn load(&mut self, keys: Vec<Vec<u8>>) -> Result<(), N::Error> {
        let keys = keys.iter().map(Vec::as_slice).filter(|key| !self.values.contains_key(*key));
        let keys = Vec::from_iter(BTreeSet::from_iter(keys));
        let mut values = Vec::new();
        match self.trust {
            None => values = read_bytes(self.node, &keys).await?,
            Some(trust) => {
                let (now, chunks) = (storage::now(), keys.chunks(MAX_PROOF_KEYS - 1));
                let asked = Vec::from_iter(chunks.clone().map(|it| [it, &[now.bytes()]].concat()));
                let proofs = asked.iter().map(|keys| trust.prove(self.node, keys));
                for (keys, state) in chunks.zip(try_join_all(Vec::from_iter(proofs)).await?) {
                    let time = state.bytes(now.bytes()).map_err(unproved)?;
                    self.check_time(time.as_deref().map(decode).transpose()?.unwrap_or(0))?;
                    for key in keys {
                        values.push(state.bytes(key).map_err(unproved)?);
                    }
                }
            }
        }
        self.values.extend(keys.into_iter().map(<[u8]>::to_vec).zip(values));
        Ok(())
    }

    /// A node must not pair today's seal with last year's readers.
    fn check_time(&mut self, time: Millis) -> Result<()> {
        let now = self.node.now();
        let (first, at) = *self.first.get_or_insert((time, now));
        let is_near =
            Duration::from_millis(time.abs_diff(first)) <= MAX_SPREAD + now.saturating_sub(at);
        is_near.then_some(()).ok_or_else(|| Error::bad_answer("its proofs are of different times"))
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
