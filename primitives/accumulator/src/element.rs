//! Accumulators and witnesses, which are numbers of the same kind.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use crypto_bigint::{Encoding, U2048};
use scale_info::TypeInfo;

use crate::{
    modulus::{Residue, GENERATOR},
    Prime,
};

/// A number below the modulus, big-endian. Other bytes decode, but verify nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Element(pub [u8; 256]);

impl Element {
    /// The accumulator of a group with no members. It does no arithmetic at run time.
    pub fn empty() -> Element {
        const EMPTY: U2048 = GENERATOR.retrieve();
        Element(EMPTY.to_be_bytes())
    }

    /// The accumulator with one more member. A bogus prime or accumulator changes nothing.
    #[must_use]
    pub fn add(&self, member: &Prime) -> Element {
        match (self.base(), member.value()) {
            (Some(accumulator), Some(prime)) => Element::of(&accumulator.pow(&prime)),
            _ => self.clone(),
        }
    }

    /// Whether `witness` proves that `member` is in this accumulator.
    pub fn has_member(&self, member: &Prime, witness: &Element) -> bool {
        match (self.base(), member.value(), witness.base()) {
            (Some(accumulator), Some(prime), Some(witness)) => witness.pow(&prime) == accumulator,
            _ => false,
        }
    }

    pub(crate) fn of(residue: &Residue) -> Element {
        Element(residue.retrieve().to_be_bytes())
    }

    /// The number, if it is below the modulus, so that each has one encoding.
    pub(crate) fn residue(&self) -> Option<Residue> {
        (self.0 < crate::modulus()).then(|| Residue::new(&U2048::from_be_bytes(self.0)))
    }

    /// The number, if it can be an accumulator. 0, 1 and −1 are their own witness for every prime.
    pub(crate) fn base(&self) -> Option<Residue> {
        self.residue().filter(|n| ![Residue::ZERO, Residue::ONE, Residue::ONE.neg()].contains(n))
    }
}
