//! The types that Malachite is generic over. It sees a block only as a hash, and no keys at all:
//! the store has checked every signature before.

use std::{array::TryFromSliceError, fmt};

use malachite_types::{self as malachite, NilOrVal, Round, SignedExtension, VoteType};
use tokoin_protocol::{finality::VoteSignature, Hash};

use crate::Committee;

#[derive(Clone, Debug)]
pub struct Context(pub Committee);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Index(pub u16);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Height(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub Hash);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    index: Index,
    weight: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Members(Vec<Member>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub height: Height,
    pub round: Round,
    pub value: Value,
    pub valid_round: Round,
    pub author: Index,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vote {
    pub height: Height,
    pub round: Round,
    pub kind: VoteType,
    pub block: NilOrVal<Hash>,
    pub author: Index,
}

/// Blocks travel whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NoParts {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ed25519;

impl Members {
    pub fn of(committee: &Committee) -> Self {
        let members = committee.members().map(|(index, validator)| Member {
            index: Index(index),
            weight: validator.weight.into(),
        });
        Members(members.collect())
    }
}

impl malachite::Context for Context {
    type Address = Index;
    type Height = Height;
    type ProposalPart = NoParts;
    type Proposal = Proposal;
    type Validator = Member;
    type ValidatorSet = Members;
    type Timeouts = malachite::LinearTimeouts;
    type Value = Value;
    type Vote = Vote;
    type Extension = ();
    type SigningScheme = Ed25519;

    fn select_proposer<'a>(&self, members: &'a Members, _: Height, round: Round) -> &'a Member {
        let index = self.0.proposer(round.as_u32().unwrap_or(0));
        members.0.get(usize::from(index)).expect("the members are this committee's")
    }

    fn new_proposal(
        &self,
        height: Height,
        round: Round,
        value: Value,
        valid_round: Round,
        author: Index,
    ) -> Proposal {
        Proposal { height, round, value, valid_round, author }
    }

    fn new_prevote(&self, height: Height, round: Round, block: NilOrVal<Hash>, by: Index) -> Vote {
        Vote { height, round, kind: VoteType::Prevote, block, author: by }
    }

    fn new_precommit(
        &self,
        height: Height,
        round: Round,
        block: NilOrVal<Hash>,
        by: Index,
    ) -> Vote {
        Vote { height, round, kind: VoteType::Precommit, block, author: by }
    }
}

impl malachite::Address for Index {}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl malachite::Height for Height {
    const ZERO: Self = Height(0);
    const INITIAL: Self = Height(1);

    fn increment_by(&self, n: u64) -> Self {
        Height(self.0.saturating_add(n))
    }
    fn decrement_by(&self, n: u64) -> Option<Self> {
        self.0.checked_sub(n).map(Height)
    }
    fn as_u64(&self) -> u64 {
        self.0
    }
}

impl fmt::Display for Height {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl malachite::Value for Value {
    type Id = Hash;

    fn id(&self) -> Hash {
        self.0
    }
}

impl malachite::Validator<Context> for Member {
    fn address(&self) -> &Index {
        &self.index
    }
    fn public_key(&self) -> &() {
        &()
    }
    fn voting_power(&self) -> u64 {
        self.weight
    }
}

impl malachite::ValidatorSet<Context> for Members {
    fn count(&self) -> usize {
        self.0.len()
    }
    fn total_voting_power(&self) -> u64 {
        self.0.iter().map(|member| member.weight).sum()
    }
    fn get_by_address(&self, index: &Index) -> Option<&Member> {
        self.0.get(usize::from(index.0))
    }
    fn get_by_index(&self, index: usize) -> Option<&Member> {
        self.0.get(index)
    }
}

impl malachite::Proposal<Context> for Proposal {
    fn height(&self) -> Height {
        self.height
    }
    fn round(&self) -> Round {
        self.round
    }
    fn value(&self) -> &Value {
        &self.value
    }
    fn take_value(self) -> Value {
        self.value
    }
    fn pol_round(&self) -> Round {
        self.valid_round
    }
    fn validator_address(&self) -> &Index {
        &self.author
    }
}

impl malachite::Vote<Context> for Vote {
    fn height(&self) -> Height {
        self.height
    }
    fn round(&self) -> Round {
        self.round
    }
    fn value(&self) -> &NilOrVal<Hash> {
        &self.block
    }
    fn take_value(self) -> NilOrVal<Hash> {
        self.block
    }
    fn vote_type(&self) -> VoteType {
        self.kind
    }
    fn validator_address(&self) -> &Index {
        &self.author
    }
    fn extension(&self) -> Option<&SignedExtension<Context>> {
        None
    }
    fn take_extension(&mut self) -> Option<SignedExtension<Context>> {
        None
    }
    fn extend(self, _: SignedExtension<Context>) -> Self {
        self
    }
}

impl malachite::ProposalPart<Context> for NoParts {
    fn is_first(&self) -> bool {
        match *self {}
    }
    fn is_last(&self) -> bool {
        match *self {}
    }
}

impl malachite::SigningScheme for Ed25519 {
    type DecodingError = TryFromSliceError;
    type Signature = VoteSignature;
    type PublicKey = ();
    type PrivateKey = ();

    fn decode_signature(bytes: &[u8]) -> Result<VoteSignature, TryFromSliceError> {
        bytes.try_into()
    }
    fn encode_signature(signature: &VoteSignature) -> Vec<u8> {
        signature.to_vec()
    }
    fn decode_public_key(_: &[u8]) -> Result<(), TryFromSliceError> {
        Ok(())
    }
    fn encode_public_key((): &()) -> Vec<u8> {
        Vec::new()
    }
}
