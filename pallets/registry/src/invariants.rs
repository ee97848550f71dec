//! What holds of this pallet's storage after every call.

use std::collections::BTreeMap;

use frame_support::ensure;
use tokoin_protocol::AccountId;

use crate::*;

impl<T: Config> Pallet<T> {
    /// Reads all of the pallet's storage, and names the first thing that is wrong with it.
    pub fn try_state() -> Result<(), &'static str> {
        ensure!(
            (Participants::<T>::iter_keys().chain(Guests::<T>::iter_keys()))
                .all(|it| frame_system::Pallet::<T>::sufficients(&it) > 0),
            "a participant's nonce could start again"
        );
        ensure!(
            !Guests::<T>::iter_keys().any(Participants::<T>::contains_key),
            "a guest is enrolled"
        );
        ensure!(Raises::<T>::iter_keys().all(Quotas::<T>::contains_key), "a raise has no quota");
        ensure!(Buyers::<T>::iter_keys().all(Devices::<T>::contains_key), "an offer has no device");
        Self::try_keys()?;
        let (mut owners, mut resources) = (Vec::new(), 0);
        for (id, device) in Devices::<T>::iter() {
            ensure!(!Self::is_retired(&id), "a retired device is registered");
            for resource in &device.resources {
                let guard = Resources::<T>::get(&device.owner, &resource.name);
                ensure!(guard == Some(id), "a device's resource does not name it");
                resources += 1;
            }
            owners.push(device.owner);
        }
        ensure!(Resources::<T>::iter_keys().count() == resources, "a resource has no device");
        ensure!(
            Descriptions::<T>::iter_keys().all(Devices::<T>::contains_key),
            "a description has no device"
        );
        ensure!(
            Successors::<T>::iter_keys().all(|it| Self::is_retired(&it)),
            "a device that is not retired has a successor"
        );
        ensure!(Self::usage_is(Item::Device, owners), "an owner's count of devices is wrong");
        Ok(())
    }

    fn try_keys() -> Result<(), &'static str> {
        let mut named = Vec::new();
        for account in AccountKeys::<T>::iter_keys() {
            let keys = AccountKeys::<T>::get(&account).filter(|it| !it.keys.is_empty());
            let keys = keys::named(&keys.ok_or("an account has no key")?);
            named.extend(keys.into_iter().map(|key| (key, account.clone())));
        }
        let mut indexed = Vec::from_iter(KeyAccounts::<T>::iter_keys());
        named.sort();
        indexed.sort();
        ensure!(named == indexed, "the keys and their index differ, or a key stands twice");
        for (account, backings) in Backings::<T>::iter() {
            let guardians = AccountGuardians::<T>::get(account).map(|it| it.accounts);
            let guardians = guardians.unwrap_or_default();
            ensure!(
                backings.iter().all(|(it, _)| guardians.contains(it)),
                "a backer is no guardian"
            );
        }
        Ok(())
    }

    /// Whether exactly these items count against quotas. An owner stands once for each of its items.
    pub fn usage_is(item: Item, owners: Vec<AccountId>) -> bool {
        let mut counts = BTreeMap::new();
        owners.into_iter().for_each(|owner| *counts.entry(owner).or_default() += 1);
        let recorded =
            Usages::<T>::iter().map(|(owner, mut usage)| (owner, *item.count_in(&mut usage)));
        BTreeMap::from_iter(recorded.filter(|(_, count)| *count > 0)) == counts
    }
}
