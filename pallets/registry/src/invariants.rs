//! What holds of this pallet's storage after every call.

use std::collections::BTreeMap;

use frame_support::ensure;
use tokoin_protocol::AccountId;

use crate::*;

impl<T: Config> Pallet<T> {
    /// Reads all of the pallet's storage, and names the first thing that is wrong with it.
    pub fn try_state() -> Result<(), &'static str> {
        ensure!(
            Participants::<T>::iter_keys()
                .all(|it| frame_system::Pallet::<T>::sufficients(&it) > 0),
            "a participant's nonce could start again"
        );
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

    /// Whether exactly these items count against quotas. An owner stands once for each of its items.
    pub fn usage_is(item: Item, owners: Vec<AccountId>) -> bool {
        let mut counts = BTreeMap::new();
        owners.into_iter().for_each(|owner| *counts.entry(owner).or_default() += 1);
        let recorded =
            Usages::<T>::iter().map(|(owner, mut usage)| (owner, *item.count_in(&mut usage)));
        BTreeMap::from_iter(recorded.filter(|(_, count)| *count > 0)) == counts
    }
}
