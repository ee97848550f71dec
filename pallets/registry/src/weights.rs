//! The weights that are made of several benchmarks.

use frame_support::{traits::Get, weights::Weight};
use frame_system::Config;
use tokoin_protocol::account::{MAX_GUARDIANS, MAX_KEYS};

use crate::measured;

/// An enroller also reads and writes its budget, an earlier raise and the quota.
pub fn enrol<T: Config>() -> Weight {
    measured::enrol::<T>() + T::DbWeight::get().reads_writes(5, 3)
}

/// A description also checks one signature and stores a little. Each key has an entry in `KeyAccounts`.
pub fn change_keys<T: Config>() -> Weight {
    let (reads, writes) = (u64::from(MAX_GUARDIANS) + 4, 2 * u64::from(MAX_KEYS) + 5);
    measured::describe_device::<T>() + T::DbWeight::get().reads_writes(reads, writes)
}

pub fn replace_device<T: Config>() -> Weight {
    measured::retire_device::<T>() + measured::register_device::<T>()
}
