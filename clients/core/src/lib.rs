//! The rules that every client follows: the Rust library, the command and, through Wasm, the SDK.
//!
//! It has no socket, clock or executor of its own. What needs a node asks it through [`Node`]. The
//! tests of the command and of the SDK cover this crate.

pub mod csv;
pub mod door;
mod error;
pub mod extension;
pub mod findings;
pub mod groups;
pub mod history;
pub mod invitation;
pub mod keys;
pub mod listing;
pub mod narration;
pub mod node;
pub mod parts;
pub mod period;
pub mod preview;
pub mod proving;
pub mod redemption;
pub mod sealing;
pub mod search;
pub mod storage;
pub mod story;
pub mod testimony;
pub mod transaction;
pub mod visit;
pub mod visit_facts;
pub mod widening;

pub use error::{printable, unproved, Error, Result, UNPROVED};
pub use node::Node;
