//! The global options, and what they lead to: a node, a key, and accounts by name.
//!
//! Commands read all their input before they connect, so bad input is told as such with no node.

mod sealing;

use std::{
    cell::{Cell, OnceCell, RefCell},
    env,
    fs::{DirBuilder, File},
    os::unix::fs::DirBuilderExt,
    path::PathBuf,
    time::{Duration, Instant},
};

use tokoin::{
    Client, DraftLabel, Error, KeyName, Keystore, Labels, Result, Signer, BLOCK_WAIT,
    DEFAULT_TIMEOUT,
};
use tokoin_policy::parse_address;
use tokoin_protocol::{
    tokoin::{BadTokoinId, TokoinId},
    AccountId,
};
use tokoin_words::Words;

use crate::{input, output::Output, staleness};

/// The pause between offers of a call that is over its signer's rate.
const REST: Duration = Duration::from_secs(2);
/// Longer than the default quota needs to have room for any call.
const LONGEST_REST: Duration = Duration::from_secs(300);

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Options {
    /// The node
    #[arg(long, global = true, env = "TOKOIN_URL", default_value = "ws://127.0.0.1:9944")]
    #[arg(hide_env_values = true)]
    url: String,
    /// Who signs: a stored key's name, or a public development key such as //Alice
    #[arg(long, global = true, env = "TOKOIN_KEY", hide_env_values = true)]
    key: Option<String>,
    /// The account that the key signs for, if it was added to one [default: the key's own]
    #[arg(long = "as", global = true, env = "TOKOIN_AS", value_name = "ACCOUNT")]
    signs_for: Option<String>,
    /// The longest wait for an answer, for finality or for the next block
    #[arg(long, global = true, env = "TOKOIN_TIMEOUT", value_name = "SECONDS")]
    #[arg(default_value_t = DEFAULT_TIMEOUT.as_secs())]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=3600))]
    timeout: u64,
    /// Seal only for this chain: a genesis hash, or a checkpoint's file [default: the node's chain at first use]
    #[arg(long, global = true, env = "TOKOIN_TRUST", value_name = "HASH|FILE")]
    trust: Option<String>,
    /// Print one JSON object a line
    #[arg(long, global = true)]
    json: bool,
}

pub struct Session {
    options: Options,
    pub out: Output,
    has_rested: Cell<bool>,
    signer: OnceCell<Signer>,
    client: OnceCell<Client>,
    has_tried_key: Cell<bool>,
    is_prepared: Cell<bool>,
    /// The development keys that the user has named, and the client does not know yet.
    unprepared_keys: RefCell<Vec<String>>,
}

impl Session {
    pub fn new(options: Options) -> Self {
        Session {
            out: Output { json: options.json },
            options,
            has_rested: Cell::default(),
            signer: OnceCell::new(),
            client: OnceCell::new(),
            has_tried_key: Cell::default(),
            is_prepared: Cell::default(),
            unprepared_keys: RefCell::default(),
        }
    }

    /// Connects to the node, and warns whenever its newest block is old.
    pub async fn client(&self) -> Result<Client> {
        let client = self.connect().await?;
        staleness::warn(client.with_timeout(self.timeout().min(BLOCK_WAIT)), self.out).await;
        Ok(client)
    }

    /// Connects with no warning.
    pub async fn connect(&self) -> Result<Client> {
        let anchor = self.anchor()?;
        let client = Client::connect_with_timeout(self.options.url.trim(), self.timeout()).await?;
        let client = anchor.map_or(client.clone(), |anchor| client.with_anchor(anchor));
        self.client.get_or_init(|| client.clone());
        Ok(client)
    }

    pub fn keystore(&self) -> Result<Keystore> {
        Ok(Keystore::at(&self.home()?))
    }

    pub fn labels(&self, client: &Client) -> Result<Labels> {
        Ok(Labels::at(&self.home()?, client.genesis()))
    }

    /// Words that know the stored keys. One that cannot be read only goes by its address.
    pub fn words(&self) -> Words {
        let mut words = Words::default();
        if let Ok(keystore) = self.keystore() {
            let named = |name: KeyName| Some((keystore.account(&name).ok()?, name.to_string()));
            words.accounts.extend(keystore.names().into_iter().flatten().filter_map(named));
        }
        words
    }

    /// Stores a label before its tokoin is minted, so that a full disk stops the minting.
    pub fn draft_label(&self, client: &Client, label: Option<&str>) -> Result<Option<DraftLabel>> {
        label.map(|label| self.labels(client)?.draft(label)).transpose()
    }

    /// Also with no label. A development chain that starts afresh gives the same ids again.
    pub fn set_label(&self, client: &Client, id: &TokoinId, label: Option<DraftLabel>) {
        if let Ok(Err(error)) = self.labels(client).map(|labels| labels.set(id, label)) {
            self.out.note(format!("warning: {error}"));
        }
    }

    /// Waits until no other run on this machine holds the lock of this name, and holds it until it is dropped.
    pub fn lock(&self, name: &str) -> Result<File> {
        let folder = self.make_folder("locks")?;
        let lock = || {
            let file = File::create(folder.join(name))?;
            file.lock().map(|()| file)
        };
        lock().map_err(|error| input::in_file(&folder, error.kind()))
    }

    fn make_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.home()?.join(name);
        let made = DirBuilder::new().recursive(true).mode(0o700).create(&folder);
        made.map_err(|error| input::in_file(&folder, error.kind())).map(|()| folder)
    }

    /// Whether `--as` is given.
    pub fn names_account(&self) -> bool {
        self.signs_for().is_some()
    }

    /// Opens the key that `--key` names, for the account that `--as` names.
    pub fn signer(&self) -> Result<Signer> {
        if let Some(opened) = self.signer.get() {
            return Ok(opened.clone());
        }
        let account = self.signs_for().map(|it| self.account(it)).transpose()?;
        let signer = account.into_iter().fold(self.open_key()?, Signer::for_account);
        Ok(self.signer.get_or_init(|| signer).clone())
    }

    fn signs_for(&self) -> Option<&str> {
        self.options.signs_for.as_deref().filter(|it| !it.trim().is_empty())
    }

    fn open_key(&self) -> Result<Signer> {
        let key = self.key()?;
        if is_development_key(key) {
            return Signer::from_uri(key);
        }
        let name: KeyName = key.parse().map_err(|_| {
            Error::bad_input(
                "--key takes a stored key's name or a development key such as //Alice; \
                 `tokoin account import` stores a secret",
            )
        })?;
        let keystore = self.keystore()?;
        // Look for the key before asking for its passphrase. A missing key should not cost a
        // prompt.
        keystore.account(&name)?;
        keystore.unlock(&name, &input::passphrase(&name)?)
    }

    /// An address, a stored key's name, or a development key.
    pub fn account(&self, text: &str) -> Result<AccountId> {
        let text = text.trim();
        if is_development_key(text) {
            self.unprepared_keys.borrow_mut().push(text.into());
            return Ok(Signer::from_uri(text)?.account());
        }
        match text.parse::<KeyName>() {
            Ok(name) => self.keystore()?.account(&name),
            Err(_) => parse_address(text).map_err(|error| {
                // Quote only its start. Its start tells one argument from another, and gives away
                // no mistaken secret.
                let start: String = text.chars().take(6).collect();
                Error::bad_input(format!("account `{}…`: {error}", tokoin::printable(start)))
            }),
        }
    }

    /// That account, or else the one that `--as` or `--key` names.
    pub fn account_or_own(&self, text: Option<&str>) -> Result<AccountId> {
        self.account(text.or(self.signs_for()).map_or_else(|| self.key(), Ok)?)
    }

    /// A tokoin's id, with its owner in any form that [`Session::account`] takes.
    pub fn tokoin(&self, text: &str) -> Result<TokoinId> {
        let (owner, number) = (text.trim().rsplit_once('/'))
            .and_then(|(owner, number)| Some((owner, number.parse().ok()?)))
            .ok_or_else(|| Error::bad_input(BadTokoinId))?;
        Ok(TokoinId { owner: self.account(owner)?, number })
    }

    /// Repeats a heavy call until the signer's quota has room for it.
    pub async fn within_quota<T>(&self, call: impl AsyncFn() -> Result<T>) -> Result<T> {
        let start = Instant::now();
        loop {
            match call().await {
                Err(Error::Refused { name, .. })
                    if name == "OverRate" && start.elapsed() < LONGEST_REST =>
                {
                    if !self.has_rested.replace(true) {
                        self.out.note("waiting for the account's quota; a vote can raise it");
                    }
                    tokio::time::sleep(REST).await;
                }
                result => return result,
            }
        }
    }

    pub fn timeout(&self) -> Duration {
        Duration::from_secs(self.options.timeout)
    }

    fn key(&self) -> Result<&str> {
        let key = self.options.key.as_deref().map(str::trim).filter(|key| !key.is_empty());
        key.ok_or_else(|| Error::bad_input("name a key with --key or TOKOIN_KEY"))
    }

    pub fn home(&self) -> Result<PathBuf> {
        let home = env::var_os("TOKOIN_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let home = home.or_else(|| Some(env::home_dir()?.join(".tokoin")));
        home.ok_or_else(|| Error::bad_input("set TOKOIN_HOME to a folder for keys"))
    }
}

fn is_development_key(text: &str) -> bool {
    text.starts_with("//")
}
