//! The one door and the one tokoin of every run.

use std::sync::LazyLock;

use taco_core::{controller::Timing, registration};
use tokoin_policy::{Millis, Policy, Rule, What};
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, SigningKey},
    tokoin::{TokoinId, VisitId},
    AccountId, BoundedVec,
};

/// Time passes in steps of this length. Two of them are the five seconds that a claim has.
pub const TICK: Millis = 2_500;
/// Chain time when a run begins.
pub const START: Millis = 1_800_000_000_000;
/// How long the holder waits after signing a redemption.
pub const WAIT: Millis = 4_000;
pub const TIMING: Timing = Timing {
    lock: 5_000,
    open: 5_000,
    held: 10_000,
    quiet: 10_000,
    frame_gap: 5_000,
    alarm: 5_000,
};
pub const USES: u32 = 1;

pub const OWNER: AccountId = AccountId::new([1; 32]);
pub const HOLDER: AccountId = AccountId::new([2; 32]);

pub static KEY: LazyLock<SigningKey> = LazyLock::new(|| SigningKey::from_slice(&[7; 32]).unwrap());

pub static REGISTRATION: LazyLock<Registration> = LazyLock::new(|| {
    let What { resource: name, action } = policy().what;
    let actions = BoundedVec::truncate_from(vec![action]);
    let resource = Resource { name, actions, zones: BoundedVec::new() };
    registration::first(DeviceKey::of(&KEY), OWNER, resource, None)
});

/// A visit, by the index of its `Presented` entry.
pub type Entry = u32;

pub fn visit_id(entry: Entry) -> VisitId {
    VisitId { tokoin: TokoinId { owner: OWNER, number: 1 }, entry }
}

/// It has no condition, so only the life cycle stands between the holder and the door.
pub fn policy() -> Policy {
    Policy {
        what: What { resource: "front-door".parse().unwrap(), action: "unlock".parse().unwrap() },
        conditions: BoundedVec::new(),
        how: BoundedVec::truncate_from(vec![Rule::Within { seconds: 60 }]),
        uses: USES,
        transfers: None,
    }
}
