//! Decides whether a transaction that the pool refuses costs the peer that sent it reputation.
//!
//! Substrate charges a peer for every refusal but "already imported". Most refusals depend on this
//! node's pool or newest block, which a peer cannot know.

use sc_client_api::{HeaderBackend, StorageKey, StorageProvider};
use sc_transaction_pool_api::error::Error as Refusal;
use sp_core::storage::well_known_keys::CODE;
use sp_runtime::{
    generic::Preamble,
    transaction_validity::InvalidTransaction::{BadProof, Call, MandatoryValidation},
    OpaqueExtrinsic,
};
use tokoin_runtime::{BlockNumber, Hash};

use super::{
    admission::{decode, Admission},
    error::PoolError,
};

/// For this many blocks after an upgrade, a peer may still pass on what the former runtime took.
const AFTER_UPGRADE: BlockNumber = 128;

/// The refusal that the network is told: one that costs for junk, and one that does not for the rest.
pub fn judge(
    admission: &Admission,
    at: Hash,
    transaction: &OpaqueExtrinsic,
    error: &PoolError,
) -> Refusal {
    match is_junk(transaction, error) && has_settled_runtime(admission, at) == Some(true) {
        true => Refusal::InvalidTransaction(Call),
        false => Refusal::AlreadyImported(Box::new(())),
    }
}

/// Whether this runtime would refuse it at every block.
fn is_junk(transaction: &OpaqueExtrinsic, error: &PoolError) -> bool {
    match error {
        PoolError::Refused(Refusal::InvalidTransaction(MandatoryValidation)) => true,
        // A mortal one is signed over its first block, so it looks forged when it is early or late.
        PoolError::Refused(Refusal::InvalidTransaction(BadProof)) => matches!(
            decode(transaction).map(|decoded| decoded.preamble),
            Some(Preamble::Signed(_, _, (.., mortality, _, _, _))) if mortality.0.is_immortal()
        ),
        PoolError::Refused(Refusal::InvalidTransaction(Call)) | PoolError::Failed(_) => {
            decode(transaction).is_none()
        }
        _ => false,
    }
}

/// Whether no upgrade is near. Signatures and encodings hold for one runtime only.
fn has_settled_runtime(admission: &Admission, at: Hash) -> Option<bool> {
    let (client, key) = (&admission.client, StorageKey(CODE.into()));
    let earlier = client.hash(client.number(at).ok()??.saturating_sub(AFTER_UPGRADE)).ok()??;
    let code = |block| client.storage_hash(block, &key).ok();
    Some(code(at)? == code(earlier)? && admission.approved_upgrade(at).ok()?.is_none())
}
