//! The policy as the chain stores it.
//!
//! Conditions and rules are flat lists of enums. The language grows by new variants, which leaves
//! every stored policy readable, and no type here is recursive, so no input can exhaust a stack.

use alloc::collections::BTreeSet;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, crypto::AccountId32, ConstU32};

use crate::{Area, Name, Steps, Weekly};

/// Milliseconds since 1970-01-01T00:00Z.
pub type Millis = u64;

/// The permanent id of a group.
pub type GroupId = u32;

/// The most conditions in one policy, with each `all`, `any` and `not` counted as one.
pub const MAX_CONDITIONS: u32 = 64;
/// The largest policy as the chain stores it. A controller holds a whole one in memory.
pub const MAX_ENCODED_BYTES: usize = 16 * 1024;
/// The most rules in one policy's `how`.
pub const MAX_RULES: u32 = 16;
/// The longest `within`, and the longest visit when a policy gives none.
pub const MAX_VISIT_SECONDS: u32 = 24 * 60 * 60;

/// What a tokoin permits.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct Policy {
    /// The resource and the action on it.
    pub what: What,
    /// Who, when and where, as clauses that must all be true; an empty list does not restrict.
    /// `All`, `Any` and `Not` are followed by their operands.
    pub conditions: BoundedVec<Condition, ConstU32<MAX_CONDITIONS>>,
    /// What the subject must keep to during the visit.
    pub how: BoundedVec<Rule, ConstU32<MAX_RULES>>,
    /// How many visits the tokoin allows over its whole life.
    pub uses: u32,
    /// How many more times it may change hands; `None` is no limit.
    pub transfers: Option<u32>,
}

/// [`Policy::check`] refuses a larger one, and nothing stores a policy that it has not checked.
impl MaxEncodedLen for Policy {
    fn max_encoded_len() -> usize {
        MAX_ENCODED_BYTES
    }
}

/// An action on one of the owner's resources.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct What {
    pub resource: Name,
    pub action: Name,
}

/// Something that must be true before the door opens.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Condition {
    /// The subject is this account.
    #[codec(index = 0)]
    Account(AccountId32),
    /// The subject is a member of this group.
    #[codec(index = 1)]
    Group(GroupId),
    /// Chain time is at or after `from` and before `until`.
    #[codec(index = 2)]
    Period { from: Option<Millis>, until: Option<Millis> },
    /// The device is within this distance of the centre.
    #[codec(index = 3)]
    Circle { centre: Position, radius_cm: u32 },
    /// Each of the next `operands` clauses is true.
    #[codec(index = 4)]
    All { operands: u8 },
    /// One of the next `operands` clauses is true.
    #[codec(index = 5)]
    Any { operands: u8 },
    /// The next clause is false.
    #[codec(index = 6)]
    Not,
    /// Chain time is in a window that comes back every week.
    #[codec(index = 7)]
    Weekly(Weekly),
    /// The device is in one of these polygons.
    #[codec(index = 8)]
    Area(Area),
    /// This contract says yes at redemption.
    #[codec(index = 9)]
    Contract(AccountId32),
    /// The redemption carries the code that the door shows.
    #[codec(index = 10)]
    Presence,
}

/// Something that the controller enforces while the door is open.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Rule {
    /// The visit ends within this time.
    #[codec(index = 0)]
    Within { seconds: u32 },
    /// The subject stays in this camera zone of the resource.
    #[codec(index = 1)]
    StayIn(Name),
    /// The visit goes through these steps in order.
    #[codec(index = 2)]
    Steps(Steps),
}

/// A point on the earth (WGS 84), in units of 10⁻⁷ degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Position {
    pub lat_e7: i32,
    pub lon_e7: i32,
}

/// A measured position and the radius of its error circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Fix {
    pub position: Position,
    pub accuracy_cm: u32,
}

impl Position {
    /// Whether latitude is within ±90° and longitude within ±180°.
    pub fn is_on_earth(&self) -> bool {
        self.lat_e7.unsigned_abs() <= 900_000_000 && self.lon_e7.unsigned_abs() <= 1_800_000_000
    }
}

impl Policy {
    /// The groups that the conditions name, each once.
    pub fn groups(&self) -> impl Iterator<Item = GroupId> + '_ {
        self.distinct(|condition| match condition {
            Condition::Group(group) => Some(*group),
            _ => None,
        })
    }

    /// The accounts that the conditions name, each once.
    pub fn accounts(&self) -> impl Iterator<Item = &AccountId32> {
        self.distinct(|condition| match condition {
            Condition::Account(account) if condition.seal().is_none() => Some(account),
            _ => None,
        })
    }

    /// The contracts that the conditions name, each once.
    pub fn contracts(&self) -> impl Iterator<Item = &AccountId32> {
        self.distinct(|condition| match condition {
            Condition::Contract(contract) => Some(contract),
            _ => None,
        })
    }

    /// Whether a redemption may need the code that the door shows.
    pub fn asks_for_presence(&self) -> bool {
        self.conditions.contains(&Condition::Presence)
    }

    /// The time allowed for one visit.
    pub fn visit_millis(&self) -> Millis {
        let limits = self.how.iter().filter_map(|rule| match rule {
            Rule::Within { seconds } => Some(*seconds),
            _ => None,
        });
        Millis::from(limits.min().unwrap_or(MAX_VISIT_SECONDS)) * 1000
    }

    /// The camera zone that the subject must stay in.
    pub fn stay_in(&self) -> Option<&Name> {
        self.how.iter().find_map(|rule| match rule {
            Rule::StayIn(zone) => Some(zone),
            _ => None,
        })
    }

    /// The visit's steps, unless it takes the default ones of its action.
    pub fn steps(&self) -> Option<&Steps> {
        self.how.iter().find_map(|rule| match rule {
            Rule::Steps(steps) => Some(steps),
            _ => None,
        })
    }

    fn distinct<'a, T: Ord>(
        &'a self,
        pick: impl FnMut(&'a Condition) -> Option<T>,
    ) -> impl Iterator<Item = T> {
        // Insert one by one. `collect` would link a sort into the firmware.
        let mut distinct = BTreeSet::new();
        distinct.extend(self.conditions.iter().filter_map(pick));
        distinct.into_iter()
    }
}
