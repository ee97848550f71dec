#![cfg(test)]

mod bad_input;
mod known_answers;
mod membership;

use crypto_bigint::{Encoding, U256};
use proptest::test_runner::{Config, RngSeed};
use tokoin_accumulator::{Element, Prime};

fn prime(member: u8) -> Prime {
    Prime::derive(&[member; 32])
}

fn accumulate(primes: &[Prime]) -> Element {
    primes.iter().fold(Element::empty(), |group, prime| group.add(prime))
}

fn bytes(hex: &str) -> [u8; 32] {
    U256::from_be_hex(hex).to_be_bytes()
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
