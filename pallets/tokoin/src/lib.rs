//! The life of a tokoin: URPOs, groups, redemption and attestations.
//!
//! A call checks who makes it, and `life_cycle.rs` does the rest. Each error's doc line is what
//! users read.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod audit;
mod contracts;
mod deadlines;
pub mod descriptions;
mod device_changes;
mod evaluation;
mod groups;
pub mod inbox;
pub mod index;
#[cfg(feature = "std")]
mod invariants;
mod invitations;
mod life_cycle;
mod managers;
mod measured;
mod mirror;
pub mod notices;
mod ownership;
mod passages;
mod redemption;
mod refusals;
pub mod reports;
#[cfg(feature = "std")]
mod restart;
mod seals;
mod terms;
mod unsigned;
mod urpo;
mod visits;
mod weights;
mod witnesses;

pub use contracts::PolicyContracts;
pub use deadlines::{Deadline, Due, MAX_DUE_PER_BLOCK};
pub use evaluation::PolicyFlaw;
pub use mirror::{ItemId, COLLECTION};
pub use pallet::*;
pub use passages::Progress;
pub use refusals::{RefusalTally, MAX_LATE_ATTEMPTS, MAX_REFUSALS, REFUSAL_PAUSE};
pub use visits::VisitNotes;
pub use weights::{redemption_with, Extras};
pub use witnesses::{CheckedWitness, MAX_CHECKED_WITNESSES};

#[frame_support::pallet]
pub mod pallet {
    use alloc::boxed::Box;

    use frame_support::{pallet_prelude::*, traits::Time};
    use frame_system::{offchain::CreateAuthorizedTransaction, pallet_prelude::*};
    use pallet_registry::{Item, Pallet as Registry};
    use tokoin_accumulator::Removal;
    use tokoin_policy::{GroupId, Millis, Name, Policy, Position};
    use tokoin_protocol::{
        account::Publication,
        audit::Trail,
        device::{DeviceId, DeviceKey},
        group::{Group, Recent, MAX_ADDED_AT_ONCE},
        invitation::{Acceptance, Invitation, InvitationId, SealedAcceptance, MAX_INVITED},
        mandate::Mandate,
        message::{SignedMessage, Verdict, Violation},
        notice::{IncidentCode, NoticeTallies, SignedNotice},
        passage::Passage,
        record::{Records, SignedDescription},
        seal::{
            Envelope, Envelopes, Note, Seal, SealId, SealedPolicy, SealedReport, SealedVisit,
            SealingKey, Wrapped, MAX_ENVELOPES,
        },
        tokoin::{Credentials, Ended, Refusal, TokoinId, UnattestedVisit, Urpo, Visit, VisitId},
        AccountId, Hash,
    };

    use crate::{
        measured, ownership::Receiver, unsigned::ensure_no_sender, weights, CheckedWitness,
        Deadline, ItemId, PolicyContracts, PolicyFlaw, Progress, RefusalTally, VisitNotes,
        MAX_CHECKED_WITNESSES,
    };

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config:
        frame_system::Config<AccountId = AccountId, Hash = Hash, RuntimeEvent: From<Event<Self>>>
        + pallet_registry::Config
        + pallet_nfts::Config<CollectionId = u32, ItemId = ItemId>
        + CreateAuthorizedTransaction<Call<Self>>
    {
        /// Chain time. Its pallet must also name this one as its `OnTimestampSet`.
        type Time: Time<Moment = Millis>;
        /// Runs the contracts that policies name.
        type Contracts: PolicyContracts;
    }

    /// The one unredeemed policy output of each live tokoin.
    #[pallet::storage]
    pub type Urpos<T> = StorageMap<_, Blake2_128Concat, TokoinId, Urpo>;

    /// How each ended tokoin ended.
    #[pallet::storage]
    pub type Endings<T> = StorageMap<_, Blake2_128Concat, TokoinId, Ended>;

    /// Each tokoin's audit counter and running hash.
    #[pallet::storage]
    pub type Trails<T> = StorageMap<_, Blake2_128Concat, TokoinId, Trail, ValueQuery>;

    /// The count and running hash of the records beside each trail that has any.
    #[pallet::storage]
    pub type TrailRecords<T> = StorageMap<_, Blake2_128Concat, TokoinId, Trail, ValueQuery>;

    /// How many tokoins each owner has minted.
    #[pallet::storage]
    pub type Minted<T> = StorageMap<_, Blake2_128Concat, AccountId, u32, ValueQuery>;

    /// Each holder's live tokoins, with the pallet-nfts item that mirrors each.
    #[pallet::storage]
    pub type Holdings<T> =
        StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, TokoinId, ItemId>;

    /// The live tokoin that each pallet-nfts item mirrors.
    #[pallet::storage]
    pub type NftItems<T> = StorageMap<_, Blake2_128Concat, ItemId, TokoinId>;

    /// The id of the next pallet-nfts item.
    #[pallet::storage]
    pub type NextNftItem<T> = StorageValue<_, ItemId, ValueQuery>;

    /// The live tokoins whose URPO names each device.
    #[pallet::storage]
    pub type DeviceTokoins<T> =
        StorageDoubleMap<_, Blake2_128Concat, DeviceId, Blake2_128Concat, TokoinId, ()>;

    /// How often each ended tokoin's last holder has tried to redeem it.
    #[pallet::storage]
    pub type LateAttempts<T> = StorageMap<_, Blake2_128Concat, TokoinId, u8, ValueQuery>;

    /// The refusals of each live tokoin since it last opened its door, or was transferred or modified.
    #[pallet::storage]
    pub type Refusals<T> = StorageMap<_, Blake2_128Concat, TokoinId, RefusalTally>;

    /// The number of the tokoin that has taken each expired one's place.
    #[pallet::storage]
    pub type Reissues<T> = StorageMap<_, Blake2_128Concat, TokoinId, u32>;

    /// What each owner lets each of its managers do.
    #[pallet::storage]
    pub type Mandates<T> =
        StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, Mandate>;

    /// The owners who have given each manager a mandate.
    #[pallet::storage]
    pub type ManagedOwners<T> =
        StorageDoubleMap<_, Blake2_128Concat, AccountId, Blake2_128Concat, AccountId, ()>;

    /// The manager who minted each live tokoin, if one did.
    #[pallet::storage]
    pub type Minters<T> = StorageMap<_, Blake2_128Concat, TokoinId, AccountId>;

    /// Each invitation, by the id of its first tokoin.
    #[pallet::storage]
    pub type Invitations<T> = StorageMap<_, Blake2_128Concat, InvitationId, Invitation>;

    /// The number of the invitation that each tokoin was minted in, if any.
    #[pallet::storage]
    pub type InvitedTokoins<T> = StorageMap<_, Blake2_128Concat, TokoinId, u32>;

    /// The sealing key of each sealed invitation's link or, once it is accepted, of its guest.
    #[pallet::storage]
    pub type InvitationReaders<T> = StorageMap<_, Blake2_128Concat, InvitationId, SealingKey>;

    /// The seal of each live sealed tokoin.
    #[pallet::storage]
    pub type Seals<T> = StorageMap<_, Blake2_128Concat, TokoinId, Seal>;

    /// The envelopes that open it.
    #[pallet::storage]
    pub type SealEnvelopes<T> = StorageMap<_, Blake2_128Concat, TokoinId, Envelopes>;

    /// What each device alone can read of its open visit, if anything.
    #[pallet::storage]
    pub type SealedVisits<T> = StorageMap<_, Blake2_128Concat, DeviceId, SealedVisit>;

    /// The retired devices that still have tokoins to end or to pass on.
    #[pallet::storage]
    pub type RetiringDevices<T> = StorageMap<_, Blake2_128Concat, DeviceId, ()>;

    /// The key of a device that was retired during this visit. It signs for that visit alone.
    #[pallet::storage]
    pub type RetiredVisitKeys<T> = StorageMap<_, Blake2_128Concat, VisitId, DeviceKey>;

    /// Each device's one open visit.
    #[pallet::storage]
    pub type Visits<T> = StorageMap<_, Blake2_128Concat, DeviceId, Visit>;

    /// What each device must enforce on its open visit besides the policy. A device that does not
    /// know one of these conditions refuses the visit.
    #[pallet::storage]
    pub type VisitConditions<T> = StorageMap<_, Blake2_128Concat, DeviceId, Records, ValueQuery>;

    /// Visits that passed their deadline and still take a late verdict.
    #[pallet::storage]
    pub type UnattestedVisits<T> = StorageMap<_, Blake2_128Concat, VisitId, UnattestedVisit>;

    /// What the chain remembers of each open or unattested visit, and the device need not prove.
    #[pallet::storage]
    pub type Notes<T> = StorageMap<_, Blake2_128Concat, VisitId, VisitNotes, ValueQuery>;

    /// Each device's last claimed visits, and the notices that it has given of them.
    #[pallet::storage]
    pub type Notices<T> = StorageMap<_, Blake2_128Concat, DeviceId, NoticeTallies, ValueQuery>;

    /// Each device's last claimed visit, until the device has said how far it went.
    #[pallet::storage]
    pub type Progresses<T> = StorageMap<_, Blake2_128Concat, DeviceId, Progress>;

    /// Until when the descriptions that each device has sent count against it.
    #[pallet::storage]
    pub type DescribedUntil<T> = StorageMap<_, Blake2_128Concat, DeviceId, Millis>;

    /// What falls due, in order of time.
    #[pallet::storage]
    pub type Deadlines<T> = StorageMap<_, Identity, Deadline, ()>;

    /// The deadlines of visits once more, so that they wait behind no others.
    #[pallet::storage]
    pub type VisitDeadlines<T> = StorageMap<_, Identity, Deadline, ()>;

    /// The witnesses that each subject has shown for visits that are not claimed yet.
    #[pallet::storage]
    pub type CheckedWitnesses<T> = StorageMap<
        _,
        Blake2_128Concat,
        AccountId,
        BoundedVec<CheckedWitness, ConstU32<MAX_CHECKED_WITNESSES>>,
        ValueQuery,
    >;

    /// Each group's manager and accumulator.
    #[pallet::storage]
    pub type Groups<T> = StorageMap<_, Blake2_128Concat, GroupId, Group>;

    /// Each group's latest former accumulators, against which proofs still count.
    #[pallet::storage]
    pub type RecentAccumulators<T> = StorageMap<_, Blake2_128Concat, GroupId, Recent, ValueQuery>;

    /// The accounts that are removed from each group, though its accumulator still holds them.
    #[pallet::storage]
    pub type Barred<T> =
        StorageDoubleMap<_, Blake2_128Concat, GroupId, Blake2_128Concat, AccountId, ()>;

    /// How many accounts are barred from each group, if any are.
    #[pallet::storage]
    pub type BarredCounts<T> = StorageMap<_, Blake2_128Concat, GroupId, u32>;

    /// The id of each group, by name.
    #[pallet::storage]
    pub type GroupNames<T> = StorageMap<_, Blake2_128Concat, Name, GroupId>;

    /// The id of the next group.
    #[pallet::storage]
    pub type NextGroup<T> = StorageValue<_, GroupId, ValueQuery>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        #[serde(skip)]
        pub runtime: PhantomData<T>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        fn build(&self) {
            Pallet::<T>::create_collection().expect("no collection exists before genesis");
        }
    }

    /// In a tokoin's events, `entry` is the index in its audit trail, and `visit` is the `entry` of
    /// the visit's `Presented`.
    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// An owner minted a tokoin, and holds it.
        Created { tokoin: TokoinId, entry: u32 },
        /// A tokoin changed hands.
        Transferred { tokoin: TokoinId, entry: u32, from: AccountId, to: AccountId },
        /// The owner replaced the policy, which also withdraws a presented tokoin.
        Modified { tokoin: TokoinId, entry: u32 },
        /// The owner revoked a tokoin. During a visit `ended` is false, and this comes again at its end.
        Revoked { tokoin: TokoinId, entry: u32, ended: bool },
        /// The holder redeemed a tokoin, which now waits for the device.
        Presented { tokoin: TokoinId, entry: u32, subject: AccountId },
        /// The chain or the device refused a redemption. No use is spent.
        Refused {
            tokoin: TokoinId,
            entry: u32,
            subject: AccountId,
            visit: Option<u32>,
            refusal: Refusal,
        },
        /// The device claimed a tokoin, and may open.
        Claimed { tokoin: TokoinId, entry: u32, visit: u32 },
        /// The device saw a violation.
        Alerted { tokoin: TokoinId, entry: u32, visit: u32, violation: Violation },
        /// The device signed the outcome of a visit.
        Attested {
            tokoin: TokoinId,
            entry: u32,
            visit: u32,
            verdict: Verdict,
            evidence: Hash,
            late: bool,
        },
        /// No verdict came by the deadline. The use stays spent.
        Unattested { tokoin: TokoinId, entry: u32, visit: u32 },
        /// A tokoin's last use is spent.
        Spent { tokoin: TokoinId, entry: u32 },
        /// A tokoin's period is over.
        Expired { tokoin: TokoinId, entry: u32 },
        /// A participant made a group, and manages it.
        GroupCreated { group: GroupId, name: Name, manager: AccountId },
        /// The manager added a member.
        MemberAdded { group: GroupId, member: AccountId },
        /// The manager removed a member.
        MemberRemoved { group: GroupId, member: AccountId },
        /// The manager handed a group over.
        GroupHandedOver { group: GroupId, from: AccountId, to: AccountId },
        /// The member who was just removed stays in the accumulator, and is barred instead.
        MemberBarred { group: GroupId, member: AccountId },
        /// The device gave notice of its door: 1 left unlocked, 2 locked again, 3 held open, or
        /// 4 unlocked late.
        Noticed { tokoin: TokoinId, visit: u32, incident: IncidentCode },
        /// The device's lock confirmed that it had unlocked.
        Unlocked { tokoin: TokoinId, visit: u32 },
        /// The device said how far a visit went.
        PassageNoted { tokoin: TokoinId, visit: u32, passage: Passage },
        /// The redemption that was just refused as `Stale` named other terms than these.
        TermsChanged { tokoin: TokoinId, terms: Hash },
        /// The tokoin that was just created takes an expired one's place.
        Reissued { expired: TokoinId, tokoin: TokoinId },
        /// The tokoins that were just created wait for a guest.
        Invited { invitation: InvitationId, tokoins: u32 },
        /// The tokoins that were just transferred went to an invitation's guest.
        InvitationAccepted { invitation: InvitationId, guest: AccountId },
        /// An owner gave a manager a mandate, in place of any earlier one.
        ManagerSet { owner: AccountId, manager: AccountId },
        /// A manager's mandate has ended. The tokoins that it minted stay.
        ManagerWithdrawn { owner: AccountId, manager: AccountId },
        /// More keys can read a tokoin's sealed terms.
        Shared { tokoin: TokoinId },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// no tokoin has this id
        UnknownTokoin,
        /// the tokoin is spent
        Spent,
        /// the tokoin is revoked
        Revoked,
        /// the tokoin is expired
        Expired,
        /// only the tokoin's owner may do this
        NotOwner,
        /// only the tokoin's holder may do this
        NotHolder,
        /// the tokoin is being redeemed; wait for the visit to end
        BeingRedeemed,
        /// the policy allows no more transfers
        NoTransfersLeft,
        /// the receiver is not enrolled, or is suspended
        ReceiverNotParticipant,
        /// the receiver already holds the tokoin
        ReceiverIsHolder,
        /// the position is not on the earth
        BadPosition,
        /// the policy is not valid
        BadPolicy(PolicyFlaw),
        /// the policy's period is already over
        PeriodOver,
        /// the policy allows no more uses than are already spent
        NoUsesLeft,
        /// the owner has registered no resource of this name
        UnknownResource,
        /// the resource does not offer this action
        UnknownAction,
        /// the resource has no camera zone of this name
        UnknownZone,
        /// no group has this id
        UnknownGroup,
        /// the group's name is empty or unprintable
        BadGroupName,
        /// a group of this name exists
        GroupNameTaken,
        /// only the group's manager may do this
        NotManager,
        /// the proof of removal does not fit the group as it is now or lately was
        BadRemoval,
        /// a counter has reached its limit
        CounterFull,
        /// the device's report does not fit the visit as it stands
        ReportOutOfTurn,
        /// no contract has this address
        UnknownContract,
        /// the tokoin has been refused 100 times in a row, so no more refusals are recorded, and
        /// its door is asked only every five minutes
        TooManyRefusals,
        /// the tokoin has changed since it was read
        Changed,
        /// only an expired tokoin can be reissued
        NotExpired,
        /// the tokoin has already been reissued
        AlreadyReissued,
        /// a manager must be another active participant
        BadManager,
        /// the owner has 32 managers, which is the most
        TooManyManagers,
        /// the account is no manager of this owner
        NoMandate,
        /// the owner is suspended
        OwnerSuspended,
        /// the manager's mandate does not cover this door
        DoorNotManaged,
        /// a manager with bounds may change only the tokoins that it has minted
        NotMinter,
        /// the manager's mandate asks for a zone that the policy does not keep to
        ZoneNotAllowed,
        /// the policy allows a longer visit than the manager's mandate does
        VisitTooLong,
        /// the manager's mandate has too few visits left
        NoVisitsLeft,
        /// an invitation needs at least one policy
        EmptyInvitation,
        /// no invitation has this id
        UnknownInvitation,
        /// all the invitation's tokoins have ended
        InvitationOver,
        /// the tokoin is sealed, and this call would drop its times and places
        Sealed,
        /// the policy is only the public part of a sealed one, without its times and places
        SealMissing,
        /// the seal is not the signer's, or does not fit the policy or its envelopes
        BadSeal,
        /// a sealed tokoin is read by at most 128 keys
        TooManyReaders,
        /// each of these keys has the terms already, or may not read them
        NothingShared,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn offchain_worker(_: BlockNumberFor<T>) {
            Self::submit_waiting_messages();
        }
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Mints a tokoin for one of the caller's resources; the caller owns and holds it.
        /// Emits `Created`, which gives its id.
        #[pallet::call_index(0)]
        #[pallet::weight(weights::create::<T>())]
        pub fn create(origin: OriginFor<T>, policy: Policy) -> DispatchResult {
            let owner = Registry::<T>::ensure_participant(origin)?;
            Self::do_create(&owner, &owner, policy.into(), Receiver::Account(&owner)).map(drop)
        }

        /// Hands a tokoin to the participant `to`, and records `position` in the audit trail if
        /// given. Origin: the holder. Emits `Transferred`.
        #[pallet::call_index(1)]
        #[pallet::weight(weights::transfer::<T>())]
        pub fn transfer(
            origin: OriginFor<T>,
            id: TokoinId,
            to: AccountId,
            position: Option<Position>,
        ) -> DispatchResult {
            Self::do_transfer(Registry::<T>::ensure_participant(origin)?, id, to, position)
        }

        /// Replaces the policy, except during a visit. Spent uses stay spent. Origin: the owner or
        /// a manager. Emits `Modified`.
        #[pallet::call_index(2)]
        #[pallet::weight(weights::modify::<T>())]
        pub fn modify(origin: OriginFor<T>, id: TokoinId, policy: Policy) -> DispatchResult {
            Self::do_modify(Registry::<T>::ensure_participant(origin)?, id, policy.into(), None)
        }

        /// Ends a tokoin; during a visit, as soon as that is over. Origin: the owner or a manager.
        /// Emits `Revoked`.
        #[pallet::call_index(3)]
        #[pallet::weight(weights::revoke::<T>())]
        pub fn revoke(origin: OriginFor<T>, id: TokoinId) -> DispatchResult {
            Self::do_revoke(Registry::<T>::ensure_participant(origin)?, id)
        }

        /// Presents a tokoin to its device. `credentials` has a witness (RPC `tokoin_groupWitness`)
        /// for each group in the policy, a `DoorCode` if it asks for presence, and should have a
        /// `WaitsUntil`, past which the device can no longer claim it. Origin: the holder. Emits
        /// `Presented` or `Refused`: a refusal is a successful call, so that the audit trail keeps it.
        #[pallet::call_index(4)]
        #[pallet::weight(weights::redemption::<T>(credentials))]
        pub fn redeem(
            origin: OriginFor<T>,
            id: TokoinId,
            credentials: Credentials,
        ) -> DispatchResultWithPostInfo {
            Self::do_redeem(Registry::<T>::ensure_visitor(origin)?, id, &credentials, None, None)
        }

        /// Records a device's claim, refusal, alert or verdict. It has no sender: the device's
        /// signature authorises it. Hand it to a node with the RPC `tokoin_submitDeviceMessage`.
        #[pallet::call_index(5)]
        #[pallet::weight(weights::report::<T>())]
        #[pallet::authorize(|_source, signed| Pallet::<T>::authorize_report(signed))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn report(origin: OriginFor<T>, signed: SignedMessage) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Self::do_report(signed.message, None)
        }

        /// Makes an empty group, which the caller manages and any owner may name in a policy.
        /// Emits `GroupCreated`.
        #[pallet::call_index(6)]
        #[pallet::weight(measured::create_group::<T>())]
        pub fn create_group(origin: OriginFor<T>, name: Name) -> DispatchResult {
            let manager = Registry::<T>::ensure_participant(origin)?;
            Registry::<T>::occupy(&manager, Item::Group)?;
            Self::do_create_group(manager, name)
        }

        /// Adds accounts to a group, or lifts their bars. Origin: its manager. Emits `MemberAdded`
        /// for each.
        #[pallet::call_index(7)]
        #[pallet::weight(weights::add_members::<T>(members.len() as u64))]
        pub fn add_members(
            origin: OriginFor<T>,
            group: GroupId,
            members: BoundedVec<AccountId, ConstU32<MAX_ADDED_AT_ONCE>>,
        ) -> DispatchResult {
            Self::do_add_members(Registry::<T>::ensure_participant(origin)?, group, &members)
        }

        /// Removes an account from a group, however often it was added. `removal` comes from the
        /// RPC `tokoin_groupRemoval`. Origin: the group's manager. Emits `MemberRemoved`, and then
        /// `MemberBarred` if the proof is stale or partial, and so leaves the accumulator as it is.
        #[pallet::call_index(8)]
        #[pallet::weight(weights::remove_member::<T>(removal.copies.into()))]
        pub fn remove_member(
            origin: OriginFor<T>,
            group: GroupId,
            member: AccountId,
            removal: Box<Removal>,
        ) -> DispatchResult {
            Self::do_remove_member(
                Registry::<T>::ensure_participant(origin)?,
                group,
                member,
                removal,
            )
        }

        /// Makes the participant `to` the group's manager in the caller's place. Origin: its
        /// manager. Emits `GroupHandedOver`.
        #[pallet::call_index(9)]
        #[pallet::weight(measured::hand_over_group::<T>())]
        pub fn hand_over_group(
            origin: OriginFor<T>,
            group: GroupId,
            to: AccountId,
        ) -> DispatchResult {
            Self::do_hand_over_group(Registry::<T>::ensure_participant(origin)?, group, to)
        }

        /// Records a device's notice about its door, beside the trail of a visit that it claimed.
        /// Like `report`, it has no sender, and goes to the RPC `tokoin_submitDeviceMessage`. Emits
        /// `Noticed`, `Unlocked` or `PassageNoted`.
        #[pallet::call_index(10)]
        #[pallet::weight(weights::notify::<T>())]
        #[pallet::authorize(|_source, signed| Pallet::<T>::authorize_notice(signed))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn notify(origin: OriginFor<T>, signed: SignedNotice) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Self::do_notify(signed.notice)
        }

        /// Like `redeem`, but only on the terms with this digest: the policy, the zone, the pattern
        /// and how the door judges. If they are others now, it emits `Refused` with `Stale`, and
        /// then `TermsChanged`.
        #[pallet::call_index(11)]
        #[pallet::weight(weights::redemption::<T>(credentials))]
        pub fn redeem_on_terms(
            origin: OriginFor<T>,
            id: TokoinId,
            credentials: Credentials,
            terms: Hash,
        ) -> DispatchResultWithPostInfo {
            let subject = Registry::<T>::ensure_visitor(origin)?;
            Self::do_redeem(subject, id, &credentials, Some(terms), None)
        }

        /// Mints a tokoin and hands it to the participant `to`, which uses none of the policy's
        /// transfers. Emits `Created` and, unless `to` is the caller, `Transferred`.
        #[pallet::call_index(12)]
        #[pallet::weight(weights::create::<T>() + weights::transfer::<T>())]
        pub fn create_for(origin: OriginFor<T>, policy: Policy, to: AccountId) -> DispatchResult {
            let owner = Registry::<T>::ensure_participant(origin)?;
            Self::do_create(&owner, &owner, policy.into(), Receiver::Account(&to)).map(drop)
        }

        /// Like `modify`, but only if the tokoin's URPO still has this hash, so that it undoes no
        /// transfer or change that the owner has not seen.
        #[pallet::call_index(13)]
        #[pallet::weight(weights::modify::<T>())]
        pub fn modify_if_unchanged(
            origin: OriginFor<T>,
            id: TokoinId,
            policy: Policy,
            urpo: Hash,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            Self::do_modify(caller, id, policy.into(), Some(urpo))
        }

        /// Does `create_for` for the last holder of an expired tokoin, once, and links the two
        /// trails. Origin: the owner. Also emits `Reissued`.
        #[pallet::call_index(14)]
        #[pallet::weight(weights::reissue::<T>())]
        pub fn reissue(origin: OriginFor<T>, id: TokoinId, policy: Policy) -> DispatchResult {
            Self::do_reissue(Registry::<T>::ensure_participant(origin)?, id, policy.into())
        }

        /// Stores what a device says about itself, as `registry.describe_device` does, up to 20
        /// at once and then every five minutes. Like `report`, it has no sender. Emits `DeviceDescribed`.
        #[pallet::call_index(15)]
        #[pallet::weight(weights::describe::<T>())]
        #[pallet::authorize(|_source, signed| Pallet::<T>::authorize_description(signed))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn describe(origin: OriginFor<T>, signed: SignedDescription) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Self::do_describe(signed.description)
        }

        /// Hands a tokoin to its owner, also if it has no transfers left. Origin: the holder, who
        /// may be a guest. Emits `Transferred`.
        #[pallet::call_index(16)]
        #[pallet::weight(weights::transfer::<T>())]
        pub fn give_back(origin: OriginFor<T>, id: TokoinId) -> DispatchResult {
            Self::do_give_back(Registry::<T>::ensure_visitor(origin)?, id)
        }

        /// Mints a tokoin of `owner` for each policy. They go to whoever first signs with the secret
        /// of the P-256 `key`. Origin: the owner or a manager. Also emits `Invited`.
        #[pallet::call_index(17)]
        #[pallet::weight(weights::invite::<T>(policies.len() as u64))]
        pub fn invite(
            origin: OriginFor<T>,
            owner: AccountId,
            policies: BoundedVec<Policy, ConstU32<MAX_INVITED>>,
            key: DeviceKey,
        ) -> DispatchResult {
            Self::do_invite(Registry::<T>::ensure_participant(origin)?, owner, policies, key, None)
        }

        /// Hands an invitation's tokoins to a guest, who need not be enrolled. It has no sender: the
        /// signature of the link's secret authorises it. Also emits `InvitationAccepted`.
        #[pallet::call_index(18)]
        #[pallet::weight(weights::accept_invitation::<T>(MAX_INVITED))]
        #[pallet::authorize(|_source, acceptance| Pallet::<T>::authorize_acceptance(acceptance, None))]
        #[pallet::weight_of_authorize(weights::authorize_acceptance::<T>())]
        pub fn accept_invitation(
            origin: OriginFor<T>,
            acceptance: Acceptance,
        ) -> DispatchResultWithPostInfo {
            ensure_no_sender::<T>(origin)?;
            Ok(Some(weights::accept_invitation::<T>(Self::do_accept(acceptance, None)?)).into())
        }

        /// Revokes each live tokoin of an invitation, accepted or not. Origin: the owner or a manager.
        #[pallet::call_index(19)]
        #[pallet::weight(weights::revoke::<T>() * u64::from(MAX_INVITED))]
        pub fn cancel_invitation(
            origin: OriginFor<T>,
            invitation: InvitationId,
        ) -> DispatchResultWithPostInfo {
            let tokoins = Self::do_cancel(Registry::<T>::ensure_participant(origin)?, invitation)?;
            Ok(Some(weights::revoke::<T>() * u64::from(tokoins)).into())
        }

        /// Lets `manager` mint, modify and revoke for the caller's doors, within `mandate`. Emits
        /// `ManagerSet`.
        #[pallet::call_index(20)]
        #[pallet::weight(weights::set_manager::<T>())]
        pub fn set_manager(
            origin: OriginFor<T>,
            manager: AccountId,
            mandate: Mandate,
        ) -> DispatchResult {
            Self::do_set_manager(Registry::<T>::ensure_participant(origin)?, manager, mandate)
        }

        /// Ends a mandate. Origin: the owner, or the manager. Emits `ManagerWithdrawn`.
        #[pallet::call_index(21)]
        #[pallet::weight(weights::revoke::<T>())]
        pub fn withdraw_manager(
            origin: OriginFor<T>,
            owner: AccountId,
            manager: AccountId,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            ensure!(caller == owner || caller == manager, Error::<T>::NotOwner);
            Self::do_withdraw_manager(owner, manager)
        }

        /// Does `create_for` in `owner`'s name. Origin: a manager of the policy's door.
        #[pallet::call_index(22)]
        #[pallet::weight(weights::create::<T>() + weights::transfer::<T>() + weights::mandate::<T>())]
        pub fn create_as_manager(
            origin: OriginFor<T>,
            owner: AccountId,
            policy: Policy,
            to: AccountId,
        ) -> DispatchResult {
            let manager = Registry::<T>::ensure_participant(origin)?;
            Self::do_create(&manager, &owner, policy.into(), Receiver::Account(&to)).map(drop)
        }

        /// Does `create_for` under a seal. Origin: the owner, or a manager of the policy's door.
        #[pallet::call_index(23)]
        #[pallet::weight(
            weights::create::<T>() + weights::transfer::<T>() + weights::mandate::<T>()
                + weights::seal::<T>(policy)
        )]
        pub fn create_sealed(
            origin: OriginFor<T>,
            owner: AccountId,
            policy: Box<SealedPolicy>,
            to: AccountId,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            Self::do_create(&caller, &owner, (*policy).into(), Receiver::Account(&to)).map(drop)
        }

        /// Does `modify_if_unchanged` under a new seal. The tokoin stays sealed from then on.
        #[pallet::call_index(24)]
        #[pallet::weight(weights::modify::<T>() + weights::seal::<T>(policy))]
        pub fn modify_sealed(
            origin: OriginFor<T>,
            id: TokoinId,
            policy: Box<SealedPolicy>,
            urpo: Hash,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            Self::do_modify(caller, id, (*policy).into(), Some(urpo))
        }

        /// Does `reissue` under a seal.
        #[pallet::call_index(25)]
        #[pallet::weight(weights::reissue::<T>() + weights::seal::<T>(policy))]
        pub fn reissue_sealed(
            origin: OriginFor<T>,
            id: TokoinId,
            policy: Box<SealedPolicy>,
        ) -> DispatchResult {
            Self::do_reissue(Registry::<T>::ensure_participant(origin)?, id, (*policy).into())
        }

        /// Does `invite` with a seal for each policy. `reader` is the sealing key of the link.
        #[pallet::call_index(26)]
        #[pallet::weight(weights::invite_sealed::<T>(policies))]
        pub fn invite_sealed(
            origin: OriginFor<T>,
            owner: AccountId,
            policies: BoundedVec<SealedPolicy, ConstU32<MAX_INVITED>>,
            key: DeviceKey,
            reader: SealingKey,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            Self::do_invite(caller, owner, policies, key, Some(reader))
        }

        /// Does `accept_invitation`, and gives the guest an envelope for each sealed tokoin.
        #[pallet::call_index(27)]
        #[pallet::weight(weights::accept_sealed_invitation::<T>(MAX_INVITED))]
        #[pallet::authorize(|_source, it| {
            Pallet::<T>::authorize_acceptance(&it.acceptance, Some(&it.reading))
        })]
        #[pallet::weight_of_authorize(weights::authorize_acceptance::<T>())]
        pub fn accept_sealed_invitation(
            origin: OriginFor<T>,
            sealed: Box<SealedAcceptance>,
        ) -> DispatchResultWithPostInfo {
            ensure_no_sender::<T>(origin)?;
            let tokoins = Self::do_accept(sealed.acceptance, Some(sealed.reading))?;
            Ok(Some(weights::accept_sealed_invitation::<T>(tokoins)).into())
        }

        /// Does `transfer` with the receiver's envelopes, and with the position in a `note`. It fails
        /// with `Changed` if the tokoin has another seal by then.
        #[pallet::call_index(28)]
        #[pallet::weight(weights::transfer::<T>() + weights::share::<T>(1, envelopes.len() + 1))]
        pub fn transfer_sealed(
            origin: OriginFor<T>,
            id: TokoinId,
            to: AccountId,
            seal: SealId,
            envelopes: Envelopes,
            note: Note,
        ) -> DispatchResult {
            let caller = Registry::<T>::ensure_participant(origin)?;
            Self::do_transfer_sealed(caller, id, to, (seal, envelopes.into()), note)
        }

        /// Adds envelopes for the owner, a manager, the holder or the door of sealed tokoins. Origin:
        /// one of their readers, who may be a guest. Emits `Shared` for each tokoin.
        #[pallet::call_index(29)]
        #[pallet::weight(weights::share_all::<T>(envelopes))]
        pub fn share(
            origin: OriginFor<T>,
            envelopes: BoundedVec<(TokoinId, Envelope), ConstU32<MAX_ENVELOPES>>,
        ) -> DispatchResult {
            Self::do_share(Registry::<T>::ensure_visitor(origin)?, envelopes.into())
        }

        /// Like `redeem` or, with `terms`, `redeem_on_terms`. The door's `code` is encrypted to the
        /// door, and `credentials` has the `DoorCode` 4294967295 in its place.
        #[pallet::call_index(30)]
        #[pallet::weight(weights::redemption::<T>(credentials))]
        pub fn redeem_with_sealed_code(
            origin: OriginFor<T>,
            id: TokoinId,
            credentials: Credentials,
            terms: Option<Hash>,
            code: Wrapped,
        ) -> DispatchResultWithPostInfo {
            let subject = Registry::<T>::ensure_visitor(origin)?;
            Self::do_redeem(subject, id, &credentials, terms, Some(code))
        }

        /// Like `report`, for the claim or the refusal of a sealed tokoin. It records the device's
        /// note beside the trail. The chain takes no other claim of such a tokoin.
        #[pallet::call_index(31)]
        #[pallet::weight(weights::report::<T>() + weights::record::<T>())]
        #[pallet::authorize(|_source, signed| Pallet::<T>::authorize_sealed_report(signed))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn report_sealed(origin: OriginFor<T>, signed: Box<SealedReport>) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Self::do_report(signed.message, Some(signed.note))
        }

        /// Publishes a key to which the account's sealed terms are wrapped. It has no sender: the
        /// signature of one of the account's keys authorises it. Emits `registry.SealingKeyPublished`.
        #[pallet::call_index(32)]
        #[pallet::weight(weights::transfer::<T>())]
        #[pallet::authorize(|_source, publication| Pallet::<T>::authorize_publication(publication))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn publish_sealing_key(
            origin: OriginFor<T>,
            publication: Box<Publication>,
        ) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Registry::<T>::publish(*publication);
            Ok(())
        }
    }
}
