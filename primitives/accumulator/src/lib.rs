//! The dynamic RSA accumulator behind groups.
//!
//! A group is one number: a generator raised to each member's prime. The chain keeps that number
//! and no list of members, so every check here costs the same for any size of group. Nobody holds
//! the modulus's factors, so proofs are built from the list, which nodes keep. Building them
//! needs `std`; checking them does not.
//!
//! No function is generic or inline: the runtime reaches the arithmetic through host functions, and
//! must not carry a copy of it.

#![cfg_attr(not(feature = "std"), no_std)]

mod element;
mod modulus;
mod prime;
#[cfg(feature = "std")]
mod prover;
mod removal;

pub use element::Element;
pub use modulus::modulus;
pub use prime::Prime;
#[cfg(feature = "std")]
pub use prover::{removal, witness, Changes, Product, Prover};
pub use removal::Removal;
