//! Building witnesses and removals from a group's list of primes.
//!
//! Nothing here is secret, so nothing takes constant time; and nothing here is trusted, since the
//! chain checks every proof. The primes are taken to come from [`Prime::derive`].

mod powers;

use crypto_bigint::{MultiExponentiate, U256};
use num_bigint::BigUint;

use crate::{modulus::GENERATOR, Element, Prime, Removal};
use powers::{Powers, SHIPPED_BITS};

const PRIME_BITS: u64 = U256::BITS as u64;

/// All of a group's primes multiplied, with their repeats: 32 bytes a member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Product(BigUint);

/// What happened to a group between two moments, in any order, with a prime for every copy.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub added: Vec<Prime>,
    pub removed: Vec<Prime>,
}

/// Builds proofs for any group. Keep it: it holds 64 bytes for each member of the largest group
/// that it has seen, which take far longer to work out than a proof does.
#[derive(Default)]
pub struct Prover(Powers);

impl Product {
    pub fn of(primes: &[Prime]) -> Product {
        Product(product(primes))
    }

    #[must_use]
    pub fn after(&self, changes: &Changes) -> Product {
        Product(&self.0 * product(&changes.added) / product(&changes.removed))
    }
}

impl Changes {
    /// The size of a group whose fresh witness costs about as much as an update by these changes.
    pub fn cost(&self) -> usize {
        8 * (self.added.len() + self.removed.len())
    }

    /// The witness of `member` in `accumulator`, from the one before these changes. `None` if they
    /// removed the member, even for a while, or if the witness did not fit before them.
    pub fn update(
        &self,
        witness: &Element,
        member: &Prime,
        accumulator: &Element,
    ) -> Option<Element> {
        member.value()?;
        let (modulus, x) = (number(&crate::modulus()), number(&member.0));
        let grown = number(&witness.0).modpow(&product(&self.added), &modulus);

        // Shamir's trick: with wˣ = Aʸ and b·y = k·x + 1, the number wᵇ / Aᵏ is an x-th root of A.
        let y = product(&self.removed);
        let b = (&y % &x).modinv(&x)?;
        let excess = number(&accumulator.0).modpow(&(&b * y / x), &modulus);
        let root = grown.modpow(&b, &modulus) * excess.modinv(&modulus)? % modulus;
        Some(Element(bytes(&root))).filter(|root| accumulator.has_member(member, root))
    }
}

impl Prover {
    /// The size of group that a new prover serves at full speed.
    pub const READY_FOR: usize = (SHIPPED_BITS / PRIME_BITS) as usize;

    /// The size of group that this one serves at full speed.
    pub fn ready_for(&self) -> usize {
        (self.0.bits() / PRIME_BITS) as usize
    }

    /// Does now what the first proof for a group of this size would have to do.
    pub fn prepare_for(&mut self, members: usize) {
        self.0.extend_to(members as u64 * PRIME_BITS);
    }

    /// `None` if `member` is not in the group.
    pub fn witness(&mut self, group: &Product, member: &Prime) -> Option<Element> {
        member.value()?;
        let others = without(&group.0, &number(&member.0))?;
        Some(Element::of(&self.0.raise(&others)))
    }

    /// `None` if `member` is not in the group, or is there more than 255 times.
    pub fn removal(&mut self, group: &Product, member: &Prime) -> Option<Removal> {
        let (prime, p) = (member.value()?, number(&member.0));
        let (mut others, mut copies) = (without(&group.0, &p)?, 1u8);
        while let Some(fewer) = without(&others, &p) {
            (others, copies) = (fewer, copies.checked_add(1)?);
        }

        // With others = q·p + r, both elements are a few short steps from the one long power g^q.
        let r = &others % &p;
        let a = r.modinv(&p)?;
        let long = self.0.raise(&(others / &p));
        let short = |n: &BigUint| U256::from_be_slice(&bytes::<32>(n));
        let element = |of_long: U256, of_generator: U256| {
            let terms = [(long, of_long), (GENERATOR, of_generator)];
            Element::of(&MultiExponentiate::multi_exponentiate(&terms))
        };
        Some(Removal {
            accumulator: element(prime, short(&r)),
            copies,
            bezout_exponent: bytes(&a),
            bezout_element: element(short(&a), short(&(&a * r / p))),
        })
    }
}

/// [`Prover::witness`] for one who keeps nothing. As in [`Element::add`], a bogus prime is left out.
pub fn witness(primes: &[Prime], member: &Prime) -> Option<Element> {
    Prover::default().witness(&checked(primes), member)
}

/// [`Prover::removal`] for one who keeps nothing. As in [`Element::add`], a bogus prime is left out.
pub fn removal(primes: &[Prime], member: &Prime) -> Option<Removal> {
    Prover::default().removal(&checked(primes), member)
}

fn checked(primes: &[Prime]) -> Product {
    Product::of(&Vec::from_iter(primes.iter().filter(|prime| prime.value().is_some()).cloned()))
}

/// By halves, since long multiplication is only fast between numbers of like size.
fn product(primes: &[Prime]) -> BigUint {
    match primes {
        [] => 1u8.into(),
        // Take at least 1. A bogus zero must not become a divisor.
        [prime] => number(&prime.0).max(1u8.into()),
        _ => {
            let (left, right) = primes.split_at(primes.len() / 2);
            product(left) * product(right)
        }
    }
}

fn without(product: &BigUint, prime: &BigUint) -> Option<BigUint> {
    (product % prime == BigUint::ZERO).then(|| product / prime)
}

fn number(big_endian: &[u8]) -> BigUint {
    BigUint::from_bytes_be(big_endian)
}

/// Big-endian, of a number that fits.
fn bytes<const LENGTH: usize>(number: &BigUint) -> [u8; LENGTH] {
    let mut bytes = [0; LENGTH];
    bytes.iter_mut().rev().zip(number.to_bytes_le()).for_each(|(slot, byte)| *slot = byte);
    bytes
}
