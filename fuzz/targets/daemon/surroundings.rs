//! Stands in for the daemon's modules that the configuration names, and that come with sockets or
//! threads.

pub mod camera {
    pub use crate::{
        fps::{Fps, DEFAULT_FPS},
        source::{Source, DEFAULT_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS},
    };
}

pub mod lock {
    #[derive(Debug, thiserror::Error)]
    pub enum Fault {
        #[error("{0}")]
        Failed(String),
        #[error("{0}")]
        Unknown(String),
    }
}
