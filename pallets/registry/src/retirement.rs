//! The end of a device. Only its owner signs, for the device may be lost, broken or stolen.

use frame_support::{dispatch::DispatchResult, ensure};
use sp_runtime::DispatchError;
use tokoin_protocol::{
    device::{DeviceId, DeviceKey, Registration, SignedRegistration, MAX_SUCCESSIONS},
    AccountId,
};

use crate::{
    Buyers, Config, Descriptions, Devices, Error, Event, Item, OnDeviceChange, Pallet, Resources,
    RetiredDevices, RetiredKeys, Successors,
};

impl<T: Config> Pallet<T> {
    /// Whether the device's owner has retired it.
    pub fn is_retired(device: &DeviceId) -> bool {
        RetiredDevices::<T>::contains_key(device)
    }

    /// The device that this one's tokoins open now: itself, or the one that they have passed to.
    pub fn present_device(device: &DeviceId) -> Option<DeviceId> {
        let line = core::iter::successors(Some(*device), |device| Successors::<T>::get(device));
        line.take(MAX_SUCCESSIONS + 1).find(|device| !Self::is_retired(device))
    }

    /// Whether this registration's key is that of a retired device.
    ///
    /// A revision does not prove that the device holds its new key. So a key that came that way is
    /// barred for its owner alone, or anyone could bar another's key by taking it on and retiring.
    pub fn has_retired_key(registration: &Registration) -> bool {
        Self::is_retired(&registration.key.first_id())
            || RetiredKeys::<T>::contains_key((&registration.owner, registration.key))
    }

    pub(crate) fn do_retire_device(owner: AccountId, device: DeviceId) -> DispatchResult {
        let key = Self::unregister(owner, device)?;
        T::OnDeviceChange::retired(&device, key)
    }

    pub(crate) fn do_replace_keeping_tokoins(
        owner: AccountId,
        device: DeviceId,
        request: SignedRegistration,
    ) -> DispatchResult {
        let successor = request.registration.device;
        let key = Self::unregister(owner.clone(), device)?;
        Self::do_register_device(owner, request)?;
        Successors::<T>::insert(device, successor);
        Self::deposit_event(Event::TokoinsKept { device, successor });
        T::OnDeviceChange::retired(&device, key)
    }

    pub(crate) fn do_offer_device(
        owner: AccountId,
        device: DeviceId,
        buyer: Option<AccountId>,
    ) -> DispatchResult {
        Self::owned(&owner, &device)?;
        ensure!(buyer.as_ref().is_none_or(Self::is_active), Error::<T>::NotParticipant);
        Buyers::<T>::set(device, buyer.clone());
        Self::deposit_event(Event::DeviceOffered { device, buyer });
        Ok(())
    }

    /// The controller takes a new key and id, since its seller may have a copy of the old key.
    pub(crate) fn do_take_over_device(
        buyer: AccountId,
        device: DeviceId,
        request: SignedRegistration,
    ) -> DispatchResult {
        ensure!(Buyers::<T>::get(device).as_ref() == Some(&buyer), Error::<T>::NotBuyer);
        let seller = Devices::<T>::get(device).ok_or(Error::<T>::UnknownDevice)?.owner;
        ensure!(Self::is_active(&seller), Error::<T>::NotParticipant);
        let successor = request.registration.device;
        Self::do_retire_device(seller, device)?;
        Self::do_register_device(buyer.clone(), request)?;
        Self::deposit_event(Event::DeviceTakenOver { device, successor, buyer });
        Ok(())
    }

    pub(crate) fn owned(owner: &AccountId, device: &DeviceId) -> Result<Registration, Error<T>> {
        ensure!(!Self::is_retired(device), Error::<T>::Retired);
        let registration = Devices::<T>::get(device).ok_or(Error::<T>::UnknownDevice)?;
        ensure!(registration.owner == *owner, Error::<T>::OtherOwner);
        Ok(registration)
    }

    /// Returns the key that counted until now.
    fn unregister(owner: AccountId, device: DeviceId) -> Result<Option<DeviceKey>, DispatchError> {
        let registration = Self::owned(&owner, &device)?;
        let key = Some(registration.key).filter(|_| !Self::has_retired_key(&registration));

        Devices::<T>::remove(device);
        Descriptions::<T>::remove(device);
        Buyers::<T>::remove(device);
        for resource in &registration.resources {
            Resources::<T>::remove(&owner, &resource.name);
        }
        RetiredDevices::<T>::insert(device, ());
        RetiredKeys::<T>::insert((&owner, registration.key), ());
        Self::vacate(&owner, Item::Device);
        Self::deposit_event(Event::DeviceRetired { device, owner });
        Ok(key)
    }
}
