//! The keys to which each account's sealed terms are wrapped.

use frame_support::{ensure, traits::Time};
use sp_runtime::transaction_validity::{
    InvalidTransaction, TransactionValidityError, UnknownTransaction,
};
use tokoin_policy::Millis;
use tokoin_protocol::{
    account::{sealing_text, KeyId, Publication, PublishedKey},
    AccountId,
};

use crate::{AccountSealingKeys, Config, Event, Pallet};

/// Publishing counts against no quota. So a full list gives up its oldest key only at this age.
pub const SEALING_KEY_PAUSE: Millis = 60 * 60_000;

impl<T: Config> Pallet<T> {
    /// Checks the account first, so that junk costs no signature check.
    pub fn check_publication(publication: &Publication) -> Result<(), TransactionValidityError> {
        let Publication { account, serial, sealing_key, signature } = publication;
        let (stored, key) = (AccountSealingKeys::<T>::get(account), signature.key());
        // Call it unknown. Gossip can outrun the block that enrols the account or adds the key.
        let is_known = Self::may_visit(account) && Self::signs_for(&key, account);
        ensure!(is_known && *serial <= stored.serial, UnknownTransaction::CannotLookup);
        ensure!(*serial == stored.serial, InvalidTransaction::Stale);
        ensure!(!stored.has(&key, sealing_key), InvalidTransaction::Stale);
        let oldest = stored.published.first().filter(|_| stored.published.is_full());
        // A restart can set chain time back.
        let has_room = oldest.is_none_or(|it| T::Clock::now().abs_diff(it.at) >= SEALING_KEY_PAUSE);
        ensure!(has_room, InvalidTransaction::ExhaustsResources);
        let text = sealing_text(&Self::genesis(), account, *serial, sealing_key);
        ensure!(Self::has_signed(account, &text, signature), InvalidTransaction::BadProof);
        Ok(())
    }

    /// Stores one that has been checked.
    pub fn publish(Publication { account, sealing_key, signature, .. }: Publication) {
        let key = signature.key();
        AccountSealingKeys::<T>::mutate(&account, |stored| {
            if stored.published.is_full() {
                stored.published.remove(0);
            }
            let at = T::Clock::now();
            stored.published.force_push(PublishedKey { key: key.clone(), sealing_key, at });
            stored.serial = stored.serial.saturating_add(1);
        });
        Self::deposit_event(Event::SealingKeyPublished { account, key });
    }

    /// Drops those of any other signing key.
    pub(crate) fn keep_sealing_keys_of(account: &AccountId, keys: &[KeyId]) {
        AccountSealingKeys::<T>::mutate_exists(account, |stored| {
            stored.iter_mut().for_each(|it| it.published.retain(|it| keys.contains(&it.key)))
        });
    }
}
