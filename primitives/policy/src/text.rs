//! Users' text files, as editors and shells on any system save them.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

/// A file could not be read as text. The message names the file.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {path:?}: {problem}")]
pub struct Error {
    pub path: PathBuf,
    pub problem: Problem,
}

/// What stands between some bytes and their text.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("it is larger than the limit of {0} bytes")]
    TooLarge(usize),
    #[error("line {0} is not UTF-8: save the file as UTF-8")]
    NotUtf8(usize),
    #[error("it starts as UTF-16, but is cut short or damaged: save the file as UTF-8")]
    BadUtf16,
    #[error("it is UTF-32: save the file as UTF-8")]
    Utf32,
    #[error("it is not text: line {0} holds a NUL byte")]
    Binary(usize),
}

/// Reads and [`decode`]s a file. It stops just past `max_bytes`, so an endless one is refused too.
pub fn read(path: impl AsRef<Path>, max_bytes: usize) -> Result<String, Error> {
    let path = path.as_ref();
    File::open(path)
        .map_err(Problem::Io)
        .and_then(|file| read_bytes(file, max_bytes))
        .and_then(|bytes| decode(&bytes))
        .map_err(|problem| Error { path: path.into(), problem })
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and makes every line end `\n`. A legacy code
/// page is refused, since nothing in the bytes says which one it is.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(Problem::Utf32),
        // With no mark, UTF-16 shows by the zero half of a first character in ASCII.
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => std::str::from_utf8(bytes)
            .map_err(|error| Problem::NotUtf8(line_at(bytes, error.valid_up_to())))?
            .to_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    match text.find('\0') {
        Some(offset) => Err(Problem::Binary(line_at(text.as_bytes(), offset))),
        None => Ok(text),
    }
}

/// Reads at most `max_bytes`, and refuses a longer source without reading it to its end.
pub fn read_bytes(source: impl Read, max_bytes: usize) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    source.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    (bytes.len() <= max_bytes).then_some(bytes).ok_or(Problem::TooLarge(max_bytes))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (pairs, []) = bytes.as_chunks() else { return Err(Problem::BadUtf16) };
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    characters.collect::<Result<_, _>>().map_err(|_| Problem::BadUtf16)
}

/// The line, from 1, of the byte at `offset`.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|byte| **byte == b'\n').count()
}
