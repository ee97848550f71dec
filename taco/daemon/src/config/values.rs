//! Single values, checked as they are read so that an error names their line.

use std::{fmt::Display, str::FromStr};

use serde::{de::Error, Deserialize, Deserializer};
use tokoin_policy::{parse_address, Millis};
use tokoin_protocol::AccountId;

use crate::{account, endpoint::Endpoint};

const MAX_NODES: usize = 8;
const MAX_TOPIC_BYTES: usize = 256;

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
pub struct Between<const MIN: u32, const MAX: u32>(pub u32);

/// An MQTT topic with no wildcard.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Topic(pub String);

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct WebUrl(pub Endpoint);

impl<const MIN: u32, const MAX: u32> Between<MIN, MAX> {
    /// For a value in seconds.
    pub fn millis(self) -> Millis {
        Millis::from(self.0) * 1000
    }
}

impl<const MIN: u32, const MAX: u32> TryFrom<i64> for Between<MIN, MAX> {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        match u32::try_from(number) {
            Ok(number) if (MIN..=MAX).contains(&number) => Ok(Between(number)),
            _ if MIN == MAX => Err(format!("expected {MIN}, found {number}")),
            _ => Err(format!("expected {MIN} to {MAX}, found {number}")),
        }
    }
}

impl TryFrom<String> for Topic {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let topic = text.trim().trim_end_matches('/');
        let is_special = |c: char| c == '+' || c == '#' || c.is_control();
        ((1..=MAX_TOPIC_BYTES).contains(&topic.len()) && !topic.contains(is_special))
            .then(|| Topic(topic.into()))
            .ok_or(format!("a topic is 1 to {MAX_TOPIC_BYTES} bytes with no `+` or `#`"))
    }
}

impl TryFrom<String> for WebUrl {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Endpoint::parse(&text, "http")
            .map(WebUrl)
            .map_err(|bad| bad.cause("expected an http:// or https:// URL"))
    }
}

pub fn parsed<'de, D, T>(input: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err: Display>,
{
    String::deserialize(input)?.parse().map_err(D::Error::custom)
}

pub fn address<'de, D: Deserializer<'de>>(input: D) -> Result<AccountId, D::Error> {
    let text = String::deserialize(input)?;
    match text.trim().starts_with("0x") {
        true => account::parse_address(&text)
            .map(|it| account::of_address(&it))
            .map_err(D::Error::custom),
        false => parse_address(&text).map_err(D::Error::custom),
    }
}

pub fn broker<'de, D: Deserializer<'de>>(input: D) -> Result<Endpoint, D::Error> {
    let form = "a broker is a URL such as mqtt://NAME:PASSWORD@HOST:1883";
    Endpoint::parse(&String::deserialize(input)?, "mqtt")
        .map_err(|bad| D::Error::custom(bad.cause(form)))
}

pub fn nodes<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Vec<Endpoint>>, D::Error> {
    let urls = match toml::Value::deserialize(input)? {
        toml::Value::Array(urls) => urls,
        url => vec![url],
    };
    let form =
        format!("`node` is a URL such as ws://127.0.0.1:9944, or a list of up to {MAX_NODES}");
    if !(1..=MAX_NODES).contains(&urls.len()) {
        return Err(D::Error::custom(form));
    }
    let nodes = urls.iter().map(|url| Endpoint::parse(url.as_str().unwrap_or_default(), "ws"));
    nodes.collect::<Result<_, _>>().map(Some).map_err(|bad| D::Error::custom(bad.cause(&form)))
}
