//! What FRAME lets into a block on trust, and another validator must not be able to put there.

use codec::{Compact, Decode, Encode};
use sp_runtime::{
    traits::{BlakeTwo256, Hash as _},
    Digest, DigestItem, StateVersion,
};
use tokoin_protocol::Hash;

use crate::Urgency;

/// The bits of an extrinsic's first byte that mark it as signed or general.
const TYPE_BITS: u8 = 0b1100_0000;

/// Whether the runtime checks an encoded extrinsic's origin as it applies it. FRAME does so for a
/// signed or general one, and lets a bare one into a block. So that counts only if it is appraised
/// as a call that carries its own authority. (`OpaqueExtrinsic::is_bare` always says no.)
pub fn is_transaction(mut extrinsic: &[u8], urgency: impl FnOnce() -> Urgency) -> bool {
    let first = Compact::<u32>::decode(&mut extrinsic).ok().and(extrinsic.first());
    first.is_some_and(|first| first & TYPE_BITS != 0 || urgency() == Urgency::Unsigned)
}

/// Execution checks every digest item except a pre-runtime one, which may have any size. Every
/// proof about a block holds its header, so a large one would make the block unprovable.
pub fn check_digest(digest: &Digest) -> Result<(), String> {
    match digest.logs().iter().any(|item| matches!(item, DigestItem::PreRuntime(..))) {
        true => Err("its header has a pre-runtime digest".into()),
        false => Ok(()),
    }
}

/// Execution checks the body against its header last. Until then, any peer could have a node run a
/// heavy body under the header of a certified block, again and again.
pub fn check_body(root: &Hash, body: &[impl Encode]) -> Result<(), String> {
    // The runtime's version says which layout it uses.
    let has_root = |layout| {
        BlakeTwo256::ordered_trie_root(body.iter().map(Encode::encode).collect(), layout) == *root
    };
    match has_root(StateVersion::V0) || has_root(StateVersion::V1) {
        true => Ok(()),
        false => Err("its body is not that of its header".into()),
    }
}
