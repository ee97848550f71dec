//! Warnings: what a file says, but its writer may not mean. They never change the policy.

use std::fmt;

use super::error::line_and_column;

/// A likely slip in a policy file. Lines and columns count from 1, in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    pub line: usize,
    pub column: usize,
    /// The key whose value is in doubt, such as `between`.
    pub key: &'static str,
    /// What the value means as it stands, and what to write instead.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

/// A warning that knows only its place in bytes.
pub(super) struct Doubt {
    pub offset: usize,
    pub key: &'static str,
    pub message: String,
}

/// Gives one warning for each place, since several conditions may share a `zone`.
pub(super) fn locate(mut doubts: Vec<Doubt>, text: &str) -> Vec<Warning> {
    doubts.sort_by_key(|doubt| doubt.offset);
    doubts.dedup_by_key(|doubt| doubt.offset);
    let warning = |Doubt { offset, key, message }| {
        let (line, column) = line_and_column(text, offset);
        Warning { line, column, key, message }
    };
    doubts.into_iter().map(warning).collect()
}
