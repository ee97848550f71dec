//! The controller's timer.

use std::time::{Duration, SystemTime};

use rustix::time::{clock_gettime, ClockId};
use tokoin_policy::Millis;

/// Linux's monotonic clock, which `Instant` reads, stands still while the machine is suspended. By
/// that clock a claim from before the suspension would still open the door after it.
#[cfg(target_os = "linux")]
const CLOCK: ClockId = ClockId::Boottime;
#[cfg(not(target_os = "linux"))]
const CLOCK: ClockId = ClockId::Monotonic;

/// Counts from the start of the process, whatever is done to the machine's date.
#[derive(Clone, Copy)]
pub struct Uptime(Duration);

/// A moment by the controller's timer.
#[derive(Clone, Copy)]
pub struct Deadline(Duration);

impl Uptime {
    pub fn start() -> Self {
        Uptime(since_boot())
    }

    pub fn now(self) -> Millis {
        since_boot().saturating_sub(self.0).as_millis().try_into().unwrap_or(Millis::MAX)
    }

    pub fn deadline(self, time: Millis) -> Deadline {
        Deadline(self.0.saturating_add(Duration::from_millis(time)))
    }

    /// The date at which the count began, by the machine's clock as it is set now.
    pub fn calendar(self) -> Millis {
        let date = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
        Millis::try_from(date).unwrap_or(Millis::MAX).saturating_sub(self.now())
    }
}

impl Deadline {
    /// Zero once it has passed.
    pub fn left(self) -> Duration {
        self.0.saturating_sub(since_boot())
    }
}

fn since_boot() -> Duration {
    // It is never negative. If it were, every deadline would have passed.
    clock_gettime(CLOCK).try_into().unwrap_or(Duration::MAX)
}
