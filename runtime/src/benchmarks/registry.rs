//! The calls of pallet-registry.

use frame_benchmarking::v2::*;
use pallet_registry::Call as Registrar;
use pallet_tokoin::{Urpos, MAX_DUE_PER_BLOCK};
use tokoin_policy::MAX_CONTRACTS;

#[cfg(not(feature = "std"))]
use super::FirstBlock;
use super::{call, consortium::members, largest::*, participant};
use crate::Runtime;

pub struct Pallet<T>(core::marker::PhantomData<T>);
pub trait Config: frame_system::Config {}
impl Config for Runtime {}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn enrol() {
        let (member, account) = (members().pop().unwrap(), account("newcomer", 0, 0));
        #[block]
        {
            call(&member, Registrar::enrol { account });
        }
    }

    #[benchmark]
    fn suspend() {
        let (member, account) = (members().pop().unwrap(), participant("courier", 0));
        #[block]
        {
            call(&member, Registrar::suspend { account });
        }
    }

    /// A revision, which reads the last registration too.
    #[benchmark]
    fn register_device() {
        let estate = Estate::new(0);
        let request = request(&estate.owner, 0, 1);
        #[block]
        {
            call(&estate.owner, Registrar::register_device { request });
        }
    }

    /// The largest description, in place of another.
    #[benchmark]
    fn describe_device() {
        let estate = Estate::new(0);
        call(&estate.owner, Registrar::describe_device { signed: estate.description(0) });
        let signed = estate.description(1);
        #[block]
        {
            call(&estate.owner, Registrar::describe_device { signed });
        }
    }

    /// In a visit, and with as many tokoins as one call ends.
    #[benchmark]
    fn retire_device() {
        let estate = Estate::new(MAX_CONTRACTS);
        estate.presented();
        for _ in 0..MAX_DUE_PER_BLOCK {
            estate.held();
        }
        #[block]
        {
            call(&estate.owner, Registrar::retire_device { device: estate.device });
        }
        assert_eq!(Urpos::<Runtime>::iter_keys().count(), 0);
    }
}
