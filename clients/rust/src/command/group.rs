//! `group`: sets of accounts that a policy's `who` can name.

use clap::Subcommand;
use serde_json::{json, Value};
use tokoin::Result;
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::group::MAX_ADDED_AT_ONCE;

use super::{
    output::{merged, Exit},
    session::Session,
    words::{table, Words},
};

/// Manage the groups that policies name
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin --key carrier group add couriers courier")]
pub enum Command {
    /// Make a group, which you then manage
    #[command(after_help = "Example:\n  tokoin --key carrier group create couriers")]
    Create {
        /// The name, unique on the chain
        name: Name,
    },
    /// Add members to a group that you manage
    #[command(after_help = "Example:\n  tokoin --key carrier group add couriers courier //Dave")]
    Add {
        /// The group
        name: Name,
        /// Up to 32 addresses or stored keys' names
        #[arg(required = true, num_args = 1..=MAX_ADDED_AT_ONCE as usize)]
        accounts: Vec<String>,
    },
    /// Remove a member, from every tokoin that names the group at once
    #[command(after_help = "Example:\n  tokoin --key carrier group remove couriers courier")]
    Remove {
        /// The group
        name: Name,
        /// An address or a stored key's name
        account: String,
    },
    /// Show a group, and whether an account is in it
    #[command(after_help = "Example:\n  tokoin group show couriers courier")]
    Show {
        /// The group
        name: Name,
        /// Check this account, and exit 1 if it is not a member
        account: Option<String>,
    },
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Create { name } => create(session, &name).await,
            Command::Add { name, accounts } => add(session, &name, &accounts).await,
            Command::Remove { name, account } => remove(session, &name, &account).await,
            Command::Show { name, account } => show(session, &name, account.as_deref()).await,
        }
    }
}

async fn create(session: &Session, name: &Name) -> Result<Exit> {
    let manager = session.signer()?;
    let (id, receipt) = session.client().await?.create_group(&manager, name).await?;
    session.out.finalized(&receipt, named(name, id), format!("created the group {name}"))
}

async fn add(session: &Session, name: &Name, accounts: &[String]) -> Result<Exit> {
    let members = accounts.iter().map(|text| session.account(text)).collect::<Result<Vec<_>>>()?;
    let (manager, client) = (session.signer()?, session.client().await?);
    let id = client.group_named(name).await?;
    let (members, receipt) = client.add_members(&manager, id, &members).await?;
    let words = Words::new(session);
    let added = Vec::from_iter(members.iter().map(|member| words.account(member))).join(", ");
    let added = if members.is_empty() { "nobody new".into() } else { added };
    let json = merged(named(name, id), json!({ "added": members }));
    session.out.finalized(&receipt, json, format!("added {added} to {name}"))
}

async fn remove(session: &Session, name: &Name, account: &str) -> Result<Exit> {
    let member = session.account(account)?;
    let (manager, client) = (session.signer()?, session.client().await?);
    let id = client.group_named(name).await?;
    let receipt = client.remove_member(&manager, id, &member).await?;
    let text = format!("removed {} from {name}", Words::new(session).account(&member));
    session.out.finalized(&receipt, merged(named(name, id), json!({ "removed": member })), text)
}

async fn show(session: &Session, name: &Name, account: Option<&str>) -> Result<Exit> {
    let account = account.map(|text| session.account(text)).transpose()?;
    let client = session.client().await?;
    let id = client.group_named(name).await?;
    let group = client.group(id).await?;
    let member = match &account {
        Some(account) => Some(client.witness(id, account).await?.is_some()),
        None => None,
    };

    let additions = group.changes.saturating_sub(group.removals);
    let json = json!({
        "manager": group.manager, "additions": additions, "removals": group.removals,
        "member": member,
    });
    let mut rows = vec![
        ("group", format!("{name} (number {id})")),
        ("manager", Words::new(session).account(&group.manager)),
        ("additions", additions.to_string()),
        ("removals", group.removals.to_string()),
    ];
    rows.extend(member.map(|is| ("member", if is { "yes" } else { "no" }.into())));
    session.out.print(merged(named(name, id), json), table(rows))?;
    Ok(Exit::done_if(member != Some(false)))
}

fn named(name: &Name, id: GroupId) -> Value {
    json!({ "group": name.to_string(), "id": id })
}
