//! The proof of an audit of any length, as a row of parts that are checked one at a time.
//!
//! A part is a version, its number, and pieces up to its end. The pieces of all parts make one
//! sequence: the start, then storage proofs, each followed by the trails or names that it covers,
//! then the end. Trails come in the order of their tokoins, so none can come twice.

mod gathering;
mod trail;
mod verifier;

use codec::{Decode, Encode};
use tokoin_policy::Name;
use tokoin_protocol::{
    audit::Entry,
    listing::Scope,
    proof::{GenesisProof, Handover, StateProof},
    record::TrailRecord,
    tokoin::TokoinId,
    Hash, Version,
};

pub use self::{gathering::gather, verifier::Verifier};

/// A part takes no further piece once it has this many bytes, unless the caller names fewer.
pub const PART_BYTES: usize = 256 << 10;
/// The largest part that is read.
pub const MAX_PART_BYTES: usize = 2 * PART_BYTES;

/// What a part starts with. Versions 1 and 2 are those of a proof in one piece.
#[derive(Encode, Decode)]
struct Head {
    version: Version<3>,
    /// From 1.
    number: u64,
}

#[derive(Encode, Decode)]
enum Piece {
    #[codec(index = 0)]
    Start { genesis: Hash, scope: Scope, genesis_proof: Option<GenesisProof> },
    /// It comes before the first proof that needs it.
    #[codec(index = 1)]
    Handover(Handover),
    /// The audit speaks as of the first, which also covers the time.
    #[codec(index = 2)]
    Proof(StateProof),
    /// The last proof covers both its running hashes. All its entries and records follow.
    #[codec(index = 3)]
    Trail(TokoinId),
    #[codec(index = 4)]
    Entry(Entry),
    /// Records keep just [`crate::story::LOOKAHEAD`] ahead of the next entry.
    #[codec(index = 5)]
    Record(TrailRecord),
    /// The last proof covers its id.
    #[codec(index = 6)]
    Group(Name),
    #[codec(index = 7)]
    End,
}
