//! How the subject of a visit is known to a guarded web service.

use alloc::vec::Vec;

use crate::{account::text, tokoin::VisitId, Hash};

/// The bytes whose signature by the subject is the pass for one visit.
pub fn payload(genesis: &Hash, visit: &VisitId) -> Vec<u8> {
    text("pass", &(genesis, visit))
}
