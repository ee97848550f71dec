//! A receiver's address.

use std::{num::NonZeroU32, path::PathBuf};

use url::Url;

pub const DEFAULT_BAUD: NonZeroU32 = NonZeroU32::new(9600).expect("it is not zero");

/// Where a receiver's sentences come from.
#[derive(Clone)]
pub enum Feed {
    Port { path: PathBuf, baud: NonZeroU32 },
    Gpsd(Url),
}

impl Feed {
    pub fn gpsd(host: &str) -> Result<Self, &'static str> {
        (Url::parse(&format!("gpsd://{}", host.trim())).ok())
            .filter(|url| url.has_host() && url.path().len() <= 1 && url.username().is_empty())
            .map(Feed::Gpsd)
            .ok_or("gpsd is at HOST or HOST:PORT")
    }
}
