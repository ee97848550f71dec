#![cfg(test)]

mod alarm;
mod bolt;
mod chain;
mod claim;
mod conditions;
mod dates;
mod deferred;
mod door;
mod ethereum;
mod evidence;
mod failover;
mod gps;
mod halt;
mod handovers;
mod leaf;
mod light_client;
mod mishaps;
mod observations;
mod presence;
mod registration;
mod relock;
mod sealed;
mod stay;
mod steps;
mod terms;
mod waking;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
