//! Participants, devices and the consortium.

use std::collections::BTreeSet;

use tokoin_client_core::storage::read_all;
use tokoin_policy::Name;
use tokoin_protocol::{
    device::{DeviceId, Registration, SignedRegistration},
    finality::ValidatorKey,
    record::{Description, SignedDescription},
    storage::{self, quota::Quota},
    AccountId,
};

use super::Client;
use crate::{Call, Error, Receipt, Result, Signer};

/// A member of the consortium.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub account: AccountId,
    pub key: ValidatorKey,
    pub weight: u32,
}

impl Client {
    /// As a member of the consortium, admits a participant.
    pub async fn enrol(&self, member: &Signer, account: &AccountId) -> Result<Receipt> {
        self.submit(member, &Call::new("Registry", "enrol", account)).await
    }

    /// As a member of the consortium, suspends a participant.
    pub async fn suspend(&self, member: &Signer, account: &AccountId) -> Result<Receipt> {
        self.submit(member, &Call::new("Registry", "suspend", account)).await
    }

    /// As a member, lets `enroller` give out this many default quotas, or with none withdraws that.
    pub async fn set_enroller(
        &self,
        member: &Signer,
        enroller: &AccountId,
        budget: Option<u32>,
    ) -> Result<Receipt> {
        self.submit(member, &Call::new("Registry", "set_enroller", (enroller, budget))).await
    }

    /// As an enroller, sets a quota above the default, or with none sets it back.
    pub async fn raise_quota(
        &self,
        enroller: &Signer,
        account: &AccountId,
        quota: Option<Quota>,
    ) -> Result<Receipt> {
        self.submit(enroller, &Call::new("Registry", "raise_quota", (account, quota))).await
    }

    /// Lets `buyer` take a device's place over, or with none takes that back.
    pub async fn offer_device(
        &self,
        owner: &Signer,
        device: &DeviceId,
        buyer: Option<&AccountId>,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "offer_device", (device, buyer))).await
    }

    /// Retires a device that was offered to `buyer`, and registers the buyer's in its place.
    pub async fn take_over_device(
        &self,
        buyer: &Signer,
        device: &DeviceId,
        request: &SignedRegistration,
    ) -> Result<Receipt> {
        self.submit(buyer, &Call::new("Registry", "take_over_device", (device, request))).await
    }

    /// Adds the owner's signature to a device's registration, or to a revision of it.
    pub async fn register_device(
        &self,
        owner: &Signer,
        request: &SignedRegistration,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "register_device", request)).await
    }

    /// As its owner, retires a device for good and revokes its tokoins.
    pub async fn retire_device(&self, owner: &Signer, device: &DeviceId) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "retire_device", device)).await
    }

    /// Retires a device and registers another, or does neither.
    pub async fn replace_device(
        &self,
        owner: &Signer,
        device: &DeviceId,
        request: &SignedRegistration,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "replace_device", (device, request))).await
    }

    /// The same, but the old device's live tokoins pass to the new one.
    pub async fn replace_device_keeping_tokoins(
        &self,
        owner: &Signer,
        device: &DeviceId,
        request: &SignedRegistration,
    ) -> Result<Receipt> {
        let call = Call::new("Registry", "replace_device_keeping_tokoins", (device, request));
        self.submit(owner, &call).await
    }

    /// The devices that guard an owner's resources, in the order of those resources' names.
    pub async fn devices(&self, owner: &AccountId) -> Result<Vec<Registration>> {
        let mut guards: Vec<(Vec<u8>, DeviceId)> =
            self.read_map(&storage::resources(owner)).await?;
        let mut seen = BTreeSet::new();
        guards.retain(|(_, device)| seen.insert(*device));
        let keys = Vec::from_iter(guards.iter().map(|(_, device)| storage::device(device)));
        Ok(read_all(self, &keys).await?.into_iter().flatten().collect())
    }

    /// As its owner, stores the records that a device has signed about itself.
    pub async fn describe_device(
        &self,
        owner: &Signer,
        signed: &SignedDescription,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "describe_device", signed)).await
    }

    /// What a device has last said about itself, if anything.
    pub async fn description(&self, device: &DeviceId) -> Result<Option<Description>> {
        self.read(&storage::description(device)).await
    }

    /// A device's current registration.
    pub async fn device(&self, device: &DeviceId) -> Result<Registration> {
        if let Some(registration) = self.read(&storage::device(device)).await? {
            return Ok(registration);
        }
        Err(match self.read(&storage::retired(device)).await? {
            Some(()) => Error::refused("Retired", format!("device {device:?} is retired")),
            None => Error::refused("NoSuchDevice", format!("there is no device {device:?}")),
        })
    }

    /// The device that guards one of `owner`'s resources.
    pub async fn device_of(&self, owner: &AccountId, resource: &Name) -> Result<DeviceId> {
        self.read(&storage::resource(owner, resource)).await?.ok_or_else(|| {
            Error::refused("NoSuchResource", format!("{owner} has no resource named `{resource}`"))
        })
    }

    /// The consortium's members.
    pub async fn members(&self) -> Result<Vec<Member>> {
        let members = self.read(&storage::members()).await?.unwrap_or_default();
        Ok(members
            .into_iter()
            .map(|(account, key, weight)| Member { account, key, weight })
            .collect())
    }
}
