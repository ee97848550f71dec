//! Sealed tokoins: the calls that seal and share them, and opening them.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokoin_client_core::{
    extension, listing,
    node::read,
    sealing::{self, open_all, publishing, Entropy, Planned, Sealer, Sharing},
    Error,
};
use tokoin_protocol::{
    account::{KeySignature, Publication},
    listing::Scope,
    message::Verdict,
    seal::SealingKey,
    storage,
    tokoin::{TokoinId, Urpo},
    AccountId,
};
use tokoin_words::{json::hex, Words};
use tsify::Tsify;

use crate::{
    boundary::Thrown,
    entries, keys,
    node::Connection,
    values::{scale, Address, Hex, Scale, Served, Text},
};

type Result<T> = std::result::Result<T, Thrown>;

/// Who signs a call, with random bytes for that call alone.
#[derive(Deserialize, Tsify)]
pub struct Author {
    account: Address,
    #[tsify(type = "Hex")]
    entropy: Scale<Entropy>,
}

/// A call of pallet `Tokoin`, under its name in Rust.
#[derive(Serialize, Tsify)]
pub struct Plan {
    name: String,
    arguments: Hex,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Envelopes {
    Lacking,
    Afresh,
    Past,
}

/// A sealing key, and the key of an account that reads with it.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Publisher {
    account: Address,
    key: Address,
    #[tsify(type = "Hex")]
    sealing_key: Scale<SealingKey>,
}

/// With neither field, the chain does not know the account or its key yet.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Publishing {
    is_published: bool,
    due: Option<Unsigned>,
}

/// A publication's serial, and the text to sign for it.
#[derive(Serialize, Tsify)]
pub struct Unsigned {
    serial: u32,
    text: String,
}

impl From<(u32, Vec<u8>)> for Unsigned {
    fn from((serial, text): (u32, Vec<u8>)) -> Self {
        Unsigned { serial, text: keys::text(text) }
    }
}

impl Publisher {
    pub fn publication(self, serial: u32, signature: KeySignature) -> Publication {
        Publication { account: self.account.0, serial, sealing_key: self.sealing_key.0, signature }
    }
}

impl From<Planned> for Plan {
    fn from(Planned { call, arguments }: Planned) -> Self {
        Plan { name: call.into(), arguments: hex(arguments) }
    }
}

impl Connection {
    pub fn sealer(&self, Author { account, entropy }: Author) -> Sealer<'_, Self> {
        Sealer::new(self, (&self.sealing.trust, self.keyring()), account.0, entropy.0)
    }
}

/// Each URPO with its whole policy, or `None` if it is plain or stays sealed.
pub async fn open_urpos(node: &Connection, urpos: Vec<Served>) -> Result<Vec<Option<Hex>>> {
    let urpos = urpos.iter().map(Served::decode).collect::<crate::Result<Vec<Urpo>>>()?;
    let wanted = Vec::from_iter(urpos.iter().map(|urpo| (&urpo.tokoin, &urpo.policy)));
    let opened = open_all(node, node.keyring(), &wanted).await?;
    let whole = urpos.into_iter().zip(opened);
    Ok(whole.map(|(urpo, it)| Some(scale(&Urpo { policy: it?.policy, ..urpo }))).collect())
}

/// A door's refusal, with its true cause if the keyring opens that.
pub async fn explain(node: &Connection, id: TokoinId, entry: u32) -> Result<Value> {
    let page = listing::page(node, &Scope::Tokoin(id), entry.into()).await?;
    let recorded = page.records.into_iter().next().filter(|it| it.entry.step.policy().is_none());
    let recorded = recorded.ok_or_else(|| Error::bad_answer("it lacks the refusal"))?;
    let explained = sealing::explain(node, node.keyring(), recorded).await?;
    Ok(entries::bare(&explained, &Words::default())?)
}

pub async fn share(
    node: &Connection,
    author: Author,
    ids: Vec<Text<TokoinId>>,
    which: Envelopes,
) -> Result<Vec<Plan>> {
    if node.keyring().is_empty() {
        return Ok(Vec::new());
    }
    let sharing = match which {
        Envelopes::Lacking => Sharing::Lacking,
        Envelopes::Afresh => Sharing::Afresh,
        Envelopes::Past => Sharing::Past,
    };
    let ids = Vec::from_iter(ids.into_iter().map(|it| it.0));
    Ok(node.sealer(author).share(&ids, sharing).await?.into_iter().map(Plan::from).collect())
}

pub async fn unshared(node: &Connection, account: &AccountId) -> Result<Vec<String>> {
    if node.keyring().is_empty() {
        return Ok(Vec::new());
    }
    let ids = sealing::lacking(node, node.keyring(), account).await?;
    Ok(ids.iter().map(TokoinId::to_string).collect())
}

pub async fn unkeyed(
    node: &Connection,
    id: &TokoinId,
    accounts: Vec<Address>,
) -> Result<Vec<String>> {
    let accounts = accounts.into_iter().map(|it| it.0).collect();
    Ok(sealing::unkeyed(node, id, accounts).await?.iter().map(AccountId::to_string).collect())
}

pub async fn publishing(node: &Connection, publisher: Publisher) -> Result<Publishing> {
    let Publisher { account: Address(account), key: Address(key), sealing_key: Scale(sealing_key) } =
        publisher;
    let stored = read(node, &storage::account::sealing_keys(&account)).await?.unwrap_or_default();
    if stored.has(&key, &sealing_key) {
        return Ok(Publishing { is_published: true, due: None });
    }
    let due = publishing::due(node, (&account, &key), &sealing_key).await?;
    Ok(Publishing { is_published: false, due: due.map(Unsigned::from) })
}

/// For a key that only asks to join the account.
pub async fn requested(node: &Connection, publisher: Publisher) -> Result<Unsigned> {
    Ok(publishing::request_text(node, &publisher.account.0, &publisher.sealing_key.0).await?.into())
}

/// What only an ended tokoin's trail still holds.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Past {
    policy: Hex,
    /// Whether the policy was read from its seal.
    is_opened: bool,
    verdicts: Vec<String>,
}

pub async fn past(node: &Connection, id: &TokoinId) -> Result<Past> {
    let (stored, verdicts) = extension::last_policy_and_verdicts(node, id).await?;
    let opened = open_all(node, node.keyring(), &[(id, &stored)]).await?.pop().flatten();
    let name = |it: Option<Verdict>| it.map_or_else(|| "unattested".into(), |it| it.to_string());
    Ok(Past {
        is_opened: opened.is_some(),
        policy: scale(&opened.map_or(stored, |it| it.policy)),
        verdicts: verdicts.into_iter().map(name).collect(),
    })
}
