//! Weighted Tendermint for a Substrate node, on Malachite.
//!
//! [`Driver`] is the whole protocol, with no socket, file or clock of its own: it reaches the world
//! through a [`Host`] and a [`wal::Disk`]. The `substrate` feature joins it to a node.

pub mod clock;
mod committee;
mod context;
mod demand;
mod driver;
mod error;
mod fair_queue;
mod host;
pub mod message;
mod peers;
mod repeats;
mod room;
mod scheme;
mod statement_store;
#[cfg(feature = "substrate")]
mod substrate;
pub mod timing;
mod voter;
pub mod wal;

pub use committee::Committee;
pub use driver::Driver;
pub use error::Error;
pub use fair_queue::{Appraisal, FairQueue, Urgency};
pub use host::{Host, Notice, Stage, Tip};
pub use room::{Room, BULKY_BYTES};
pub use scheme::Scheme;
#[cfg(feature = "substrate")]
pub use substrate::{
    backlog, import_queue, notification_protocol, outbox, restart, run, screening, Appraise,
    ChainBlock, ChainClient, Params,
};

const LOG_TARGET: &str = "bft";
