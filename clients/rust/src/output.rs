//! Results go to standard output, as text or as JSON lines; all else goes to standard error.

use std::{
    fmt::Display,
    io::{self, ErrorKind, Write},
    process::ExitCode,
    time::Duration,
};

use serde_json::{json, Value};
use tokoin::{Error, Receipt, Result};
use tokoin_words::json::merged;

/// What a shell reports for a process whose reader went away.
const BROKEN_PIPE_STATUS: i32 = 141;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Refused = 1,
    BadInput = 2,
    Unreachable = 3,
}

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Exit {
    pub fn done_if(allowed: bool) -> Self {
        if allowed {
            Exit::Done
        } else {
            Exit::Refused
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        ExitCode::from(exit as u8)
    }
}

impl Output {
    /// Prints one result in the form that was asked for.
    pub fn print(&self, json: Value, text: impl Display) -> Result<()> {
        let line: &dyn Display = if self.json { &json } else { &text };
        writeln!(io::stdout(), "{line}").map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => std::process::exit(BROKEN_PIPE_STATUS),
            _ => Error::Unreachable(format!("cannot write to standard output: {error}")),
        })
    }

    /// Prints a row of CSV.
    pub fn print_row(&self, cells: impl IntoIterator<Item = String>) -> Result<()> {
        self.print(Value::Null, tokoin_client_core::csv::line(cells))
    }

    /// Prints a command's only result.
    pub fn done(&self, json: Value, text: impl Display) -> Result<Exit> {
        self.print(json, text).map(|()| Exit::Done)
    }

    /// Prints the result of a transaction, with its block and its time to finality.
    pub fn finalized(&self, receipt: &Receipt, json: Value, text: impl Display) -> Result<Exit> {
        let (block, final_ms) = (receipt.block, millis(receipt.final_after));
        let json = merged(json, json!({ "block": block, "final_ms": final_ms }));
        self.done(json, format!("{text} (block {block}, final in {final_ms} ms)"))
    }

    /// Tells a person something that is not a result.
    pub fn note(&self, text: impl Display) {
        // With standard error gone, there is nobody to tell.
        let _ = writeln!(io::stderr(), "{text}");
    }

    pub fn failure(&self, error: &Error) -> Exit {
        let (exit, kind, label) = match error {
            Error::Refused { .. } => (Exit::Refused, "refused", "refused"),
            Error::BadInput(_) => (Exit::BadInput, "bad-input", "error"),
            Error::Unreachable(_) => (Exit::Unreachable, "unreachable", "error"),
        };
        self.note(format!("{label}: {error}"));
        hint(error).into_iter().for_each(|hint| self.note(format!("hint: {hint}")));
        if self.json {
            // Further lines only show a person the place.
            let cause = error.to_string().lines().next().map(String::from);
            let _ = writeln!(io::stdout(), "{}", json!({ "error": cause, "kind": kind }));
        }
        exit
    }
}

/// For a refusal that a forgotten flag can cause.
fn hint(error: &Error) -> Option<&'static str> {
    let Error::Refused { name, .. } = error else { return None };
    match name.as_str() {
        "BadSigner" => Some("a key that was added to an account signs for it with --as ACCOUNT"),
        "UnknownResource" => Some("a manager names the door's owner with --owner ACCOUNT"),
        _ => None,
    }
}

/// Milliseconds, to a tenth.
pub fn millis(duration: Duration) -> f64 {
    (duration.as_secs_f64() * 1e4).round() / 10.0
}

/// A length of time, rounded to the nearest of the largest unit of which it has two.
pub fn span(millis: u64) -> String {
    let units = [(86_400_000, "days"), (3_600_000, "h"), (60_000, "min")];
    let (unit, name) =
        units.into_iter().find(|(unit, _)| millis >= 2 * unit).unwrap_or((1000, "s"));
    format!("{} {name}", millis.saturating_add(unit / 2) / unit)
}

/// Rows of a label and a value.
pub fn table(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let line_break = format!("\n{:<10} ", "");
    let row =
        |(label, value): (_, String)| format!("{label:<10} {}", value.replace('\n', &line_break));
    Vec::from_iter(rows.into_iter().map(row)).join("\n")
}
