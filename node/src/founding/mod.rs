//! Founding a chain: each member makes its keys, and anyone makes the spec from their entries.

mod charter;
mod member;
mod spec;

pub use member::NewMember;
pub use spec::NewChain;

/// A message for the operator.
type Result<T> = std::result::Result<T, String>;
