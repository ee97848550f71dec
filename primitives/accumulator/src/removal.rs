//! Removing a member for good, however often they were added.
//!
//! A plain witness takes out one copy of a prime. So a removal also proves that none is left: for
//! the result `gᵘ` it gives `a` and `B` with `(gᵘ)ᵃ = Bᵖ · g`, from Bézout's `a·u = q·p + 1`. If
//! `p` still divided `u`, that would yield a `p`-th root of `g`.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use crypto_bigint::{Encoding, MultiExponentiate, U256};
use scale_info::TypeInfo;

use crate::{
    modulus::{Residue, GENERATOR},
    prime::{inverse, mul_div},
    Element, Prime,
};

/// Proves what an accumulator becomes without any copy of one prime.
#[derive(
    Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo,
)]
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

/// The proof that removes `member` from the group that holds `primes`, in any order and with
/// repeats. `None` if it is not among them, or is there more than 255 times.
pub fn removal(primes: &[Prime], member: &Prime) -> Option<Removal> {
    let copies = primes.iter().filter(|prime| *prime == member).count();
    let copies = u8::try_from(copies).ok().filter(|copies| *copies > 0)?;

    let mut others = primes.iter().filter(|prime| *prime != member).filter_map(Prime::value);
    let one = Product { divisor: member.value()?, quotient: Residue::ONE, remainder: U256::ONE };
    let rest = others.try_fold(one, |product, prime| product.times(&prime))?;
    let a = inverse(&rest.remainder, &rest.divisor)?;
    Some(Removal {
        accumulator: Element::of(&rest.power()),
        copies,
        bezout_exponent: a.to_be_bytes(),
        bezout_element: Element::of(&rest.times(&a)?.quotient),
    })
}

/// A product `u = q·divisor + remainder`, with `q` kept as `g^q`, so that nothing grows with it.
struct Product {
    divisor: U256,
    quotient: Residue,
    remainder: U256,
}

impl Product {
    fn times(&self, factor: &U256) -> Option<Product> {
        let (carry, remainder) = mul_div(&self.remainder, factor, &self.divisor)?;
        let quotient = Residue::multi_exponentiate(&[(self.quotient, *factor), (GENERATOR, carry)]);
        Some(Product { divisor: self.divisor, quotient, remainder })
    }

    /// `gᵘ`.
    fn power(&self) -> Residue {
        Residue::multi_exponentiate(&[(self.quotient, self.divisor), (GENERATOR, self.remainder)])
    }
}
