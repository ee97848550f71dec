//! Tells callers whether the chain is making blocks, as consensus reports it.

use std::{sync::Arc, time::Instant};

use parking_lot::Mutex;
use sc_rpc::system::Health as Network;
use tokio::sync::watch;
use tokoin_protocol::status::Status;

/// The last report, and when it came.
#[derive(Clone, Default)]
pub struct Health(Arc<Mutex<Option<(Status, Instant)>>>);

impl Health {
    /// Runs until consensus stops.
    pub async fn follow(self, mut reports: watch::Receiver<Option<Status>>) {
        while reports.changed().await.is_ok() {
            let report = reports.borrow_and_update().clone();
            *self.0.lock() = report.map(|status| (status, Instant::now()));
        }
    }

    /// `None` until consensus has started. The time since its report counts as time without a block,
    /// so a node whose consensus hangs does not go on looking well.
    pub fn status(&self) -> Option<Status> {
        let (status, reported) = self.0.lock().clone()?;
        let silence = reported.elapsed().as_millis().try_into().unwrap_or(u64::MAX);
        Some(Status { waited: status.waited.saturating_add(silence), ..status })
    }

    /// Makes a node whose head is not current say that it syncs and should have peers. Substrate's
    /// server has no other way to be told that a node is alive but not ready.
    pub fn amend(&self, network: Network) -> Network {
        match self.status().is_some_and(|status| status.is_current()) {
            true => network,
            false => Network { is_syncing: true, should_have_peers: true, ..network },
        }
    }
}
