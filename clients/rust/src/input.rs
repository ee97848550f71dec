//! What the user hands in beside the command line: files, standard input and passphrases.

use std::{
    env::{self, VarError},
    fs::File,
    io::{self, Read},
    path::Path,
};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use tokoin::{printable, Error, KeyName, Result};
use tokoin_policy::{
    moves_cursor, reader,
    text::{self, Problem},
};
use tokoin_protocol::ticket::{Ticket, MAX_TICKET_BYTES};
use zeroize::Zeroizing;

use crate::output::Output;

/// The path that means standard input.
pub const STDIN: &str = "-";
/// The most bytes that a character of ASCII takes in a file, with room for a byte-order mark.
const WIDEST_ENCODING: usize = 3;

/// The most columns of a line at fault that an error shows.
const EXCERPT_WIDTH: usize = 100;

/// The text of a file, or of standard input for `-`.
fn text(path: &Path, max_bytes: usize) -> Result<String> {
    if path != Path::new(STDIN) {
        return text::read(path, max_bytes).map_err(Error::bad_input);
    }
    let read = || {
        let mut bytes = Zeroizing::new(Vec::new());
        io::stdin().take(max_bytes as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > max_bytes {
            return Err(Problem::TooLarge(max_bytes));
        }
        text::decode(&bytes)
    };
    read().map_err(|problem| Error::bad_input(format!("cannot read standard input: {problem}")))
}

/// A file that is not text.
pub fn bytes(path: &Path, max_bytes: usize) -> Result<Vec<u8>> {
    let read = || text::read_bytes(File::open(path)?, max_bytes);
    read().map_err(|problem| {
        Error::bad_input(format!("cannot read {}: {problem}", printable(path.display())))
    })
}

/// The text of a file whose limit is in ASCII characters, however it was saved.
pub fn ascii(path: &Path, max_chars: usize) -> Result<String> {
    text(path, max_chars * WIDEST_ENCODING)
}

/// An argument itself, or for `-` standard input, which other users of the machine cannot see.
pub fn argument(given: &str) -> Result<String> {
    match given == STDIN {
        true => text(Path::new(STDIN), MAX_TICKET_BYTES),
        false => Ok(given.into()),
    }
}

/// Reads a policy file, and tells its warnings.
pub fn policy(path: &Path, out: Output) -> Result<reader::File> {
    let text = text(path, reader::MAX_POLICY_BYTES)?;
    let file = reader::read_file(&text, path.parent())
        .map_err(|error| in_file(path, format!("{error}{}", underlined(&error))))?;
    for warning in file.draft.warnings() {
        out.note(format!("warning: {}: {warning}", name_of(path)));
    }
    Ok(file)
}

/// The line at fault, with the place marked.
fn underlined(error: &reader::Error) -> String {
    let (line, span) = &error.excerpt;
    if line.trim().is_empty() {
        return String::new();
    }
    // Byte for byte, so that the span still fits.
    let harmless = |c: char| match c != '\t' && moves_cursor(c) {
        true => "?".repeat(c.len_utf8()),
        false => c.into(),
    };
    let snippet = Snippet::source(String::from_iter(line.chars().map(harmless)))
        .line_start(error.line)
        .annotation(AnnotationKind::Primary.span(span.clone()));
    let report = [Group::with_level(Level::ERROR).element(snippet)];
    format!("\n{}", Renderer::plain().term_width(EXCERPT_WIDTH).render(&report))
}

pub fn ticket<T: Ticket>(path: &Path) -> Result<T> {
    T::from_ticket(&ascii(path, MAX_TICKET_BYTES)?).map_err(|error| in_file(path, error))
}

pub fn passphrase(name: &KeyName) -> Result<Zeroizing<String>> {
    preset_passphrase()?.map_or_else(|| ask(&format!("Passphrase for {name}: ")), Ok)
}

/// Asks twice, because a slip here would lock the key away.
pub fn new_passphrase(name: &KeyName) -> Result<Zeroizing<String>> {
    if let Some(passphrase) = preset_passphrase()? {
        return Ok(passphrase);
    }
    let passphrase = ask(&format!("New passphrase for {name}: "))?;
    if passphrase != ask("The same again: ")? {
        return Err(Error::bad_input("the two passphrases differ"));
    }
    Ok(passphrase)
}

/// Reads a line at the terminal without showing it.
pub fn ask(prompt: &str) -> Result<Zeroizing<String>> {
    rpassword::prompt_password(prompt).map(Zeroizing::new).map_err(|error| {
        Error::bad_input(format!("cannot ask at a terminal ({error}): set TOKOIN_PASSPHRASE"))
    })
}

fn preset_passphrase() -> Result<Option<Zeroizing<String>>> {
    match env::var("TOKOIN_PASSPHRASE") {
        Ok(passphrase) => Ok(Some(Zeroizing::new(passphrase))),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(Error::bad_input("TOKOIN_PASSPHRASE is not UTF-8")),
    }
}

pub fn in_file(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::bad_input(format!("{}: {cause}", name_of(path)))
}

fn name_of(path: &Path) -> String {
    let name = if path == Path::new(STDIN) { Path::new("standard input") } else { path };
    printable(name.display())
}
