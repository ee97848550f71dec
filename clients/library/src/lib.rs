//! A client for a Tokoin chain, and the store of its user's keys.
//!
//! Calls and events are encoded by the node's own metadata, and storage is read by the protocol's
//! keys, so this crate needs neither the runtime nor a copy of its metadata.

mod client;
mod key;
mod keystore;
mod labels;

pub use client::{
    audit::{self, Follower, Watcher},
    consortium, contracts,
    events::Event,
    groups, invitations, keys,
    registry::Member,
    sealing,
    status::BLOCK_WAIT,
    submit::{Call, Receipt},
    tokoins::Status,
    visit::{Redemption, VisitFollower, VisitNews},
    Client, DEFAULT_TIMEOUT,
};
pub use key::{Secret, Signer};
pub use keystore::{KeyName, Keystore};
pub use labels::{DraftLabel, Labels};
pub use tokoin_client_core::{
    door, printable, visit::Outcome, visit_facts::VisitFacts, Error, Result,
};
pub use tokoin_protocol::{listing::Recorded, status::Status as ChainStatus};
