//! Notices that proved blocks have stopped. It goes by uptime, so a wrong date hides no halt.

use tokoin_policy::Millis;
use tokoin_protocol::{status::HALTED_AFTER, BlockNumber};

use crate::controller::Controller;

/// The start or the end of a halt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// No newer block than this has been proved for [`HALTED_AFTER`].
    Halted { block: BlockNumber },
    /// The first block that is proved after a halt.
    Resumed { block: BlockNumber },
}

/// Times the blocks that a controller proves.
pub struct HaltTimer {
    /// The newest block, and when it was first seen.
    block: BlockNumber,
    since: Millis,
    is_halted: bool,
}

impl HaltTimer {
    pub fn new(now: Millis, controller: &Controller) -> Self {
        HaltTimer { block: controller.progress().number, since: now, is_halted: false }
    }

    /// Yields each change once. The host calls it at least as often as it ticks.
    pub fn check(&mut self, now: Millis, controller: &Controller) -> Option<Pace> {
        let block = controller.progress().number;
        if block > self.block {
            let was_halted = core::mem::replace(self, HaltTimer::new(now, controller)).is_halted;
            return was_halted.then_some(Pace::Resumed { block });
        }
        // Report no halt meanwhile. While proofs are distrusted, that is the cause, and the
        // controller has named it.
        let is_overdue = now.saturating_sub(self.since) > HALTED_AFTER;
        if self.is_halted || !is_overdue || controller.is_distrustful() {
            return None;
        }
        self.is_halted = true;
        Some(Pace::Halted { block })
    }
}
