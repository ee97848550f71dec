//! The mock's listings.

use jsonrpsee::{RpcModule, SubscriptionMessage};
use tokoin_protocol::{
    audit::{Entry, Step, Trail},
    listing::{Holders, Page, Recorded, Selection},
    record::TrailRecord,
    rpc, storage,
    tokoin::TokoinId,
    Version,
};

use super::{scale, tokoin, Chain, TIME};

impl Chain {
    /// Adds a tokoin that takes one of these steps in each block from `first`.
    pub fn add(&mut self, id: TokoinId, first: u32, steps: impl IntoIterator<Item = Step>) {
        let entries = (first..).zip(steps).map(|(block, step)| Entry { block, time: TIME, step });
        self.set_trail(id, entries.collect());
    }

    pub fn set_trail(&mut self, id: TokoinId, entries: Vec<Entry>) {
        self.put(&storage::trail(&id), Trail::of(&id, &entries));
        match id.number == 1 && id == tokoin() {
            true => self.entries = entries,
            false => drop(self.others.insert(id, entries)),
        }
        let length = self.entries.len() + self.others.values().map(Vec::len).sum::<usize>();
        self.put(&storage::journal_length(), length as u64);
    }

    pub fn set_records(&mut self, id: TokoinId, records: Vec<TrailRecord>) {
        if !records.is_empty() {
            let hash = records.iter().fold(Trail::default(), |hash, it| it.extend(&id, hash));
            self.put(&storage::trail_records(&id), hash);
        }
        match id == tokoin() {
            true => self.records = records,
            false => drop(self.others_records.insert(id, records)),
        }
    }

    pub(super) fn page(&self, scope: &str, from: u64) -> Page {
        let (selection, first): (Selection, _) = (scope.parse().unwrap(), tokoin());
        let mut all = Vec::new();
        for (tokoin, entries) in [(&first, &self.entries)].into_iter().chain(&self.others) {
            let mut past = Holders::default();
            for (index, entry) in (0..).zip(entries) {
                if selection.lists(tokoin, &mut past, &entry.step) {
                    all.push(Recorded { tokoin: tokoin.clone(), index, entry: entry.clone() });
                }
            }
        }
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
