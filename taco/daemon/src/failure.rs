//! How a command ends, and the exit code that says so.

use std::fmt::Display;

/// The answer of a command that did its work.
#[derive(Clone, Copy)]
pub enum Outcome {
    Done = 0,
    Violated = 1,
    OutOfReach = 3,
}

/// Why a command could not do its work.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    BadInput(String),
    #[error("{0}")]
    OutOfReach(String),
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub fn bad_input(cause: impl Display) -> Self {
        Failure::BadInput(cause.to_string())
    }

    pub fn exit_code(&self) -> u8 {
        match self {
            Failure::BadInput(_) => 2,
            Failure::OutOfReach(_) => Outcome::OutOfReach as u8,
        }
    }
}

/// Says what was being done when an error came.
pub trait Context<T> {
    fn or_bad_input(self, doing: impl Display) -> Result<T>;
    fn or_out_of_reach(self, doing: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn or_bad_input(self, doing: impl Display) -> Result<T> {
        self.map_err(|cause| Failure::BadInput(format!("{doing}: {cause}")))
    }

    fn or_out_of_reach(self, doing: impl Display) -> Result<T> {
        self.map_err(|cause| Failure::OutOfReach(format!("{doing}: {cause}")))
    }
}
