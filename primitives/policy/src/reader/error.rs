//! Errors that point into the file and speak the user's words.

use std::{fmt::Display, ops::Range};

/// The most characters of the user's text that a message repeats.
const MAX_QUOTED_CHARS: usize = 64;

/// What is wrong with a policy file, and where. Lines and columns count from 1, in characters.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Error {
    pub line: usize,
    pub column: usize,
    pub message: String,
    /// The whole of that line, and the bytes in it that are at fault.
    pub excerpt: (String, Range<usize>),
}

/// An error that knows only its place in bytes.
pub(super) struct Fault {
    span: Range<usize>,
    message: String,
}

impl Fault {
    pub fn new(span: Range<usize>, message: impl Display) -> Self {
        Fault { span, message: message.to_string() }
    }

    pub fn locate(self, text: &str) -> Error {
        let (before, after) = text.split_at(text.floor_char_boundary(self.span.start));
        let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = after.split(['\n', '\r']).next().unwrap_or_default();
        let end = before.len() + after.ceil_char_boundary(self.span.len().max(1));
        let (line, column) = line_and_column(text, self.span.start);
        Error {
            line,
            column,
            message: self.message,
            excerpt: (format!("{before}{after}"), before.len()..end),
        }
    }
}

pub(super) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let (before, _) = text.split_at(text.floor_char_boundary(offset));
    let column = 1 + before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
    (crate::text::line_at(text.as_bytes(), offset), column)
}

/// The user's text, made short and harmless for a one-line message.
pub(super) fn quote(text: &str) -> String {
    let shown: String = text.chars().take(MAX_QUOTED_CHARS).collect();
    let ellipsis = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", shown.escape_debug())
}

/// The candidate that `text` is most likely a slip for.
pub(super) fn closest<T: AsRef<str>>(text: &str, candidates: impl Iterator<Item = T>) -> Option<T> {
    let text = text.chars().take(MAX_QUOTED_CHARS).collect::<String>().to_lowercase();
    let allowed = (text.chars().count() / 3).max(1);
    candidates
        .map(|known| (strsim::osa_distance(&text, &known.as_ref().to_lowercase()), known))
        .filter(|(edits, _)| *edits <= allowed)
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, known)| known)
}
