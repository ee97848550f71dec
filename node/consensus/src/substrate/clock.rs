//! The node's clock. A file carries it over a restart of the node, but not of the machine.

use std::{cell::Cell, fs, path::PathBuf, time::Duration};

use rustix::time::{clock_gettime, ClockId};

use super::chain;
use crate::{
    clock::{Reading, SteadyClock},
    LOG_TARGET,
};

/// The file is one line: this version, the id of the machine's boot, and its time in milliseconds.
const VERSION: &str = "1";
/// The file is written again when the clock has moved this far from it.
const DRIFT: Duration = Duration::from_secs(1);

/// It must run on while the machine sleeps.
#[cfg(target_os = "linux")]
const UPTIME: ClockId = ClockId::Boottime;
#[cfg(not(target_os = "linux"))]
const UPTIME: ClockId = ClockId::Monotonic;

pub struct Clock {
    steady: Cell<SteadyClock>,
    file: PathBuf,
    /// `None` on a system that names no boot. There a restart accepts the machine's clock.
    boot: Option<String>,
    saved: Option<SteadyClock>,
}

impl Clock {
    /// Goes on from the last run's clock, unless the operator `accepts` the machine's.
    pub fn open(file: PathBuf, accepts: bool) -> Self {
        let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").ok();
        let boot = boot.map(|id| id.trim().to_owned());
        let saved = boot.as_ref().filter(|_| !accepts).and_then(|boot| {
            let line = fs::read_to_string(&file).ok()?;
            let millis = line.strip_prefix(&format!("{VERSION} {boot} "))?.trim().parse().ok()?;
            Some(SteadyClock { booted: Duration::from_millis(millis) })
        });
        let steady = saved.unwrap_or_else(|| SteadyClock::set_by(reading())).into();
        let mut clock = Clock { steady, file, boot, saved };
        clock.save();
        clock
    }

    /// The time since 1970.
    pub fn now(&self) -> Duration {
        self.read(reading())
    }

    /// How many milliseconds the machine's clock is ahead of [`Self::now`].
    pub fn jump(&self) -> i64 {
        let reading = reading();
        chain::millis(reading.wall).wrapping_sub(chain::millis(self.read(reading))).cast_signed()
    }

    /// See [`SteadyClock::compare`].
    pub fn compare(&mut self, block_time: Duration) {
        self.steady.get_mut().compare(reading(), block_time);
    }

    /// Takes the machine's clock as right.
    pub fn accept(&mut self) {
        self.steady.set(SteadyClock::set_by(reading()));
    }

    pub fn save(&mut self) {
        let (steady, Some(boot)) = (self.steady.get(), &self.boot) else { return };
        if self.saved.is_none_or(|saved| saved.booted.abs_diff(steady.booted) > DRIFT) {
            self.saved = Some(steady);
            // Write to another name and rename, as half a number would be a wrong time.
            let (new, millis) = (self.file.with_extension("new"), steady.booted.as_millis());
            let written = fs::write(&new, format!("{VERSION} {boot} {millis}\n"));
            if let Err(error) = written.and_then(|()| fs::rename(&new, &self.file)) {
                log::warn!(target: LOG_TARGET, "cannot write {}: {error}", self.file.display());
            }
        }
    }

    fn read(&self, reading: Reading) -> Duration {
        let mut steady = self.steady.get();
        let now = steady.read(reading);
        self.steady.set(steady);
        now
    }
}

fn reading() -> Reading {
    let uptime = Duration::try_from(clock_gettime(UPTIME)).unwrap_or_default();
    Reading { wall: chain::unix_time(), uptime }
}
