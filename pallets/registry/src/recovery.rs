//! Guardians give an account a new key, unless one of its keys objects in time.
//!
//! No call completes a recovery, since the new key could not send one. `Keys::at` looks at the time.

use alloc::collections::BTreeSet;

use frame_support::{dispatch::DispatchResult, ensure, traits::Time};
use tokoin_policy::Millis;
use tokoin_protocol::{
    account::{Guardians, KeySignature, Keys, Recovery},
    AccountId,
};

use crate::{keys::named, AccountGuardians, Backings, Config, Error, Event, Pallet};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_set_guardians(
        account: AccountId,
        guardians: Option<Guardians>,
    ) -> DispatchResult {
        if let Some(Guardians { accounts, threshold, delay_seconds }) = &guardians {
            let distinct = BTreeSet::from_iter(accounts.iter().filter(|it| **it != account));
            ensure!(distinct.len() == accounts.len(), Error::<T>::BadGuardians);
            ensure!(accounts.iter().all(Self::is_active), Error::<T>::BadGuardians);
            ensure!(
                (1..=accounts.len()).contains(&usize::from(*threshold)) && *delay_seconds > 0,
                Error::<T>::BadThreshold
            );
        }
        Self::stop_recovery(&account);
        AccountGuardians::<T>::set(&account, guardians);
        Self::deposit_event(Event::GuardiansSet { account });
        Ok(())
    }

    pub(crate) fn do_back_recovery(
        guardian: AccountId,
        account: AccountId,
        consent: &KeySignature,
    ) -> DispatchResult {
        let guardians = AccountGuardians::<T>::get(&account);
        let guardians = guardians
            .filter(|it| it.accounts.contains(&guardian))
            .ok_or(Error::<T>::NotGuardian)?;
        // A suspended account could not cancel.
        ensure!(Self::is_active(&account), Error::<T>::NotParticipant);
        let (key, keys) = (Self::consenting(&account, consent)?, Self::keys_of(&account));
        ensure!(!named(&keys).contains(&key), Error::<T>::KeyAlreadyAdded);

        let mut backings = Backings::<T>::take(&account);
        backings.retain(|(backer, _)| *backer != guardian && Self::is_active(backer));
        backings.force_push((guardian.clone(), key.clone()));
        let backers = backings.iter().filter(|(_, backed)| *backed == key).count();
        Self::deposit_event(Event::RecoveryBacked {
            account: account.clone(),
            key: key.clone(),
            guardian,
        });
        if backers < guardians.threshold.into() {
            Backings::<T>::insert(&account, backings);
            return Ok(());
        }
        let at = T::Clock::now().saturating_add(Millis::from(guardians.delay_seconds) * 1000);
        let recovery = Some(Recovery { key: key.clone(), at });
        Self::store_keys(&account, Keys { recovery, ..keys });
        Self::deposit_event(Event::RecoveryStarted { account, key, at });
        Ok(())
    }

    /// For a restart that is about to set the time back to `now`. A recovery that is done stays
    /// done, and one under way waits no longer than its whole delay.
    #[cfg(feature = "std")]
    pub fn redate_recoveries(now: Millis) {
        for account in alloc::vec::Vec::from_iter(crate::AccountKeys::<T>::iter_keys()) {
            let mut keys = Self::keys_of(&account);
            let delay = AccountGuardians::<T>::get(&account).map_or(0, |it| it.delay_seconds);
            if let Some(Recovery { at, .. }) = &mut keys.recovery {
                *at = now.saturating_add(Millis::from(delay) * 1000).min(*at);
            }
            Self::store_keys(&account, keys);
        }
    }

    pub(crate) fn do_cancel_recovery(account: AccountId) -> DispatchResult {
        ensure!(Self::stop_recovery(&account), Error::<T>::NoRecovery);
        Ok(())
    }
}
