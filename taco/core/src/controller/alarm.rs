//! The warning before a time limit, and the alarm after a violation. Neither moves the lock.

use tokoin_policy::Millis;

use super::{Controller, Output, Sound};

/// How long a warning sounds.
const CHIME: Millis = 2_000;
/// The longest that a warning comes before its limit.
const NOTICE: Millis = 30_000;

/// A time limit that is running.
#[derive(Clone, Copy, PartialEq, Eq)]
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

impl Controller {
    pub(super) fn sound_warning(&mut self, now: Millis) {
        if self.sounding_until.is_none() {
            self.sounding_until = Some(now.saturating_add(CHIME));
            self.outputs.push_back(Output::Sound(Sound::Warning));
        }
    }

    pub(super) fn sound_alarm(&mut self, now: Millis) {
        self.sounding_until = Some(now.saturating_add(self.timing.alarm));
        self.outputs.push_back(Output::Sound(Sound::Alarm));
    }

    pub(super) fn time_sound(&mut self, now: Millis) {
        if self.sounding_until.take_if(|until| now >= *until).is_some() {
            self.outputs.push_back(Output::Sound(Sound::Off));
        }
    }
}
