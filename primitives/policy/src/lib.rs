//! Who, what, when, where and how: the policy of a tokoin and its evaluation.
//!
//! The runtime, the controller and the command all decide with this crate, so it does no I/O and
//! uses no floating point outside the reader.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod address;
mod area;
mod check;
mod clause;
mod coordinates;
mod distance;
mod evaluate;
mod finding;
mod name;
mod opening;
mod policy;
#[cfg(feature = "reader")]
pub mod reader;
mod sealed;
mod steps;
#[cfg(feature = "std")]
pub mod text;
mod weekly;
mod zone;

pub use address::*;
pub use area::*;
pub use check::*;
pub use clause::*;
pub use coordinates::*;
pub use evaluate::*;
pub use finding::*;
pub use name::*;
pub use policy::*;
pub use sealed::*;
pub use steps::*;
pub use weekly::*;
pub use zone::*;
