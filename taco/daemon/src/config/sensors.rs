//! `[gps]` and `[camera]`.

use std::{num::NonZeroU32, path::PathBuf};

use serde::Deserialize;

use super::values::{Between, WebUrl};
use crate::{
    camera::{Fps, Source, DEFAULT_FPS, DEFAULT_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS},
    gps::{Feed, DEFAULT_BAUD},
};

#[derive(Deserialize)]
#[serde(try_from = "GpsKeys")]
pub enum Gps {
    File { path: PathBuf, repeat: bool },
    Live(Feed),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GpsKeys {
    file: Option<PathBuf>,
    repeat: Option<bool>,
    port: Option<PathBuf>,
    baud: Option<NonZeroU32>,
    gpsd: Option<String>,
}

#[derive(Deserialize)]
#[serde(try_from = "CameraKeys")]
pub struct Camera {
    pub pattern: PathBuf,
    pub source: Source,
    pub quiet_seconds: Option<Between<1, 600>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CameraKeys {
    pattern: PathBuf,
    frames: Option<PathBuf>,
    url: Option<WebUrl>,
    fps: Option<Fps>,
    speed: Option<Between<1, 1_000>>,
    timeout_seconds: Option<Between<1, MAX_TIMEOUT_SECONDS>>,
    quiet_seconds: Option<Between<1, 600>>,
}

impl TryFrom<GpsKeys> for Gps {
    type Error = &'static str;

    fn try_from(keys: GpsKeys) -> Result<Self, Self::Error> {
        match keys {
            GpsKeys { file: Some(path), repeat, port: None, baud: None, gpsd: None } => {
                Ok(Gps::File { path, repeat: repeat.unwrap_or(false) })
            }
            GpsKeys { port: Some(path), baud, file: None, repeat: None, gpsd: None } => {
                Ok(Gps::Live(Feed::Port { path, baud: baud.unwrap_or(DEFAULT_BAUD) }))
            }
            GpsKeys { gpsd: Some(host), file: None, repeat: None, port: None, baud: None } => {
                Feed::gpsd(&host).map(Gps::Live)
            }
            _ => Err("[gps] takes either `file` and `repeat`, or `port` and `baud`, or `gpsd`"),
        }
    }
}

impl TryFrom<CameraKeys> for Camera {
    type Error = &'static str;

    fn try_from(keys: CameraKeys) -> Result<Self, Self::Error> {
        let fps = keys.fps.unwrap_or(DEFAULT_FPS);
        let source = match (keys.frames, keys.speed, keys.url, keys.timeout_seconds) {
            (Some(path), speed, None, None) => {
                Source::Folder { path, fps, speed: speed.map_or(1, |speed| speed.0) }
            }
            (None, None, Some(WebUrl(url)), timeout) => {
                let timeout_seconds = timeout.map_or(DEFAULT_TIMEOUT_SECONDS, |timeout| timeout.0);
                Source::Network { url, fps, timeout_seconds }
            }
            _ => {
                return Err(
                    "[camera] takes either `url` and `timeout_seconds`, or `frames` and `speed`",
                )
            }
        };
        Ok(Camera { pattern: keys.pattern, source, quiet_seconds: keys.quiet_seconds })
    }
}
