//! `group`: sets of accounts that a policy's `who` can name.

mod roster;

use std::path::PathBuf;

use clap::Subcommand;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{json, Value};
use tokoin::Result;
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{group::MAX_ADDED_AT_ONCE, AccountId};
use tokoin_words::json::merged;

use self::roster::Roster;
use crate::{
    output::{table, Exit},
    session::Session,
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
    /// Add members to a group that you manage, by name or from a roster
    #[command(after_help = "Example:
  tokoin --key carrier group add couriers courier //Dave
  tokoin --key carrier group add couriers --roster staff.csv")]
    Add {
        /// The group
        name: Name,
        /// Up to 32 addresses or stored keys' names
        #[arg(required_unless_present = "roster", num_args = 1..=MAX_ADDED_AT_ONCE as usize)]
        #[arg(conflicts_with_all = ["roster", "column"])]
        accounts: Vec<String>,
        /// A CSV file with an address in each row, or - for standard input
        #[arg(long, value_name = "FILE")]
        roster: Option<PathBuf>,
        #[command(flatten)]
        column: Column,
    },
    /// Check a roster and list its accounts, with no chain
    #[command(after_help = "Example:\n  tokoin group check staff.csv --column address")]
    Check {
        /// A CSV file with an address in each row, or - for standard input
        #[arg(value_name = "FILE")]
        roster: PathBuf,
        #[command(flatten)]
        column: Column,
    },
    /// Remove a member, from every tokoin that names the group at once
    #[command(after_help = "Example:\n  tokoin --key carrier group remove couriers courier")]
    Remove {
        /// The group
        name: Name,
        /// An address or a stored key's name
        account: String,
    },
    /// Make another participant the manager of a group that you manage
    #[command(after_help = "Example:\n  tokoin --key carrier group hand-over couriers dispatcher")]
    HandOver {
        /// The group
        name: Name,
        /// The new manager: an address or a stored key's name
        to: String,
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

#[derive(clap::Args)]
pub struct Column {
    /// The roster's column of addresses, by heading or by number from 1 [default: the only one]
    #[arg(long)]
    column: Option<String>,
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Create { name } => create(session, &name).await,
            Command::Add { name, accounts, roster: None, .. } => {
                add(session, &name, &accounts).await
            }
            Command::Add { name, roster: Some(path), column, .. } => {
                add_roster(session, &name, &Roster::read(&path, column.column.as_deref())?).await
            }
            Command::Check { roster, column } => {
                check(session, &Roster::read(&roster, column.column.as_deref())?)
            }
            Command::HandOver { name, to } => hand_over(session, &name, &to).await,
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
    let words = session.words();
    let added = Vec::from_iter(members.iter().map(|member| words.account(member))).join(", ");
    let added = if members.is_empty() { "nobody new".into() } else { added };
    let json = merged(named(name, id), json!({ "added": members }));
    session.out.finalized(&receipt, json, format!("added {added} to {name}"))
}

/// Each batch is final before the next is sent, so an interruption loses nothing.
async fn add_roster(session: &Session, name: &Name, roster: &Roster) -> Result<Exit> {
    let (manager, client) = (session.signer()?, session.client().await?);
    let id = client.group_named(name).await?;
    let missing = client.newcomers(id, &roster.accounts).await?;
    let bar = progress_bar(missing.len());

    // Even an empty batch is sent, so that the chain says whether the signer is the manager.
    let mut batches = missing.chunks(MAX_ADDED_AT_ONCE as usize);
    let first = batches.next().unwrap_or_default();
    let add = async |batch| {
        session.within_quota(async || client.add_members(&manager, id, batch).await).await
    };
    let (mut added, mut receipt) = add(first).await?;
    for batch in batches {
        bar.set_position(added.len() as u64);
        let (more, last) = add(batch).await.inspect_err(|_| {
            bar.finish_and_clear();
            let (done, all) = (added.len(), missing.len());
            session.out.note(format!("{done} of {all} are added; run this again to add the rest"));
        })?;
        added.extend(more);
        receipt = last;
    }
    bar.finish_and_clear();

    let already = roster.accounts.len() - added.len();
    let text = format!("added {} to {name}; {already} in it already; {roster}", added.len());
    let json = json!({ "added": added, "already": already });
    session.out.finalized(&receipt, merged(merged(named(name, id), roster.json()), json), text)
}

/// Draws on standard error, and only if that is a terminal.
fn progress_bar(accounts: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("adding {pos} of {len} {wide_bar} {eta} left");
    ProgressBar::new(accounts as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

fn check(session: &Session, roster: &Roster) -> Result<Exit> {
    session.out.note(roster);
    let text = Vec::from_iter(roster.accounts.iter().map(AccountId::to_string)).join("\n");
    session.out.done(merged(roster.json(), json!({ "accounts": roster.accounts })), text)
}

async fn hand_over(session: &Session, name: &Name, to: &str) -> Result<Exit> {
    let to = session.account(to)?;
    let (manager, client) = (session.signer()?, session.client().await?);
    let id = client.group_named(name).await?;
    let receipt = client.hand_over_group(&manager, id, &to).await?;
    let text = format!("handed {name} over to {}", session.words().account(&to));
    session.out.finalized(&receipt, merged(named(name, id), json!({ "manager": to })), text)
}

async fn remove(session: &Session, name: &Name, account: &str) -> Result<Exit> {
    let member = session.account(account)?;
    let (manager, client) = (session.signer()?, session.client().await?);
    let id = client.group_named(name).await?;
    let receipt = client.remove_member(&manager, id, &member).await?;
    let text = format!("removed {} from {name}", session.words().account(&member));
    let is_barred = receipt.events.iter().any(|event| event.is("Tokoin", "MemberBarred"));
    if is_barred {
        session.out.note(
            "the account is barred, and still takes a place in the group; unless it was added over \
             255 times, removing it again while the group is quiet frees that",
        );
    }
    let json = json!({ "removed": member, "barred": is_barred });
    session.out.finalized(&receipt, merged(named(name, id), json), text)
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
    let barred = client.barred_count(id).await?;
    let removals = group.removals.saturating_add(barred);
    let json = json!({
        "manager": group.manager, "additions": additions, "removals": removals, "barred": barred,
        "member": member,
    });
    let mut rows = vec![
        ("group", format!("{name} (number {id})")),
        ("manager", session.words().account(&group.manager)),
        ("additions", additions.to_string()),
        ("removals", removals.to_string()),
    ];
    rows.extend((barred > 0).then(|| ("barred", format!("{barred} of those removed"))));
    rows.extend(member.map(|is| ("member", if is { "yes" } else { "no" }.into())));
    session.out.print(merged(named(name, id), json), table(rows))?;
    Ok(Exit::done_if(member != Some(false)))
}

fn named(name: &Name, id: GroupId) -> Value {
    json!({ "group": name.to_string(), "id": id })
}
