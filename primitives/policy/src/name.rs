//! Names that people choose: of resources, actions, zones and groups.

use core::{fmt, str::FromStr};

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, ConstU32};

/// The longest name, in bytes of UTF-8.
pub const MAX_NAME_BYTES: u32 = 64;

/// A short line of text. Decoding checks only its length: call [`Name::check`] on outside input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Name(BoundedVec<u8, ConstU32<MAX_NAME_BYTES>>);

/// The text cannot serve as a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a name is 1 to {MAX_NAME_BYTES} bytes of text with no control characters and no space at either end")]
pub struct BadName;

impl Name {
    /// The name as text, if it is fit to be printed.
    pub fn check(&self) -> Result<&str, BadName> {
        let text = core::str::from_utf8(&self.0).map_err(|_| BadName)?;
        let printable = !text.is_empty() && text.trim() == text && !text.chars().any(moves_cursor);
        printable.then_some(text).ok_or(BadName)
    }
}

/// Control characters, line separators and direction overrides could forge a line of a log.
pub fn moves_cursor(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

impl FromStr for Name {
    type Err = BadName;

    fn from_str(text: &str) -> Result<Self, BadName> {
        let name = Name(text.as_bytes().to_vec().try_into().map_err(|_| BadName)?);
        name.check()?;
        Ok(name)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.check() {
            Ok(text) => f.pad(text),
            Err(BadName) => write!(f, "{}", self.0.escape_ascii()),
        }
    }
}
