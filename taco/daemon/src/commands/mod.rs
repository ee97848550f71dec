//! One file for each command.

mod evidence;
mod gps;
mod init;
mod run;
mod watch;

pub use self::{evidence::evidence, gps::gps, init::init, run::run, watch::watch};
