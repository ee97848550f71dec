//! The three binaries as real processes on loopback. `scripts/test e2e` builds them first.

#![allow(
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic is a failed test"
)]

mod audit;
mod bulk;
mod clocks;
mod contracts;
mod crowd;
mod delivery;
mod door;
mod fairness;
mod faults;
mod field;
mod finality;
mod firmware;
mod founding;
mod governance;
mod groups;
mod guarding;
mod halts;
mod history;
mod invitations;
mod keys;
mod metrics;
mod network;
mod policy;
mod pool;
mod procedure;
mod process;
mod public_node;
mod records;
mod released;
mod reserved;
mod restart;
mod rpc;
mod sealing;
mod seating;
mod stalled_door;
mod stays;
mod terms;
