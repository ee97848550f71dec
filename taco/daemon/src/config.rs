//! The door's one TOML file.

use std::{
    collections::BTreeMap,
    fmt::Display,
    num::NonZeroU32,
    path::{Path, PathBuf},
    str::FromStr,
};

use serde::{de::Error, Deserialize, Deserializer};
use taco_core::controller::Timing;
use tokoin_policy::{parse_address, text, Millis, Name};
use tokoin_protocol::AccountId;

use crate::{
    camera::{Fps, DEFAULT_FPS},
    failure::{Context, Failure, Result},
    gps::DEFAULT_BAUD,
    lock::Program,
    node::Url,
};

const MAX_BYTES: usize = 64 * 1024;

/// A configuration whose paths are absolute once it is [read](Config::read).
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    #[serde(rename = "version")]
    _version: Between<1, 1>,
    #[serde(deserialize_with = "parsed")]
    pub node: Url,
    #[serde(deserialize_with = "address")]
    pub owner: AccountId,
    pub checkpoint: PathBuf,
    #[serde(default = "default_state")]
    pub state: PathBuf,
    pub resource: Resource,
    pub gps: Option<Gps>,
    pub camera: Option<Camera>,
    pub contact: Option<Contact>,
    pub display: Option<Screen>,
    pub lock: Lock,
    /// The folder that holds the file.
    #[serde(skip)]
    pub folder: PathBuf,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Resource {
    #[serde(deserialize_with = "parsed")]
    pub name: Name,
    pub action: Option<String>,
    #[serde(default)]
    pub zones: BTreeMap<String, Vec<u16>>,
}

#[derive(Deserialize)]
#[serde(try_from = "GpsKeys")]
pub enum Gps {
    File { path: PathBuf, repeat: bool },
    Port { path: PathBuf, baud: NonZeroU32 },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GpsKeys {
    file: Option<PathBuf>,
    repeat: Option<bool>,
    port: Option<PathBuf>,
    baud: Option<NonZeroU32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Camera {
    pub pattern: PathBuf,
    pub frames: PathBuf,
    fps: Option<Fps>,
    speed: Option<Between<1, 1_000>>,
    quiet_seconds: Option<Between<1, 600>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Contact {
    pub file: PathBuf,
    open: Between<0, 1>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Screen {
    pub file: PathBuf,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lock {
    pub unlock: Program,
    pub lock: Program,
    pub check: Option<Program>,
    timeout_seconds: Option<Between<1, 20>>,
    open_seconds: Option<Between<1, 3_600>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "i64")]
struct Between<const MIN: u32, const MAX: u32>(u32);

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, MAX_BYTES).map_err(Failure::bad_input)?;
        let mut config: Config = toml::from_str(&text).map_err(|error| {
            let line = text::line_at(text.as_bytes(), error.span().unwrap_or_default().start);
            let cause = error.message().replace('\n', ": ");
            Failure::BadInput(format!("{path:?}, line {line}: {cause}"))
        })?;

        config.folder =
            std::path::absolute(path).or_bad_input(format!("cannot locate {path:?}"))?;
        config.folder.pop();
        let mut paths = vec![&mut config.checkpoint, &mut config.state];
        if let Some(Gps::File { path, .. } | Gps::Port { path, .. }) = &mut config.gps {
            paths.push(path);
        }
        if let Some(camera) = &mut config.camera {
            paths.extend([&mut camera.pattern, &mut camera.frames]);
        }
        paths.extend(config.contact.as_mut().map(|contact| &mut contact.file));
        paths.extend(config.display.as_mut().map(|display| &mut display.file));
        for path in paths {
            *path = config.folder.join(&path);
        }
        Ok(config)
    }

    pub fn timing(&self) -> Timing {
        let millis =
            |seconds: Option<u32>, default| Millis::from(seconds.unwrap_or(default)) * 1000;
        let quiet = self.camera.as_ref().and_then(|camera| camera.quiet_seconds);
        Timing {
            lock: millis(self.lock.timeout_seconds.map(|seconds| seconds.0), 5),
            open: millis(self.lock.open_seconds.map(|seconds| seconds.0), 30),
            quiet: millis(quiet.map(|seconds| seconds.0), 10),
        }
    }
}

impl Camera {
    pub fn fps(&self) -> Fps {
        self.fps.unwrap_or(DEFAULT_FPS)
    }

    pub fn speed(&self) -> u32 {
        self.speed.map_or(1, |speed| speed.0)
    }
}

impl Contact {
    /// Whether the file reads 1 while the door is open.
    pub fn is_high_when_open(&self) -> bool {
        self.open.0 == 1
    }
}

impl TryFrom<GpsKeys> for Gps {
    type Error = &'static str;

    fn try_from(keys: GpsKeys) -> Result<Self, Self::Error> {
        match keys {
            GpsKeys { file: Some(path), repeat, port: None, baud: None } => {
                Ok(Gps::File { path, repeat: repeat.unwrap_or(false) })
            }
            GpsKeys { port: Some(path), baud, file: None, repeat: None } => {
                Ok(Gps::Port { path, baud: baud.unwrap_or(DEFAULT_BAUD) })
            }
            _ => Err("[gps] takes either `file` and `repeat`, or `port` and `baud`"),
        }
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

fn default_state() -> PathBuf {
    "state".into()
}

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(input: D) -> Result<T, D::Error> {
    String::deserialize(input)?.parse().map_err(D::Error::custom)
}

fn address<'de, D: Deserializer<'de>>(input: D) -> Result<AccountId, D::Error> {
    parse_address(&String::deserialize(input)?).map_err(D::Error::custom)
}
