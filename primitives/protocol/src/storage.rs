//! Where the chain keeps what, for readers that prove storage without metadata.

pub mod account;
pub mod consortium;
pub mod quota;

use alloc::vec::Vec;
use core::marker::PhantomData;

use codec::Encode;
use sp_crypto_hashing::{blake2_128, twox_128};
use tokoin_policy::{GroupId, Millis, Name};

use crate::{
    audit::Trail,
    device::{DeviceId, Registration},
    finality::{SetId, ValidatorKey, ValidatorSet},
    group::{Group, Recent},
    notice::NoticeTallies,
    record::{Description, Records},
    seal::{Envelopes, Seal, SealedVisit},
    tokoin::{Ended, TokoinId, UnattestedVisit, Urpo, Visit, VisitId},
    AccountId, BlockNumber,
};

/// A storage key, typed by its value.
pub struct Key<T>(Vec<u8>, PhantomData<T>);

impl<T> Key<T> {
    /// The key in the state trie.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    fn value(pallet: &str, item: &str) -> Self {
        Key([twox_128(pallet.as_bytes()), twox_128(item.as_bytes())].concat(), PhantomData)
    }

    /// Steps into a map; all of them hash with `Blake2_128Concat`.
    fn at(mut self, key: &impl Encode) -> Self {
        let key = key.encode();
        self.0.extend(blake2_128(&key));
        self.0.extend(key);
        self
    }
}

/// Chain time.
pub fn now() -> Key<Millis> {
    Key::value("Timestamp", "Now")
}

/// The events of a block, which only the metadata of the runtime that ran it can decode.
pub fn events() -> Key<()> {
    Key::value("System", "Events")
}

/// The set that decides the next block.
pub fn validators() -> Key<ValidatorSet> {
    Key::value("Consortium", "Validators")
}

/// The consensus rules for the next block. Where it is absent, they are the first.
pub fn rules() -> Key<crate::finality::Rules> {
    Key::value("Consortium", "Rules")
}

/// The block that announced the successor of this validator set.
pub fn last_block_of(set: SetId) -> Key<BlockNumber> {
    Key::value("Consortium", "LastBlocks").at(&set)
}

/// Each member of the consortium, with its consensus key and its weight.
pub fn members() -> Key<Vec<(AccountId, ValidatorKey, u32)>> {
    Key::value("Consortium", "Members")
}

/// A device's current registration.
pub fn device(device: &DeviceId) -> Key<Registration> {
    Key::value("Registry", "Devices").at(device)
}

/// What a device has said about itself.
pub fn description(device: &DeviceId) -> Key<Description> {
    Key::value("Registry", "Descriptions").at(device)
}

/// Present if the device is retired.
pub fn retired(device: &DeviceId) -> Key<()> {
    Key::value("Registry", "RetiredDevices").at(device)
}

/// The device to which a retired one's tokoins pass, if they were kept.
pub fn successor(device: &DeviceId) -> Key<DeviceId> {
    Key::value("Registry", "Successors").at(device)
}

/// The prefix of the keys of an owner's resources. Each goes on with 16 bytes of hash and the name.
pub fn resources(owner: &AccountId) -> Key<DeviceId> {
    Key::value("Registry", "Resources").at(owner)
}

/// The prefix of the keys of a device's live tokoins. Each goes on with 16 bytes of hash and the id.
pub fn device_tokoins(device: &DeviceId) -> Key<()> {
    Key::value("Tokoin", "DeviceTokoins").at(device)
}

/// The prefix of the keys of the retired devices that still have tokoins to end or to pass on.
pub fn retiring_devices() -> Key<()> {
    Key::value("Tokoin", "RetiringDevices")
}

/// The number of the tokoin that has taken an expired one's place.
pub fn reissued(tokoin: &TokoinId) -> Key<u32> {
    Key::value("Tokoin", "Reissues").at(tokoin)
}

/// The device that guards one of an owner's resources.
pub fn resource(owner: &AccountId, name: &Name) -> Key<DeviceId> {
    Key::value("Registry", "Resources").at(owner).at(name)
}

/// A live tokoin's URPO.
pub fn urpo(tokoin: &TokoinId) -> Key<Urpo> {
    Key::value("Tokoin", "Urpos").at(tokoin)
}

/// How a tokoin ended.
pub fn ended(tokoin: &TokoinId) -> Key<Ended> {
    Key::value("Tokoin", "Endings").at(tokoin)
}

/// A tokoin's audit counter and running hash.
pub fn trail(tokoin: &TokoinId) -> Key<Trail> {
    Key::value("Tokoin", "Trails").at(tokoin)
}

/// The count and running hash of the records beside a tokoin's trail, if it has any.
pub fn trail_records(tokoin: &TokoinId) -> Key<Trail> {
    Key::value("Tokoin", "TrailRecords").at(tokoin)
}

/// What a device must enforce on its open visit besides the policy, if anything.
pub fn visit_conditions(device: &DeviceId) -> Key<Records> {
    Key::value("Tokoin", "VisitConditions").at(device)
}

/// A live sealed tokoin's seal.
pub fn seal(tokoin: &TokoinId) -> Key<Seal> {
    Key::value("Tokoin", "Seals").at(tokoin)
}

/// The envelopes of its present readers.
pub fn envelopes(tokoin: &TokoinId) -> Key<Envelopes> {
    Key::value("Tokoin", "SealEnvelopes").at(tokoin)
}

/// What only the device can read of its open visit, if anything.
pub fn sealed_visit(device: &DeviceId) -> Key<SealedVisit> {
    Key::value("Tokoin", "SealedVisits").at(device)
}

/// The visits of a device that take notices. It is absent under a runtime that takes none.
pub fn notice_tallies(device: &DeviceId) -> Key<NoticeTallies> {
    Key::value("Tokoin", "Notices").at(device)
}

/// A device's open visit.
pub fn visit(device: &DeviceId) -> Key<Visit> {
    Key::value("Tokoin", "Visits").at(device)
}

/// A visit that still takes a late verdict.
pub fn unattested(visit: &VisitId) -> Key<UnattestedVisit> {
    Key::value("Tokoin", "UnattestedVisits").at(visit)
}

/// A group.
pub fn group(group: GroupId) -> Key<Group> {
    Key::value("Tokoin", "Groups").at(&group)
}

/// A group's latest former accumulators.
pub fn recent_accumulators(group: GroupId) -> Key<Recent> {
    Key::value("Tokoin", "RecentAccumulators").at(&group)
}

/// Present if the account is removed from the group, though the accumulator still holds it.
pub fn barred(group: GroupId, account: &AccountId) -> Key<()> {
    Key::value("Tokoin", "Barred").at(&group).at(account)
}

/// How many accounts are barred from a group, if any are.
pub fn barred_count(group: GroupId) -> Key<u32> {
    Key::value("Tokoin", "BarredCounts").at(&group)
}

/// The id of the group with this name.
pub fn group_named(name: &Name) -> Key<GroupId> {
    Key::value("Tokoin", "GroupNames").at(name)
}

/// How many audit entries all tokoins have together.
pub fn journal_length() -> Key<u64> {
    Key::value("Tokoin", "JournalLength")
}

/// How many tokoins an owner has minted, which is the number of the newest.
pub fn minted(owner: &AccountId) -> Key<u32> {
    Key::value("Tokoin", "Minted").at(owner)
}

/// The prefix of the keys of a holder's live tokoins. Each goes on with 16 bytes of hash and the id.
pub fn holdings(holder: &AccountId) -> Key<()> {
    Key::value("Tokoin", "Holdings").at(holder)
}
