//! Whether a lock answers a probe. A lock that does is remembered, so that after a restart a dead one
//! is not taken for one that tells only of changes.

use std::path::{Path, PathBuf};

use tokoin_protocol::hash_of;

use crate::{
    config::MqttLock as Settings,
    dialect::Dialect,
    state::{read_file, replace, MAX_RECORD_BYTES},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    Untested,
    Answers,
    TellsOfChanges,
    /// It said nothing at all in its test, so it may only have been away.
    Mute,
}

/// The file that names the topic of a lock that answers.
pub struct Memo {
    path: PathBuf,
    line: String,
}

impl Memo {
    pub fn new(state: &Path, dialect: &Dialect) -> Self {
        let line = format!("taco-answers-1:{:x}\n", hash_of(&dialect.topic()));
        Memo { path: state.join("answers"), line }
    }

    pub fn habit(&self, settings: &Settings) -> Habit {
        let is_known =
            || read_file(&self.path, MAX_RECORD_BYTES).is_ok_and(|it| it == self.line.as_bytes());
        match (settings.answers, &settings.dialect) {
            (Some(true), _) | (None, Dialect::Nuki { .. }) => Habit::Answers,
            (Some(false), _) => Habit::TellsOfChanges,
            (None, _) if is_known() => Habit::Answers,
            (None, _) => Habit::Untested,
        }
    }

    /// If it cannot be written, the next start tests the lock again.
    pub fn note_answer(&self) {
        replace(&self.path, self.line.as_bytes()).ok();
    }
}
