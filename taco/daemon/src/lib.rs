//! TACO, the door controller, on Linux. `taco-core` decides; this crate gives it files, sensors,
//! nodes and a lock.

mod account;
mod alarm;
mod archive;
mod battery;
mod broker;
mod camera;
mod cli;
mod commands;
mod config;
mod contact;
mod device;
mod dialect;
mod display;
mod drawing;
mod endpoint;
#[cfg(feature = "ethereum")]
mod ethereum;
mod events;
mod failed_start;
mod failure;
mod gps;
mod home_assistant;
mod host;
mod http_client;
mod http_server;
mod ledger;
mod lock;
mod mark;
mod node;
mod output;
mod pin;
mod program;
mod state;
mod subject_keys;
mod subscription;
mod tls;
mod webhook;
mod worker;

pub use cli::main;
