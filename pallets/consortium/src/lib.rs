//! The members of the consortium and their voting weights.
//!
//! The consensus reads [`Validators`] from state, and every header names that set for light clients.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

pub use pallet::*;

#[frame_support::pallet]
pub mod pallet {
    use alloc::{collections::BTreeSet, vec::Vec};

    use frame_support::{pallet_prelude::*, traits::Contains};
    use frame_system::pallet_prelude::*;
    use sp_runtime::DigestItem;
    use tokoin_protocol::finality::{
        ConsensusLog, Validator, ValidatorKey, ValidatorSet, ENGINE_ID, MAX_VALIDATORS,
    };

    /// A member's account, consensus key and voting weight.
    pub type Member<T> = (<T as frame_system::Config>::AccountId, ValidatorKey, u32);

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config {}

    /// Each member's account, consensus key and weight, in the order of `Validators`.
    #[pallet::storage]
    pub type Members<T: Config> =
        StorageValue<_, BoundedVec<Member<T>, ConstU32<MAX_VALIDATORS>>, ValueQuery>;

    /// The set that decides the next block.
    #[pallet::storage]
    pub type Validators<T: Config> = StorageValue<_, ValidatorSet, ValueQuery>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        /// Each founder's account, ed25519 consensus key and weight.
        pub members: Vec<(T::AccountId, sp_core::ed25519::Public, u32)>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        // A genesis builder can refuse a chain spec only by panicking.
        fn build(&self) {
            let members: Vec<Member<T>> = self
                .members
                .iter()
                .map(|(account, key, weight)| (account.clone(), key.0, *weight))
                .collect();
            let accounts: BTreeSet<_> = members.iter().map(|(account, ..)| account).collect();
            let keys: BTreeSet<_> = members.iter().map(|(_, key, _)| key).collect();
            assert!(
                members.len() <= MAX_VALIDATORS as usize,
                "a consortium has at most {MAX_VALIDATORS} members"
            );
            assert!(accounts.len() == members.len(), "two members share an account");
            assert!(keys.len() == members.len(), "two members share a consensus key");
            assert!(
                members.iter().all(|(.., weight)| *weight > 0),
                "a member's weight is at least 1"
            );

            let validators =
                members.iter().map(|&(_, key, weight)| Validator { key, weight }).collect();
            Validators::<T>::put(ValidatorSet {
                id: 0,
                validators: BoundedVec::truncate_from(validators),
            });
            Members::<T>::put(BoundedVec::truncate_from(members));
        }
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            let log = ConsensusLog::DecidedBy(Validators::<T>::get().id);
            frame_system::Pallet::<T>::deposit_log(DigestItem::Consensus(ENGINE_ID, log.encode()));
            T::DbWeight::get().reads_writes(1, 1)
        }
    }

    impl<T: Config> Contains<T::AccountId> for Pallet<T> {
        fn contains(account: &T::AccountId) -> bool {
            Members::<T>::get().iter().any(|(member, ..)| member == account)
        }
    }
}
