//! Stands in for the daemon's modules that the configuration names, and that come with sockets or
//! threads.

pub mod camera {
    use std::path::PathBuf;

    use crate::endpoint::Endpoint;
    pub use crate::fps::{Fps, DEFAULT_FPS};

    pub enum Source {
        Folder { path: PathBuf, fps: Fps, speed: u32 },
        Network { url: Endpoint, fps: Fps },
    }
}

pub mod lock {
    pub use crate::dialect::Dialect;

    pub enum Fault {
        Failed(String),
        Unknown(String),
    }
}
