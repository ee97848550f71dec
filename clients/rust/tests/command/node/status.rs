//! What the mock says of its health.

use std::sync::atomic::{AtomicU32, Ordering};

use jsonrpsee::RpcModule;
use serde_json::json;
use tokoin_protocol::{finality::NEWEST_RULES, rpc, status::Status, Version};

use super::{header, scale, Chain, TIME};

impl Chain {
    /// The status of a node whose newest block is a second old, with every validator online.
    pub fn running(&self) -> Status {
        Status {
            version: Version,
            height: self.height,
            time: TIME,
            now: TIME + 1000,
            waited: 1000,
            clock_jump: 0,
            is_syncing: false,
            peers: 3,
            rules: NEWEST_RULES,
            validators: Vec::from_iter(self.set.validators.iter().map(|each| (*each, true))),
        }
    }

    pub(super) fn status_methods(&self) -> RpcModule<AtomicU32> {
        let mut module = RpcModule::new(AtomicU32::new(0));
        let (statuses, height, step) = (self.statuses.clone(), self.height, self.makes_blocks);
        if let Some(last) = statuses.last().cloned() {
            module
                .register_method(rpc::STATUS, move |_, asked, _| {
                    let turn = asked.fetch_add(1, Ordering::SeqCst) as usize;
                    scale(statuses.get(turn).unwrap_or(&last))
                })
                .unwrap();
            return module;
        }
        module
            .register_method("chain_getHeader", move |_, made, _| {
                header(height + made.fetch_add(step.into(), Ordering::SeqCst))
            })
            .unwrap();
        let health = json!({ "peers": 2, "isSyncing": false, "shouldHavePeers": true });
        module.register_method("system_health", move |_, _, _| health.clone()).unwrap();
        module
    }
}
