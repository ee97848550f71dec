//! Participants, their keys, quotas, devices and resources.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod devices;
mod enrollers;
mod extension;
#[cfg(feature = "std")]
mod invariants;
mod keys;
mod measured;
mod participants;
mod quotas;
pub mod rate;
mod recovery;
mod retirement;
mod sealing_keys;
mod weights;

pub use devices::OnDeviceChange;
pub use enrollers::{Budget, Raise, MAX_RAISE};
pub use extension::CheckParticipant;
pub use pallet::*;
pub use participants::Standing;
pub use quotas::Item;
pub use rate::{Lane, Metered};
pub use sealing_keys::SEALING_KEY_PAUSE;

#[frame_support::pallet]
pub mod pallet {
    use alloc::vec::Vec;

    use frame_support::{
        pallet_prelude::*,
        traits::{Contains, Time},
    };
    use frame_system::pallet_prelude::*;
    use tokoin_policy::{Millis, Name};
    use tokoin_protocol::{
        account::{Guardians, KeyId, KeySignature, Keys, SealingKeys, MAX_GUARDIANS},
        device::{DeviceId, DeviceKey, Registration, SignedRegistration},
        record::{Description, SignedDescription},
        storage::quota::{Quota, Usage},
        AccountId, Hash,
    };

    use crate::{measured, rate::Bucket, weights, Budget, Lane, OnDeviceChange, Raise, Standing};

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config:
        frame_system::Config<AccountId = AccountId, Hash = Hash, RuntimeEvent: From<Event<Self>>>
    {
        /// The accounts of the consortium's members.
        type Members: Contains<AccountId>;
        /// Chain time.
        type Clock: Time<Moment = Millis>;
        /// Keeps visits and tokoins in step with their devices.
        type OnDeviceChange: OnDeviceChange;
    }

    /// Everyone who has been enrolled.
    #[pallet::storage]
    pub type Participants<T> = StorageMap<_, Blake2_128Concat, AccountId, Standing>;

    /// Those who have accepted an invitation without being enrolled.
    #[pallet::storage]
    pub type Guests<T> = StorageMap<_, Blake2_128Concat, AccountId, ()>;

    /// The keys of each account that has changed them. Any other has only the key whose address it has.
    #[pallet::storage]
    pub type AccountKeys<T> = StorageMap<_, Blake2_128Concat, AccountId, Keys>;

    /// The keys to which each account's sealed terms are wrapped.
    #[pallet::storage]
    pub type AccountSealingKeys<T> =
        StorageMap<_, Blake2_128Concat, AccountId, SealingKeys, ValueQuery>;

    /// The accounts whose `AccountKeys` name each key.
    #[pallet::storage]
    pub type KeyAccounts<T> =
        StorageDoubleMap<_, Blake2_128Concat, KeyId, Blake2_128Concat, AccountId, ()>;

    /// Who can give each account a new key.
    #[pallet::storage]
    pub type AccountGuardians<T> = StorageMap<_, Blake2_128Concat, AccountId, Guardians>;

    /// The new key that each of an account's guardians has backed, until enough agree.
    #[pallet::storage]
    pub type Backings<T> = StorageMap<
        _,
        Blake2_128Concat,
        AccountId,
        BoundedVec<(AccountId, KeyId), ConstU32<MAX_GUARDIANS>>,
        ValueQuery,
    >;

    /// What is left of each enroller's budget.
    #[pallet::storage]
    pub type Enrollers<T> = StorageMap<_, Blake2_128Concat, AccountId, Budget>;

    /// What each quota that an enroller has raised took from a budget.
    #[pallet::storage]
    pub type Raises<T> = StorageMap<_, Blake2_128Concat, AccountId, Raise>;

    /// The account to which each device's owner has offered its doors.
    #[pallet::storage]
    pub type Buyers<T> = StorageMap<_, Blake2_128Concat, DeviceId, AccountId>;

    /// Each device's current registration.
    #[pallet::storage]
    pub type Devices<T> = StorageMap<_, Blake2_128Concat, DeviceId, Registration>;

    /// What each device has said about itself, under its present key.
    #[pallet::storage]
    pub type Descriptions<T> = StorageMap<_, Blake2_128Concat, DeviceId, Description>;

    /// The device that guards each resource, by owner and name.
    #[pallet::storage]
    pub type Resources<T> =
        StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, Name, DeviceId>;

    /// The quota of every participant that has none of its own.
    #[pallet::storage]
    pub type DefaultQuota<T> = StorageValue<_, Quota, ValueQuery>;

    /// The quotas that the consortium has set for single participants.
    #[pallet::storage]
    pub type Quotas<T> = StorageMap<_, Blake2_128Concat, AccountId, Quota>;

    /// The live state that counts against each participant's quota.
    #[pallet::storage]
    pub type Usages<T> = StorageMap<_, Blake2_128Concat, AccountId, Usage, ValueQuery>;

    /// The recent calls that count against each participant's rate.
    #[pallet::storage]
    pub type Buckets<T> = StorageMap<_, Blake2_128Concat, (AccountId, Lane), Bucket, ValueQuery>;

    /// The recent calls of each owner's guests together.
    #[pallet::storage]
    pub type GuestBuckets<T> = StorageMap<_, Blake2_128Concat, AccountId, Bucket, ValueQuery>;

    /// The devices that can never be registered again.
    #[pallet::storage]
    pub type RetiredDevices<T> = StorageMap<_, Blake2_128Concat, DeviceId, ()>;

    /// The device to which each retired one's tokoins pass, if its owner kept them.
    #[pallet::storage]
    pub type Successors<T> = StorageMap<_, Blake2_128Concat, DeviceId, DeviceId>;

    /// The last key of each retired device, with its owner.
    #[pallet::storage]
    pub type RetiredKeys<T> = StorageMap<_, Blake2_128Concat, (AccountId, DeviceKey), ()>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        /// The first participants. List the members too: only a participant can send a call.
        pub participants: Vec<T::AccountId>,
        /// The quota of every participant, until the consortium votes for another.
        #[serde(default)]
        pub default_quota: Quota,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            self.participants.iter().for_each(Pallet::<T>::activate);
            DefaultQuota::<T>::put(self.default_quota);
        }
    }

    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// A member enrolled an account, or lifted its suspension.
        Enrolled { account: AccountId, by: AccountId },
        /// A member suspended a participant.
        Suspended { account: AccountId, by: AccountId },
        /// An owner accepted a device's registration, or a revision of it.
        DeviceRegistered { device: DeviceId, owner: AccountId, revision: u32 },
        /// An owner retired a device.
        DeviceRetired { device: DeviceId, owner: AccountId },
        /// What a device says about itself was stored.
        DeviceDescribed { device: DeviceId, serial: u64 },
        /// A retired device's tokoins pass to the one that replaces it.
        TokoinsKept { device: DeviceId, successor: DeviceId },
        /// An account has one more key.
        KeyAdded { account: AccountId, key: KeyId },
        /// A key no longer signs for an account.
        KeyRemoved { account: AccountId, key: KeyId },
        /// An account named its guardians, or did away with them.
        GuardiansSet { account: AccountId },
        /// A guardian backed a new key for an account.
        RecoveryBacked { account: AccountId, key: KeyId, guardian: AccountId },
        /// Enough guardians agree. From `at` on, `key` alone signs for the account.
        RecoveryStarted { account: AccountId, key: KeyId, at: Millis },
        /// An account keeps its keys, and its guardians must start again.
        RecoveryCancelled { account: AccountId },
        /// A member gave an enroller a budget, or withdrew it.
        EnrollerSet { enroller: AccountId, member: AccountId, budget: Option<u32> },
        /// An enroller raised a quota, or set it back to the default.
        QuotaRaised { account: AccountId, by: AccountId },
        /// An owner offered a device's doors to a buyer, or took the offer back.
        DeviceOffered { device: DeviceId, buyer: Option<AccountId> },
        /// The buyer's device has taken the place of the one that was just retired.
        DeviceTakenOver { device: DeviceId, successor: DeviceId, buyer: AccountId },
        /// One of an account's keys published a sealing key.
        SealingKeyPublished { account: AccountId, key: KeyId },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// only a member of the consortium may do this
        NotMember,
        /// the account is not enrolled, or is suspended
        NotParticipant,
        /// the account is already an active participant
        AlreadyEnrolled,
        /// a member of the consortium cannot be suspended
        SuspendingMember,
        /// the device's request or registration names another owner
        OtherOwner,
        /// the request is already accepted, or is not the device's next revision
        WrongRevision,
        /// the request is not signed by the device for this chain
        BadDeviceSignature,
        /// a resource, action or zone has a name that is empty, unprintable or given twice
        BadName,
        /// a camera zone is empty, or the device has no standard pattern to watch it against
        BadZone,
        /// another of the owner's devices already guards a resource of this name
        ResourceTaken,
        /// the owner has as many live tokoins as its quota allows
        TooManyTokoins,
        /// the owner has as many devices as its quota allows
        TooManyDevices,
        /// the account has created as many groups as its quota allows
        TooManyGroups,
        /// no device has this id
        UnknownDevice,
        /// the device, or its key, is retired for good
        Retired,
        /// the device has already signed this description, or a later one
        OldDescription,
        /// the key's request is for another account or chain, or is altered
        BadConsent,
        /// the account has this key already, or is about to get it
        KeyAlreadyAdded,
        /// the account has 8 keys, which is the most
        TooManyKeys,
        /// the account has no such key
        UnknownKey,
        /// this is the account's last key; add another first
        LastKey,
        /// each guardian must be another active participant, and be named once
        BadGuardians,
        /// the threshold must be from 1 to the number of guardians, and the delay more than 0
        BadThreshold,
        /// only one of the account's guardians may do this
        NotGuardian,
        /// no guardian has backed a new key for this account
        NoRecovery,
        /// another member of the consortium has named this enroller, or raised this quota
        OtherMember,
        /// only a member of the consortium can lift a suspension
        LiftingSuspension,
        /// the enroller's budget has too little left
        OverBudget,
        /// a vote has set this quota, so only a vote changes it
        QuotaVoted,
        /// an enroller sets each part of a quota from the default up to 100 times that
        BadRaise,
        /// the device's owner has not offered it to this account
        NotBuyer,
        /// the account has more tokoins, devices or groups than this lower quota allows
        QuotaInUse,
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Lets `account` send calls, or lifts its suspension. Origin: a member, or for a new account
        /// an enroller. Emits `Enrolled`.
        #[pallet::call_index(0)]
        #[pallet::weight(weights::enrol::<T>())]
        pub fn enrol(origin: OriginFor<T>, account: AccountId) -> DispatchResult {
            match Self::ensure_member(origin.clone()) {
                Ok(member) => Self::do_enrol(member, account),
                Err(_) => Self::enrol_on_budget(Self::ensure_participant(origin)?, account),
            }
        }

        /// Stops `account` from sending calls, receiving tokoins and opening doors. Origin: a member.
        /// Emits `Suspended`.
        #[pallet::call_index(1)]
        #[pallet::weight(measured::suspend::<T>() + weights::change_keys::<T>())]
        pub fn suspend(origin: OriginFor<T>, account: AccountId) -> DispatchResult {
            Self::do_suspend(Self::ensure_member(origin)?, account)
        }

        /// Registers a device and its resources, or revises that registration. Origin: the owner
        /// that the device's signed `request` names. Emits `DeviceRegistered`.
        #[pallet::call_index(2)]
        #[pallet::weight(measured::register_device::<T>() + T::OnDeviceChange::revision_weight())]
        pub fn register_device(
            origin: OriginFor<T>,
            request: SignedRegistration,
        ) -> DispatchResult {
            Self::do_register_device(Self::ensure_participant(origin)?, request)
        }

        /// Retires a device for good, closes its visit and revokes its tokoins. Origin: its owner;
        /// the device need not agree. Emits `DeviceRetired`.
        #[pallet::call_index(3)]
        #[pallet::weight(measured::retire_device::<T>())]
        pub fn retire_device(origin: OriginFor<T>, device: DeviceId) -> DispatchResult {
            Self::do_retire_device(Self::ensure_participant(origin)?, device)
        }

        /// Does both `retire_device` and `register_device`, or neither, so that the new device can
        /// take over the names of the old one's resources. Origin: the owner of both.
        #[pallet::call_index(4)]
        #[pallet::weight(weights::replace_device::<T>())]
        pub fn replace_device(
            origin: OriginFor<T>,
            device: DeviceId,
            request: SignedRegistration,
        ) -> DispatchResult {
            let owner = Self::ensure_participant(origin)?;
            Self::do_retire_device(owner.clone(), device)?;
            Self::do_register_device(owner, request)
        }

        /// Stores the records that a device has signed about itself, in place of its earlier ones.
        /// Origin: its owner. Emits `DeviceDescribed`.
        #[pallet::call_index(5)]
        #[pallet::weight(measured::describe_device::<T>() + T::OnDeviceChange::revision_weight())]
        pub fn describe_device(origin: OriginFor<T>, signed: SignedDescription) -> DispatchResult {
            Self::do_describe_device(Self::ensure_participant(origin)?, signed)
        }

        /// Like `replace_device`, but the old device's live tokoins pass to the new one. Origin:
        /// the owner of both. Also emits `TokoinsKept`.
        #[pallet::call_index(6)]
        #[pallet::weight(weights::replace_device::<T>())]
        pub fn replace_device_keeping_tokoins(
            origin: OriginFor<T>,
            device: DeviceId,
            request: SignedRegistration,
        ) -> DispatchResult {
            Self::do_replace_keeping_tokoins(Self::ensure_participant(origin)?, device, request)
        }

        /// Lets one more key sign for the caller. `consent` is that key's signature of the account
        /// and the chain. Emits `KeyAdded`.
        #[pallet::call_index(7)]
        #[pallet::weight(weights::change_keys::<T>())]
        pub fn add_key(origin: OriginFor<T>, consent: KeySignature) -> DispatchResult {
            Self::do_add_key(Self::ensure_participant(origin)?, &consent)
        }

        /// Stops a key, the first one too, from signing for the caller, and cancels any recovery.
        /// Emits `KeyRemoved`.
        #[pallet::call_index(8)]
        #[pallet::weight(weights::change_keys::<T>() * 2)]
        pub fn remove_key(origin: OriginFor<T>, key: KeyId) -> DispatchResult {
            Self::do_remove_key(Self::ensure_participant(origin)?, key)
        }

        /// Names those who can give the caller a new key, and cancels any recovery. Emits `GuardiansSet`.
        #[pallet::call_index(9)]
        #[pallet::weight(weights::change_keys::<T>())]
        pub fn set_guardians(origin: OriginFor<T>, guardians: Option<Guardians>) -> DispatchResult {
            Self::do_set_guardians(Self::ensure_participant(origin)?, guardians)
        }

        /// Backs the key that gave `consent` to replace all of `account`'s. Origin: one of its
        /// guardians. Emits `RecoveryBacked` and, once enough agree, `RecoveryStarted`.
        #[pallet::call_index(10)]
        #[pallet::weight(weights::change_keys::<T>())]
        pub fn back_recovery(
            origin: OriginFor<T>,
            account: AccountId,
            consent: KeySignature,
        ) -> DispatchResult {
            Self::do_back_recovery(Self::ensure_participant(origin)?, account, &consent)
        }

        /// Keeps the caller's keys as they are. Emits `RecoveryCancelled`.
        #[pallet::call_index(11)]
        #[pallet::weight(weights::change_keys::<T>())]
        pub fn cancel_recovery(origin: OriginFor<T>) -> DispatchResult {
            Self::do_cancel_recovery(Self::ensure_participant(origin)?)
        }

        /// Lets `enroller` enrol and raise quotas within a budget of this many default quotas, or
        /// with none withdraws that. Enrols it if it is new. Origin: a member. Emits `EnrollerSet`.
        #[pallet::call_index(12)]
        #[pallet::weight(weights::enrol::<T>())]
        pub fn set_enroller(
            origin: OriginFor<T>,
            enroller: AccountId,
            budget: Option<u32>,
        ) -> DispatchResult {
            Self::do_set_enroller(Self::ensure_member(origin)?, enroller, budget)
        }

        /// Sets a quota above the default, or with none sets it back. Origin: an enroller. Emits
        /// `QuotaRaised`.
        #[pallet::call_index(13)]
        #[pallet::weight(weights::enrol::<T>())]
        pub fn raise_quota(
            origin: OriginFor<T>,
            account: AccountId,
            quota: Option<Quota>,
        ) -> DispatchResult {
            Self::do_raise_quota(Self::ensure_participant(origin)?, account, quota)
        }

        /// Lets `buyer` call `take_over_device`, or with none takes that back. Origin: the device's
        /// owner. Emits `DeviceOffered`.
        #[pallet::call_index(14)]
        #[pallet::weight(measured::describe_device::<T>())]
        pub fn offer_device(
            origin: OriginFor<T>,
            device: DeviceId,
            buyer: Option<AccountId>,
        ) -> DispatchResult {
            Self::do_offer_device(Self::ensure_participant(origin)?, device, buyer)
        }

        /// Retires a device that was offered to the caller, which revokes its tokoins, and registers
        /// the caller's in its place. Also emits `DeviceTakenOver`.
        #[pallet::call_index(15)]
        #[pallet::weight(weights::replace_device::<T>())]
        pub fn take_over_device(
            origin: OriginFor<T>,
            device: DeviceId,
            request: SignedRegistration,
        ) -> DispatchResult {
            Self::do_take_over_device(Self::ensure_participant(origin)?, device, request)
        }
    }
}
