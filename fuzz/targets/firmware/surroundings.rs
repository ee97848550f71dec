//! Stands in for what the network image's two included files name in the rest of that image.

use std::{fmt::Debug, future::Future};

pub type Lost = String;

pub struct Route {
    pub host: String,
    pub path: String,
}

pub fn lost(layer: &str, cause: impl Debug) -> Lost {
    format!("{layer}: {cause:?}")
}

pub async fn patiently<T>(_: &str, work: impl Future<Output = Result<T, Lost>>) -> Result<T, Lost> {
    work.await
}

pub mod secure {
    use std::cell::Cell;

    pub use rand_core::OsRng as Random;

    thread_local! {
        /// How many bytes have gone to the secure world.
        pub static APPENDED: Cell<usize> = const { Cell::new(0) };
    }

    pub fn append(bytes: &[u8]) {
        APPENDED.set(APPENDED.get() + bytes.len());
    }
}
