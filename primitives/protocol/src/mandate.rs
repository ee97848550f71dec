//! What an owner lets a manager do.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;
use tokoin_policy::{Millis, Name, Policy};

use crate::{
    record::{Fact, Tag},
    AccountId, BoundedVec,
};

/// The most managers of one owner.
pub const MAX_MANAGERS: usize = 32;
/// The most doors in one mandate.
pub const MAX_MANAGED_DOORS: u32 = 64;

/// Leave to mint, modify and revoke tokoins for these doors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Mandate {
    pub doors: BoundedVec<Name, ConstU32<MAX_MANAGED_DOORS>>,
    /// Each policy must keep its subject in this zone.
    pub zone: Option<Name>,
    pub longest_visit_seconds: Option<u32>,
    /// How many more visits it may grant. Counting tokoins would allow one with a million uses.
    pub visits: Option<u32>,
}

/// The bound of a mandate that a policy exceeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    Door,
    Zone,
    LongestVisit,
    Visits,
}

/// A record beside a trail: a manager, not the owner, made the entries from `first` up to it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct SignedBy {
    pub manager: AccountId,
    pub first: u32,
}

impl Fact for SignedBy {
    const TAG: Tag = 8;
}

impl Mandate {
    /// A manager with bounds touches only the tokoins that it has minted.
    pub fn is_bounded(&self) -> bool {
        self.zone.is_some() || self.longest_visit_seconds.is_some() || self.visits.is_some()
    }

    /// Whether the manager may read, modify and revoke a tokoin for this door.
    pub fn covers(&self, door: &Name, is_minter: bool) -> bool {
        self.doors.contains(door) && (is_minter || !self.is_bounded())
    }

    /// Takes the visits that `policy` allows beyond those `granted` before, if it is within bounds.
    pub fn spend(&mut self, policy: &Policy, granted: u32) -> Result<(), Excess> {
        let longest = self.longest_visit_seconds.map(|seconds| Millis::from(seconds) * 1000);
        if !self.doors.contains(&policy.what.resource) {
            return Err(Excess::Door);
        }
        if self.zone.is_some() && self.zone.as_ref() != policy.stay_in() {
            return Err(Excess::Zone);
        }
        if longest.is_some_and(|longest| policy.visit_millis() > longest) {
            return Err(Excess::LongestVisit);
        }
        if let Some(left) = &mut self.visits {
            *left = left.checked_sub(policy.uses.saturating_sub(granted)).ok_or(Excess::Visits)?;
        }
        Ok(())
    }
}
