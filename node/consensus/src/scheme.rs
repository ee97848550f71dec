//! How statements are signed.

use ed25519_zebra::SigningKey;
use tokoin_protocol::finality::{Validator, VoteSignature};

/// A signature scheme. A node has only [`Scheme::ED25519`]; a simulator may bring a quicker one.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    /// Must give the same signature every time: a restart signs again what it had signed.
    pub sign: fn(&SigningKey, &[u8]) -> VoteSignature,
    pub has_signed: fn(&Validator, &[u8], &VoteSignature) -> bool,
}

impl Scheme {
    pub const ED25519: Scheme =
        Scheme { sign: |key, payload| key.sign(payload).into(), has_signed: Validator::has_signed };
}
