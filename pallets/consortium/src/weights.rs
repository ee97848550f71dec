//! Weights that are estimated from measured ones. Each has a benchmark of its name, so after the
//! next run of `scripts/weights`, `measured` can take its place.

use frame_support::{traits::Get, weights::Weight};
use frame_system::Config;

use crate::measured;

/// To compare the seated, the approved and the reported of the largest consortium with each other.
/// A rotation goes through such a list a few times and checks a signature; this allows for ten.
fn comparing<T: Config>() -> Weight {
    measured::rotate_key::<T>().saturating_mul(10)
}

pub fn authorize_readiness<T: Config>() -> Weight {
    measured::authorize_report::<T>().saturating_add(comparing::<T>())
}

pub fn report_ready<T: Config>() -> Weight {
    measured::report_equivocation::<T>().saturating_add(comparing::<T>())
}

pub fn seating<T: Config>() -> Weight {
    T::DbWeight::get().reads_writes(6, 5).saturating_add(comparing::<T>())
}
