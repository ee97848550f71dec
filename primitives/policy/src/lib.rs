//! Who, what, when, where and how: the policy of a tokoin and its evaluation.
//!
//! The runtime, the controller and the command all decide with this crate, so it does no I/O and
//! uses no floating point outside the reader.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod address;
mod check;
mod coordinates;
mod distance;
mod evaluate;
mod finding;
mod name;
mod policy;
#[cfg(feature = "reader")]
pub mod reader;
#[cfg(feature = "std")]
pub mod text;

pub use address::*;
pub use check::*;
pub use coordinates::*;
pub use evaluate::*;
pub use finding::*;
pub use name::*;
pub use policy::*;
