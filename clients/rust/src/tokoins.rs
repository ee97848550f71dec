//! `create`, `transfer`, `modify`, `revoke`, `show` and `list`.

use std::{collections::BTreeMap, path::PathBuf};

use clap::Args;
use futures::{stream, StreamExt, TryStreamExt};
use serde_json::{json, Value};
use tokoin::{Client, Error, Result, Status};
use tokoin_policy::{
    reader::{self, Draft},
    Fix, Name, Policy,
};
use tokoin_protocol::tokoin::{Ending, State, TokoinId};
use tokoin_words::{
    json::{hex, merged},
    warnings_json, what, Groups, Words,
};

use crate::{
    input,
    names::learn_groups,
    output::{table, Exit},
    session::Session,
};

/// How many tokoins `list` asks for at a time.
const LOOKUPS_AT_ONCE: usize = 32;

/// Mint a tokoin for one of your resources
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer create examples/delivery.json")]
pub struct Create {
    /// The policy file, or - for standard input
    policy: PathBuf,
}

/// Pass a tokoin that you hold to another participant
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key seller transfer customer/1 courier")]
pub struct Transfer {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The new holder: an address, a stored key's name, or //Bob
    to: String,
    /// Where it changes hands, for the audit trail
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    position: Option<Fix>,
}

/// Replace the policy of a tokoin that you own
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer modify customer/1 later.json")]
pub struct Modify {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// The new policy file, or - for standard input
    policy: PathBuf,
}

/// End a tokoin that you own, whoever holds it
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer revoke customer/1")]
pub struct Revoke {
    /// The tokoin, as OWNER/NUMBER
    id: String,
}

/// Show a tokoin's state, holder and policy
#[derive(Args)]
#[command(
    after_help = "Example:\n  tokoin show customer/1\n  tokoin show customer/1 --policy > again.json"
)]
pub struct Show {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// Print only its policy, as a file that mints the same policy
    #[arg(long)]
    policy: bool,
}

/// List the live tokoins that an account holds or owns
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key customer list --all")]
pub struct List {
    /// The account [default: that of --key]
    account: Option<String>,
    /// Also list the ended tokoins that it owns
    #[arg(long)]
    all: bool,
}

impl Create {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (draft, owner) = (input::policy(&self.policy, session.out)?, session.signer()?);
        let client = session.client().await?;
        let (id, receipt) = client.create(&owner, &resolve(&client, &draft).await?).await?;
        session.out.finalized(&receipt, minted(&id, &draft), format!("created {id}"))
    }
}

impl Transfer {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, to) = (session.tokoin(&self.id)?, session.account(&self.to)?);
        let (holder, position) = (session.signer()?, self.position.map(|fix| fix.position));
        let receipt = session.client().await?.transfer(&holder, &id, &to, position).await?;
        let text = format!("transferred {id} to {}", session.words().account(&to));
        session.out.finalized(&receipt, merged(named(&id), json!({ "to": to })), text)
    }
}

impl Modify {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, draft) = (session.tokoin(&self.id)?, input::policy(&self.policy, session.out)?);
        let (owner, client) = (session.signer()?, session.client().await?);
        let receipt = client.modify(&owner, &id, &resolve(&client, &draft).await?).await?;
        session.out.finalized(&receipt, minted(&id, &draft), format!("modified {id}"))
    }
}

impl Revoke {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, owner) = (session.tokoin(&self.id)?, session.signer()?);
        let receipt = session.client().await?.revoke(&owner, &id).await?;
        session.out.finalized(&receipt, named(&id), format!("revoked {id}"))
    }
}

impl Show {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, client) = (session.tokoin(&self.id)?, session.client().await?);
        let (status, mut words) = (client.status(&id).await?, session.words());
        if self.policy {
            let policy = match status {
                Status::Live(urpo) => urpo.policy,
                Status::Ended(_) => last_policy(&client, &id).await?,
            };
            learn_groups(&mut words, &client, &policy).await?;
            return print_file(session, &policy, &words.groups);
        }
        let json = status_json(&client, &mut words, &id, &status).await?;
        let mut rows = vec![
            ("tokoin", id.to_string()),
            ("state", state_text(&status)),
            ("owner", words.account(&id.owner)),
            ("holder", words.account(status.holder())),
        ];
        if let Status::Live(urpo) = &status {
            rows.push(("device", hex(urpo.device)));
            rows.extend(words.outline(&urpo.policy, &|_| String::new()));
            rows.push(("uses left", urpo.uses_left().to_string()));
        }
        session.out.done(json, table(rows))
    }
}

impl List {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let account = session.account_or_own(self.account.as_deref())?;
        let (client, mut words) = (&session.client().await?, session.words());
        let held = client.holdings(&account).await?;
        let of_others = held.into_iter().filter(|id| id.owner != account);
        let mut tokoins = stream::iter(client.minted(&account).await?.chain(of_others))
            .map(|id| async move { client.status(&id).await.map(|status| (id, status)) })
            .buffered(LOOKUPS_AT_ONCE);

        let mut is_empty = true;
        while let Some((id, status)) = tokoins.try_next().await? {
            let details = match &status {
                Status::Live(urpo) => {
                    format!("  {}, with {}", what(&urpo.policy), words.account(&urpo.holder))
                }
                Status::Ended(_) if self.all => String::new(),
                Status::Ended(_) => continue,
            };
            let json = status_json(client, &mut words, &id, &status).await?;
            session.out.print(json, format!("{id}  {}{details}", state_text(&status)))?;
            is_empty = false;
        }
        if is_empty {
            session.out.note("no tokoins");
        }
        Ok(Exit::Done)
    }
}

/// The policy with the chain's id for each group.
async fn resolve(client: &Client, draft: &Draft) -> Result<Policy> {
    let mut ids = BTreeMap::new();
    for name in draft.group_names() {
        ids.insert(name.to_string(), client.group_named(name).await?);
    }
    Ok(draft.resolve(|name| *ids.get(&name.to_string()).expect("each name was looked up")))
}

/// An ended tokoin's policy has left the state, but not the trail.
async fn last_policy(client: &Client, id: &TokoinId) -> Result<Policy> {
    let entries = client.audit(id).await?;
    let policy = entries.iter().rev().find_map(|entry| entry.step.policy()).cloned();
    policy.ok_or_else(|| Error::Unreachable("the node's trail of the tokoin has no policy".into()))
}

/// Reads the file back first, so that it never passes for the same policy when it is not.
fn print_file(session: &Session, policy: &Policy, groups: &Groups) -> Result<Exit> {
    let file = reader::write(policy, &|id| groups.get(&id).cloned().expect("each was looked up"));
    let id_of =
        |name: &Name| groups.iter().find(|(_, known)| *known == name).map_or(0, |(id, _)| *id);
    if !reader::read(&file, None).is_ok_and(|draft| draft.resolve(id_of) == *policy) {
        session.out.note(
            "note: this file does not mint the very same bytes, so check it before you use it. \
             The policy was not made from a file, or its zone's rules have changed since.",
        );
    }
    session.out.done(serde_json::from_str(&file).map_err(Error::bad_input)?, file)
}

fn named(id: &TokoinId) -> Value {
    json!({ "tokoin": id.to_string() })
}

fn minted(id: &TokoinId, draft: &Draft) -> Value {
    merged(named(id), json!({ "warnings": warnings_json(draft) }))
}

fn state(status: &Status) -> String {
    match status {
        Status::Live(urpo) => match urpo.state {
            State::Held => "held".into(),
            State::Presented => "presented".into(),
            State::InUse { .. } => "in-use".into(),
        },
        Status::Ended(ended) => ended.ending.to_string(),
    }
}

fn is_revoked(status: &Status) -> bool {
    match status {
        Status::Live(urpo) => urpo.state == State::InUse { revoked: true },
        Status::Ended(ended) => ended.ending == Ending::Revoked,
    }
}

fn state_text(status: &Status) -> String {
    match status {
        Status::Live(_) if is_revoked(status) => format!("{}, revoked", state(status)),
        _ => state(status),
    }
}

async fn status_json(
    client: &Client,
    words: &mut Words,
    id: &TokoinId,
    status: &Status,
) -> Result<Value> {
    let json = json!({
        "tokoin": id.to_string(), "owner": id.owner, "holder": status.holder(),
        "state": state(status), "revoked": is_revoked(status),
    });
    let Status::Live(urpo) = status else { return Ok(json) };
    learn_groups(words, client, &urpo.policy).await?;
    let live = json!({
        "uses_left": urpo.uses_left(), "device": hex(urpo.device), "urpo": hex(urpo.hash()),
        "policy": words.policy_json(&urpo.policy),
    });
    Ok(merged(json, live))
}
