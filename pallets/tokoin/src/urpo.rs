//! The only writers of `Urpos`. They keep the NFT mirror, the expiry, the list of the device's
//! tokoins and the owner's quota in step with each URPO.

use frame_support::dispatch::DispatchResult;
use pallet_registry::{Item, Pallet as Registry};
use tokoin_protocol::{
    life_cycle::Illegal,
    tokoin::{Ended, TokoinId, Urpo},
};

use crate::{
    Config, DeviceTokoins, Due, Endings, Error, Minters, Pallet, SealEnvelopes, Seals, Urpos,
};

impl<T: Config> Pallet<T> {
    /// The URPO, or an error that says why there is none.
    pub(crate) fn live(id: &TokoinId) -> Result<Urpo, Error<T>> {
        let urpo = Urpos::<T>::get(id).ok_or_else(|| Self::why_gone(id))?;
        Registry::<T>::present_device(&urpo.device).map(|_| urpo).ok_or(Error::Revoked)
    }

    pub(crate) fn why_gone(id: &TokoinId) -> Error<T> {
        Endings::<T>::get(id).map_or(Illegal::Unminted, |ended| Illegal::Ended(ended.ending)).into()
    }

    /// Stores a tokoin's first URPO.
    pub(crate) fn issue(urpo: &Urpo) -> DispatchResult {
        Registry::<T>::occupy(&urpo.tokoin.owner, Item::Tokoin)?;
        DeviceTokoins::<T>::insert(urpo.device, &urpo.tokoin, ());
        Self::mint_item(&urpo.tokoin, &urpo.holder)?;
        Self::schedule_expiry(urpo);
        Urpos::<T>::insert(&urpo.tokoin, urpo);
        Ok(())
    }

    /// Replaces `urpo` with the one that consumes it.
    pub(crate) fn succeed(urpo: &Urpo, next: &Urpo) -> DispatchResult {
        if next.holder != urpo.holder {
            Self::move_item(&urpo.tokoin, &urpo.holder, &next.holder)?;
        }
        if next.device != urpo.device {
            DeviceTokoins::<T>::remove(urpo.device, &urpo.tokoin);
            DeviceTokoins::<T>::insert(next.device, &next.tokoin, ());
        }
        if next.policy.expires_at() != urpo.policy.expires_at() {
            Self::cancel_expiry(urpo);
            Self::schedule_expiry(next);
        }
        Urpos::<T>::insert(&next.tokoin, next);
        Ok(())
    }

    /// Consumes `urpo` with none to follow.
    pub(crate) fn end(urpo: &Urpo, ended: Ended) -> DispatchResult {
        Registry::<T>::vacate(&urpo.tokoin.owner, Item::Tokoin);
        DeviceTokoins::<T>::remove(urpo.device, &urpo.tokoin);
        Self::burn_item(&urpo.tokoin, &urpo.holder)?;
        Self::cancel_expiry(urpo);
        Urpos::<T>::remove(&urpo.tokoin);
        Minters::<T>::remove(&urpo.tokoin);
        if urpo.policy.seal().is_some() {
            Seals::<T>::remove(&urpo.tokoin);
            SealEnvelopes::<T>::remove(&urpo.tokoin);
        }
        Endings::<T>::insert(&urpo.tokoin, ended);
        Ok(())
    }

    fn schedule_expiry(urpo: &Urpo) {
        if let Some(expiry) = urpo.policy.expires_at() {
            Self::schedule(expiry, Due::Expiry(urpo.tokoin.clone()));
        }
    }

    fn cancel_expiry(urpo: &Urpo) {
        if let Some(expiry) = urpo.policy.expires_at() {
            Self::cancel(expiry, Due::Expiry(urpo.tokoin.clone()));
        }
    }
}
