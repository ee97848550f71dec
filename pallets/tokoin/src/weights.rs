//! Generous estimates, not benchmarks. With no fees, weights only bound the work in one block.

use frame_support::{
    traits::Get,
    weights::{constants::WEIGHT_REF_TIME_PER_MICROS, Weight},
};
use tokoin_accumulator::Removal;
use tokoin_policy::MAX_CONTRACTS;
use tokoin_protocol::tokoin::Credential;

use crate::{Config, PolicyContracts};

const fn micros(time: u64) -> Weight {
    Weight::from_parts(time * WEIGHT_REF_TIME_PER_MICROS, 0)
}

/// Finding a member's prime.
const PRIME: Weight = micros(4_000);
/// Raising to a prime. The 257 of the heaviest removal must fit in one extrinsic.
const POWER: Weight = micros(4_000);

/// One step in a tokoin's life, with its URPO, trail, deadlines and NFT.
pub fn operation<T: Config>() -> Weight {
    micros(300).saturating_add(T::DbWeight::get().reads_writes(16, 14))
}

/// An operation that adds or checks this many members.
pub fn with_members<T: Config>(members: usize) -> Weight {
    operation::<T>().saturating_add(PRIME.saturating_add(POWER).saturating_mul(members as u64))
}

/// A redemption at its heaviest: the call does not say how many contracts its policy names.
pub fn redemption<T: Config>(credentials: &[Credential]) -> Weight {
    redemption_asking::<T>(credentials, MAX_CONTRACTS as usize)
}

/// A redemption that asks this many contracts.
pub fn redemption_asking<T: Config>(credentials: &[Credential], contracts: usize) -> Weight {
    let questions = T::Contracts::WEIGHT_LIMIT.saturating_mul(contracts as u64);
    let witnesses = credentials.iter().filter(|it| matches!(it, Credential::Membership { .. }));
    with_members::<T>(witnesses.count()).saturating_add(questions)
}

/// A power for each copy of the member, and two for the proof that none is left.
pub fn removal<T: Config>(removal: &Removal) -> Weight {
    with_members::<T>(1).saturating_add(POWER.saturating_mul(u64::from(removal.copies) + 1))
}

/// Finding a device's key and visit, and checking its signature.
pub fn device_signature<T: Config>() -> Weight {
    micros(1_000).saturating_add(T::DbWeight::get().reads(5))
}
