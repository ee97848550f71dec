//! `new-member`: a member's keys, and its public entry.

use std::{
    fs::{self, DirBuilder, File},
    io::{self, Write},
    os::unix::fs::DirBuilderExt,
    path::{Path, PathBuf},
};

use sc_keystore::LocalKeystore;
use sc_network::{
    config::{NodeKeyConfig, Secret},
    Multiaddr,
};
use sp_core::{bytes::to_hex, ed25519, proof_of_possession::statement_of_ownership, sr25519, Pair};
use sp_keystore::Keystore;
use tokoin_policy::{parse_address, Name};
use tokoin_protocol::{finality::KEY_TYPE, AccountId};

use super::Result;

/// Make a consortium member's keys, and print its entry for `new-chain`.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tokoin-node new-member acme --keys keys --address /dns/acme.example/tcp/30333")]
pub struct NewMember {
    /// What the other members call this one.
    name: Name,

    /// A new folder for the consensus key, the network key and a copy of the entry.
    #[arg(long, value_name = "FOLDER")]
    keys: PathBuf,

    /// The member's account. By default one is made, and its recovery phrase is shown but not stored.
    #[arg(long, value_name = "ADDRESS", value_parser = parse_address)]
    account: Option<AccountId>,

    /// Where the others reach this member's node.
    #[arg(long, value_name = "MULTIADDR", value_parser = without_peer)]
    address: Option<Multiaddr>,
}

impl NewMember {
    pub fn run(&self) -> Result<()> {
        let folder = &self.keys;
        DirBuilder::new().mode(0o700).create(folder).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                format!("{folder:?} exists, and keys are never replaced")
            }
            _ => format!("cannot make {folder:?}: {error}"),
        })?;
        let account = self.account.clone().unwrap_or_else(new_account);
        let entry = (self.make_keys(folder, &account))
            .map_err(|error| format!("cannot write keys in {folder:?}: {error}"))?;
        io::stdout().write_all(entry.as_bytes()).map_err(|error| error.to_string())
    }

    fn make_keys(&self, folder: &Path, account: &AccountId) -> io::Result<String> {
        let (consensus, phrase, _) = ed25519::Pair::generate_with_phrase(None);
        let keystore = LocalKeystore::open(folder.join("keystore"), None);
        (keystore.map_err(io::Error::other)?.insert(KEY_TYPE, &phrase, &consensus.public()))
            .map_err(|()| io::Error::other("the keystore refused the consensus key"))?;
        let network = NodeKeyConfig::Ed25519(Secret::File(folder.join("node-key")));
        let peer = network.into_keypair()?.public().to_peer_id();

        let key = to_hex(&consensus.public(), false);
        let proof = to_hex(&consensus.sign(&statement_of_ownership(account.as_ref())), false);
        let line = |key: &str, text: String| format!("{key} = {}\n", toml::Value::from(text));
        let address = match &self.address {
            Some(address) => line("address", format!("{address}/p2p/{peer}")),
            None => format!("# address = \"/dns/HOST/tcp/30333/p2p/{peer}\"\n"),
        };
        let entry = [
            "\n[[member]]\n".into(),
            line("name", self.name.to_string()),
            "weight = 1\n".into(),
            line("account", account.to_string()),
            line("consensus_key", key),
            line("proof", proof),
            address,
        ]
        .concat();
        fs::write(folder.join("member.toml"), &entry)?;
        // Flush the keys to disk first. Once the entry is handed out, a lost key would count
        // against every quorum.
        rustix::fs::syncfs(File::open(folder)?)?;
        Ok(entry)
    }
}

/// The account votes on motions, so its secret does not belong on the validator's disk.
fn new_account() -> AccountId {
    let (pair, phrase, _) = sr25519::Pair::generate_with_phrase(None);
    eprintln!(
        "Write down the account's recovery phrase, for `tokoin account import`; \
         it is not shown again:\n{phrase}"
    );
    pair.public().into()
}

fn without_peer(text: &str) -> Result<Multiaddr> {
    if text.contains("/p2p/") {
        return Err("leave out /p2p/…, which comes from the new network key".into());
    }
    let address = text.parse().ok().filter(|_| text.contains("/tcp/"));
    address.ok_or_else(|| "expected the form /dns/HOST/tcp/PORT or /ip4/ADDRESS/tcp/PORT".into())
}
