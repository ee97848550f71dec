//! Written by `scripts/weights`, from the benchmarks in `runtime/src/benchmarks`.

use frame_support::{traits::Get, weights::Weight};
use frame_system::Config;

fn cost<T: Config>(micros: u64, reads: u64, writes: u64) -> Weight {
    Weight::from_parts(micros * 1_000_000, 0) + T::DbWeight::get().reads_writes(reads, writes)
}

pub fn enrol<T: Config>() -> Weight {
    cost::<T>(157, 4, 2)
}

pub fn suspend<T: Config>() -> Weight {
    cost::<T>(126, 3, 1)
}

pub fn register_device<T: Config>() -> Weight {
    cost::<T>(708, 5, 5)
}

pub fn describe_device<T: Config>() -> Weight {
    cost::<T>(370, 6, 1)
}

pub fn retire_device<T: Config>() -> Weight {
    cost::<T>(35839, 662, 862)
}
