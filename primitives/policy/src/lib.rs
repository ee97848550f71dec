//! Who, what, when, where and how: the policy of a tokoin and its evaluation.
//!
//! The runtime, the controller and the command all decide with this crate, so it does no I/O and
//! uses no floating point outside the reader.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod finding;
mod name;
mod policy;

pub use finding::*;
pub use name::*;
pub use policy::*;
