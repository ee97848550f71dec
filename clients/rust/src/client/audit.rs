//! Reading a tokoin's audit trail, following it, and proving it whole.

use std::{collections::VecDeque, ops::Range, time::Instant};

use subxt::rpcs::{methods::legacy::Bytes, rpc_params};
use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::{Entry, Trail},
    proof::{Checkpoint, ProofError, ProvedState},
    rpc, storage,
    tokoin::TokoinId,
    BlockNumber, Version,
};

use super::{decode, tokoins::no_such_tokoin, Client, Heads, RETRY_PAUSE};
use crate::{Error, Recorded, Result};

/// Whose word says who the validators are.
#[derive(Clone, Copy, Debug)]
pub enum Trust<'a> {
    /// The node's. This shows only that it is consistent with itself.
    Node,
    Checkpoint(&'a Checkpoint),
}

/// All of a tokoin's entries as of a certified block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerifiedTrail {
    pub entries: Vec<Entry>,
    pub trail: Trail,
    pub block: BlockNumber,
    /// Chain time at that block. A node can hide later entries only by serving an old block.
    pub time: Millis,
}

/// Yields one tokoin's entries in order, and waits for new ones.
pub struct Follower {
    client: Client,
    heads: Heads,
    tokoin: TokoinId,
    next: u32,
    waiting: VecDeque<Entry>,
}

impl Client {
    /// A tokoin's entries, oldest first, on the node's word.
    pub async fn audit(&self, tokoin: &TokoinId) -> Result<Vec<Entry>> {
        self.entries(tokoin, 0..self.trail(tokoin).await?.entries).await
    }

    /// A tokoin's entries, checked against the running hash in a certified block's state.
    pub async fn verified_audit(
        &self,
        tokoin: &TokoinId,
        trust: Trust<'_>,
    ) -> Result<VerifiedTrail> {
        let key = storage::trail(tokoin);
        let (block, time, state) = self.certified(key.bytes(), trust).await?;
        let trail = state.read(&key).map_err(unproved)?.ok_or_else(|| no_such_tokoin(tokoin))?;
        let entries = self.entries_served(tokoin, 0..trail.entries).await?;
        let recomputed = Trail::of(tokoin, &entries);
        if recomputed.entries != trail.entries {
            let (served, proved) = (recomputed.entries, trail.entries);
            return Err(unproved(format!("the node serves {served} of {proved} entries")));
        }
        if recomputed != trail {
            return Err(unproved("the node's entries do not give the chain's running hash"));
        }
        Ok(VerifiedTrail { entries, trail, block, time })
    }

    /// What a light client starts from. It is only as good as this node's word.
    pub async fn checkpoint(&self) -> Result<Checkpoint> {
        let key = storage::validators();
        let (number, time, state) = self.certified(key.bytes(), Trust::Node).await?;
        let validators = state.read(&key).map_err(unproved)?.ok_or_else(no_validators)?;
        Ok(Checkpoint { version: Version, genesis: self.genesis(), number, time, validators })
    }

    /// The count and running hash of a tokoin's entries, on the node's word.
    pub async fn trail(&self, tokoin: &TokoinId) -> Result<Trail> {
        self.read(&storage::trail(tokoin)).await?.ok_or_else(|| no_such_tokoin(tokoin))
    }

    /// Follows a tokoin's trail from the entry with index `from`.
    pub async fn follow(&self, tokoin: &TokoinId, from: u32) -> Result<Follower> {
        let (client, heads, tokoin) = (self.clone(), self.heads().await?, tokoin.clone());
        Ok(Follower { client, heads, tokoin, next: from, waiting: VecDeque::new() })
    }

    pub(super) async fn entry(&self, tokoin: &TokoinId, index: u32) -> Result<Recorded> {
        let entry = self.entries(tokoin, index..index.saturating_add(1)).await?.pop();
        Ok(Recorded { tokoin: tokoin.clone(), index, entry: entry.ok_or_else(missing_entries)? })
    }

    async fn entries(&self, tokoin: &TokoinId, range: Range<u32>) -> Result<Vec<Entry>> {
        let entries = self.entries_served(tokoin, range.clone()).await?;
        (entries.len() == range.len()).then_some(entries).ok_or_else(missing_entries)
    }

    /// As many of these entries as the node has, once its index has had time to catch up.
    async fn entries_served(&self, tokoin: &TokoinId, mut range: Range<u32>) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        let mut progress = Instant::now();
        while !range.is_empty() && progress.elapsed() < self.timeout {
            let params = rpc_params![tokoin.to_string(), range.start];
            let page: Vec<Entry> = decode(&self.request::<Bytes>(rpc::AUDIT, params).await?)?;
            if page.is_empty() {
                tokio::time::sleep(RETRY_PAUSE).await;
            } else {
                entries.extend(page.into_iter().zip(&mut range).map(|(entry, _)| entry));
                progress = Instant::now();
            }
        }
        Ok(entries)
    }

    /// The newest block's height, time, and state under `key`, with its certificate checked.
    async fn certified(
        &self,
        key: &[u8],
        trust: Trust<'_>,
    ) -> Result<(BlockNumber, Millis, ProvedState)> {
        let proof = self.prove(&[key, storage::now().bytes()]).await?;
        let validators = match trust {
            Trust::Checkpoint(checkpoint) if checkpoint.genesis != self.genesis() => {
                return Err(unproved("the checkpoint is of another chain than the node's"));
            }
            Trust::Checkpoint(checkpoint) if checkpoint.number > proof.header.number => {
                return Err(unproved("the node's newest block is older than the checkpoint"));
            }
            Trust::Checkpoint(checkpoint) => checkpoint.validators.clone(),
            Trust::Node => (self.read_at(&storage::validators(), Some(proof.header.parent_hash)))
                .await?
                .ok_or_else(no_validators)?,
        };
        let state = proof.verify(&self.genesis(), &validators).map_err(unproved)?;
        let time = state.read(&storage::now()).map_err(unproved)?;
        Ok((proof.header.number, time.ok_or_else(|| unproved(ProofError::Incomplete))?, state))
    }
}

impl Follower {
    /// Waits for the next entry, for as long as the chain makes blocks.
    pub async fn next(&mut self) -> Result<Recorded> {
        loop {
            if let Some(entry) = self.waiting.pop_front() {
                let index = self.next;
                self.next += 1;
                return Ok(Recorded { tokoin: self.tokoin.clone(), index, entry });
            }
            let end = self.client.trail(&self.tokoin).await?.entries;
            self.waiting = self.client.entries(&self.tokoin, self.next..end).await?.into();
            if self.waiting.is_empty() {
                self.client.next_head(&mut self.heads).await?;
            }
        }
    }
}

fn unproved(cause: impl std::fmt::Display) -> Error {
    Error::refused("Unproved", format!("verification failed: {cause}"))
}

fn missing_entries() -> Error {
    Error::bad_answer("it lacks some of the tokoin's audit entries")
}

fn no_validators() -> Error {
    Error::bad_answer("its chain has no validator set")
}
