//! Stands in for the daemon's types that the configuration names, and that come with sockets or
//! drivers. These take any value.

pub mod camera {
    use std::path::PathBuf;

    use crate::endpoint::Endpoint;

    pub type Fps = f64;
    pub const DEFAULT_FPS: Fps = 5.0;

    pub enum Source {
        Folder { path: PathBuf, fps: Fps, speed: u32 },
        Network { url: Endpoint, fps: Fps },
    }
}

pub mod gps {
    use std::{num::NonZeroU32, path::PathBuf};

    pub const DEFAULT_BAUD: NonZeroU32 = NonZeroU32::MIN;

    pub enum Feed {
        Port { path: PathBuf, baud: NonZeroU32 },
        Gpsd,
    }

    impl Feed {
        pub fn gpsd(_: &str) -> Result<Self, &'static str> {
            Ok(Feed::Gpsd)
        }
    }
}

pub mod lock {
    pub use crate::dialect::Dialect;
}

pub mod pin {
    use std::path::{Path, PathBuf};

    #[derive(Clone)]
    pub struct Pin;

    impl Pin {
        pub fn new(
            _: Option<PathBuf>,
            _: Option<u32>,
            _: Option<PathBuf>,
        ) -> Result<Self, &'static str> {
            Ok(Pin)
        }

        pub fn locate(&mut self, _: &Path) {}
    }
}

pub mod program {
    pub type Program = Vec<String>;
}

pub mod webhook {
    pub type Secret = String;
}
