//! The warning before a time limit, and the alarm after a violation. Neither moves the lock.

use tokoin_policy::Millis;

use crate::controller::Sound;

/// How long a warning sounds.
const CHIME: Millis = 2_000;
/// The longest that a warning comes before its limit.
pub(super) const NOTICE: Millis = 30_000;

/// A time limit that is running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limit {
    pub start: Millis,
    pub allowed: Millis,
}

impl Limit {
    pub fn end(self) -> Millis {
        self.start.saturating_add(self.allowed)
    }

    /// A short limit warns in its last quarter.
    pub fn is_near(self, now: Millis) -> bool {
        now.saturating_add(NOTICE.min(self.allowed / 4)) >= self.end()
    }
}

/// Times the sounds. Each method gives the sound to make, if it changes.
#[derive(Clone, Debug, Default)]
pub(super) struct Sounder {
    until: Option<Millis>,
}

impl Sounder {
    pub fn warn(&mut self, now: Millis) -> Option<Sound> {
        self.until.is_none().then(|| {
            self.until = Some(now.saturating_add(CHIME));
            Sound::Warning
        })
    }

    pub fn alarm(&mut self, now: Millis, length: Millis) -> Sound {
        self.until = Some(now.saturating_add(length));
        Sound::Alarm
    }

    pub fn expire(&mut self, now: Millis) -> Option<Sound> {
        self.until.take_if(|until| now >= *until).map(|_| Sound::Off)
    }
}
