//! How the subject of a visit is known to a guarded web service.

use alloc::{format, vec::Vec};

use crate::{hash_of, tokoin::VisitId, Hash};

/// The bytes whose signature by the subject is the pass for one visit. Wallet extensions put the
/// same tags around any text that they sign, so that it cannot be taken for a transaction.
pub fn payload(genesis: &Hash, visit: &VisitId) -> Vec<u8> {
    format!("<Bytes>tokoin-pass-1:{:x}</Bytes>", hash_of(&(genesis, visit))).into_bytes()
}
