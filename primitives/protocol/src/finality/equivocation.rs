//! Proof that a validator has signed two things where it may sign one.

use alloc::vec::Vec;
use core::mem::discriminant;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

use super::{Ballot, SetId, ValidatorKey, ValidatorSet, VoteKind, VoteSignature};
use crate::{BlockNumber, Hash};

/// What a validator signs in one step of a round. `None` is a vote for no block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Stance {
    #[codec(index = 0)]
    Prevote(Option<Hash>),
    #[codec(index = 1)]
    Precommit(Option<Hash>),
    /// `contents` is the hash of the whole block as it was sent, and `valid_round` the earlier round
    /// whose prevotes justify it.
    #[codec(index = 2)]
    Proposal { valid_round: Option<u32>, contents: Hash },
}

/// Two conflicting signatures by one validator. The variant is the format's version.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Equivocation {
    #[codec(index = 1)]
    V1 {
        set: SetId,
        height: BlockNumber,
        round: u32,
        /// An index in the set.
        author: u16,
        signed: [(Stance, VoteSignature); 2],
    },
}

impl Stance {
    /// The bytes that a validator signs.
    pub fn payload(&self, genesis: &Hash, set: SetId, height: BlockNumber, round: u32) -> Vec<u8> {
        let vote = |kind, block| Ballot { set, height, round, kind, block }.payload(genesis);
        match *self {
            Stance::Prevote(block) => vote(VoteKind::Prevote, block),
            Stance::Precommit(block) => vote(VoteKind::Precommit, block),
            Stance::Proposal { valid_round, contents } => {
                (b"tokoin/proposal/1", genesis, set, height, round, valid_round, contents).encode()
            }
        }
    }
}

impl Equivocation {
    /// The set in which the offence is said to have happened.
    pub fn set(&self) -> SetId {
        let Equivocation::V1 { set, .. } = self;
        *set
    }

    /// The block that was being decided.
    pub fn height(&self) -> BlockNumber {
        let Equivocation::V1 { height, .. } = self;
        *height
    }

    /// The member of `set` whom this convicts, or `None` if it proves nothing.
    pub fn offender(&self, genesis: &Hash, set: &ValidatorSet) -> Option<ValidatorKey> {
        let Equivocation::V1 { height, round, author, signed, .. } = self;
        let [(first, _), (second, _)] = signed;
        let validator = set.validators.get(usize::from(*author))?;
        let is_proved = self.set() == set.id
            && discriminant(first) == discriminant(second)
            && first != second
            && signed.iter().all(|(stance, signature)| {
                validator.has_signed(&stance.payload(genesis, set.id, *height, *round), signature)
            });
        is_proved.then_some(validator.key)
    }
}
