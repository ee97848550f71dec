//! Where frames come from, and how long each may take.

use std::path::PathBuf;

use taco_core::vision::MAX_FRAME_GAP;
use tokoin_policy::Millis;

use super::Fps;
use crate::endpoint::Endpoint;

/// The longest that needs no more than the usual gap between frames.
pub const DEFAULT_TIMEOUT_SECONDS: u32 = 4;
/// A visit needs two pictures before its claim, and the chain waits 30 s for that.
pub const MAX_TIMEOUT_SECONDS: u32 = 10;
/// The time to ask again after a request has timed out.
const SECOND_TRY: Millis = 1_000;

#[derive(Clone)]
pub enum Source {
    Folder {
        path: PathBuf,
        fps: Fps,
        speed: u32,
    },
    /// A snapshot or an MJPEG stream.
    Network {
        url: Endpoint,
        fps: Fps,
        timeout_seconds: u32,
    },
}

impl Source {
    /// How long it may take over a new picture of the room.
    pub fn frame_gap(&self) -> Millis {
        match self {
            Source::Folder { .. } => MAX_FRAME_GAP,
            Source::Network { timeout_seconds, .. } => {
                MAX_FRAME_GAP.max(Millis::from(*timeout_seconds) * 1000 + SECOND_TRY)
            }
        }
    }
}
