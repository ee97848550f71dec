//! Stands in for what the included files name in crates that are too large to build here.

use sp_core::{ed25519, sr25519};

pub mod audit {
    pub use tokoin_client_core::{findings, parts, unproved};

    pub use super::report;
}

pub mod report {
    use tokoin_client_core::findings::Findings;
    use tokoin_protocol::listing::Recorded;

    /// Keeps the entries in memory.
    #[derive(Default)]
    pub struct Report {
        pub entries: Vec<Recorded>,
    }

    impl Report {
        pub fn take(&mut self, findings: Findings) -> crate::Result<()> {
            self.entries.extend(findings.entries.into_iter().map(|told| told.recorded));
            Ok(())
        }
    }
}

pub mod input {
    pub const STDIN: &str = "-";
}

pub mod session {
    use tokoin_protocol::{tokoin::TokoinId, AccountId};

    use crate::{Error, Result};

    /// Has no stored keys.
    pub struct Session;

    impl Session {
        pub fn account(&self, text: &str) -> Result<AccountId> {
            tokoin_policy::parse_address(text).map_err(Error::bad_input)
        }

        pub fn tokoin(&self, text: &str) -> Result<TokoinId> {
            text.parse().map_err(Error::bad_input)
        }
    }
}

pub mod config {
    use multiaddr::{Multiaddr, PeerId, Protocol};
    use serde::Deserialize;

    #[derive(Deserialize)]
    #[serde(try_from = "Multiaddr")]
    pub struct MultiaddrWithPeerId {
        pub multiaddr: Multiaddr,
        pub peer_id: PeerId,
    }

    impl TryFrom<Multiaddr> for MultiaddrWithPeerId {
        type Error = &'static str;

        fn try_from(mut multiaddr: Multiaddr) -> Result<Self, Self::Error> {
            let Some(Protocol::P2p(peer_id)) = multiaddr.pop() else { return Err("no peer") };
            Ok(MultiaddrWithPeerId { multiaddr, peer_id })
        }
    }
}

pub mod contracts {
    pub type Balance = u128;

    pub struct DryRun {
        pub output: Vec<u8>,
        pub reverted: bool,
    }

    pub struct Emitted {
        pub topics: Vec<tokoin_protocol::Hash>,
        pub data: Vec<u8>,
    }
}

pub type Ed25519Keyring = Keyring<ed25519::Pair>;
pub type Sr25519Keyring = Keyring<sr25519::Pair>;

/// Has no development keys.
pub struct Keyring<Pair>(Pair);

impl<Pair> Keyring<Pair> {
    pub fn iter() -> impl Iterator<Item = Pair> {
        std::iter::empty()
    }
}
