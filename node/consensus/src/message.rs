//! What nodes send each other. The log stores some of these types too.

use codec::{Decode, DecodeAll, Encode};
use ed25519_zebra::SigningKey;
use sp_core::ConstU32;
use tokoin_protocol::{
    finality::{Certificate, SetId, Stance, ValidatorKey, VoteKind, VoteSignature, MAX_VALIDATORS},
    hash_of, BlockNumber, BoundedVec, Hash, Version,
};

use crate::{timing::RoundStep, Scheme};

/// The largest encoded block.
pub const MAX_BLOCK_BYTES: usize = 5 << 20;
/// The largest message: a block, with room for signatures.
pub const MAX_MESSAGE_BYTES: usize = MAX_BLOCK_BYTES + (64 << 10);
/// The most transactions in one wake or offer.
pub const MAX_HANDED: u32 = 256;
/// A wake or offer ends with the transaction that takes it past this size, at the latest.
pub const HANDED_BYTES: usize = 64 << 10;
/// The most messages that a status lists.
pub const MAX_LISTED: u32 = 8192;

/// An encoded transaction.
pub type Transaction = Vec<u8>;
pub type Transactions = BoundedVec<Transaction, ConstU32<MAX_HANDED>>;
/// At most one item for each validator.
pub type PerValidator<T> = BoundedVec<T, ConstU32<MAX_VALIDATORS>>;

/// An encoded block, with the hash that its sender claims for it.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Block {
    pub hash: Hash,
    pub bytes: Vec<u8>,
}

/// A final block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Decision {
    pub block: Block,
    pub certificate: Certificate,
}

/// Prevotes of more than two thirds of the weight for one block in one round.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Polka {
    pub round: u32,
    pub prevotes: PerValidator<(u16, VoteSignature)>,
}

/// What a validator says about one height.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Statement {
    /// Asks for a block, and hands the proposer transactions for it.
    #[codec(index = 0)]
    Wake { transactions: Transactions },
    /// A block that is proposed again comes with the polka that justifies it.
    #[codec(index = 1)]
    Proposal { round: u32, block: Block, polka: Option<Polka> },
    #[codec(index = 2)]
    Vote { round: u32, kind: VoteKind, block: Option<Hash> },
}

/// A statement with its author's signature.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Signed {
    pub set: SetId,
    pub height: BlockNumber,
    /// An index in the set.
    pub author: u16,
    pub statement: Statement,
    pub signature: VoteSignature,
}

/// The place of a statement in a height. An honest validator says one thing in each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct Slot {
    /// The round and step; `None` for a wake.
    pub step: Option<(u32, RoundStep)>,
    pub author: u16,
}

/// Names a statement within its height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub struct StatementId {
    pub slot: Slot,
    pub digest: [u8; 16],
}

/// Where a node stands. Peers answer with what it lacks. Nothing in it is trusted.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Status {
    /// The height that it is deciding.
    pub height: BlockNumber,
    /// The highest round in which it has seen more than a third of the weight vote.
    pub round: u32,
    /// The key that it votes with.
    pub key: Option<ValidatorKey>,
    /// The validators among its own peers, whose statements nobody need relay to it.
    pub hears: PerValidator<ValidatorKey>,
    pub has: BoundedVec<StatementId, ConstU32<MAX_LISTED>>,
}

/// One notification.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Message {
    #[codec(index = 0)]
    Status(Status),
    #[codec(index = 1)]
    Signed(Signed),
    /// Votes of one round from more than a third of the weight, for a node in an earlier round.
    #[codec(index = 2)]
    Skip(PerValidator<Signed>),
    /// For a node at an earlier height.
    #[codec(index = 3)]
    Decided { height: BlockNumber, decision: Decision },
    /// Ready transactions of a node that is deciding `height`, for its peer's pool.
    #[codec(index = 4)]
    Offer { height: BlockNumber, transactions: Transactions },
    /// A polka that some validator has missed. A node of the first release drops it.
    #[codec(index = 5)]
    Polka { height: BlockNumber, block: Hash, polka: Polka },
}

type WireVersion = Version<1>;

impl Message {
    pub fn to_bytes(&self) -> Vec<u8> {
        (WireVersion::default(), self).encode()
    }

    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, codec::Error> {
        if bytes.len() > MAX_MESSAGE_BYTES {
            return Err("the message is too long".into());
        }
        let (_, message) = <(WireVersion, Self)>::decode_all(&mut bytes)?;
        let before_last = message.transactions().iter().rev().skip(1);
        if before_last.map(Vec::len).sum::<usize>() > HANDED_BYTES {
            return Err("the message hands over too much".into());
        }
        Ok(message)
    }

    fn transactions(&self) -> &[Transaction] {
        match self {
            Message::Signed(Signed { statement: Statement::Wake { transactions }, .. })
            | Message::Offer { transactions, .. } => transactions,
            _ => &[],
        }
    }
}

impl Statement {
    /// The bytes of its block or its transactions.
    pub(crate) fn bulk(&self) -> usize {
        match self {
            Statement::Wake { transactions } => transactions.iter().map(Vec::len).sum(),
            Statement::Proposal { block, .. } => block.bytes.len(),
            Statement::Vote { .. } => 0,
        }
    }

    /// The round and what it binds its author to; or else the transactions of a wake, which binds
    /// nobody. A polka's prevotes are left out: they prove themselves.
    pub(crate) fn stance(&self) -> Result<(u32, Stance), &Transactions> {
        Ok(match *self {
            Statement::Wake { ref transactions } => return Err(transactions),
            Statement::Proposal { round, ref block, ref polka } => {
                let valid_round = polka.as_ref().map(|polka| polka.round);
                (round, Stance::Proposal { valid_round, contents: hash_of(block) })
            }
            Statement::Vote { round, kind: VoteKind::Prevote, block } => {
                (round, Stance::Prevote(block))
            }
            Statement::Vote { round, block, .. } => (round, Stance::Precommit(block)),
        })
    }
}

impl Signed {
    /// Signs `statement` as validator `author` of `set`.
    pub fn new(
        scheme: Scheme,
        genesis: &Hash,
        set: SetId,
        height: BlockNumber,
        (author, key): (u16, &SigningKey),
        statement: Statement,
    ) -> Self {
        let mut signed = Signed { set, height, author, statement, signature: [0; 64] };
        signed.signature = (scheme.sign)(key, &signed.payload(genesis));
        signed
    }

    /// The bytes under the signature.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        let (set, height) = (self.set, self.height);
        match self.statement.stance() {
            Ok((round, stance)) => stance.payload(genesis, set, height, round),
            Err(handed) => (b"tokoin/wake/1", genesis, set, height, hash_of(handed)).encode(),
        }
    }

    pub fn slot(&self) -> Slot {
        let step = match self.statement {
            Statement::Wake { .. } => None,
            Statement::Proposal { round, .. } => Some((round, RoundStep::Propose)),
            Statement::Vote { round, kind: VoteKind::Prevote, .. } => {
                Some((round, RoundStep::Prevote))
            }
            Statement::Vote { round, .. } => Some((round, RoundStep::Precommit)),
        };
        Slot { step, author: self.author }
    }

    pub fn id(&self, genesis: &Hash) -> StatementId {
        let hash = hash_of(&self.payload(genesis));
        let digest = hash.0.first_chunk().copied().unwrap_or_default();
        StatementId { slot: self.slot(), digest }
    }
}

impl Slot {
    /// The round, if this is the slot of a vote.
    pub fn vote_round(&self) -> Option<u32> {
        self.step.filter(|(_, step)| *step != RoundStep::Propose).map(|(round, _)| round)
    }
}
