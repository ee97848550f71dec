//! The weights that are made of several benchmarks.

use frame_support::{traits::Get, weights::Weight};
use tokoin_policy::{MAX_CONTRACTS, MAX_GROUPS};
use tokoin_protocol::{
    invitation::MAX_INVITED,
    mandate::{MAX_MANAGED_DOORS, MAX_MANAGERS},
    seal::{Envelope, SealedPolicy},
    tokoin::{Credential, TokoinId},
};

use crate::{measured, Config, PolicyContracts};

/// What a redemption did beside its own checks.
#[derive(Clone, Copy)]
pub struct Extras {
    /// The contracts that its policy names.
    pub contracts_asked: usize,
    /// Whether it ended an overdue visit at its door.
    pub visit_timed_out: bool,
}

/// A redemption at its heaviest: the call shows neither its policy's contracts nor its door's visit.
pub fn redemption<T: Config>(credentials: &[Credential]) -> Weight {
    let extras = Extras { contracts_asked: MAX_CONTRACTS as usize, visit_timed_out: true };
    redemption_with::<T>(credentials, extras)
}

/// A redemption that did these extras.
pub fn redemption_with<T: Config>(credentials: &[Credential], extras: Extras) -> Weight {
    let questions = extras.contracts_asked as u64;
    let taken = measured::question::<T>() * questions
        + falling_due::<T>() * u64::from(extras.visit_timed_out);
    // Checking a witness takes the same prime and power as adding its member.
    let witness = measured::add_members::<T>(1) - measured::add_members::<T>(0)
        + list::<T>()
        + T::DbWeight::get().reads(1);
    let witnesses = credentials.iter().filter(|it| matches!(it, Credential::Membership { .. }));
    measured::redeem::<T>()
        + terms::<T>()
        + visit_notes::<T>()
        // Copying a seal for the door.
        + terms::<T>()
        + witness * witnesses.count() as u64
        + taken.max(T::Contracts::WEIGHT_LIMIT * questions)
}

pub fn create<T: Config>() -> Weight {
    measured::create::<T>() + terms::<T>()
}

pub fn transfer<T: Config>() -> Weight {
    measured::transfer::<T>() + refusal_tally::<T>()
}

pub fn modify<T: Config>() -> Weight {
    measured::modify::<T>()
        + terms::<T>()
        + visit_notes::<T>()
        + mandate::<T>()
        + T::DbWeight::get().reads(2)
}

/// It may have to end the expired tokoin first, and writes a record beside each trail.
pub fn reissue<T: Config>() -> Weight {
    falling_due::<T>()
        + create::<T>()
        + transfer::<T>()
        + mandate::<T>()
        + T::DbWeight::get().reads_writes(3, 3)
}

pub fn revoke<T: Config>() -> Weight {
    measured::revoke::<T>() + visit_notes::<T>() + mandate::<T>()
}

/// Reading and writing a manager's mandate, and naming it beside the trail and as the minter.
pub fn mandate<T: Config>() -> Weight {
    T::DbWeight::get().reads_writes(4, 3)
}

pub fn set_manager<T: Config>() -> Weight {
    let reads = u64::from(MAX_MANAGED_DOORS) + MAX_MANAGERS as u64;
    list::<T>() + T::DbWeight::get().reads_writes(reads, 2)
}

pub fn invite<T: Config>(tokoins: u64) -> Weight {
    (create::<T>() + mandate::<T>() + T::DbWeight::get().writes(2)) * tokoins.max(1)
}

/// It plans each transfer twice, and stores it once.
pub fn accept_invitation<T: Config>(tokoins: u32) -> Weight {
    transfer::<T>() * (2 * u64::from(tokoins))
}

/// It looks at each tokoin only once the signature holds.
pub fn authorize_acceptance<T: Config>() -> Weight {
    measured::authorize_report::<T>() + transfer::<T>() * u64::from(MAX_INVITED)
}

pub fn accept_sealed_invitation<T: Config>(tokoins: u32) -> Weight {
    accept_invitation::<T>(tokoins) + share::<T>(tokoins as usize, tokoins as usize)
}

pub fn invite_sealed<T: Config>(policies: &[SealedPolicy]) -> Weight {
    policies.iter().map(seal::<T>).fold(invite::<T>(policies.len() as u64), |sum, it| sum + it)
}

/// Storing a seal, with a record for each of its parts and envelopes.
pub fn seal<T: Config>(SealedPolicy { sealed, .. }: &SealedPolicy) -> Weight {
    record::<T>() * (2 + sealed.seal.count_parts() + sealed.envelopes.len()) as u64
}

pub fn share_all<T: Config>(envelopes: &[(TokoinId, Envelope)]) -> Weight {
    let tokoins = envelopes.chunk_by(|(one, _), (other, _)| one == other).count();
    share::<T>(tokoins, envelopes.len())
}

/// For each tokoin it reads the URPO and each manager's mandate, and rewrites the envelopes.
pub fn share<T: Config>(tokoins: usize, envelopes: usize) -> Weight {
    let reads = T::DbWeight::get().reads(MAX_MANAGERS as u64);
    let tokoin = measured::transfer::<T>() + terms::<T>() * 2 + reads;
    tokoin * tokoins as u64 + record::<T>() * envelopes as u64
}

/// One record beside a trail, which is less than half of what `terms` does.
pub fn record<T: Config>() -> Weight {
    terms::<T>() / 2
}

/// A refusal or an alert does less than either. A claim also looks for a bar in each group, and
/// rewrites its device's `Notices` and `Progresses`.
pub fn report<T: Config>() -> Weight {
    measured::claim::<T>().max(measured::verdict::<T>())
        + visit_notes::<T>()
        + T::DbWeight::get().reads_writes(u64::from(MAX_GROUPS) + 1, 3)
}

/// A notice writes two small items and an event, which is a part of what a verdict does.
pub fn notify<T: Config>() -> Weight {
    measured::verdict::<T>()
}

/// A description writes less than a verdict does, and may withdraw a presented tokoin.
pub fn describe<T: Config>() -> Weight {
    measured::verdict::<T>() + falling_due::<T>()
}

/// One deadline, or one tokoin of a retired device.
pub fn falling_due<T: Config>() -> Weight {
    measured::fall_due::<T>().max(measured::revoke::<T>()) + visit_notes::<T>()
}

/// Lifting a member's bar takes less than adding the member, so only the look-up comes on top.
pub fn add_members<T: Config>(count: u64) -> Weight {
    measured::add_members::<T>(count) + list::<T>() + T::DbWeight::get().reads(count)
}

/// Each copy takes a power and a test of its prime, which is less than half a power. The proof of
/// absence repeats one of them.
pub fn remove_member<T: Config>(copies: u64) -> Weight {
    measured::remove_member::<T>((copies + 1) * 3 / 2)
        + list::<T>().saturating_mul(2)
        + T::DbWeight::get().reads_writes(2, 2)
}

/// A visit's entry in `VisitDeadlines`, its subject's `CheckedWitnesses`, its tokoin's `Refusals`,
/// `Minters`, seal and envelopes, its `SealedVisits`, and a retired device's key and notices.
fn visit_notes<T: Config>() -> Weight {
    list::<T>() + T::DbWeight::get().reads_writes(4, 8) + refusal_tally::<T>()
}

fn refusal_tally<T: Config>() -> Weight {
    T::DbWeight::get().reads_writes(1, 1)
}

/// Reading and hashing a policy once, and writing one record. A transfer does over twice as much.
fn terms<T: Config>() -> Weight {
    measured::transfer::<T>() / 2
}

/// Reading and writing one full list of `RecentAccumulators` or `CheckedWitnesses`. Three whole
/// calls that rewrite a group stand for it.
fn list<T: Config>() -> Weight {
    measured::hand_over_group::<T>().saturating_mul(3)
}
