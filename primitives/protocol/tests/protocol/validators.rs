//! Four validators with weights 4, 3, 2 and 1.

use ed25519_zebra::{SigningKey, VerificationKey};
use tokoin_protocol::{finality::*, BlockNumber, BoundedVec, Hash, Version};

pub const GENESIS: Hash = Hash::repeat_byte(7);

pub fn secret(index: u16) -> SigningKey {
    SigningKey::from([index as u8 + 1; 32])
}

pub fn set() -> ValidatorSet {
    let validator = |index| Validator {
        key: VerificationKey::from(&secret(index)).into(),
        weight: 4 - index as u32,
    };
    ValidatorSet { id: 0, validators: BoundedVec::truncate_from((0..4).map(validator).collect()) }
}

pub fn precommit(height: BlockNumber, block: Hash) -> Ballot {
    Ballot { set: 0, height, round: 0, kind: VoteKind::Precommit, block: Some(block) }
}

pub fn certificate(signers: &[u16], ballot: Ballot) -> Certificate {
    let sign = |index: &u16| (*index, secret(*index).sign(&ballot.payload(&GENESIS)).into());
    Certificate {
        version: Version,
        round: 0,
        precommits: BoundedVec::truncate_from(signers.iter().map(sign).collect()),
    }
}
