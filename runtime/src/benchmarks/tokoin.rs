//! The calls of pallet-tokoin.

use alloc::{boxed::Box, vec};
use core::iter::repeat_n;

use frame_benchmarking::v2::*;
use pallet_tokoin::{
    Call as Tokoins, CheckedWitness, CheckedWitnesses, Endings, PolicyContracts,
    RecentAccumulators, MAX_CHECKED_WITNESSES,
};
use tokoin_accumulator::{Element, Removal};
use tokoin_policy::{GroupId, Position, MAX_CONTRACTS};
use tokoin_protocol::{
    group::{member_seed, Former, Recent, MAX_ADDED_AT_ONCE, MAX_FORMER_ACCUMULATORS},
    message::{Report, Verdict},
};

#[cfg(not(feature = "std"))]
use super::FirstBlock;
use super::{authorized, bounded, call, largest::*, participant};
use crate::{AccountId, Hash, Runtime, Tokoin};

/// The search for a member's prime has no bound, so the slowest of this many stands for it.
const CANDIDATES: u32 = 100;

pub struct Pallet<T>(core::marker::PhantomData<T>);
pub trait Config: frame_system::Config {}
impl Config for Runtime {}

/// The manager and id of a group whose list of former accumulators is full.
fn group() -> (AccountId, GroupId) {
    let manager = participant("manager", 0);
    call(&manager, Tokoins::create_group { name: name(0) });
    let id = pallet_tokoin::GroupNames::<Runtime>::get(name(0)).unwrap();
    let former = Former { hash: Hash::zero(), changes: 0, removed: Some(manager.clone()) };
    let accumulators = bounded(repeat_n(former, MAX_FORMER_ACCUMULATORS as usize));
    RecentAccumulators::<Runtime>::insert(id, Recent { block: 0, accumulators });
    (manager, id)
}

fn slow_member(group: GroupId) -> AccountId {
    let search_time = |member: &AccountId| {
        let start = frame_benchmarking::current_time();
        tokoin_host::accumulator::derive_prime(member_seed(group, member).as_fixed_bytes());
        frame_benchmarking::current_time() - start
    };
    (0..CANDIDATES).map(|index| account("member", index, 0)).max_by_key(search_time).unwrap()
}

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn create() {
        let estate = Estate::new(MAX_CONTRACTS);
        let policy = estate.policy(0);
        #[block]
        {
            call(&estate.owner, Tokoins::create { policy });
        }
    }

    #[benchmark]
    fn transfer() {
        let (estate, to) = (Estate::new(MAX_CONTRACTS), participant("courier", 0));
        let (id, position) = (estate.held(), Some(Position { lat_e7: 0, lon_e7: 0 }));
        #[block]
        {
            call(&estate.owner, Tokoins::transfer { id, to, position });
        }
    }

    /// It withdraws a presentation, and changes the device and the expiry.
    #[benchmark]
    fn modify() {
        let estate = Estate::new(MAX_CONTRACTS);
        let (id, policy) = (estate.presented(), estate.policy(1));
        #[block]
        {
            call(&estate.owner, Tokoins::modify { id, policy });
        }
    }

    #[benchmark]
    fn revoke() {
        let estate = Estate::new(MAX_CONTRACTS);
        let id = estate.presented();
        #[block]
        {
            call(&estate.owner, Tokoins::revoke { id });
        }
    }

    /// With no witness and no contract, which are weighed apart.
    #[benchmark]
    fn redeem() {
        let estate = Estate::new(0);
        let redemption = estate.redemption(estate.held());
        #[block]
        {
            call(&estate.owner, redemption);
        }
        assert_eq!(estate.visit().claim, None);
    }

    #[benchmark]
    fn question() {
        let (contract, answer) = (endless_contract(&participant("owner", 0), 0), &mut Some(vec![]));
        #[block]
        {
            *answer = <Runtime as pallet_tokoin::Config>::Contracts::query(&contract, vec![0; 256]);
        }
        assert_eq!(*answer, None);
    }

    #[benchmark]
    fn authorize_report() {
        let estate = Estate::new(MAX_CONTRACTS);
        estate.presented();
        let signed = estate.claim();
        #[block]
        {
            Tokoin::authorize_report(&signed).unwrap();
        }
    }

    #[benchmark]
    fn claim() {
        let estate = Estate::new(MAX_CONTRACTS);
        estate.presented();
        let signed = estate.claim();
        #[block]
        {
            authorized(Tokoins::report { signed });
        }
        assert_eq!(estate.visit().claim, Some(NONCE));
    }

    /// It ends the tokoin.
    #[benchmark]
    fn verdict() {
        let estate = Estate::new(MAX_CONTRACTS);
        let (id, evidence) = (estate.in_use(), Hash::zero());
        let signed =
            estate.message(Report::Verdict { claim: NONCE, verdict: Verdict::Success, evidence });
        #[block]
        {
            authorized(Tokoins::report { signed });
        }
        assert!(Endings::<Runtime>::contains_key(id));
    }

    /// A visit passes its deadline, which ends the tokoin.
    #[benchmark]
    fn fall_due() {
        let estate = Estate::new(MAX_CONTRACTS);
        let (id, deadline) = (estate.in_use(), estate.visit().deadline);
        #[block]
        {
            <Tokoin as frame_support::traits::OnTimestampSet<_>>::on_timestamp_set(deadline);
        }
        assert!(Endings::<Runtime>::contains_key(id));
    }

    #[benchmark]
    fn create_group() {
        let (manager, name) = (participant("manager", 0), name(0));
        #[block]
        {
            call(&manager, Tokoins::create_group { name });
        }
    }

    #[benchmark]
    fn add_members(m: Linear<0, MAX_ADDED_AT_ONCE>) {
        let (manager, group) = group();
        let members = bounded(repeat_n(slow_member(group), m as usize));
        #[block]
        {
            call(&manager, Tokoins::add_members { group, members });
        }
    }

    /// Of a member who was added `c` times, and waits at as many doors as the chain notes.
    #[benchmark]
    fn remove_member(c: Linear<1, 255>) {
        let (manager, group) = group();
        let (member, empty) = (slow_member(group), pallet_tokoin::Groups::<Runtime>::get(group));
        let prime =
            tokoin_host::accumulator::derive_prime(member_seed(group, &member).as_fixed_bytes());
        let add = |sum, _| tokoin_host::accumulator::add(sum, prime.clone());
        let accumulator = (0..c).fold(Element::empty(), add);
        let filled = empty.map(|it| tokoin_protocol::group::Group { accumulator, ..it });
        pallet_tokoin::Groups::<Runtime>::set(group, filled);
        let note = CheckedWitness { device: Hash::zero(), group, is_removed: false };
        let notes = bounded(repeat_n(note, MAX_CHECKED_WITNESSES as usize));
        CheckedWitnesses::<Runtime>::set(&member, notes);
        // Nobody is left, and g¹ = 1ᵖ · g. A power takes as long whatever its numbers are.
        let (mut bezout_exponent, mut one) = ([0; 32], [0; 256]);
        (bezout_exponent[31], one[255]) = (1, 1);
        let (accumulator, bezout_element) = (Element::empty(), Element(one));
        let removal =
            Box::new(Removal { accumulator, copies: c as u8, bezout_exponent, bezout_element });
        #[block]
        {
            call(&manager, Tokoins::remove_member { group, member, removal });
        }
        assert_eq!(pallet_tokoin::Groups::<Runtime>::get(group).unwrap().removals, 1);
    }

    #[benchmark]
    fn hand_over_group() {
        let ((manager, group), to) = (group(), participant("manager", 1));
        #[block]
        {
            call(&manager, Tokoins::hand_over_group { group, to });
        }
    }
}
