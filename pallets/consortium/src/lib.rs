//! The members of the consortium, their weighted votes, and their equivocations.
//!
//! The consensus reads [`Validators`] from state, and every header names that set for light clients.
//! Calls are thin and hand over to one file a feature. Each error's doc line is what users read.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod equivocations;
#[cfg(feature = "std")]
mod invariants;
mod measured;
mod members;
mod motions;
#[cfg(feature = "std")]
mod restart;
mod seating;
mod voting;
mod weights;

pub use equivocations::*;
pub use members::{MemberList, KEPT_SETS, ROTATIONS_PER_DAY};
pub use motions::Governed;
pub use pallet::*;
pub use seating::*;
pub use tokoin_protocol::finality::Member;
pub use voting::MAX_OPEN_PROPOSALS;

#[frame_support::pallet]
pub mod pallet {
    use alloc::vec::Vec;

    use frame_support::{pallet_prelude::*, traits::Time};
    use frame_system::pallet_prelude::*;
    use tokoin_policy::Millis;
    use tokoin_protocol::{
        finality::{
            self, ConsensusLog, Equivocation, Readiness, SetId, ValidatorKey, ValidatorSet,
            VoteSignature, NEWEST_RULES,
        },
        storage::consortium::{Motion, Offence, Proposal, ProposalId, ProvenKey},
        AccountId, BlockNumber, Hash,
    };

    use crate::{
        measured, weights, Governed, MemberList, MAX_OPEN_PROPOSALS, MAX_REPORTS, ROTATIONS_PER_DAY,
    };

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config:
        frame_system::Config<AccountId = AccountId, Hash = Hash, RuntimeEvent: From<Event<Self>>>
    {
        /// Chain time.
        type Time: Time<Moment = Millis>;
        /// Carries out the motions that concern other pallets.
        type Governed: Governed;
    }

    /// Each member's account, consensus key and weight; between blocks, in the order of `Validators`.
    #[pallet::storage]
    pub type Members<T> = StorageValue<_, MemberList, ValueQuery>;

    /// The set that decides the next block.
    #[pallet::storage]
    pub type Validators<T> = StorageValue<_, ValidatorSet, ValueQuery>;

    /// The members as votes and rotations have left them, while that differs from `Members`.
    #[pallet::storage]
    pub type PendingMembers<T> = StorageValue<_, MemberList>;

    /// The consensus rules for the next block. Where it is absent, they are the first.
    #[pallet::storage]
    pub type Rules<T> = StorageValue<_, finality::Rules>;

    /// The rules to which the chain switches once every validator has reported them.
    #[pallet::storage]
    pub type NextRules<T> = StorageValue<_, finality::Rules>;

    /// The newest report of each key, while a change of members or of rules waits.
    #[pallet::storage]
    pub type Reports<T> = StorageValue<_, BoundedVec<Readiness, ConstU32<MAX_REPORTS>>, ValueQuery>;

    /// The block that announced the successor of each former set.
    #[pallet::storage]
    pub type LastBlocks<T> = StorageMap<_, Blake2_128Concat, SetId, BlockNumber>;

    /// The members of the current set and of the newest former ones.
    #[pallet::storage]
    pub type RecentSets<T> = StorageMap<_, Blake2_128Concat, SetId, MemberList>;

    /// When each member has lately rotated its key.
    #[pallet::storage]
    pub type Rotations<T> = StorageMap<
        _,
        Blake2_128Concat,
        AccountId,
        BoundedVec<Millis, ConstU32<ROTATIONS_PER_DAY>>,
        ValueQuery,
    >;

    /// The undecided proposals. One that has lapsed stays until its proposer makes another.
    #[pallet::storage]
    pub type Proposals<T> = StorageMap<_, Blake2_128Concat, ProposalId, Proposal>;

    /// Each member's entries in `Proposals`.
    #[pallet::storage]
    pub type ProposalsOf<T> = StorageMap<
        _,
        Blake2_128Concat,
        AccountId,
        BoundedVec<ProposalId, ConstU32<MAX_OPEN_PROPOSALS>>,
        ValueQuery,
    >;

    /// The id of the newest proposal.
    #[pallet::storage]
    pub type NewestProposal<T> = StorageValue<_, ProposalId, ValueQuery>;

    /// The record of each member, present or former, whose key has signed twice.
    #[pallet::storage]
    pub type Offences<T> = StorageMap<_, Blake2_128Concat, AccountId, Offence>;

    #[pallet::genesis_config]
    #[derive(frame_support::DefaultNoBound)]
    pub struct GenesisConfig<T: Config> {
        /// Each founder's account, ed25519 consensus key and weight.
        pub members: Vec<(T::AccountId, sp_core::ed25519::Public, u32)>,
    }

    #[pallet::genesis_build]
    impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
        #[allow(
            clippy::panic,
            reason = "a genesis builder has no other way to refuse a chain spec"
        )]
        fn build(&self) {
            for (account, key, weight) in &self.members {
                if let Err(error) = Pallet::<T>::add_member(account, key.0, *weight) {
                    panic!("the consortium cannot have the member {account:?}: {error:?}");
                }
            }
            Pallet::<T>::seat(0, Members::<T>::get());
            // Only now, as the founders would otherwise wait for their reports.
            Rules::<T>::put(NEWEST_RULES);
        }
    }

    #[pallet::event]
    #[pallet::generate_deposit(pub(crate) fn deposit_event)]
    pub enum Event<T: Config> {
        /// A member made a proposal.
        Proposed { proposal: ProposalId, proposer: AccountId, motion: Motion },
        /// A member voted. The weights are those of all votes so far, and of all members.
        Voted {
            proposal: ProposalId,
            member: AccountId,
            in_favour: bool,
            weight_for: u64,
            weight_against: u64,
            total_weight: u64,
        },
        /// More than two thirds of the weight is in favour, and the motion is carried out.
        Passed { proposal: ProposalId, motion: Motion },
        /// So much weight is against that the motion cannot pass.
        Rejected { proposal: ProposalId },
        /// The proposer withdrew a proposal or left the consortium, or the proposal had lapsed.
        Dropped { proposal: ProposalId },
        /// A member named its next consensus key. It votes with it once a `NewSet` has it.
        KeyRotated { member: AccountId, key: ValidatorKey },
        /// The validator set of this id decides the blocks after this one.
        NewSet { set: SetId },
        /// A member's key signed two things where it may sign one.
        Equivocated { member: AccountId, key: ValidatorKey, set: SetId, height: BlockNumber },
        /// The node that holds this key is running and in sync.
        ReportedReady { key: ValidatorKey },
        /// These consensus rules decide the blocks after this one.
        NewRules { rules: finality::Rules },
    }

    #[pallet::error]
    pub enum Error<T> {
        /// only a member of the consortium may do this
        NotMember,
        /// the account is not a member of the consortium
        UnknownMember,
        /// the account is already a member of the consortium
        AlreadyMember,
        /// a member already has this consensus key
        KeyTaken,
        /// the proof is not this consensus key's signature for this account
        BadKeyProof,
        /// a member's weight is at least 1
        ZeroWeight,
        /// a consortium has at most 128 members
        TooManyMembers,
        /// the last member cannot be removed
        LastMember,
        /// a member may rotate its key 4 times in 24 hours
        RotatingTooOften,
        /// a member may have 4 open proposals; withdraw one
        TooManyProposals,
        /// no open proposal has this number
        UnknownProposal,
        /// the proposal has lapsed
        Lapsed,
        /// only the proposer may withdraw a proposal
        NotProposer,
        /// a counter has reached its limit
        CounterFull,
        /// the report names no recent validator, or one whose offence is already recorded
        NoNewOffence,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_runtime_upgrade() -> Weight {
            if Self::rules() < NEWEST_RULES {
                NextRules::<T>::put(NEWEST_RULES);
            }
            T::DbWeight::get().reads_writes(1, 1)
        }

        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            Self::log(ConsensusLog::DecidedBy(Validators::<T>::get().id));
            // With those of `on_finalize`.
            let seating = if Self::is_waiting() { weights::seating::<T>() } else { Weight::zero() };
            T::DbWeight::get().reads_writes(5, 6).saturating_add(seating)
        }

        fn on_finalize(_: BlockNumberFor<T>) {
            Self::follow_reports();
            Self::announce_change();
        }
    }

    /// The runtime authorises such a call alike in a general transaction and in a bare extrinsic.
    fn ensure_no_sender<T: Config>(origin: OriginFor<T>) -> DispatchResult {
        Ok(ensure_none(origin.clone()).or_else(|_| ensure_authorized(origin))?)
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// Puts a motion to the vote for seven days, and votes for it. Origin: a member. Emits
        /// `Proposed`, which gives its number, and the events of `vote`.
        #[pallet::call_index(0)]
        #[pallet::weight(measured::propose::<T>().saturating_add(weights::seating::<T>()))]
        pub fn propose(origin: OriginFor<T>, motion: Motion) -> DispatchResult {
            Self::do_propose(Self::ensure_member(origin)?, motion)
        }

        /// Casts or changes a vote, and counts all votes at today's weights. Origin: a member.
        /// Emits `Voted`, and `Passed` or `Rejected` if that decides it.
        #[pallet::call_index(1)]
        #[pallet::weight(measured::vote::<T>().saturating_add(weights::seating::<T>()))]
        pub fn vote(origin: OriginFor<T>, proposal: ProposalId, in_favour: bool) -> DispatchResult {
            Self::do_vote(Self::ensure_seated(origin)?, proposal, in_favour)
        }

        /// Takes a proposal back. Origin: its proposer. Emits `Dropped`.
        #[pallet::call_index(2)]
        #[pallet::weight(measured::withdraw::<T>().saturating_add(T::DbWeight::get().reads(1)))]
        pub fn withdraw(origin: OriginFor<T>, proposal: ProposalId) -> DispatchResult {
            Self::do_withdraw(Self::ensure_member(origin)?, proposal)
        }

        /// Replaces the caller's consensus key, once a node has reported the new one ready. `key`
        /// comes from the RPC `author_rotateKeysWithOwner`. Origin: a member. Emits `KeyRotated`.
        #[pallet::call_index(3)]
        #[pallet::weight(measured::rotate_key::<T>().saturating_add(weights::seating::<T>()))]
        pub fn rotate_key(origin: OriginFor<T>, key: ProvenKey) -> DispatchResult {
            Self::do_rotate_key(Self::ensure_member(origin)?, key)
        }

        /// Records that a validator signed twice. It has no sender: the two signatures authorise it.
        /// Emits `Equivocated`.
        #[pallet::call_index(4)]
        #[pallet::weight(measured::report_equivocation::<T>())]
        #[pallet::authorize(|_source, proof| Pallet::<T>::authorize_report(proof))]
        #[pallet::weight_of_authorize(measured::authorize_report::<T>())]
        pub fn report_equivocation(origin: OriginFor<T>, proof: Equivocation) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            Self::record_offence(proof)
        }

        /// Records that a key's node is running and in sync, while a change waits for that. It has
        /// no sender: the key's signature authorises it. Emits `ReportedReady`.
        #[pallet::call_index(5)]
        #[pallet::weight(weights::report_ready::<T>())]
        #[pallet::authorize(|_source, report, signature| Pallet::<T>::authorize_readiness(report, signature))]
        #[pallet::weight_of_authorize(weights::authorize_readiness::<T>())]
        pub fn report_ready(
            origin: OriginFor<T>,
            report: Readiness,
            signature: VoteSignature,
        ) -> DispatchResult {
            ensure_no_sender::<T>(origin)?;
            // The authorisation has checked it.
            let _ = signature;
            Self::record_readiness(report)
        }
    }
}
