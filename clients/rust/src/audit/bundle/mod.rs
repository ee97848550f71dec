//! A bundle as a file: JSON with a part for people, which must say just what its proof shows.
//!
//! Version 1 is one object. Version 2 is for a longer audit, and has an object for each part.

pub mod parts;
pub mod whole;

use std::{
    fmt::Display,
    fs::File,
    io::{BufReader, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use serde::Deserialize;
use tempfile::NamedTempFile;
use tokoin::{
    audit::{findings::Summary, unproved},
    printable, Error, Recorded, Result,
};
use tokoin_policy::text::{self, Problem};
use tokoin_protocol::{bundle::Anchor, listing::Selection};
use tokoin_words::Words;

use super::{facts, report::Report};

const FORMAT: &str = "tokoin-audit-bundle";
/// Far more than the first object of a bundle in parts needs.
const HEAD_BYTES: u64 = 4096;

/// What every version begins with.
#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

/// A bundle, and what its reader brings to it.
pub struct Given<'a> {
    pub path: &'a Path,
    pub wanted: Option<&'a Selection>,
    pub anchor: Option<&'a Anchor>,
}

/// A file that appears whole or not at all, and never in place of another.
pub struct Destination {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl Given<'_> {
    /// Checks the proof from the anchor, and all else in the file against the proof.
    pub fn verify(&self, report: &mut Report) -> Result<Summary> {
        let unread = |problem| Error::bad_input(text::Error { path: self.path.into(), problem });
        let (mut start, mut file) =
            (Vec::new(), File::open(self.path).map_err(Problem::Io).map_err(unread)?);
        let read = Read::take(&mut file, HEAD_BYTES).read_to_end(&mut start);
        read.map_err(Problem::Io).map_err(unread)?;
        let unmarked = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
        if self.version(unmarked) == Ok(parts::VERSION) {
            return parts::verify(self, BufReader::new(unmarked.chain(file)), report);
        }
        let bytes = text::read_bytes(start.chain(file), whole::MAX_FILE_BYTES);
        let text = bytes.and_then(|bytes| text::decode(&bytes)).map_err(unread)?;
        match self.version(text.as_bytes())? {
            whole::VERSION => whole::verify(self, text, report),
            parts::VERSION => parts::verify(self, text.as_bytes(), report),
            later => Err(in_file(
                self.path,
                format!("this tokoin reads versions 1 and 2 of the bundle, not {later}"),
            )),
        }
    }

    fn version(&self, json: &[u8]) -> Result<u32> {
        let head = Head::deserialize(&mut serde_json::Deserializer::from_slice(json));
        let Head { format, version } = head.map_err(|error| self.damaged(error))?;
        (format == FORMAT)
            .then_some(version)
            .ok_or_else(|| in_file(self.path, "not an audit bundle"))
    }

    fn anchor(&self) -> Result<&Anchor> {
        self.anchor.ok_or_else(|| {
            unproved(
                "only the bundle itself says which chain it is of, and anyone can make up a chain; \
                 give --genesis or --checkpoint from a source that you trust",
            )
        })
    }

    fn bytes_of(&self, proof: &str) -> Result<Vec<u8>> {
        let bytes = proof.strip_prefix("0x").and_then(|digits| hex::decode(digits).ok());
        bytes.ok_or_else(|| in_file(self.path, "`proof` is not 0x and hexadecimal digits"))
    }

    fn damaged(&self, cause: impl Display) -> Error {
        in_file(self.path, format!("not an audit bundle, or a damaged one: {cause}"))
    }
}

impl Destination {
    pub fn new(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            return Err(in_file(path, "it exists already"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let draft = NamedTempFile::new_in(folder.unwrap_or(Path::new(".")));
        let draft = draft.map_err(|error| in_file(path, error.kind()))?;
        Ok(Destination { path: path.into(), draft: BufWriter::new(draft) })
    }

    /// Gives the file its name.
    pub fn keep(self) -> Result<()> {
        let keep = || {
            let draft = self.draft.into_inner()?;
            draft.as_file().sync_all()?;
            std::io::Result::Ok(draft.persist_noclobber(&self.path).map(drop)?)
        };
        keep().map_err(|error| in_file(&self.path, error.kind()))
    }

    pub fn write_line(&mut self, json: serde_json::Result<String>) -> Result<()> {
        let json = json.map_err(|error| in_file(&self.path, error))?;
        writeln!(self.draft, "{json}").map_err(|error| in_file(&self.path, error.kind()))
    }
}

/// The entries for people. They have only what the entries themselves hold, as in the first release.
fn timeline(entries: &[Recorded]) -> impl Iterator<Item = String> + '_ {
    entries.iter().map(|recorded| line(recorded, false))
}

fn line(recorded: &Recorded, predates_seals: bool) -> String {
    facts::line(&Words { predates_seals, ..Words::default() }.describe(recorded).0)
}

/// Fails at the first line that is not the proved one. `whose` says where the timeline is.
fn check_timeline(lines: &[String], proved: &[Recorded], whose: &str) -> Result<()> {
    let is_same = |(text, it): &(&String, &Recorded)| {
        [false, true].iter().any(|&old| **text == line(it, old))
    };
    let same = lines.iter().zip(proved).take_while(is_same).count();
    match same == lines.len() && same == proved.len() {
        true => Ok(()),
        false => Err(misstated(format!("line {} of `timeline`{whose}", same + 1))),
    }
}

/// Fails at the first key whose value is not the proved one.
fn check_keys(keys: [(&str, bool); 4]) -> Result<()> {
    let wrong = keys.into_iter().find(|(_, is_same)| !is_same);
    wrong.map_or(Ok(()), |(key, _)| Err(misstated(format!("`{key}`"))))
}

fn misstated(place: String) -> Error {
    unproved(format!("{place} in the bundle is not what its proof shows"))
}

fn in_file(path: &Path, cause: impl Display) -> Error {
    Error::bad_input(format!("{}: {}", printable(path.display()), printable(cause)))
}
