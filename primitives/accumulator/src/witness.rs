//! Making a member's witness, and keeping it current as the group changes.

use alloc::vec::Vec;
use core::iter::successors;

use crypto_bigint::MultiExponentiate;

use crate::{
    modulus::Residue,
    prime::{inverse, mul_div},
    Element, Prime, Removal,
};

/// The witness of `member` in the group that holds `primes`, in any order and with repeats. It
/// costs one exponentiation for each prime: keep it, and update it.
pub fn witness(primes: &[Prime], member: &Prime) -> Option<Element> {
    member.value()?;
    let own = primes.iter().position(|prime| prime == member)?;
    let others = primes.iter().enumerate().filter(|(index, _)| *index != own);
    Some(others.fold(Element::empty(), |witness, (_, prime)| witness.add(prime)))
}

/// A member's witness after `added` joined the group, even if that is the same member again.
pub fn update_after_add(witness: &Element, added: &Prime) -> Element {
    witness.add(added)
}

/// The witness of `member` after `removed` left the group. `None` if they are the same, or if
/// `witness` did not fit the group just before.
pub fn update_after_remove(
    witness: &Element,
    member: &Prime,
    removed: &Prime,
    removal: &Removal,
) -> Option<Element> {
    // Shamir's trick: with a·x = b·y + 1, and wˣ = Aʸ, the number Aᵃ · w⁻ᵇ is an x-th root of A.
    let (x, y) = (member.value()?, removed.value()?);
    let a = inverse(&x, &y)?;
    let (b, _) = mul_div(&a, &x, &y)?;

    // It takes out one copy at a time, through each accumulator on the way.
    let stages = successors(removal.accumulator.base(), |stage| Some(stage.pow(&y)));
    let stages: Vec<Residue> = stages.take(removal.copies.into()).collect();
    let root = stages.into_iter().rev().try_fold(witness.base()?, |root, stage| {
        let (inverted, exists) = root.invert();
        bool::from(exists).then(|| Residue::multi_exponentiate(&[(stage, a), (inverted, b)]))
    })?;
    Some(Element::of(&root)).filter(|updated| removal.accumulator.has_member(member, updated))
}
