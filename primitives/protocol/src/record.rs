//! Records: facts with a tag and a length, so that a reader can pass over one that it does not know.
//!
//! Released programs decode `Step`, `Visit` and `Registration` whole, so those never grow. A new
//! fact goes in a record beside them. `docs/compatibility.md` lists the tags.

use alloc::vec::Vec;

use codec::{Decode, DecodeAll, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;
use tokoin_policy::Millis;

use crate::{
    audit::Trail,
    device::{DeviceId, DeviceSignature, SigningKey},
    hash_of,
    life_cycle::RulesChange,
    mandate::SignedBy,
    notice::{Incident, Noticed},
    passage::{RecordedPassage, RecordedUnlock},
    seal::{Envelope, RecordedNote, SealPart},
    terms::RecordedTerms,
    tokoin::{Reissue, TokoinId},
    BlockNumber, BoundedVec, Hash,
};

/// The longest body of a record.
pub const MAX_RECORD_BYTES: u32 = 512;
/// The most records of one device, or conditions of one visit.
pub const MAX_RECORDS: u32 = 16;

/// What a [`SignedDescription`] starts with when a device hands it to a node. No message starts so.
pub const DESCRIPTION_PREFIX: &[u8] = b"tokoin/description/1";

/// Names a kind of record. Its body's format never changes: a new format takes a new tag.
pub type Tag = u16;

/// A device's records, or a visit's conditions.
pub type Records = BoundedVec<Record, ConstU32<MAX_RECORDS>>;

/// The body of one kind of record.
pub trait Fact: Encode + Decode {
    const TAG: Tag;
}

/// One fact, of a kind that the reader may not know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Record {
    pub tag: Tag,
    pub body: BoundedVec<u8, ConstU32<MAX_RECORD_BYTES>>,
}

/// A record beside a tokoin's audit trail.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct TrailRecord {
    pub block: BlockNumber,
    pub time: Millis,
    /// How many entries the trail had, which places the record among them.
    pub entries: u32,
    pub record: Record,
}

/// What a device says about itself, beside its registration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Description {
    pub device: DeviceId,
    /// Higher than in the description that it replaces, so that an old one cannot be replayed.
    pub serial: u64,
    pub records: Records,
}

/// A description with the signature of the device's registered key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedDescription {
    pub description: Description,
    pub signature: DeviceSignature,
}

impl Record {
    /// `None` if the fact is longer than [`MAX_RECORD_BYTES`].
    pub fn of<F: Fact>(fact: &F) -> Option<Record> {
        Some(Record { tag: F::TAG, body: fact.encode().try_into().ok()? })
    }

    /// `None` if the record is of another kind, or malformed.
    pub fn read<F: Fact>(&self) -> Option<F> {
        (self.tag == F::TAG).then(|| F::decode_all(&mut self.body.as_slice()).ok())?
    }
}

impl TrailRecord {
    /// The visit and the incident, if this is a notice that this release can read.
    pub fn notice(&self) -> Option<(u32, Incident)> {
        let Noticed { visit, code } = self.record.read()?;
        Some((visit, Incident::of_code(code)?))
    }

    /// Whether this release can read it.
    pub fn is_known(&self) -> bool {
        let record = &self.record;
        record.tag == RulesChange::TAG
            || self.notice().is_some()
            || record.read::<RecordedTerms>().is_some()
            || record.read::<RecordedUnlock>().is_some()
            || record.read::<RecordedPassage>().is_some()
            || record.read::<Reissue>().is_some()
            || record.read::<SignedBy>().is_some()
            || record.read::<SealPart>().is_some()
            || record.read::<Envelope>().is_some()
            || record.read::<RecordedNote>().is_some()
    }

    /// The count and running hash of a tokoin's records, with this one added.
    pub fn extend(&self, tokoin: &TokoinId, before: Trail) -> Trail {
        let hash = hash_of(&(b"tokoin/record/1", tokoin, before, self));
        Trail { entries: before.entries.saturating_add(1), hash }
    }
}

impl Description {
    /// The bytes that the device signs.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/description/1", genesis, self).encode()
    }

    /// Signs for the chain that starts at `genesis`.
    pub fn sign(self, genesis: &Hash, secret: &SigningKey) -> SignedDescription {
        let signature = DeviceSignature::new(secret, &self.payload(genesis));
        SignedDescription { description: self, signature }
    }
}

impl SignedDescription {
    /// The bytes that a device hands to a node.
    pub fn to_message(&self) -> Vec<u8> {
        let mut bytes = DESCRIPTION_PREFIX.to_vec();
        self.encode_to(&mut bytes);
        bytes
    }

    /// `None` for any other bytes.
    pub fn from_message(bytes: &[u8]) -> Option<Self> {
        Self::decode_all(&mut bytes.strip_prefix(DESCRIPTION_PREFIX)?).ok()
    }
}

/// The hash that a claim must name: the presented URPO's, joined with the visit's conditions if it
/// has any. A door that does not read conditions names the URPO alone, so its claim is never taken.
pub fn claimed_hash(urpo: Hash, conditions: &[Record]) -> Hash {
    match conditions {
        [] => urpo,
        _ => hash_of(&(b"tokoin/conditions/1", urpo, conditions)),
    }
}
