//! Removing a member for good, however often they were added.
//!
//! A plain witness takes out one copy of a prime. So a removal also proves that none is left: for
//! the result `gᵘ` it gives `a` and `B` with `(gᵘ)ᵃ = Bᵖ · g`, from Bézout's `a·u = q·p + 1`. If
//! `p` still divided `u`, that would yield a `p`-th root of `g`.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use crypto_bigint::{Encoding, U256};
use scale_info::TypeInfo;

use crate::{modulus::GENERATOR, Element, Prime};

/// Proves what an accumulator becomes without any copy of one prime.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Removal {
    /// The accumulator without the member.
    pub accumulator: Element,
    /// How often the member was added. Checking costs this many exponentiations, and two more.
    pub copies: u8,
    /// `a` of the proof of absence, big-endian and below the prime.
    pub bezout_exponent: [u8; 32],
    /// `B` of the proof of absence.
    pub bezout_element: Element,
}

impl Removal {
    /// Shows that the prime is in the accumulator, and not what that becomes without it. It stands in
    /// where there are more copies than a removal can take out.
    pub fn partial(witness: Element) -> Removal {
        let bezout_element = Element([0; 256]);
        Removal { accumulator: witness, copies: 1, bezout_exponent: [0; 32], bezout_element }
    }
}

impl Element {
    /// The accumulator without `member`, if `removal` proves it.
    pub fn remove(&self, member: &Prime, removal: &Removal) -> Option<Element> {
        let (before, after, prime) = (self.base()?, removal.accumulator.base()?, member.value()?);
        let (a, b) =
            (U256::from_be_bytes(removal.bezout_exponent), removal.bezout_element.residue()?);
        let proved = removal.copies > 0
            && a < prime
            && after.pow(&a) == b.pow(&prime) * GENERATOR
            && (0..removal.copies).fold(after, |power, _| power.pow(&prime)) == before;
        proved.then(|| removal.accumulator.clone())
    }
}
