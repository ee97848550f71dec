//! What the chain keeps of a sealed tokoin. It can read none of it.
//!
//! `primitives/seal` has the cryptography, and `docs/sealing.md` the scheme.

use alloc::vec::Vec;

use codec::{Decode, DecodeAll, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;
pub use tokoin_policy::SealId;
use tokoin_policy::{Policy, Reason, MAX_ENCODED_BYTES};

use crate::{
    device::{DeviceSignature, SigningKey},
    hash_of,
    message::Message,
    record::{Description, Fact, Tag},
    tokoin::{DoorCode, Refusal},
    AccountId, BoundedVec, Hash,
};

/// Conditions are padded to the first of these lengths that holds them.
pub const SIZE_CLASSES: [usize; 3] = [384, 4096, MAX_ENCODED_BYTES];
/// How much longer a ciphertext is than its plaintext.
pub const TAG_BYTES: usize = 16;
/// The length to which each note is padded.
pub const NOTE_BYTES: usize = 160;
/// The most envelopes of one tokoin, and in one call.
pub const MAX_ENVELOPES: u32 = 80;
/// The most envelopes of one reader, and the most sealing keys of one account.
pub const MAX_SEALING_KEYS: u32 = 16;
/// Stands in a visit for a code that is sealed. No door shows it.
pub const SEALED_CODE: DoorCode = DoorCode::MAX;

/// No policy has a condition of this index. A refusal names it for one that is sealed.
pub const SEALED_CONDITION: u8 = u8::MAX;
/// The sealed conditions do not hold. The door's note says why.
pub const SEALED_REFUSAL: Refusal =
    Refusal::Policy { condition: SEALED_CONDITION, reason: Reason::Excluded };
/// The door has no envelope that opens, or the conditions do not match their commitment.
pub const SEAL_UNOPENED: Refusal =
    Refusal::Policy { condition: SEALED_CONDITION, reason: Reason::Malformed };

/// What a [`SealedReport`] starts with when a device hands it to a node. No message starts so.
const REPORT_PREFIX: &[u8] = b"tokoin/sealed-report/1";
/// So many bytes of a seal fit one record.
const PART_BYTES: usize = 480;
const MAX_CIPHERTEXT: u32 = (MAX_ENCODED_BYTES + TAG_BYTES) as u32;

pub type Envelopes = BoundedVec<Envelope, ConstU32<MAX_ENVELOPES>>;

/// A P-256 public key to which content keys are wrapped, uncompressed. It signs nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SealingKey(pub [u8; 65]);

/// A policy's conditions, encrypted under a content key of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Seal {
    /// Who signs the call that sets it. So nobody can put another's seal on a tokoin of their own.
    pub author: AccountId,
    /// The hash of the content key and the conditions.
    pub commitment: Hash,
    pub ciphertext: BoundedVec<u8, ConstU32<MAX_CIPHERTEXT>>,
}

/// Whom an envelope is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Reader {
    #[codec(index = 0)]
    Account(AccountId),
    #[codec(index = 1)]
    Door,
    /// Whoever has an invitation's link.
    #[codec(index = 2)]
    Link,
}

/// A short secret, encrypted to one sealing key with HPKE.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Wrapped {
    pub encapsulated: [u8; 65],
    pub ciphertext: BoundedVec<u8, ConstU32<48>>,
}

/// One seal's content key, for one sealing key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Envelope {
    pub seal: SealId,
    pub reader: Reader,
    /// The digest of the sealing key.
    pub to: Hash,
    pub content_key: Wrapped,
}

/// A seal, with the envelopes that open it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Sealed {
    pub seal: Seal,
    pub envelopes: Envelopes,
}

/// A policy as it is minted under a seal.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct SealedPolicy {
    pub public_part: Policy,
    pub sealed: Sealed,
}

/// What only the device can read of its open visit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct SealedVisit {
    /// With the envelope for the key in the device's description.
    pub sealed: Option<(Seal, Envelope)>,
    pub code: Option<Wrapped>,
}

/// The position of a transfer, or the grounds of a door's decision, under the content key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Note {
    pub nonce: [u8; 12],
    pub ciphertext: BoundedVec<u8, ConstU32<{ (NOTE_BYTES + TAG_BYTES) as u32 }>>,
}

/// A device's claim or refusal of a sealed tokoin. One signature covers it and its note.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SealedReport {
    pub message: Message,
    pub note: Note,
    pub signature: DeviceSignature,
}

/// A record beside a trail: the next bytes of a seal.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct SealPart {
    pub seal: SealId,
    pub bytes: Vec<u8>,
}

/// A record beside a trail: the note that came with an entry.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct RecordedNote {
    pub entry: u32,
    pub note: Note,
}

impl Fact for SealingKey {
    const TAG: Tag = 9;
}

impl Fact for SealPart {
    const TAG: Tag = 10;
}

impl Fact for Envelope {
    const TAG: Tag = 11;
}

impl Fact for RecordedNote {
    const TAG: Tag = 12;
}

impl SealingKey {
    /// What an envelope knows it by.
    pub fn digest(&self) -> Hash {
        hash_of(&(b"tokoin/sealing-key/1", self))
    }

    /// The one that a device's description has.
    pub fn of(description: &Description) -> Option<SealingKey> {
        description.records.iter().find_map(|record| record.read())
    }
}

impl Seal {
    /// What the public part and each envelope know it by.
    pub fn id(&self) -> SealId {
        let [id @ .., _, _, _, _, _, _, _, _] = hash_of(&(b"tokoin/seal/1", self)).0;
        id
    }

    /// Whether its length is that of a size class.
    pub fn is_padded(&self) -> bool {
        SIZE_CLASSES.iter().any(|class| class + TAG_BYTES == self.ciphertext.len())
    }

    /// The records that keep it beside a trail.
    pub fn parts(&self) -> Vec<SealPart> {
        let seal = self.id();
        self.encode().chunks(PART_BYTES).map(|it| SealPart { seal, bytes: it.into() }).collect()
    }

    /// How many those are.
    pub fn count_parts(&self) -> usize {
        self.encoded_size().div_ceil(PART_BYTES)
    }

    /// The seal with this id, if the bytes of its parts start with it.
    pub fn from_parts(id: SealId, mut bytes: &[u8]) -> Option<Seal> {
        Seal::decode(&mut bytes).ok().filter(|seal| seal.id() == id)
    }
}

impl SealedReport {
    /// Signs for the chain that starts at `genesis`.
    pub fn sign(message: Message, note: Note, genesis: &Hash, secret: &SigningKey) -> Self {
        let signature = DeviceSignature::new(secret, &Self::payload(&message, &note, genesis));
        SealedReport { message, note, signature }
    }

    /// The bytes that the device signs.
    pub fn payload(message: &Message, note: &Note, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/sealed-report/1", genesis, message, note).encode()
    }

    /// The bytes that a device hands to a node.
    pub fn to_message(&self) -> Vec<u8> {
        let mut bytes = REPORT_PREFIX.to_vec();
        self.encode_to(&mut bytes);
        bytes
    }

    /// `None` for any other bytes.
    pub fn from_message(bytes: &[u8]) -> Option<Self> {
        Self::decode_all(&mut bytes.strip_prefix(REPORT_PREFIX)?).ok()
    }
}
