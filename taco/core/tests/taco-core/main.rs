#![cfg(test)]

mod alarm;
mod chain;
mod claim;
mod dates;
mod deferred;
mod door;
mod evidence;
mod failover;
mod gps;
mod halt;
mod handovers;
mod light_client;
mod mishaps;
mod presence;
mod registration;
mod relock;
mod stay;
mod steps;
#[cfg(feature = "unproved")]
mod unproved;
mod waking;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
