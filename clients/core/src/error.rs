//! The three ways to fail. Each asks something different of the user.

use std::fmt::Display;

/// How the reason of an [`unproved`] refusal begins.
pub const UNPROVED: &str = "verification failed: ";
/// The longest stretch of foreign text that a message quotes.
const MAX_QUOTED_CHARS: usize = 400;

/// The result of anything that a client does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something was not done.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The answer is no. `name` is for programs; for a pallet's error it is the variant's name.
    #[error("{reason}")]
    Refused { name: String, reason: String },
    /// The request makes no sense, and nothing was sent.
    #[error("{0}")]
    BadInput(String),
    /// There is no usable answer. A transaction that was sent may still take effect.
    #[error("{0}")]
    Unreachable(String),
}

impl Error {
    /// A refusal with this name and reason.
    pub fn refused(name: &str, reason: impl Display) -> Self {
        Error::Refused { name: name.into(), reason: reason.to_string() }
    }

    /// Bad input, for this cause.
    pub fn bad_input(cause: impl Display) -> Self {
        Error::BadInput(cause.to_string())
    }

    /// The node's answer is of no use, for this cause.
    pub fn bad_answer(cause: impl Display) -> Self {
        Error::Unreachable(format!("the node gave no usable answer: {}", printable(cause)))
    }
}

/// The refusal for something that does not verify.
pub fn unproved(cause: impl Display) -> Error {
    Error::refused("Unproved", format!("{UNPROVED}{cause}"))
}

/// Text from a node, a file or an argument, as one short line that cannot steer a terminal.
pub fn printable(text: impl Display) -> String {
    let text = text.to_string();
    let mut chars = text.chars();
    let mut line = String::new();
    for c in chars.by_ref().take(MAX_QUOTED_CHARS) {
        match c {
            '"' | '\'' | '\\' => line.push(c),
            _ => line.extend(c.escape_debug()),
        }
    }
    line.extend(chars.next().map(|_| '…'));
    line
}
