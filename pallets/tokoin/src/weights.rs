//! Generous estimates, not benchmarks. With no fees, weights only bound the work in one block.

use frame_support::{
    traits::Get,
    weights::{constants::WEIGHT_REF_TIME_PER_MICROS, Weight},
};
use tokoin_accumulator::Removal;

use crate::Config;

const fn micros(time: u64) -> Weight {
    Weight::from_parts(time * WEIGHT_REF_TIME_PER_MICROS, 0)
}

/// Finding a member's prime, and raising to it.
const POWER: Weight = micros(8_000);

/// One step in a tokoin's life, with its URPO, trail, deadlines and NFT.
pub fn operation<T: Config>() -> Weight {
    micros(300).saturating_add(T::DbWeight::get().reads_writes(16, 14))
}

/// An operation with this many accumulator powers.
pub fn with_powers<T: Config>(powers: usize) -> Weight {
    operation::<T>().saturating_add(POWER.saturating_mul(powers as u64))
}

/// A power for each copy of the member, and two for the proof that none is left.
pub fn removal<T: Config>(removal: &Removal) -> Weight {
    with_powers::<T>(usize::from(removal.copies) + 2)
}

/// Finding a device's key and visit, and checking its signature.
pub fn device_signature<T: Config>() -> Weight {
    micros(1_000).saturating_add(T::DbWeight::get().reads(5))
}
