//! Sealed tokoins, from a client's side: who reads one, the calls that seal it, and opening it.
//!
//! A client reads on the node's word. It wraps a key only for readers that it has proved.

pub mod disclosure;
mod keyring;
mod opening;
pub mod publishing;
mod readers;
mod sealer;
mod sharing;
mod state;
mod unsealer;

pub use keyring::Keyring;
pub use opening::{open_all, readable, sealed_refusal, Opened};
pub use readers::{unkeyed, NO_DOOR_KEY};
pub use sealer::{seal_code, Planned, Sealer};
pub use sharing::{lacking, Sharing, REDEEM_AGAIN};
pub use state::{Trust, OTHER_CHAIN};
pub use tokoin_seal::SealingSecret;
pub use unsealer::{explain, Unsealer};

/// Secret random bytes, new for each use. This crate draws none itself.
pub type Entropy = [u8; 32];
