//! Whether a lock answers a probe. A lock that does is remembered, so that after a restart a dead one
//! is not taken for one that tells only of changes.

use crate::{config::MqttLock as Settings, dialect::Dialect, mark::Mark};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    Untested,
    Answers,
    TellsOfChanges,
    /// It said nothing at all in its test, so it may only have been away.
    Mute,
}

impl Habit {
    /// `has_answered` is set once a test has found that the lock answers.
    pub fn at_start(settings: &Settings, has_answered: &Mark) -> Self {
        match (settings.answers, &settings.dialect) {
            (Some(true), _) | (None, Dialect::Nuki { .. }) => Habit::Answers,
            (Some(false), _) => Habit::TellsOfChanges,
            (None, _) if has_answered.is_set() => Habit::Answers,
            (None, _) => Habit::Untested,
        }
    }
}
