//! Registration of devices and the resources that they guard.

use alloc::vec::Vec;

use frame_support::{dispatch::DispatchResult, ensure, weights::Weight};
use frame_system::pallet_prelude::BlockNumberFor;
use sp_runtime::traits::Zero;
use tokoin_policy::Name;
use tokoin_protocol::{
    device::{DeviceId, DeviceKey, Registration, SignedRegistration},
    record::{Description, SignedDescription},
    AccountId, Hash,
};

use crate::{Config, Descriptions, Devices, Error, Event, Item, Pallet, Resources};

/// What else follows from a change of a device.
pub trait OnDeviceChange {
    /// Its registration or its description has been replaced.
    fn revised(device: &DeviceId) -> DispatchResult;

    /// The most that `revised` weighs.
    fn revision_weight() -> Weight;

    /// It is no longer registered. It signed with `key`, unless that was barred already.
    fn retired(device: &DeviceId, key: Option<DeviceKey>) -> DispatchResult;
}

impl<T: Config> Pallet<T> {
    /// The hash to which devices bind their signatures.
    pub fn genesis() -> Hash {
        frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::zero())
    }

    /// The device that guards `owner`'s resource of this name.
    pub fn guard_of(owner: &AccountId, resource: &Name) -> Option<Registration> {
        Resources::<T>::get(owner, resource).and_then(Devices::<T>::get)
    }

    pub(crate) fn do_register_device(
        owner: AccountId,
        request: SignedRegistration,
    ) -> DispatchResult {
        let SignedRegistration { registration, signature } = request;
        let (device, revision) = (registration.device, registration.revision);
        ensure!(registration.owner == owner, Error::<T>::OtherOwner);
        ensure!(
            !Self::is_retired(&device) && !Self::has_retired_key(&registration),
            Error::<T>::Retired
        );
        Self::check_resources(&registration)?;

        let previous = Devices::<T>::get(device);
        let signer = match &previous {
            Some(previous) => {
                ensure!(previous.owner == owner, Error::<T>::OtherOwner);
                ensure!(!Self::has_retired_key(previous), Error::<T>::Retired);
                ensure!(
                    previous.revision.checked_add(1) == Some(revision),
                    Error::<T>::WrongRevision
                );
                previous.key
            }
            None => {
                ensure!(revision == 0, Error::<T>::WrongRevision);
                ensure!(device == registration.key.first_id(), Error::<T>::BadDeviceSignature);
                Self::occupy(&owner, Item::Device)?;
                registration.key
            }
        };
        let payload = registration.payload(&Self::genesis());
        ensure!(
            tokoin_host::device::has_signed(signer, &payload, signature),
            Error::<T>::BadDeviceSignature
        );

        for resource in previous.iter().flat_map(|previous| &previous.resources) {
            Resources::<T>::remove(&owner, &resource.name);
        }
        for resource in &registration.resources {
            ensure!(
                !Resources::<T>::contains_key(&owner, &resource.name),
                Error::<T>::ResourceTaken
            );
            Resources::<T>::insert(&owner, &resource.name, device);
        }
        if signer != registration.key {
            Descriptions::<T>::remove(device);
        }
        Devices::<T>::insert(device, registration);
        Self::deposit_event(Event::DeviceRegistered { device, owner, revision });
        T::OnDeviceChange::revised(&device)
    }

    pub(crate) fn do_describe_device(
        owner: AccountId,
        signed: SignedDescription,
    ) -> DispatchResult {
        let SignedDescription { description, signature } = signed;
        let device = description.device;
        let registration = Self::owned(&owner, &device)?;
        ensure!(!Self::has_retired_key(&registration), Error::<T>::Retired);
        ensure!(Self::is_newer(&description), Error::<T>::OldDescription);
        let payload = description.payload(&Self::genesis());
        ensure!(
            tokoin_host::device::has_signed(registration.key, &payload, signature),
            Error::<T>::BadDeviceSignature
        );
        Self::store_description(description)
    }

    /// Whether it is later than the one that is stored.
    pub fn is_newer(description: &Description) -> bool {
        let last = Descriptions::<T>::get(description.device);
        last.is_none_or(|last| last.serial < description.serial)
    }

    /// Stores a newer description whose signature has been checked.
    pub fn store_description(description: Description) -> DispatchResult {
        let (device, serial) = (description.device, description.serial);
        let is_first = !Descriptions::<T>::contains_key(device);
        Descriptions::<T>::insert(device, description);
        Self::deposit_event(Event::DeviceDescribed { device, serial });
        // A first description takes back nothing that a holder has seen.
        if is_first {
            return Ok(());
        }
        T::OnDeviceChange::revised(&device)
    }

    fn check_resources(registration: &Registration) -> DispatchResult {
        Self::check_names(registration.resources.iter().map(|resource| &resource.name))?;
        for resource in &registration.resources {
            Self::check_names(resource.actions.iter())?;
            Self::check_names(resource.zones.iter().map(|zone| &zone.name))?;
            for zone in &resource.zones {
                ensure!(zone.x0 < zone.x1 && zone.y0 < zone.y1, Error::<T>::BadZone);
                ensure!(registration.pattern_digest.is_some(), Error::<T>::BadZone);
            }
        }
        Ok(())
    }

    fn check_names<'a>(names: impl Iterator<Item = &'a Name>) -> DispatchResult {
        let mut seen = Vec::new();
        for name in names {
            ensure!(name.check().is_ok() && !seen.contains(&name), Error::<T>::BadName);
            seen.push(name);
        }
        Ok(())
    }
}
