//! Mirrors each live tokoin as a pallet-nfts item of its holder, for wallets and indexers.
//!
//! The runtime must expose none of pallet-nfts' own calls, or they could move an item alone.

use frame_support::{
    dispatch::DispatchResult,
    traits::tokens::nonfungibles_v2::{Create, Mutate, Transfer},
};
use pallet_nfts::{CollectionConfig, CollectionSettings, ItemConfig, MintSettings, Pallet as Nfts};
use tokoin_protocol::{tokoin::TokoinId, AccountId};

use crate::{Config, Error, Holdings, NextNftItem, NftItems, Pallet};

/// The id of a pallet-nfts item.
pub type ItemId = u64;

/// The pallet-nfts collection that holds the tokoins.
pub const COLLECTION: u32 = 0;

/// Owns the collection. Being text, it is nobody's key.
const CURATOR: AccountId = AccountId::new(*b"modltokoin/collection\0\0\0\0\0\0\0\0\0\0\0");

impl<T: Config> Pallet<T> {
    pub(crate) fn create_collection() -> DispatchResult {
        let settings = CollectionSettings::all_enabled();
        let config =
            CollectionConfig { settings, max_supply: None, mint_settings: MintSettings::default() };
        <Nfts<T> as Create<_, _>>::create_collection_with_id(
            COLLECTION, &CURATOR, &CURATOR, &config,
        )
    }

    pub(crate) fn mint_item(tokoin: &TokoinId, holder: &AccountId) -> DispatchResult {
        let item = NextNftItem::<T>::get();
        NextNftItem::<T>::put(item.checked_add(1).ok_or(Error::<T>::CounterFull)?);
        NftItems::<T>::insert(item, tokoin);
        Holdings::<T>::insert(holder, tokoin, item);
        <Nfts<T> as Mutate<_, _>>::mint_into(
            &COLLECTION,
            &item,
            holder,
            &ItemConfig::default(),
            true,
        )
    }

    pub(crate) fn move_item(tokoin: &TokoinId, from: &AccountId, to: &AccountId) -> DispatchResult {
        let item = Holdings::<T>::take(from, tokoin).ok_or(Error::<T>::NotHolder)?;
        Holdings::<T>::insert(to, tokoin, item);
        <Nfts<T> as Transfer<_>>::transfer(&COLLECTION, &item, to)
    }

    pub(crate) fn burn_item(tokoin: &TokoinId, holder: &AccountId) -> DispatchResult {
        let item = Holdings::<T>::take(holder, tokoin).ok_or(Error::<T>::NotHolder)?;
        NftItems::<T>::remove(item);
        <Nfts<T> as Mutate<_, ItemConfig>>::burn(&COLLECTION, &item, None)
    }
}
