//! Whether the chain goes on, for the RPC, the metrics and the log alike.

use std::time::Duration;

use tokio::sync::watch;
use tokoin_protocol::status::Status;

use super::metrics::label;
use crate::LOG_TARGET;

/// How often the status is renewed while no block comes.
pub const PERIOD: Duration = Duration::from_secs(1);
/// How often the log repeats a warning.
const REMINDER: Duration = Duration::from_secs(10);

pub struct Health {
    status: watch::Sender<Option<Status>>,
    remind_at: Duration,
    has_warned_of_halt: bool,
}

impl Health {
    pub fn new(status: watch::Sender<Option<Status>>) -> Self {
        // Give no warning at first. A node that has just started has had no time to find its peers.
        Health { status, remind_at: REMINDER, has_warned_of_halt: false }
    }

    /// `now` counts from the node's start.
    pub fn report(&mut self, status: Status, now: Duration) {
        if !status.is_halted() && std::mem::take(&mut self.has_warned_of_halt) {
            log::info!(target: LOG_TARGET, "The chain goes on, at block {}.", status.height);
        }
        if now >= self.remind_at && (status.is_halted() || status.clock_jump != 0) {
            self.remind_at = now + REMINDER;
            self.has_warned_of_halt = status.is_halted();
            warn(&status);
        }
        self.status.send_replace(Some(status));
    }
}

fn warn(status: &Status) {
    if status.is_halted() {
        let Status { height, waited, peers, .. } = status;
        let offline = Vec::from_iter(status.offline().map(|it| label(&it.key)));
        log::warn!(
            target: LOG_TARGET,
            "The chain is halted, as this node sees it: no block after {height} for {} s, with {peers} peers. \
             Weight {} of {} is online. Offline: {}.{}",
            waited / 1000,
            status.online_weight(),
            status.total_weight(),
            if offline.is_empty() { "none".into() } else { offline.join(", ") },
            match status.age() {
                ..0 => " The last block is dated after this node's clock.",
                0.. => "",
            },
        );
    }
    if status.clock_jump != 0 {
        log::warn!(
            target: LOG_TARGET,
            "This machine's clock has jumped by {:+} s, and the node does not follow it. \
             Correct the clock or, if it is right now, restart the node with --accept-clock.",
            status.clock_jump / 1000,
        );
    }
}
