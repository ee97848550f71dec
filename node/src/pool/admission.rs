//! Refuses at once what no block should carry, and ordinary calls when the pool is nearly full.
//!
//! Left to itself, a full pool checks each newcomer and then drops its oldest transaction for it.

use std::sync::Arc;

use codec::{Decode, DecodeLimit, Encode};
use frame_system::CheckNonce;
use pallet_registry::Metered;
use sc_client_api::{StorageKey, StorageProvider};
use sc_transaction_pool::PoolLimit;
use sc_transaction_pool_api::{error::Error as Refusal, PoolStatus, TransactionPool};
use sp_io::hashing::blake2_256;
use sp_runtime::{generic::Preamble, MultiAddress, OpaqueExtrinsic};
use tokoin_consensus::Urgency;
use tokoin_protocol::storage::{consortium, quota::MAX_CALL_BYTES};
use tokoin_runtime::{AccountId, Hash, Nonce, Runtime, UncheckedExtrinsic};

use super::{appraise, error::PoolError, Inner};
use crate::client::Client;

/// One part in this many is kept for the calls that go first, and those that are being checked.
/// Half of it also takes each signer's first call, so that a few signers cannot shut the rest out.
const RESERVE: usize = 8;
/// The longest ordinary call that may use the reserve, which a few longer ones would fill.
const MAX_SHORT_BYTES: usize = 64 << 10;
/// A call that nests deeper is not read.
const MAX_DEPTH: u32 = 16;

#[derive(Clone)]
pub struct Admission {
    pub(super) client: Arc<Client>,
    limit: PoolLimit,
}

impl Admission {
    pub fn new(client: Arc<Client>, limit: PoolLimit) -> Self {
        Admission { client, limit }
    }

    /// Reads a call by the runtime that this node was built with, so one that only a later runtime
    /// has is ordinary.
    pub fn admit(
        &self,
        pool: &Inner,
        at: Hash,
        transaction: &OpaqueExtrinsic,
    ) -> Result<(), PoolError> {
        let (bytes, decoded) = (transaction.encoded_size(), decode(transaction));
        let runtimes = decoded.as_ref().map_or(Vec::new(), |it| it.function.runtimes());
        for code in &runtimes {
            if self.approved_upgrade(at)?.is_none_or(|hash| hash.0 != blake2_256(code)) {
                return Err(PoolError::NotApproved);
            }
        }
        let counted =
            bytes.saturating_sub(decoded.as_ref().map_or(0, |it| it.function.upgrade_bytes()));
        if counted > MAX_CALL_BYTES {
            return Err(PoolError::TooLong(counted));
        }

        let PoolStatus { ready, ready_bytes, .. } = pool.status();
        let fits = |halves_kept: usize| {
            let room = |all: usize| all - (all / RESERVE * halves_kept).div_ceil(2);
            ready < room(self.limit.count) && ready_bytes + bytes <= room(self.limit.total_bytes)
        };
        if fits(2) || pool.ready_transaction(&pool.hash_of(transaction)).is_some() {
            return Ok(());
        }
        let is_admitted = match decoded.map(|decoded| decoded.preamble) {
            Some(_) if self.goes_first(transaction) => true,
            Some(Preamble::Signed(MultiAddress::Id(signer), _, (.., CheckNonce(nonce), _))) => {
                bytes <= MAX_SHORT_BYTES
                    && (fits(1) && self.next_nonce(at, &signer)? == nonce
                        || self.holds_up_urgent_call(pool, &signer, nonce))
            }
            _ => false,
        };
        is_admitted.then_some(()).ok_or(Refusal::ImmediatelyDropped.into())
    }

    /// The hash of the runtime that a vote has approved and nobody has supplied yet.
    pub fn approved_upgrade(&self, at: Hash) -> Result<Option<Hash>, PoolError> {
        let approval: Option<(Hash, bool)> =
            self.read(at, consortium::approved_upgrade().bytes())?;
        Ok(approval.map(|(hash, _)| hash))
    }

    /// By the chain alone, so a pool holds one call with this nonce for each signer.
    fn next_nonce(&self, at: Hash, signer: &AccountId) -> Result<Nonce, PoolError> {
        // An account's record starts with its nonce.
        let record = frame_system::Account::<Runtime>::hashed_key_for(signer);
        Ok(self.read(at, &record)?.unwrap_or(0))
    }

    fn read<T: Decode>(&self, at: Hash, key: &[u8]) -> Result<Option<T>, PoolError> {
        let value = self.client.storage(at, &StorageKey(key.into())).map_err(PoolError::failed)?;
        value.map(|value| T::decode(&mut &value.0[..])).transpose().map_err(PoolError::failed)
    }

    fn goes_first(&self, transaction: &OpaqueExtrinsic) -> bool {
        appraise(&self.client, transaction).urgency != Urgency::Ordinary
    }

    /// Whether the pool has the signer's next call, and that one goes first.
    fn holds_up_urgent_call(&self, pool: &Inner, signer: &AccountId, nonce: Nonce) -> bool {
        let tag = (signer, nonce).encode();
        pool.futures()
            .iter()
            .any(|next| next.requires.contains(&tag) && self.goes_first(&next.data))
    }
}

/// Takes a bounded amount of memory, which a batch of many short calls would otherwise exceed.
pub fn decode(transaction: &OpaqueExtrinsic) -> Option<UncheckedExtrinsic> {
    UncheckedExtrinsic::decode_all_with_depth_limit(MAX_DEPTH, &mut &transaction.encode()[..]).ok()
}
