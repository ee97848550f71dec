//! A frame rate, from `taco.toml` or a flag.

use std::{fmt, str::FromStr, time::Duration};

use serde::Deserialize;

pub const DEFAULT_FPS: Fps = Fps(5.0);

/// The frames a second at which a recording was made, or that are taken from a camera.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Fps(pub(super) f64);

impl Fps {
    pub fn period(self) -> Duration {
        Duration::from_secs_f64(1.0 / self.0)
    }
}

impl TryFrom<f64> for Fps {
    type Error = &'static str;

    fn try_from(fps: f64) -> Result<Self, Self::Error> {
        (0.5..=120.0)
            .contains(&fps)
            .then_some(Fps(fps))
            .ok_or("expected 0.5 to 120 frames a second")
    }
}

impl FromStr for Fps {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().unwrap_or(f64::NAN).try_into()
    }
}

impl fmt::Display for Fps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
