//! The consortium's votes.
