//! The rules that every client follows: the Rust library, the command and, through Wasm, the SDK.
//!
//! It has no socket, clock or executor of its own. What needs a node asks it through [`Node`]. The
//! tests of the command and of the SDK cover this crate.

mod error;
pub mod groups;
pub mod listing;
pub mod node;
pub mod preview;
pub mod proving;
pub mod redemption;
pub mod transaction;
pub mod visit;

pub use error::{printable, unproved, Error, Result, UNPROVED};
pub use node::Node;
