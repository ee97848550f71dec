//! The session's part in sealing: the chain that it trusts, the keys that it knows, and its own key.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use tempfile::NamedTempFile;
use tokoin::{Client, Error, Result, Signer};
use tokoin_protocol::{bundle::Anchor, hash_of, seal::SealingKey, Hash};

use super::{is_development_key, Session};
use crate::input;

/// The accounts of the development chains, whose sealing keys anybody can work out.
const DEVELOPMENT_KEYS: [&str; 6] =
    ["//Alice", "//Bob", "//Charlie", "//Dave", "//Eve", "//Ferdie"];
/// The longest that a finished command waits for each answer while it publishes its key.
const PUBLISHING_PATIENCE: Duration = Duration::from_secs(5);

impl Session {
    /// A client that can seal. It also knows the keys on this machine, which may not be published.
    pub async fn sealing_client(&self) -> Result<Client> {
        let client = self.client().await?;
        self.prepare_to_seal(&client);
        Ok(client)
    }

    pub fn prepare_to_seal(&self, client: &Client) {
        let mut named = self.unprepared_keys.take();
        if !self.is_prepared.replace(true) {
            named.extend(DEVELOPMENT_KEYS.map(String::from));
            if let Ok(keystore) = self.keystore() {
                let names = keystore.names().unwrap_or_default();
                let stored = names.iter().filter_map(|it| {
                    Some((keystore.account(it).ok()?, keystore.sealing_key(it).ok()??))
                });
                stored.for_each(|(key, sealing_key)| client.keyring().know(key, sealing_key));
            }
        }
        for signer in named.iter().filter_map(|uri| Signer::from_uri(uri).ok()) {
            client.keyring().know(signer.key(), signer.sealing_secret().key());
        }
    }

    /// Opens `--key`, if one is given, to read sealed terms. Without it they only stay sealed.
    pub fn read_with_key(&self, client: &Client) {
        if self.key().is_err() || self.has_tried_key.replace(true) {
            return;
        }
        match self.signer() {
            Ok(signer) => client.read_as(&signer),
            Err(error) => self.out.note(format!("warning: sealed terms stay sealed: {error}")),
        }
    }

    /// That of `--key`, with no passphrase if its file has it.
    pub fn own_sealing_key(&self) -> Result<Option<SealingKey>> {
        let Ok(key) = self.key() else { return Ok(None) };
        let name = key.parse().ok().filter(|_| !is_development_key(key));
        match name.map(|name| self.keystore()?.sealing_key(&name)).transpose()?.flatten() {
            Some(stored) => Ok(Some(stored)),
            None => Ok(Some(self.signer()?.sealing_secret().key())),
        }
    }

    /// `--trust`, or else the chain that this node served when a key was first used with it.
    pub fn anchor(&self) -> Result<Option<Anchor>> {
        let Some(given) = self.options.trust.as_deref().map(str::trim).filter(|it| !it.is_empty())
        else {
            // A file that cannot be read names no chain, so nothing is sealed until it is removed.
            let read = |path| fs::read_to_string(path).ok()?.trim().parse().ok();
            let pin = self.pin().ok().filter(|path| path.exists());
            return Ok(pin.map(|path| Anchor::Genesis(read(path).unwrap_or_default())));
        };
        match given.starts_with("0x") {
            true => given.parse::<Hash>().map(Anchor::Genesis).map_err(|_| {
                Error::bad_input("--trust takes a genesis hash of 0x and 64 hexadecimal digits, or a checkpoint's file")
            }),
            false => input::ticket(given.as_ref()).map(Anchor::Checkpoint),
        }
        .map(Some)
    }

    /// The file with the genesis hash of this node's chain.
    fn pin(&self) -> Result<PathBuf> {
        let name = format!("{:x}", hash_of(&self.options.url.trim()));
        Ok(self.home()?.join("chains-1").join(name))
    }

    fn keep_pin(&self, pin: &Path, genesis: Hash) -> Result<()> {
        let folder = self.make_folder("chains-1")?;
        let write = || {
            let mut draft = NamedTempFile::new_in(&folder)?;
            writeln!(draft, "{genesis:#x}")?;
            draft.as_file().sync_all()?;
            draft.persist(pin).map(drop).map_err(io::Error::from)
        };
        write().map_err(|error| input::in_file(&folder, error.kind()))
    }

    /// What to do when the node's chain is not the trusted one.
    pub fn other_chain_hint(&self) -> String {
        let served = self.client.get().map(Client::genesis).unwrap_or_default();
        let pin = self.pin().ok().filter(|_| self.options.trust.is_none());
        let remedy = pin.map(|it| format!(", or remove {}", tokoin::printable(it.display())));
        format!(
            "hint: if you trust the node's chain, give --trust {served:#x}{}",
            remedy.unwrap_or_default()
        )
    }

    /// After a command that used a key: remembers the node's chain, and lets others seal for the key.
    /// The next command tries again.
    pub async fn finish(&self) {
        let (Some(signer), Some(client)) = (self.signer.get(), self.client.get()) else { return };
        if let Some(pin) = self.pin().ok().filter(|pin| !pin.exists()) {
            let kept = self.keep_pin(&pin, client.genesis());
            if let Some(error) = kept.err().filter(|_| self.is_prepared.get()) {
                self.out.note(format!("warning: this node's chain is not remembered: {error}"));
            }
        }
        let client = client.with_timeout(self.timeout().min(PUBLISHING_PATIENCE));
        let _ = client.publish_sealing_key(signer).await;
    }
}
