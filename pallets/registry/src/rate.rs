//! The quota on rate: a leaking bucket for each participant, and a second one for urgent calls.
//! An owner's guests share a third, so that neither they nor the owner lock the other out.
//!
//! The pool sees the time of the last block, which an idle chain renews every few seconds. It gets
//! no allowance for that: what the pool takes and a block refuses would ask for blocks free of charge.

use alloc::vec::Vec;

use codec::{Decode, Encode, MaxEncodedLen};
use frame_support::{
    ensure,
    traits::Time,
    weights::{constants::WEIGHT_REF_TIME_PER_MILLIS, Weight},
};
use scale_info::TypeInfo;
use sp_runtime::{traits::Hash, transaction_validity::InvalidTransaction};
use tokoin_policy::Millis;
use tokoin_protocol::{
    storage::quota::{MAX_CALL_BYTES, OVER_BURST, OVER_RATE},
    AccountId,
};

use crate::{Buckets, Config, GuestBuckets, Pallet};

/// Each full stretch of this much weight counts as one call more.
pub const WEIGHT_PER_CALL: u64 = 5 * WEIGHT_REF_TIME_PER_MILLIS;
/// So does each full stretch of this many bytes.
pub const BYTES_PER_CALL: u64 = 1024;
/// Any quota allows a transaction of this length. The largest contract fits, and a block that holds
/// it crosses a slow link within a proposer's turn.
pub const LEAST_CALL_BYTES: u64 = 150 << 10;
/// The least rate of urgent calls, whatever the quota.
pub const URGENT_CALLS_PER_MINUTE: u32 = 60;
/// Their least burst.
pub const URGENT_BURST: u32 = 200;
/// The rate of one guest, which cannot use up what an owner's guests share.
pub const GUEST_CALLS_PER_MINUTE: u32 = 12;
/// Its burst.
pub const GUEST_BURST: u32 = 60;

/// A call is this many drops, so that a millisecond drains a whole number of them.
const DROPS_PER_CALL: u64 = 60_000;

/// Which of its signer's two buckets a transaction fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub enum Lane {
    #[codec(index = 0)]
    Ordinary,
    /// Calls that take a right away or govern the chain, which must not wait behind others.
    #[codec(index = 1)]
    Urgent,
}

/// What the runtime says of a call that may hold others.
pub trait Metered {
    /// How many calls it is, those inside it included.
    fn calls(&self) -> u64;
    /// `Urgent` only if all of them are.
    fn lane(&self) -> Lane;
    /// The owner whose quota it counts against, if this guest may send it.
    fn host_of(&self, guest: &AccountId) -> Option<AccountId>;
    /// The code of each runtime that it supplies.
    fn runtimes(&self) -> Vec<&[u8]>;
    /// The length of its code, if it is itself an upgrade. One inside another call can fail and
    /// leave the approval for the next sender, so that has no such allowance.
    fn upgrade_bytes(&self) -> usize;
}

/// The recent calls of one lane.
#[derive(Default, Clone, Copy, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Bucket {
    /// Sixty-thousandths of a call.
    drops: u64,
    at: Millis,
}

/// What one transaction asks of its signer's quota.
pub struct Demand {
    pub(crate) signer: AccountId,
    /// If the signer is a guest.
    pub(crate) host: Option<AccountId>,
    pub(crate) lane: Lane,
    pub(crate) calls: u64,
    pub(crate) bytes: u64,
}

impl Bucket {
    fn drained(self, calls_per_minute: u64, now: Millis) -> Bucket {
        let drained = now.saturating_sub(self.at).saturating_mul(calls_per_minute);
        Bucket { drops: self.drops.saturating_sub(drained), at: now }
    }

    fn filled(self, calls: u64) -> Bucket {
        Bucket { drops: self.drops.saturating_add(calls.saturating_mul(DROPS_PER_CALL)), ..self }
    }

    fn check_room(self, calls: u64, burst: u64) -> Result<(), InvalidTransaction> {
        let used = self.drops.div_ceil(DROPS_PER_CALL);
        ensure!(used.saturating_add(calls) <= burst, InvalidTransaction::Custom(OVER_RATE));
        Ok(())
    }
}

impl Demand {
    /// In calls.
    fn cost(&self, weight: Weight) -> u64 {
        (self.calls)
            .saturating_add(weight.ref_time() / WEIGHT_PER_CALL)
            .saturating_add(self.bytes / BYTES_PER_CALL)
    }
}

impl<T: Config> Pallet<T> {
    /// Refuses a transaction that is longer than half its signer's burst, and any runtime but the
    /// approved one, whose length does not count.
    pub(crate) fn check_length(
        demand: &Demand,
        call: &impl Metered,
    ) -> Result<(), InvalidTransaction> {
        // Read the approval's bytes. The approval's fields are private, and the first is the code's
        // hash.
        let is_approved = |code: &&[u8]| {
            frame_system::Pallet::<T>::authorized_upgrade().is_some_and(|approved| {
                approved.encode().starts_with(T::Hashing::hash(code).as_ref())
            })
        };
        ensure!(call.runtimes().iter().all(is_approved), InvalidTransaction::Call);
        let bytes = demand.bytes.saturating_sub(call.upgrade_bytes() as u64);
        ensure!(bytes <= MAX_CALL_BYTES as u64, InvalidTransaction::ExhaustsResources);
        let half_burst = || Self::limits(&demand.signer, Lane::Ordinary).1 * BYTES_PER_CALL / 2;
        let fits = bytes <= LEAST_CALL_BYTES || bytes <= half_burst();
        ensure!(fits, InvalidTransaction::Custom(OVER_BURST));
        Ok(())
    }

    /// Whether there is room for `demand` behind `ahead` transactions that no block has yet.
    ///
    /// The pool checks each transaction alone, so each one ahead is taken to be a call as long as
    /// this one. That bounds the count and the bytes that one signer can have waiting.
    pub(crate) fn check_rate(
        demand: &Demand,
        weight: Weight,
        ahead: u64,
    ) -> Result<(), InvalidTransaction> {
        let Demand { signer, host, lane, calls, bytes } = demand;
        let (bucket, burst) = Self::own_bucket(demand);
        ensure!(*calls <= burst, InvalidTransaction::Custom(OVER_BURST));
        let calls_ahead = match lane {
            Lane::Ordinary => ahead,
            Lane::Urgent => ahead.saturating_sub(Self::limits(signer, Lane::Ordinary).1),
        };
        // One that is heavier than a whole burst goes through after a full rest, and leaves a debt.
        let own = demand.cost(weight).min(burst);
        let length_ahead = ahead.saturating_mul(bytes / BYTES_PER_CALL);
        let needed = calls_ahead.saturating_add(length_ahead).saturating_add(own);
        bucket.check_room(needed, burst)?;
        let shared = host.as_ref().map(Self::guests_bucket);
        shared.map_or(Ok(()), |(bucket, burst)| bucket.check_room(own.min(burst.max(1)), burst))
    }

    pub(crate) fn charge(demand: &Demand, weight: Weight) {
        let calls = demand.cost(weight);
        let own = Self::own_bucket(demand).0.filled(calls);
        Buckets::<T>::insert((&demand.signer, demand.lane), own);
        if let Some(host) = &demand.host {
            GuestBuckets::<T>::insert(host, Self::guests_bucket(host).0.filled(calls));
        }
    }

    /// For a restart of the chain: empties each bucket that was last filled after `now`, as it would
    /// not drain before that time.
    #[cfg(feature = "std")]
    pub fn set_time_back(now: Millis) {
        let is_kept = |bucket: Bucket| (bucket.at <= now).then_some(bucket);
        Buckets::<T>::translate_values(is_kept);
        GuestBuckets::<T>::translate_values(is_kept);
    }

    /// As it is now, with its burst.
    fn own_bucket(Demand { signer, host, lane, .. }: &Demand) -> (Bucket, u64) {
        let (rate, burst) = match host {
            Some(_) => (GUEST_CALLS_PER_MINUTE.into(), GUEST_BURST.into()),
            None => Self::limits(signer, *lane),
        };
        (Buckets::<T>::get((signer, lane)).drained(rate, T::Clock::now()), burst)
    }

    fn guests_bucket(host: &AccountId) -> (Bucket, u64) {
        let (rate, burst) = Self::limits(host, Lane::Ordinary);
        (GuestBuckets::<T>::get(host).drained(rate, T::Clock::now()), burst)
    }

    /// Calls a minute, and the burst.
    fn limits(signer: &AccountId, lane: Lane) -> (u64, u64) {
        let quota = Self::quota_of(signer);
        let (least_rate, least_burst) = match lane {
            Lane::Ordinary => (0, 0),
            Lane::Urgent => (URGENT_CALLS_PER_MINUTE, URGENT_BURST),
        };
        (quota.calls_per_minute.max(least_rate).into(), quota.burst.max(least_burst).into())
    }
}
