//! The controller's timer.

use std::time::{Duration, Instant, SystemTime};

use tokoin_policy::Millis;

/// Counts from the start of the process, whatever is done to the machine's clock.
#[derive(Clone, Copy)]
pub struct Uptime(Instant);

impl Uptime {
    pub fn start() -> Self {
        Uptime(Instant::now())
    }

    pub fn now(self) -> Millis {
        self.0.elapsed().as_millis().try_into().unwrap_or(Millis::MAX)
    }

    pub fn instant(self, time: Millis) -> Instant {
        self.0 + Duration::from_millis(time)
    }

    /// The date at which the count began, by the machine's clock.
    pub fn calendar(self) -> Option<Millis> {
        let since = SystemTime::UNIX_EPOCH.elapsed().ok()?.checked_sub(self.0.elapsed())?;
        since.as_millis().try_into().ok()
    }
}
