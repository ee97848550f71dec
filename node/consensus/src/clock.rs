//! A clock that follows the machine's, except in a jump.
//!
//! Chain time never goes back, so a wrong date that a quorum shares would expire tokoins for good and
//! then halt the chain. After a jump this clock goes on by the machine's uptime.

use std::time::Duration;

use crate::timing::CLOCK_TOLERANCE;

/// Two readings at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The machine's clock, since 1970.
    pub wall: Duration,
    /// Time since the machine started, which nobody can set.
    pub uptime: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SteadyClock {
    /// When the machine started, since 1970.
    pub booted: Duration,
}

impl SteadyClock {
    /// Takes the machine's clock as right.
    pub fn set_by(reading: Reading) -> Self {
        SteadyClock { booted: reading.wall.saturating_sub(reading.uptime) }
    }

    /// The time since 1970. A step of the machine's clock within the tolerance is followed.
    pub fn read(&mut self, reading: Reading) -> Duration {
        if agree(self.time_at(reading), reading.wall) {
            *self = Self::set_by(reading);
        }
        self.time_at(reading)
    }

    /// Follows a jump if the newest block shows that it was a correction: the block is dated as the
    /// machine's clock is, or after this one's time and not after the machine's.
    pub fn compare(&mut self, reading: Reading, block_time: Duration) {
        let was_behind = self.time_at(reading) + CLOCK_TOLERANCE < block_time;
        if agree(block_time, reading.wall) && !agree(block_time, self.time_at(reading))
            || was_behind && block_time <= reading.wall
        {
            *self = Self::set_by(reading);
        }
    }

    fn time_at(&self, reading: Reading) -> Duration {
        self.booted + reading.uptime
    }
}

fn agree(a: Duration, b: Duration) -> bool {
    a.abs_diff(b) <= CLOCK_TOLERANCE
}
