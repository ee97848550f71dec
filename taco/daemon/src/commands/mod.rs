//! One file for each command.

mod doctor;
mod evidence;
mod export;
mod gps;
mod init;
mod run;
mod watch;

pub use self::{
    doctor::doctor,
    evidence::evidence,
    export::export,
    gps::gps,
    init::{init, retake_pattern},
    run::run,
    watch::Watching,
};
