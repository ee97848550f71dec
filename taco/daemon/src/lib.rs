//! TACO, the door controller, on Linux. `taco-core` decides; this crate gives it files, a serial
//! port, a node and a lock.

mod camera;
mod cli;
mod commands;
mod config;
mod contact;
mod device;
mod display;
mod events;
mod failure;
mod gps;
mod host;
pub mod lock;
mod node;
mod output;
mod state;

pub use cli::main;
