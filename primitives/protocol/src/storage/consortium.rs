//! What the consortium votes on and records, and where the chain keeps it.

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{proof_of_possession::statement_of_ownership, ConstU32};
use tokoin_policy::Millis;

use super::{quota::Quota, Key};
use crate::{
    finality::{
        Equivocation, Member, Readiness, Rules, SetId, Validator, ValidatorKey, VoteSignature,
        MAX_VALIDATORS,
    },
    AccountId, BlockNumber, BoundedVec, Hash,
};

/// How long a proposal takes votes.
pub const PROPOSAL_LIFETIME: Millis = 7 * 24 * 60 * 60_000;

/// Counts proposals, from 1.
pub type ProposalId = u32;

/// A consensus key, with its holder's word that it is this member's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ProvenKey {
    pub key: ValidatorKey,
    /// The key's signature of `POP_` and the account, as `author_rotateKeysWithOwner` gives it.
    pub proof: VoteSignature,
}

/// All that a vote can do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Motion {
    /// Makes `account` a member, and enrols it as a participant.
    #[codec(index = 0)]
    AddValidator { account: AccountId, key: ProvenKey, weight: u32 },
    /// The former member stays a participant.
    #[codec(index = 1)]
    RemoveValidator { account: AccountId },
    #[codec(index = 2)]
    SetWeight { account: AccountId, weight: u32 },
    /// The quota of every participant that has none of its own.
    #[codec(index = 3)]
    SetDefaultQuota { quota: Quota },
    /// `None` puts the participant back on the default.
    #[codec(index = 4)]
    SetQuota { account: AccountId, quota: Option<Quota> },
    /// Mints a balance, in its smallest unit.
    #[codec(index = 5)]
    Grant { account: AccountId, amount: u128 },
    /// Lets any participant supply the runtime that has this BLAKE2b-256 hash.
    #[codec(index = 6)]
    Upgrade { code_hash: Hash },
}

/// A motion that is being voted on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Proposal {
    pub proposer: AccountId,
    pub motion: Motion,
    pub lapses_at: Millis,
    /// Who has voted, and whether in favour. Weights are looked up at each count.
    pub votes: BoundedVec<(AccountId, bool), ConstU32<MAX_VALIDATORS>>,
}

/// The record of a member whose key has signed twice.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Offence {
    /// How many of the member's offences have been recorded. The other fields are of the newest.
    pub count: u32,
    pub key: ValidatorKey,
    pub proof: Equivocation,
    pub recorded_in: BlockNumber,
}

impl ProvenKey {
    /// Whether the key's holder has said that it is `account`'s.
    pub fn belongs_to(&self, account: &AccountId) -> bool {
        let statement = statement_of_ownership(account.as_ref());
        Validator { key: self.key, weight: 0 }.has_signed(&statement, &self.proof)
    }
}

impl Proposal {
    /// The weight that these members have put for the motion, or against it.
    pub fn weight(&self, in_favour: bool, members: &[(AccountId, ValidatorKey, u32)]) -> u64 {
        (members.iter())
            .filter(|(member, ..)| self.votes.contains(&(member.clone(), in_favour)))
            .map(|(.., weight)| u64::from(*weight))
            .sum()
    }
}

/// The prefix of the proposals, lapsed ones among them, by [`ProposalId`].
pub fn proposals() -> Key<Proposal> {
    Key::value("Consortium", "Proposals")
}

/// The members as votes and rotations have left them, while that differs from the validators.
pub fn pending_members() -> Key<Vec<Member>> {
    Key::value("Consortium", "PendingMembers")
}

/// The consensus rules that wait for every validator's report.
pub fn next_rules() -> Key<Rules> {
    Key::value("Consortium", "NextRules")
}

/// The newest report of each key, while a change waits.
pub fn reports() -> Key<Vec<Readiness>> {
    Key::value("Consortium", "Reports")
}

/// The members of the current validator set, or of a recent one.
pub fn recent_set(set: SetId) -> Key<Vec<Member>> {
    Key::value("Consortium", "RecentSets").at(&set)
}

/// The prefix of the offences, by account.
pub fn offences() -> Key<Offence> {
    Key::value("Consortium", "Offences")
}

/// The hash of the runtime that a vote has approved and nobody has supplied yet, and whether its
/// version is checked.
pub fn approved_upgrade() -> Key<(Hash, bool)> {
    Key::value("System", "AuthorizedUpgrade")
}
