//! A tokoin and its visits, as the chain stores them.

use core::{fmt, str::FromStr};

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{crypto::Ss58Codec, ConstU32};
use tokoin_accumulator::Element;
use tokoin_policy::{Findings, GroupId, Millis, Policy, Reason};

use crate::{
    device::DeviceId,
    hash_of,
    message::Nonce,
    record::{Fact, Tag},
    seal::{SEALED_REFUSAL, SEAL_UNOPENED},
    AccountId, BoundedVec, Hash,
};

/// The longest that a device has to claim a presented tokoin. The holder may wait less.
pub const CLAIM_WINDOW: Millis = 30_000;
/// How long past the policy's `within` a verdict may come before the visit is `unattested`.
pub const VERDICT_MARGIN: Millis = 10 * 60_000;
/// How long a late verdict is still taken.
pub const VERDICT_GRACE: Millis = 7 * 24 * 60 * 60_000;
/// The most credentials in one redemption: a witness for each group, and some others.
pub const MAX_CREDENTIALS: u32 = tokoin_policy::MAX_GROUPS + 8;

/// Names a tokoin for ever. As text: `ADDRESS/NUMBER`.
#[derive(PartialOrd, Ord, Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct TokoinId {
    pub owner: AccountId,
    /// Counts the owner's tokoins, from 1.
    pub number: u32,
}

/// The unredeemed policy output of a live tokoin. Each operation consumes it and makes the next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Urpo {
    pub tokoin: TokoinId,
    /// The hash of the URPO that this one consumed; `None` at creation.
    pub consumed: Option<Hash>,
    pub holder: AccountId,
    /// The device that guarded the policy's resource when the policy was set. It opens no other.
    pub device: DeviceId,
    pub policy: Policy,
    pub uses_spent: u32,
    pub state: State,
}

/// Where a live tokoin is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum State {
    /// With its holder.
    #[codec(index = 0)]
    Held,
    /// Redeemed, and waiting for the device's claim.
    #[codec(index = 1)]
    Presented,
    /// Claimed. If `revoked`, it ends with the visit.
    #[codec(index = 2)]
    InUse { revoked: bool },
}

/// How a tokoin ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Ending {
    #[codec(index = 0)]
    Spent,
    #[codec(index = 1)]
    Revoked,
    #[codec(index = 2)]
    Expired,
}

/// What stays of an ended tokoin, beside its trail.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Ended {
    pub ending: Ending,
    pub last_holder: AccountId,
}

/// A record beside the trails of an expired tokoin and of the one that takes its place. It has
/// their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Reissue {
    pub expired: u32,
    pub new: u32,
}

impl Fact for Reissue {
    const TAG: Tag = 7;
}

/// Something that a holder shows at redemption.
#[allow(clippy::large_enum_variant, reason = "most are witnesses, in a short list")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Credential {
    /// An accumulator witness.
    #[codec(index = 0)]
    Membership { group: GroupId, witness: Element },
    /// The holder waits at the door until this chain time, and no claim is taken from then on.
    /// Without it, a redemption that a halt or a node holds up can open the door hours after the
    /// holder has left.
    #[codec(index = 1)]
    WaitsUntil(Millis),
    /// The code that the door shows, for a policy that asks for presence.
    #[codec(index = 2)]
    DoorCode(DoorCode),
}

/// The changing number that a door shows.
pub type DoorCode = u32;

/// All that a holder shows at one redemption.
pub type Credentials = BoundedVec<Credential, ConstU32<MAX_CREDENTIALS>>;

/// Names one redemption for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct VisitId {
    pub tokoin: TokoinId,
    /// The index of the `Presented` entry in the tokoin's trail.
    pub entry: u32,
}

/// A device's one visit: all that it needs to decide, under one storage key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Visit {
    pub id: VisitId,
    /// The hash of the presented URPO.
    pub urpo: Hash,
    pub subject: AccountId,
    pub policy: Policy,
    /// The value that the chain found for each condition.
    pub findings: Findings,
    /// The code that the subject says the door showed. Only the device can check it.
    pub door_code: Option<DoorCode>,
    /// The nonce of the claim, once the chain has taken one.
    pub claim: Option<Nonce>,
    /// When the chain stops waiting for the claim or, after it, for the verdict.
    pub deadline: Millis,
}

/// A visit that passed its deadline with no verdict, and may still get a late one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct UnattestedVisit {
    pub device: DeviceId,
    pub grace_until: Millis,
}

/// Why a redemption opened nothing.
#[derive(thiserror::Error, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Refusal {
    #[codec(index = 0)]
    #[error("{}", PolicyRefusal(self, reason))]
    Policy { condition: u8, reason: Reason },
    #[codec(index = 1)]
    #[error("the tokoin is {0}")]
    Ended(Ending),
    #[codec(index = 2)]
    #[error("the tokoin is already being redeemed")]
    AlreadyRedeeming,
    #[codec(index = 3)]
    #[error("the device is busy with another visit")]
    DeviceBusy,
    #[codec(index = 4)]
    #[error(
        "the device no longer offers the policy's resource, action or zone, or has just changed"
    )]
    NotOffered,
    #[codec(index = 5)]
    #[error("the subject is not an active participant")]
    SubjectSuspended,
    #[codec(index = 6)]
    #[error("the device did not claim the tokoin in time, or had no room to record the visit")]
    NotClaimed,
    #[codec(index = 7)]
    #[error("the device's camera shows no usable picture")]
    CameraUnavailable,
    #[codec(index = 8)]
    #[error("the device's lock is out of reach, or cannot be locked first, as when the door stands open")]
    LockUnavailable,
    #[codec(index = 9)]
    #[error("the tokoin's owner is suspended")]
    OwnerSuspended,
    #[codec(index = 10)]
    #[error("the manager of the policy's group is suspended")]
    ManagerSuspended,
    #[codec(index = 11)]
    #[error("the redemption reached the chain too late; redeem again")]
    Stale,
    #[codec(index = 12)]
    #[error("the device has no working sensor for an event that the policy's steps await")]
    StepsUnsupported,
}

/// The sentence for a refusal by the policy.
struct PolicyRefusal<'a>(&'a Refusal, &'a Reason);

impl fmt::Display for PolicyRefusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self.0 {
            SEALED_REFUSAL => f.write_str("the sealed terms do not allow it"),
            SEAL_UNOPENED => f.write_str(
                "the door cannot open the sealed terms; the owner must share them again",
            ),
            _ => self.1.fmt(f),
        }
    }
}

impl Urpo {
    /// The hash by which the next URPO, and a device's claim, name this one.
    pub fn hash(&self) -> Hash {
        hash_of(self)
    }

    /// How many more visits the tokoin allows.
    pub fn uses_left(&self) -> u32 {
        self.policy.uses.saturating_sub(self.uses_spent)
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Ending::Spent => "spent",
            Ending::Revoked => "revoked",
            Ending::Expired => "expired",
        })
    }
}

impl fmt::Display for TokoinId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.owner.to_ss58check(), self.number)
    }
}

/// The text is not a tokoin's id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a tokoin's id is its owner's address, a slash and a number")]
pub struct BadTokoinId;

impl FromStr for TokoinId {
    type Err = BadTokoinId;

    fn from_str(text: &str) -> Result<Self, BadTokoinId> {
        let (owner, number) = text.split_once('/').ok_or(BadTokoinId)?;
        Ok(TokoinId {
            owner: tokoin_policy::parse_address(owner).map_err(|_| BadTokoinId)?,
            number: number.parse().map_err(|_| BadTokoinId)?,
        })
    }
}
