//! Explores every run of a redemption within a bound, on the real life cycle, follower and door.
//! `docs/model-check.md` says what is real, what is modelled, and how to extend it.

#![cfg(test)]

mod bound;
mod chain;
mod checks;
mod controller;
mod doorway;
mod history;
mod host;
mod lock;
mod node;
mod proofs;
mod properties;
#[path = "../taco-core/chain.rs"]
mod prover;
mod schedule;
mod seed;
mod setup;
mod shared;
mod trace;
mod withdrawal;
mod world;
