//! The client library under its first name. Depend on `tokoin-client` to build it without the
//! command.

pub use tokoin_client::*;
