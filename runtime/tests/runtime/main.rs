//! The pallets in the real runtime, through signed extrinsics and the checks of a block.

#![allow(clippy::indexing_slicing, clippy::unwrap_used, reason = "a panic is a failed test")]

mod audit;
mod chain;
mod contracts;
mod door;
mod enrollers;
mod governance;
mod groups;
mod inbox;
mod invariants;
mod invitations;
mod keys;
mod lifecycle;
mod managers;
mod messages;
mod metadata;
mod model;
mod notices;
mod passages;
mod policy;
mod quotas;
mod random;
mod records;
mod refusals;
mod registry;
mod retirement;
mod sealing;
mod signers;
mod stays;
mod surface;
mod terms;
mod unsigned;
