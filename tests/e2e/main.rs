//! The three binaries as real processes on loopback. `scripts/test e2e` builds them first.

#![allow(
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic is a failed test"
)]

mod delivery;
mod door;
mod finality;
mod network;
mod process;
mod rpc;
