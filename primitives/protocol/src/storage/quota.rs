//! What one participant may take of a chain without fees, and where the chain counts it.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::serde::{Deserialize, Serialize};

use super::Key;
use crate::AccountId;

/// The custom error of an invalid transaction whose signer is over its rate.
pub const OVER_RATE: u8 = 100;
/// That of one with more calls or bytes than its signer's burst allows, which no wait will help.
pub const OVER_BURST: u8 = 101;
/// That of a guest's call other than to redeem or give back a live tokoin that it holds.
pub const NOT_FOR_GUESTS: u8 = 102;

/// The longest transaction under any quota, an approved runtime apart.
pub const MAX_CALL_BYTES: usize = 1 << 20;

/// The limits of one participant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(crate = "sp_core::serde", rename_all = "camelCase", deny_unknown_fields)]
pub struct Quota {
    /// The lasting rate. A heavy or long call counts as several.
    pub calls_per_minute: u32,
    /// The most calls at once, after a rest.
    pub burst: u32,
    /// Live tokoins that it owns, whoever holds them.
    pub tokoins: u32,
    /// Registered devices that it owns.
    pub devices: u32,
    /// Groups that it has created, whoever manages them.
    pub groups: u32,
}

/// How much of its quota on live state a participant uses.
#[derive(Default, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Usage {
    pub tokoins: u32,
    pub devices: u32,
    pub groups: u32,
}

impl Quota {
    /// How many times `base` it takes to cover this one. `None` if this is lower in any part, or no number does.
    pub fn times(&self, base: &Quota) -> Option<u32> {
        let parts = |it: &Quota| [it.calls_per_minute, it.burst, it.tokoins, it.devices, it.groups];
        parts(self).into_iter().zip(parts(base)).try_fold(1, |most, (part, base)| match part {
            _ if part == base => Some(most),
            _ if part > base && base > 0 => Some(part.div_ceil(base).max(most)),
            _ => None,
        })
    }
}

impl Default for Quota {
    /// The quota of a chain whose genesis names none.
    fn default() -> Self {
        Quota { calls_per_minute: 120, burst: 300, tokoins: 1_000, devices: 16, groups: 16 }
    }
}

/// The quota of every participant that has none of its own.
pub fn default() -> Key<Quota> {
    Key::value("Registry", "DefaultQuota")
}

/// A participant's own quota.
pub fn of(account: &AccountId) -> Key<Quota> {
    Key::value("Registry", "Quotas").at(account)
}

/// A participant's live state.
pub fn usage(account: &AccountId) -> Key<Usage> {
    Key::value("Registry", "Usages").at(account)
}
