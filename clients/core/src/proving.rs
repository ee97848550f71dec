//! Gathers the proof of an audit in one piece, from a node that need not be trusted.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::atomic::{AtomicUsize, Ordering},
};

use codec::{Decode, Encode};
use futures::future::try_join_all;
use serde_json::json;
use tokoin_protocol::{
    audit::Entry,
    bundle::{Anchor, Bundle, BundleError, Part, MAX_BUNDLE_BYTES},
    finality::{CertificateError, SetId},
    listing::Scope,
    proof::{Checkpoint, Handover, ProofError, StateProof},
    record::TrailRecord,
    review::{AuditProof, Review},
    rpc::{self, AUDIT_PAGE, MAX_PROOF_KEYS},
    storage::{self, Key},
    tokoin::TokoinId,
    Version,
};
use tokoin_words::json::hex;

use crate::{
    listing::{no_such_tokoin, served, Cursor},
    node::{ask, bytes_of, fetch, read, RETRY_PAUSE},
    unproved, Error, Node, Result,
};

/// The name of the refusal for a proof that does not fit in one piece.
pub const TOO_LARGE: &str = "TooLarge";

/// Every proof also covers the time.
const KEYS_A_PART: usize = MAX_PROOF_KEYS - 1;

/// Counts the bytes taken from a node, since one that lies could go on for ever.
struct Budget {
    spent: AtomicUsize,
    limit: usize,
}

struct Gathering<'a, N> {
    node: &'a N,
    budget: Budget,
    parts: Vec<Part>,
    records: BTreeMap<TokoinId, Vec<TrailRecord>>,
}

/// All that proves a listing from `anchor`. [`review`] judges it.
pub async fn gather<N: Node>(
    node: &N,
    scope: &Scope,
    anchor: &Anchor,
) -> Result<AuditProof, N::Error> {
    gather_within(node, scope, anchor, MAX_BUNDLE_BYTES).await
}

/// The same, but it is [`TOO_LARGE`] past `limit` bytes, if that is fewer.
pub async fn gather_within<N: Node>(
    node: &N,
    scope: &Scope,
    anchor: &Anchor,
    limit: usize,
) -> Result<AuditProof, N::Error> {
    let (trusted, limit) = (first_trusted_set(node, anchor).await?, limit.min(MAX_BUNDLE_BYTES));
    let mut gathering =
        Gathering { node, budget: Budget::of(limit), parts: Vec::new(), records: BTreeMap::new() };
    let tokoins = gathering.tokoins_in(scope).await?;
    gathering.add_trails(&tokoins).await?;
    gathering.add_records(&tokoins).await?;
    gathering.add_group_names().await?;

    // With the whole lineage, the proof serves a reader who has any anchor.
    let genesis_proof = ask(node, rpc::GENESIS_PROOF, Vec::new(), node.timeout()).await?;
    let handovers = gathering.lineage(if genesis_proof.is_some() { 0 } else { trusted }).await?;
    let Gathering { parts, records, .. } = gathering;
    let (genesis, scope) = (node.genesis(), scope.clone());
    let bundle = Bundle { version: Version, genesis, scope, genesis_proof, handovers, parts };
    let proof = AuditProof { bundle, records };
    Budget::of(limit).spend(proof.to_bytes().len())?;
    Ok(proof)
}

/// Verifies a proof from `anchor`, and says why if it proves nothing.
pub fn review(proof: &AuditProof, anchor: &Anchor) -> Result<Review> {
    proof.review(anchor).map_err(explained)
}

pub(crate) fn explained(flaw: BundleError) -> Error {
    match flaw {
        BundleError::Proof(ProofError::Certificate(CertificateError::TooLittleWeight {
            signed: 0,
            ..
        })) => unproved(format!(
            "{flaw}; if the members say that they have restarted the chain without some \
             validators, verify from a new checkpoint"
        )),
        _ => unproved(flaw),
    }
}

/// A proof of these storage keys at the newest final block. The caller verifies it.
pub async fn prove<N: Node>(node: &N, keys: &[&[u8]]) -> Result<StateProof, N::Error> {
    let params = vec![keys.iter().map(hex).collect()];
    let proof = bytes_of(&node.request(rpc::PROVE, params, node.timeout()).await?)?;
    Ok(StateProof::from_bytes(&proof).map_err(Error::bad_answer)?)
}

/// The last blocks of this validator set and of those after it, as many as fit one reply.
pub async fn handovers<N: Node>(node: &N, set: SetId) -> Result<Vec<Handover>, N::Error> {
    fetch(node, rpc::HANDOVERS, vec![json!(set)]).await
}

/// The validators that `anchor` names, once the node can have a block of theirs.
pub(crate) async fn first_trusted_set<N: Node>(
    node: &N,
    anchor: &Anchor,
) -> Result<SetId, N::Error> {
    if anchor.genesis() != node.genesis() {
        return Err(unproved(BundleError::OtherChain).into());
    }
    let Anchor::Checkpoint(checkpoint) = anchor else { return Ok(0) };
    await_signed_block(node, checkpoint).await?;
    Ok(checkpoint.validators.id)
}

/// Waits for the next block if the checkpoint is at a handover: its validators have signed none yet.
async fn await_signed_block<N: Node>(node: &N, checkpoint: &Checkpoint) -> Result<(), N::Error> {
    let start = node.now();
    while node.now().saturating_sub(start) < node.timeout() {
        let header = prove(node, &[]).await?.header;
        if header.number != checkpoint.number || header.next_set().is_none() {
            break;
        }
        node.pause(RETRY_PAUSE).await;
    }
    Ok(())
}

impl<N: Node> Gathering<'_, N> {
    async fn tokoins_in(&mut self, scope: &Scope) -> Result<Vec<TokoinId>, N::Error> {
        if let Scope::Tokoin(tokoin) = scope {
            return Ok(vec![tokoin.clone()]);
        }
        // The audit speaks as of its first part's block, so the listing is read after that.
        let proof = self.prove::<()>(&[]).await?;
        self.parts.push(Part { proof, trails: Vec::new(), groups: Vec::new() });
        let (mut cursor, budget) = (Cursor::new(scope.clone()), Budget::of(self.budget.limit));
        let mut tokoins = BTreeSet::new();
        while let Some(page) = cursor.next(self.node).await? {
            for recorded in page {
                budget.take(recorded.entry)?;
                tokoins.insert(recorded.tokoin);
            }
        }
        Ok(Vec::from_iter(tokoins))
    }

    async fn add_trails(&mut self, tokoins: &[TokoinId]) -> Result<(), N::Error> {
        for tokoins in tokoins.chunks(KEYS_A_PART) {
            let keys = Vec::from_iter(tokoins.iter().map(storage::trail));
            let (proof, mut reads) = (self.prove(&keys).await?, Vec::new());
            for (tokoin, key) in tokoins.iter().zip(&keys) {
                let trail = proof.claimed(key).map_err(unproved)?;
                let count = trail.ok_or_else(|| no_such_tokoin(tokoin))?.entries;
                reads.push(self.first::<Entry>(rpc::AUDIT, tokoin, count));
            }
            let entries = try_join_all(reads).await?;
            let trails = tokoins.iter().cloned().zip(entries).collect();
            self.parts.push(Part { proof, trails, groups: Vec::new() });
        }
        Ok(())
    }

    /// One proof often shows many tokoins to have no records, so it is used as far as it reaches.
    async fn add_records(&mut self, mut tokoins: &[TokoinId]) -> Result<(), N::Error> {
        while !tokoins.is_empty() {
            let keys = Vec::from_iter(tokoins.iter().take(KEYS_A_PART).map(storage::trail_records));
            let (proof, before) = (self.prove(&keys).await?, tokoins.len());
            let state = proof.claimed_state();
            while let [tokoin, rest @ ..] = tokoins {
                let hash = match state.read(&storage::trail_records(tokoin)) {
                    Err(ProofError::Incomplete) if tokoins.len() < before => break,
                    hash => hash.map_err(unproved)?,
                };
                if let Some(hash) = hash {
                    let records = self.first(rpc::AUDIT_RECORDS, tokoin, hash.entries).await?;
                    self.records.insert(tokoin.clone(), records);
                }
                tokoins = rest;
            }
            self.parts.push(Part { proof, trails: Vec::new(), groups: Vec::new() });
        }
        Ok(())
    }

    async fn add_group_names(&mut self) -> Result<(), N::Error> {
        let trails = self.parts.iter().flat_map(|part| &part.trails);
        let policies = trails.flat_map(|(_, entries)| entries).filter_map(|it| it.step.policy());
        let (groups, mut names) =
            (BTreeSet::from_iter(policies.flat_map(|it| it.groups())), vec![]);
        for group in groups {
            names.extend(read(self.node, &storage::group(group)).await?.map(|group| group.name));
        }
        for names in names.chunks(KEYS_A_PART) {
            let keys = Vec::from_iter(names.iter().map(storage::group_named));
            let proof = self.prove(&keys).await?;
            self.parts.push(Part { proof, trails: Vec::new(), groups: names.into() });
        }
        Ok(())
    }

    /// The handovers from `set` to the one that decided the newest part.
    async fn lineage(&self, mut set: SetId) -> Result<Vec<Handover>, N::Error> {
        let newest = self.parts.last().and_then(|part| part.proof.header.decided_by());
        let mut lineage = Vec::new();
        while Some(set) < newest {
            let page = self.budget.take(handovers(self.node, set).await?)?;
            if page.is_empty() {
                break;
            }
            set = set.saturating_add(page.len() as SetId);
            lineage.extend(page);
        }
        Ok(lineage)
    }

    /// As many of a tokoin's first `count` entries or records as the node serves.
    async fn first<T: Encode + Decode>(
        &self,
        method: &str,
        tokoin: &TokoinId,
        count: u32,
    ) -> Result<Vec<T>, N::Error> {
        let mut items = Vec::new();
        for start in (0..count).step_by(AUDIT_PAGE as usize) {
            let end = count.min(start.saturating_add(AUDIT_PAGE));
            let page = served::<N, T>(self.node, method, tokoin, start..end).await?;
            items.extend(self.budget.take(page)?);
            if items.len() < end as usize {
                break;
            }
        }
        Ok(items)
    }

    async fn prove<T>(&self, keys: &[Key<T>]) -> Result<StateProof, N::Error> {
        let now = storage::now();
        let keys = Vec::from_iter([now.bytes()].into_iter().chain(keys.iter().map(Key::bytes)));
        let proof = prove(self.node, &keys).await?;
        Ok(self.budget.take(proof)?)
    }
}

impl Budget {
    fn of(limit: usize) -> Self {
        Budget { spent: AtomicUsize::new(0), limit }
    }

    fn take<T: Encode>(&self, value: T) -> Result<T> {
        self.spend(value.encoded_size()).map(|()| value)
    }

    fn spend(&self, bytes: usize) -> Result<()> {
        let before = self.spent.fetch_add(bytes, Ordering::Relaxed);
        match before.saturating_add(bytes) <= self.limit {
            true => Ok(()),
            false => Err(Error::refused(TOO_LARGE, BundleError::TooLarge)),
        }
    }
}
