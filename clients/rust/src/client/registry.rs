//! Participants, devices and the consortium.

use tokoin_policy::Name;
use tokoin_protocol::{
    device::{DeviceId, Registration, SignedRegistration},
    finality::ValidatorKey,
    storage, AccountId,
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

    /// Adds the owner's signature to a device's registration, or to a revision of it.
    pub async fn register_device(
        &self,
        owner: &Signer,
        request: &SignedRegistration,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "register_device", request)).await
    }

    /// A device's current registration.
    pub async fn device(&self, device: &DeviceId) -> Result<Registration> {
        let registration = self.read(&storage::device(device)).await?;
        registration
            .ok_or_else(|| Error::refused("NoSuchDevice", format!("there is no device {device:?}")))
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
