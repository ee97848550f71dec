//! Written by `scripts/weights`, from the benchmarks in `runtime/src/benchmarks`.

use frame_support::{traits::Get, weights::Weight};
use frame_system::Config;

fn cost<T: Config>(micros: u64, reads: u64, writes: u64) -> Weight {
    Weight::from_parts(micros * 1_000_000, 0) + T::DbWeight::get().reads_writes(reads, writes)
}

pub fn create<T: Config>() -> Weight {
    cost::<T>(890, 29, 14)
}

pub fn transfer<T: Config>() -> Weight {
    cost::<T>(939, 13, 10)
}

pub fn modify<T: Config>() -> Weight {
    cost::<T>(1789, 23, 12)
}

pub fn revoke<T: Config>() -> Weight {
    cost::<T>(952, 16, 21)
}

pub fn redeem<T: Config>() -> Weight {
    cost::<T>(1532, 25, 7)
}

pub fn question<T: Config>() -> Weight {
    cost::<T>(18888, 6, 0)
}

pub fn authorize_report<T: Config>() -> Weight {
    cost::<T>(812, 9, 0)
}

pub fn claim<T: Config>() -> Weight {
    cost::<T>(1654, 36, 9)
}

pub fn verdict<T: Config>() -> Weight {
    cost::<T>(912, 15, 21)
}

pub fn fall_due<T: Config>() -> Weight {
    cost::<T>(1003, 19, 23)
}

pub fn create_group<T: Config>() -> Weight {
    cost::<T>(116, 6, 4)
}

pub fn add_members<T: Config>(count: u64) -> Weight {
    cost::<T>(92, 2, 1) + cost::<T>(2905, 0, 0) * count
}

pub fn remove_member<T: Config>(count: u64) -> Weight {
    cost::<T>(3868, 5, 3) + cost::<T>(762, 0, 0) * count
}

pub fn hand_over_group<T: Config>() -> Weight {
    cost::<T>(106, 3, 1)
}
