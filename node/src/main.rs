//! The Tokoin node.

#![allow(clippy::result_large_err, reason = "Substrate's service and CLI errors are large")]

mod chain_spec;
mod check_state;
mod cli;
mod client;
mod database;
mod founding;
mod groups;
mod history;
mod inbox;
mod nodelay;
mod offences;
mod pool;
mod readiness;
mod redemptions;
mod restart;
mod resync;
mod rpc;
mod service;
mod shutdown;
mod space;
mod tasks;

use std::process::ExitCode;

/// A busy validator is about a sixth smaller than with the C library's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
