//! Where the chain keeps who may act for whom.

use alloc::vec::Vec;

use super::Key;
use crate::{
    account::{Guardians, KeyId, Keys, SealingKeys},
    device::DeviceId,
    invitation::{Invitation, InvitationId},
    mandate::Mandate,
    seal::SealingKey,
    tokoin::TokoinId,
    AccountId,
};

/// An account's keys, if it has ever changed them.
pub fn keys(account: &AccountId) -> Key<Keys> {
    Key::value("Registry", "AccountKeys").at(account)
}

/// The sealing keys that an account has published.
pub fn sealing_keys(account: &AccountId) -> Key<SealingKeys> {
    Key::value("Registry", "AccountSealingKeys").at(account)
}

/// The prefix of the keys of the accounts whose [`keys`] name this one.
pub fn key_accounts(key: &KeyId) -> Key<()> {
    Key::value("Registry", "KeyAccounts").at(key)
}

/// Who can give an account a new key.
pub fn guardians(account: &AccountId) -> Key<Guardians> {
    Key::value("Registry", "AccountGuardians").at(account)
}

/// The new key that each guardian has backed so far.
pub fn backings(account: &AccountId) -> Key<Vec<(AccountId, KeyId)>> {
    Key::value("Registry", "Backings").at(account)
}

/// Present if the account is enrolled, and true while it is suspended.
pub fn is_suspended(account: &AccountId) -> Key<bool> {
    Key::value("Registry", "Participants").at(account)
}

/// Present if the account has accepted an invitation without being enrolled.
pub fn guest(account: &AccountId) -> Key<()> {
    Key::value("Registry", "Guests").at(account)
}

/// The member who has named this enroller, and what is left of its budget.
pub fn enroller(account: &AccountId) -> Key<(AccountId, u32)> {
    Key::value("Registry", "Enrollers").at(account)
}

/// The account that may take a device's place over.
pub fn buyer(device: &DeviceId) -> Key<AccountId> {
    Key::value("Registry", "Buyers").at(device)
}

/// The prefix of the keys of an owner's mandates, by manager.
pub fn mandates(owner: &AccountId) -> Key<Mandate> {
    Key::value("Tokoin", "Mandates").at(owner)
}

/// What an owner lets a manager do.
pub fn mandate(owner: &AccountId, manager: &AccountId) -> Key<Mandate> {
    mandates(owner).at(manager)
}

/// The prefix of the keys of the owners whom this account manages for.
pub fn managed_owners(manager: &AccountId) -> Key<()> {
    Key::value("Tokoin", "ManagedOwners").at(manager)
}

/// The manager who minted a live tokoin.
pub fn minter(tokoin: &TokoinId) -> Key<AccountId> {
    Key::value("Tokoin", "Minters").at(tokoin)
}

/// An invitation.
pub fn invitation(id: &InvitationId) -> Key<Invitation> {
    Key::value("Tokoin", "Invitations").at(id)
}

/// The sealing key of an invitation's link or, once it is accepted, of its guest.
pub fn invitation_reader(id: &InvitationId) -> Key<SealingKey> {
    Key::value("Tokoin", "InvitationReaders").at(id)
}

/// The number of the invitation that a tokoin was minted in.
pub fn invitation_of(tokoin: &TokoinId) -> Key<u32> {
    Key::value("Tokoin", "InvitedTokoins").at(tokoin)
}
