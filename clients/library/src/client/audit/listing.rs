//! Listings by the page and by subscription, on the node's word.

use std::collections::VecDeque;

use subxt::rpcs::{client::RpcSubscription, methods::legacy::Bytes, rpc_params};
use tokoin_client_core::listing::{self, Cursor};
use tokoin_protocol::{
    listing::{Page, Recorded, Scope, Selection},
    rpc,
};

use crate::{
    client::{connection_lost, decode, stalled},
    Client, Error, Result,
};

/// Yields a listing page by page, up to the length that it had at the first.
pub struct Pages {
    client: Client,
    cursor: Cursor,
}

/// Yields a listing's entries in the chain's order, each once, and waits for new ones.
pub struct Watcher {
    client: Client,
    scope: Selection,
    pages: RpcSubscription<Bytes>,
    /// Where the present subscription began.
    subscribed_at: u64,
    cursor: u64,
    waiting: VecDeque<Recorded>,
}

impl Client {
    /// One page of a listing, from this position on.
    pub async fn page(&self, scope: &Scope, from: u64) -> Result<Page> {
        listing::page(self, scope, from).await
    }

    /// A whole listing, oldest entry first.
    pub fn listing(&self, scope: &Scope) -> Pages {
        self.listing_of(&scope.clone().into())
    }

    /// The same for any selection, such as all that an account has held.
    pub fn listing_of(&self, selection: &Selection) -> Pages {
        Pages { client: self.clone(), cursor: Cursor::at(selection.clone(), 0) }
    }

    /// Starts to watch a listing at `cursor`, or else from the next block. A cursor past the end
    /// is refused as `CursorPastEnd`.
    pub async fn watch(&self, scope: &Scope, cursor: Option<u64>) -> Result<Watcher> {
        self.watch_of(&scope.clone().into(), cursor).await
    }

    /// The same for any selection.
    pub async fn watch_of(&self, scope: &Selection, cursor: Option<u64>) -> Result<Watcher> {
        let cursor = listing::watch_from(self, scope, cursor).await?;
        let pages = self.subscribe(scope, cursor).await?;
        let (client, scope, waiting) = (self.clone(), scope.clone(), VecDeque::new());
        Ok(Watcher { client, scope, pages, subscribed_at: cursor, cursor, waiting })
    }

    async fn subscribe(&self, scope: &Selection, from: u64) -> Result<RpcSubscription<Bytes>> {
        let params = rpc_params![scope.to_string(), from];
        self.ask(self.rpc.subscribe(rpc::SUBSCRIBE_AUDIT, params, rpc::UNSUBSCRIBE_AUDIT)).await
    }
}

impl Pages {
    /// The next entries, or `None` after the last.
    pub async fn next(&mut self) -> Result<Option<Vec<Recorded>>> {
        self.cursor.next(&self.client).await
    }
}

impl Watcher {
    /// The position of the next entry. Any node of the chain can go on from it.
    pub fn cursor(&self) -> u64 {
        self.cursor
    }

    /// Waits for the next entry, and also yields those that came with it.
    pub async fn next_page(&mut self) -> Result<Vec<Recorded>> {
        let first = self.next().await?;
        self.cursor = self.cursor.saturating_add(self.waiting.len() as u64);
        Ok([first].into_iter().chain(self.waiting.drain(..)).collect())
    }

    /// Waits for the next entry, for as long as the chain makes blocks.
    pub async fn next(&mut self) -> Result<Recorded> {
        let (client, mut head) = (&self.client, None);
        loop {
            if let Some(recorded) = self.waiting.pop_front() {
                self.cursor = self.cursor.saturating_add(1);
                return Ok(recorded);
            }
            match tokio::time::timeout(client.timeout, self.pages.next()).await {
                Ok(Some(page)) => {
                    let page = decode(&page.map_err(Error::bad_answer)?)?;
                    self.waiting = listing::starting_at(self.cursor, page)?.records.into();
                }
                // Subscribe again. The connection drops a subscription whose reader has fallen far
                // behind.
                Ok(None) if self.cursor > self.subscribed_at => {
                    self.pages = client.subscribe(&self.scope, self.cursor).await?;
                    self.subscribed_at = self.cursor;
                }
                Ok(None) => return Err(connection_lost()),
                Err(_) => {
                    let now = Some(client.head().await?);
                    if std::mem::replace(&mut head, now) == now {
                        return Err(stalled(client.timeout));
                    }
                    // Ask for a page. A node whose index fails ends the subscription unheard, but
                    // says so here.
                    listing::page(client, &self.scope, self.cursor).await?;
                }
            }
        }
    }
}
