//! A bundle as a file: JSON with a part for people, which must say just what its proof shows.

use std::{
    fmt::Display,
    io::Write,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use tokoin::{audit::unproved, printable, Error, Result};
use tokoin_policy::{reader::format_time, text};
use tokoin_protocol::{
    bundle::{Anchor, Verified},
    listing::Scope,
    review::{AuditProof, Review},
    BlockNumber,
};
use tokoin_words::{json::hex, Words};

use super::facts;

const FORMAT: &str = "tokoin-audit-bundle";
const VERSION: u32 = 1;
const MAX_FILE_BYTES: usize = 64 << 20;

/// What every version begins with.
#[derive(Deserialize)]
struct Head {
    format: String,
    version: u32,
}

/// An unknown or repeated key is refused: it would be text that nobody has checked.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    format: String,
    version: u32,
    genesis: String,
    scope: String,
    block: BlockNumber,
    time: String,
    timeline: Vec<String>,
    /// The encoded [`AuditProof`], in hex.
    proof: String,
}

/// A file that appears whole or not at all, and never in place of another.
pub struct Destination {
    path: PathBuf,
    draft: NamedTempFile,
}

impl File {
    fn new(verified: &Verified, proof: String) -> Self {
        let words = Words::default();
        let entries = verified.records.iter().map(|recorded| words.describe(recorded).0);
        File {
            format: FORMAT.into(),
            version: VERSION,
            genesis: hex(verified.genesis),
            scope: verified.scope.to_string(),
            block: verified.block,
            time: format_time(verified.time),
            timeline: entries.map(|entry| facts::line(&entry)).collect(),
            proof,
        }
    }

    fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, MAX_FILE_BYTES).map_err(Error::bad_input)?;
        let damaged =
            |error| in_file(path, format!("not an audit bundle, or a damaged one: {error}"));
        let Head { format, version } = serde_json::from_str(&text).map_err(damaged)?;
        if format != FORMAT {
            return Err(in_file(path, "not an audit bundle"));
        }
        if version != VERSION {
            return Err(in_file(
                path,
                format!("this tokoin reads version {VERSION} of the bundle, not {version}"),
            ));
        }
        serde_json::from_str(&text).map_err(damaged)
    }

    /// The first place at which the part for people differs.
    fn difference(&self, proved: &File) -> Option<String> {
        let keys = [
            ("genesis", self.genesis == proved.genesis),
            ("scope", self.scope == proved.scope),
            ("block", self.block == proved.block),
            ("time", self.time == proved.time),
        ];
        let lines = 0..self.timeline.len().max(proved.timeline.len());
        let line =
            lines.into_iter().find(|line| self.timeline.get(*line) != proved.timeline.get(*line));
        (keys.iter().find(|(_, is_same)| !is_same).map(|(key, _)| format!("`{key}`")))
            .or(line.map(|line| format!("line {} of `timeline`", line + 1)))
    }
}

impl Destination {
    pub fn new(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            return Err(in_file(path, "it exists already"));
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let draft = NamedTempFile::new_in(folder.unwrap_or(Path::new(".")));
        Ok(Destination {
            path: path.into(),
            draft: draft.map_err(|error| in_file(path, error.kind()))?,
        })
    }

    pub fn write(self, verified: &Verified, proof: &AuditProof) -> Result<()> {
        let Destination { path, mut draft } = self;
        let file = File::new(verified, hex(proof.to_bytes()));
        let text =
            serde_json::to_string_pretty(&file).map_err(|error| in_file(&path, error))? + "\n";
        if text.len() > MAX_FILE_BYTES {
            return Err(in_file(
                &path,
                format!("it would be larger than the limit of {MAX_FILE_BYTES} bytes"),
            ));
        }
        (draft.write_all(text.as_bytes()).and_then(|()| draft.as_file().sync_all()))
            .and_then(|()| Ok(draft.persist_noclobber(&path).map(drop)?))
            .map_err(|error| in_file(&path, error))
    }
}

/// Checks a bundle's proof from `anchor`, and all else in the file against the proof.
pub fn verify(path: &Path, wanted: Option<&Scope>, anchor: Option<&Anchor>) -> Result<Review> {
    let file = File::read(path)?;
    let bytes = file.proof.strip_prefix("0x").and_then(|digits| hex::decode(digits).ok());
    let bytes = bytes.ok_or_else(|| in_file(path, "`proof` is not 0x and hexadecimal digits"))?;
    let anchor = anchor.ok_or_else(|| {
        unproved(
            "only the bundle itself says which chain it is of, and anyone can make up a chain; \
             give --genesis or --checkpoint from a source that you trust",
        )
    })?;
    let review = AuditProof::from_bytes(&bytes).and_then(|proof| proof.review(anchor));
    let review = review.map_err(unproved)?;
    let verified = &review.verified;
    if let Some(wanted) = wanted.filter(|wanted| **wanted != verified.scope) {
        return Err(unproved(format!("the bundle is of {}, not of {wanted}", verified.scope)));
    }
    match file.difference(&File::new(verified, String::new())) {
        Some(place) => Err(unproved(format!("{place} in the bundle is not what its proof shows"))),
        None => Ok(review),
    }
}

fn in_file(path: &Path, cause: impl Display) -> Error {
    Error::bad_input(format!("{}: {}", printable(path.display()), printable(cause)))
}
