//! Arguments and failures as they cross the boundary.

use std::{fmt::Display, str::FromStr};

use codec::{DecodeAll, Encode};
use serde::{de::Error, Deserialize, Deserializer, Serialize};
use tokoin_client_core::{Error as ClientError, UNPROVED};
use tokoin_policy::{parse_address, text, Fix, GroupId};
use tokoin_protocol::AccountId;
use tokoin_words::json::hex;
use tsify::Tsify;

pub type Result<T> = std::result::Result<T, Failure>;

/// `0x` and hexadecimal digits.
pub type Hex = String;

#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Failure {
    BadInput {
        message: String,
    },
    BadPolicy {
        message: String,
        line: usize,
        column: usize,
    },
    Refused {
        code: String,
        message: String,
    },
    Unreachable {
        message: String,
    },
    Unproved {
        message: String,
    },
    /// The caller must look up these groups' names, and ask again.
    Unnamed {
        groups: Vec<GroupId>,
    },
}

/// A user's text that spells a `T`.
pub struct Text<T>(pub T);

pub struct Address(pub AccountId);

/// A user's hex that encodes a `T`.
pub struct Scale<T>(pub T);

/// Hex from a node.
#[derive(Deserialize)]
pub struct Served(pub String);

#[derive(Deserialize, Tsify)]
pub struct Place {
    lat: f64,
    lon: f64,
    #[tsify(optional)]
    accuracy_m: Option<f64>,
}

impl Failure {
    pub fn bad_input(cause: impl Display) -> Self {
        Failure::BadInput { message: cause.to_string() }
    }

    pub fn unproved(cause: impl Display) -> Self {
        Failure::Unproved { message: cause.to_string() }
    }
}

impl From<ClientError> for Failure {
    fn from(error: ClientError) -> Self {
        match error {
            ClientError::BadInput(message) => Failure::BadInput { message },
            ClientError::Unreachable(message) => Failure::Unreachable { message },
            ClientError::Refused { name, reason } => match reason.strip_prefix(UNPROVED) {
                Some(cause) => Failure::unproved(cause),
                None => Failure::Refused { code: name, message: reason },
            },
        }
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(input)?.parse().map(Text).map_err(Error::custom)
    }
}

impl<'de> Deserialize<'de> for Address {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        parse_address(&String::deserialize(input)?).map(Address).map_err(Error::custom)
    }
}

impl<'de, T: DecodeAll> Deserialize<'de> for Scale<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let value = decode(&String::deserialize(input)?).map(Scale);
        value.ok_or_else(|| Error::custom("expected 0x and hexadecimal digits of the right length"))
    }
}

impl Served {
    pub fn decode<T: DecodeAll>(&self) -> Result<T> {
        decode(&self.0).ok_or_else(|| {
            ClientError::bad_answer("a value is malformed, or needs a newer SDK").into()
        })
    }
}

impl Place {
    /// Goes through the decimal text, so that degrees are rounded as the command rounds them.
    pub fn fix(&self) -> Result<Fix> {
        let Place { lat, lon, accuracy_m } = self;
        format!("{lat},{lon},{}", accuracy_m.unwrap_or(0.0)).parse().map_err(Failure::bad_input)
    }
}

/// What a user typed, in its usual form. The error names no argument, since people read it too.
pub fn shown(parsed: std::result::Result<impl Display, impl Display>) -> Result<String> {
    parsed.map(|value| value.to_string()).map_err(Failure::bad_input)
}

pub fn bytes_of(hex: &str) -> Option<Vec<u8>> {
    hex::decode(hex.strip_prefix("0x")?).ok()
}

fn decode<T: DecodeAll>(hex: &str) -> Option<T> {
    T::decode_all(&mut &bytes_of(hex)?[..]).ok()
}

pub fn scale(value: &impl Encode) -> String {
    hex(value.encode())
}

/// A user's text file, in any encoding that the command reads.
pub fn text_of(file: &[u8], max_bytes: usize, what: &str) -> Result<String> {
    (text::read_bytes(file, max_bytes).and_then(|bytes| text::decode(&bytes)))
        .map_err(|problem| Failure::bad_input(format!("cannot read {what}: {problem}")))
}
