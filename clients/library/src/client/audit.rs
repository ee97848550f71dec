//! Reading a tokoin's audit trail, and following it.

mod listing;
mod proving;

use std::{collections::VecDeque, ops::Range};

use futures::FutureExt;
use subxt::{rpcs::client::RpcSubscription, Config, SubstrateConfig};
use tokoin_client_core::listing::{no_such_tokoin, served};
pub use tokoin_client_core::{
    findings, history, narration::Narrator, parts, story::Told, testimony, unproved,
};
use tokoin_protocol::{
    audit::{Entry, Trail},
    record::TrailRecord,
    rpc, storage,
    tokoin::TokoinId,
};

pub use self::listing::{Pages, Watcher};
use super::{stalled, Client};
use crate::{Error, Recorded, Result};

type Heads = RpcSubscription<<SubstrateConfig as Config>::Header>;

/// Yields one tokoin's entries in order, and waits for new ones.
pub struct Follower {
    client: Client,
    heads: Heads,
    /// The newest block that it has heard of.
    head: u64,
    tokoin: TokoinId,
    next: u32,
    waiting: VecDeque<Entry>,
}

impl Client {
    /// A tokoin's entries, oldest first, on the node's word.
    pub async fn audit(&self, tokoin: &TokoinId) -> Result<Vec<Entry>> {
        self.entries(tokoin, 0..self.trail(tokoin).await?.entries).await
    }

    /// The count and running hash of a tokoin's entries, on the node's word.
    pub async fn trail(&self, tokoin: &TokoinId) -> Result<Trail> {
        self.read(&storage::trail(tokoin)).await?.ok_or_else(|| no_such_tokoin(tokoin))
    }

    /// The records beside a tokoin's trail, such as its door's notices, on the node's word.
    pub async fn trail_records(&self, tokoin: &TokoinId) -> Result<Vec<TrailRecord>> {
        let count = self.read(&storage::trail_records(tokoin)).await?.unwrap_or_default().entries;
        served(self, rpc::AUDIT_RECORDS, tokoin, 0..count).await
    }

    /// Follows a tokoin's trail from the entry with index `from`.
    pub async fn follow(&self, tokoin: &TokoinId, from: u32) -> Result<Follower> {
        let (client, heads, tokoin) = (self.clone(), self.heads().await?, tokoin.clone());
        Ok(Follower { client, heads, head: 0, tokoin, next: from, waiting: VecDeque::new() })
    }

    pub(super) async fn entry(&self, tokoin: &TokoinId, index: u32) -> Result<Recorded> {
        let entry = self.entries(tokoin, index..index.saturating_add(1)).await?.pop();
        Ok(Recorded { tokoin: tokoin.clone(), index, entry: entry.ok_or_else(missing_entries)? })
    }

    /// Announces the newest final block at once, and then each later one.
    async fn heads(&self) -> Result<Heads> {
        self.ask(self.methods.chain_subscribe_finalized_heads()).await
    }

    async fn entries(&self, tokoin: &TokoinId, range: Range<u32>) -> Result<Vec<Entry>> {
        let entries = served(self, rpc::AUDIT, tokoin, range.clone()).await?;
        (entries.len() == range.len()).then_some(entries).ok_or_else(missing_entries)
    }
}

impl Follower {
    /// Waits for the next entry, for as long as the chain makes blocks.
    pub async fn next(&mut self) -> Result<Recorded> {
        loop {
            match self.poll().await? {
                Some(recorded) => return Ok(recorded),
                None => self.await_block().await?,
            }
        }
    }

    /// The next entry, if the chain has it yet.
    pub(super) async fn poll(&mut self) -> Result<Option<Recorded>> {
        if self.waiting.is_empty() {
            let end = self.client.trail(&self.tokoin).await?.entries;
            self.waiting = self.client.entries(&self.tokoin, self.next..end).await?.into();
        }
        let Some(entry) = self.waiting.pop_front() else { return Ok(None) };
        let index = self.next;
        self.next += 1;
        Ok(Some(Recorded { tokoin: self.tokoin.clone(), index, entry }))
    }

    pub(super) async fn await_block(&mut self) -> Result<()> {
        let mut head = self.announced().await?;
        if head.is_none() {
            // Subscribe again. Either end drops the subscription of a reader that falls behind; the
            // node, unheard.
            self.heads = self.client.heads().await?;
            head = self.announced().await?.filter(|head| *head > self.head);
        }
        self.head = head.ok_or_else(|| stalled(self.client.timeout))?;
        Ok(())
    }

    /// Waits for a block, and skips to the newest that has been announced.
    async fn announced(&mut self) -> Result<Option<u64>> {
        let first = tokio::time::timeout(self.client.timeout, self.heads.next()).await;
        let Ok(Some(mut head)) = first else { return Ok(None) };
        while let Some(Some(newer)) = self.heads.next().now_or_never() {
            head = newer;
        }
        Ok(Some(head.map_err(Error::bad_answer)?.number))
    }
}

fn missing_entries() -> Error {
    Error::bad_answer("it lacks some of the tokoin's audit entries")
}
