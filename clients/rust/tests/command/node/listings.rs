//! The mock's listings.

use jsonrpsee::{RpcModule, SubscriptionMessage};
use tokoin_protocol::{
    audit::{Entry, Step, Trail},
    listing::{Page, Scope},
    rpc, storage,
    tokoin::TokoinId,
    Version,
};

use super::{scale, tokoin, Chain, TIME};

impl Chain {
    /// Adds a tokoin that takes one of these steps in each block from `first`.
    pub fn add(&mut self, id: TokoinId, first: u32, steps: impl IntoIterator<Item = Step>) {
        let entries = (first..).zip(steps).map(|(block, step)| Entry { block, time: TIME, step });
        let entries = Vec::from_iter(entries);
        self.put(&storage::trail(&id), Trail::of(&id, &entries));
        self.others.insert(id, entries);
    }

    pub(super) fn page(&self, scope: &str, from: u64) -> Page {
        let scope: Scope = scope.parse().unwrap();
        let mut all = scope.select(&tokoin(), &self.entries);
        all.extend(self.others.iter().flat_map(|(id, entries)| scope.select(id, entries)));
        all.sort_by_key(|recorded| recorded.entry.block);
        let length = all.len() as u64;
        let records = all.into_iter().skip(from as usize).take(rpc::AUDIT_PAGE as usize).collect();
        Page { version: Version, from, length, records }
    }
}

/// Sends one entry a page.
pub(super) fn offer_subscription(module: &mut RpcModule<Chain>) {
    module
        .register_subscription(
            rpc::SUBSCRIBE_AUDIT,
            rpc::AUDIT_NOTIFICATION,
            rpc::UNSUBSCRIBE_AUDIT,
            |params, pending, chain, _| async move {
                let (scope, from): (String, u64) = params.parse().unwrap();
                let sink = pending.accept().await.unwrap();
                let positions = from..chain.page(&scope, 0).length;
                for position in positions.filter(|position| chain.skipped != Some(*position)) {
                    let mut page = chain.page(&scope, position);
                    page.records.truncate(1);
                    let _ = sink.send(SubscriptionMessage::from_json(&scale(page)).unwrap()).await;
                }
                sink.closed().await;
            },
        )
        .unwrap();
}
