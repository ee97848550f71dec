//! The dynamic RSA accumulator behind groups.
//!
//! A group is one number: a generator raised to each member's prime. The chain keeps that number
//! and no list of members, so every check here costs the same for any size of group. Nobody holds
//! the modulus's factors, so proofs are built from the list, which nodes keep.
//!
//! No function is generic or inline: the runtime reaches the arithmetic through host functions, and
//! must not carry a copy of it.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod element;
mod modulus;
mod prime;
mod removal;
mod witness;

pub use element::Element;
pub use modulus::modulus;
pub use prime::Prime;
pub use removal::{removal, Removal};
pub use witness::{update_after_add, update_after_remove, witness};
