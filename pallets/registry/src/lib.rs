//! Participants, their quotas, devices and resources.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod devices;
mod extension;
#[cfg(feature = "std")]
mod invariants;
mod measured;
mod participants;
mod quotas;
pub mod rate;
mod retirement;

pub use devices::OnDeviceChange;
pub use extension::CheckParticipant;
pub use pallet::*;
pub use participants::Standing;
pub use quotas::Item;
pub use rate::{Lane, Metered};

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
        device::{DeviceId, DeviceKey, Registration, SignedRegistration},
        record::{Description, SignedDescription},
        storage::quota::{Quota, Usage},
        AccountId, Hash,
    };

    use crate::{measured, rate::Bucket, Lane, OnDeviceChange, Standing};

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
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Lets `account` send calls, or lifts its suspension. Origin: a member. Emits `Enrolled`.
        #[pallet::call_index(0)]
        #[pallet::weight(measured::enrol::<T>())]
        pub fn enrol(origin: OriginFor<T>, account: AccountId) -> DispatchResult {
            Self::do_enrol(Self::ensure_member(origin)?, account)
        }

        /// Stops `account` from sending calls, receiving tokoins and opening doors. Origin: a member.
        /// Emits `Suspended`.
        #[pallet::call_index(1)]
        #[pallet::weight(measured::suspend::<T>())]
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
        #[pallet::weight(measured::retire_device::<T>() + measured::register_device::<T>())]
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
        #[pallet::weight(measured::retire_device::<T>() + measured::register_device::<T>())]
        pub fn replace_device_keeping_tokoins(
            origin: OriginFor<T>,
            device: DeviceId,
            request: SignedRegistration,
        ) -> DispatchResult {
            Self::do_replace_keeping_tokoins(Self::ensure_participant(origin)?, device, request)
        }
    }
}
