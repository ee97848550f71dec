//! Whether the chain is making blocks, on the node's word.

use std::time::{Duration, Instant};

use subxt::{
    ext::jsonrpsee::types::error::METHOD_NOT_FOUND_CODE,
    rpcs::{self, methods::legacy::Bytes, rpc_params},
};
use tokoin_policy::Millis;
use tokoin_protocol::{
    finality::FIRST_RULES,
    rpc,
    status::{Status, HALTED_AFTER},
    storage, Version,
};

use super::{decode, Client};
use crate::Result;

/// How long a node that has just started gets for its first block. An idle chain makes one every 3 s.
pub const BLOCK_WAIT: Duration = Duration::from_secs(5);
/// The pause between looks for a new block.
const PAUSE: Duration = Duration::from_millis(200);

impl Client {
    /// Whether blocks are coming, and which validators are online.
    ///
    /// A node that has just started counts as halted until its first new block. So if the node is
    /// not current, a new connection first gives it up to [`BLOCK_WAIT`].
    ///
    /// A node of the first release cannot tell who is online. For one of those, `validators` is
    /// empty, so the weights mean nothing, and `now` is this machine's clock.
    pub async fn chain_status(&self) -> Result<Status> {
        loop {
            let status: Status = match self.reply::<Bytes>(rpc::STATUS, rpc_params![]).await? {
                Ok(bytes) => decode(&bytes)?,
                Err(rpcs::Error::User(error)) if error.code == METHOD_NOT_FOUND_CODE => {
                    return self.observed_status().await;
                }
                Err(cause) => return Err(self.no_answer(cause)),
            };
            if status.is_current() || self.connected.elapsed() >= BLOCK_WAIT.min(self.timeout) {
                return Ok(status);
            }
            tokio::time::sleep(PAUSE).await;
        }
    }

    /// Judges by the newest block's time. If that is far from this machine's clock, either may be
    /// wrong, so it watches for a new block until a halt is certain or the timeout ends.
    async fn observed_status(&self) -> Result<Status> {
        let halted_after = Duration::from_millis(HALTED_AFTER);
        let wait = self.timeout.min(halted_after + PAUSE);
        let first = self.status_by_local_clock().await?;
        // A block from the future has no age, so a shorter wait could not show a halt.
        let is_ahead = first.time.saturating_sub(first.now) > HALTED_AFTER && wait > halted_after;
        if !first.is_halted() && !is_ahead {
            return Ok(first);
        }
        let start = Instant::now();
        loop {
            tokio::time::sleep(PAUSE).await;
            let status = self.status_by_local_clock().await?;
            if status.height > first.height {
                return Ok(Status { waited: 0, ..status });
            }
            if start.elapsed() >= wait {
                let watched = Millis::try_from(wait.as_millis()).unwrap_or(Millis::MAX);
                return Ok(Status { waited: status.waited.max(watched), ..status });
            }
        }
    }

    async fn status_by_local_clock(&self) -> Result<Status> {
        let (time, rules) = (storage::now(), storage::rules());
        let (height, time, rules, health) = tokio::try_join!(
            self.height(),
            self.read(&time),
            self.read(&rules),
            self.ask(self.methods.system_health()),
        )?;
        let time = time.unwrap_or(0);
        let now = Millis::try_from(jiff::Timestamp::now().as_millisecond()).unwrap_or(0);
        Ok(Status {
            version: Version,
            height,
            time,
            now,
            // A node that syncs is getting blocks, however old they are.
            waited: if health.is_syncing { 0 } else { now.saturating_sub(time) },
            clock_jump: 0,
            is_syncing: health.is_syncing,
            peers: health.peers.try_into().unwrap_or(u32::MAX),
            rules: rules.unwrap_or(FIRST_RULES),
            validators: Vec::new(),
        })
    }
}
