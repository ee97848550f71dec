//! Validator sets, votes and commit certificates: what makes a block final.

mod equivocation;
mod readiness;
mod seating;

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;

pub use self::{
    equivocation::{Equivocation, Stance},
    readiness::{Readiness, REPORT_LIFETIME},
    seating::{Awaited, Member, Seating},
};
use crate::{BlockNumber, BoundedVec, Hash, Version};

/// Names this consensus in header digests and justifications.
pub const ENGINE_ID: [u8; 4] = *b"WBFT";
/// The key type of a validator's ed25519 consensus key in the keystore.
pub const KEY_TYPE: sp_core::crypto::KeyTypeId = sp_core::crypto::KeyTypeId(*b"wbft");
/// The most validators in a set.
pub const MAX_VALIDATORS: u32 = 128;

/// The version of the consensus rules on which all validators must agree. The chain stores it.
pub type Rules = u32;
/// The rules of a chain that stores none: every round's proposer is drawn by weight.
pub const FIRST_RULES: Rules = 1;
/// After round 0, the validators propose in turn. A change of set waits for its validators.
pub const NEWEST_RULES: Rules = 2;

/// Counts validator sets, from 0 at genesis.
pub type SetId = u32;
/// An ed25519 public key.
pub type ValidatorKey = [u8; 32];
/// An ed25519 signature.
pub type VoteSignature = [u8; 64];

/// One voter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Validator {
    pub key: ValidatorKey,
    pub weight: u32,
}

/// The voters of a span of blocks. Votes name a validator by its index here.
#[derive(Default, Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ValidatorSet {
    pub id: SetId,
    pub validators: BoundedVec<Validator, ConstU32<MAX_VALIDATORS>>,
}

/// What the runtime writes in a header's `Consensus` digest under [`ENGINE_ID`].
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum ConsensusLog {
    /// The set that decides this block. Every header has exactly one.
    #[codec(index = 0)]
    DecidedBy(SetId),
    /// The set that decides the blocks after this one.
    #[codec(index = 1)]
    NextSet(ValidatorSet),
}

/// The two votes of a Tendermint round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub enum VoteKind {
    #[codec(index = 0)]
    Prevote,
    #[codec(index = 1)]
    Precommit,
}

/// What a validator says with one vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Ballot {
    pub set: SetId,
    pub height: BlockNumber,
    pub round: u32,
    pub kind: VoteKind,
    /// `None` is a vote for no block.
    pub block: Option<Hash>,
}

/// The precommits that decided a block; its justification.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Certificate {
    pub version: Version<1>,
    pub round: u32,
    /// Each signer's index in the set, with its signature.
    pub precommits: BoundedVec<(u16, VoteSignature), ConstU32<MAX_VALIDATORS>>,
}

/// Why a certificate does not make a block final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CertificateError {
    #[error("the certificate names validator {0}, who is not in the set")]
    UnknownSigner(u16),
    #[error("the certificate counts validator {0} twice")]
    RepeatedSigner(u16),
    #[error("the certificate has weight {signed} of {total}, which is not more than two thirds")]
    TooLittleWeight { signed: u64, total: u64 },
    #[error("the certificate has a bad signature from validator {0}")]
    BadSignature(u16),
}

impl Validator {
    /// Checks a signature by the ZIP-215 rules, on which all verifiers agree.
    pub fn has_signed(&self, payload: &[u8], signature: &VoteSignature) -> bool {
        ed25519_zebra::VerificationKey::try_from(self.key)
            .and_then(|key| key.verify(&ed25519_zebra::Signature::from(*signature), payload))
            .is_ok()
    }
}

impl ValidatorSet {
    /// The sum of all weights.
    pub fn total_weight(&self) -> u64 {
        self.validators.iter().map(|validator| u64::from(validator.weight)).sum()
    }

    /// Whether `weight` is more than two thirds of the total.
    pub fn is_quorum(&self, weight: u64) -> bool {
        u128::from(weight) * 3 > u128::from(self.total_weight()) * 2
    }
}

impl Ballot {
    /// The bytes that a validator signs. The genesis hash keeps a vote to its own chain.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/vote/1", genesis, self).encode()
    }
}

impl Certificate {
    /// Checks that more than two thirds of `set`'s weight precommitted `block` at `height`.
    pub fn verify(
        &self,
        genesis: &Hash,
        set: &ValidatorSet,
        height: BlockNumber,
        block: Hash,
    ) -> Result<(), CertificateError> {
        self.verify_with(genesis, set, height, block, Validator::has_signed)
    }

    /// [`Self::verify`], with the caller's check of each signature.
    pub fn verify_with(
        &self,
        genesis: &Hash,
        set: &ValidatorSet,
        height: BlockNumber,
        block: Hash,
        has_signed: fn(&Validator, &[u8], &VoteSignature) -> bool,
    ) -> Result<(), CertificateError> {
        let mut signers: Vec<(u16, &Validator, &VoteSignature)> = Vec::new();
        for (index, signature) in &self.precommits {
            let validator = set.validators.get(usize::from(*index));
            let validator = validator.ok_or(CertificateError::UnknownSigner(*index))?;
            if signers.iter().any(|(_, signer, _)| signer.key == validator.key) {
                return Err(CertificateError::RepeatedSigner(*index));
            }
            signers.push((*index, validator, signature));
        }

        let signed = signers.iter().map(|(_, signer, _)| u64::from(signer.weight)).sum();
        if !set.is_quorum(signed) {
            return Err(CertificateError::TooLittleWeight { signed, total: set.total_weight() });
        }

        let (round, kind) = (self.round, VoteKind::Precommit);
        let payload =
            Ballot { set: set.id, height, round, kind, block: Some(block) }.payload(genesis);
        match signers.iter().find(|(_, signer, signature)| !has_signed(signer, &payload, signature))
        {
            Some((index, ..)) => Err(CertificateError::BadSignature(*index)),
            None => Ok(()),
        }
    }
}
