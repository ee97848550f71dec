//! `list`: an account's tokoins, or those that a search finds among them.

use std::collections::BTreeSet;

use clap::Args;
use futures::{stream, StreamExt, TryStreamExt};
use tokoin::{Error, Result};
use tokoin_client_core::{
    listing::check_known,
    search::{Candidate, Filter},
};
use tokoin_protocol::listing::Scope;
use tokoin_words::what;

use crate::{
    output::Exit,
    session::Session,
    times::PeriodArgs,
    view::{View, Viewer},
};

/// How many tokoins it asks for at a time.
const LOOKUPS_AT_ONCE: usize = 250;

/// List the live tokoins that an account holds or owns
#[derive(Args)]
#[command(after_help = "\
Example:
  tokoin --key customer list --all
  tokoin --key customer list --door front-door --from 2027-03-01 --until 2027-03-07")]
pub struct List {
    /// The account [default: that of --key]
    account: Option<String>,
    /// Also list the ended tokoins that it owns
    #[arg(long)]
    all: bool,
    /// Only those with all these words in their label, holder, named person or door
    #[arg(long, value_name = "WORDS")]
    search: Option<String>,
    /// Only those with all these words in their label
    #[arg(long, value_name = "WORDS")]
    label: Option<String>,
    /// Only those that this account holds, or held last
    #[arg(long, value_name = "ACCOUNT")]
    holder: Option<String>,
    /// Only those for this resource
    #[arg(long, value_name = "RESOURCE", visible_alias = "resource")]
    door: Option<String>,
    #[command(flatten, next_help_heading = "Only those that can open at some time in a period")]
    period: PeriodArgs,
}

impl List {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let account = session.account_or_own(self.account.as_deref())?;
        let holder = self.holder.map(|holder| session.account(&holder)).transpose()?;
        let (from, until) = self.period.read()?;
        let filter =
            Filter { search: self.search, label: self.label, holder, door: self.door, from, until };
        let client = &session.client().await?;
        let held = client.holdings(&account).await?;
        let of_others = held.into_iter().filter(|id| id.owner != account);
        let ids = Vec::from_iter(client.minted(&account).await?.chain(of_others));
        let mut tokoins = stream::iter(ids.chunks(LOOKUPS_AT_ONCE))
            .then(|ids| async move {
                let found = ids.iter().cloned().zip(client.statuses(ids).await?);
                Ok::<_, Error>(stream::iter(found.map(Ok::<_, Error>)))
            })
            .try_flatten()
            .boxed_local();

        let (mut viewer, mut is_empty) = (Viewer::new(session, client), true);
        let (mut doors, mut has_unknown_times) = (BTreeSet::new(), false);
        while let Some((id, status)) = tokoins.try_next().await? {
            let view = viewer.view(id, status).await?;
            let is_listed = view.urpo().is_some() || self.all && view.id.owner == account;
            if is_listed && is_found(&viewer, &view, &filter, &mut doors).await? {
                session.out.print(viewer.json(&view).await?, line(&viewer, &view))?;
                is_empty = false;
                let is_sealed = view.urpo().is_some_and(|it| it.policy.seal().is_some());
                has_unknown_times |= is_sealed && view.opened.is_none();
            }
        }
        if let Some(name) = filter.door.as_ref().filter(|name| !doors.contains(*name)) {
            // No tokoin is for it, so it must be one of the account's own doors.
            let name = name.parse().map_err(|bad| Error::bad_input(format!("--door: {bad}")))?;
            check_known(client, &Scope::Resource { owner: account, name }.into()).await?;
        }
        if has_unknown_times && (filter.from.is_some() || filter.until.is_some()) {
            session.out.note("note: some have sealed times, and may not open in this period");
        }
        if is_empty {
            session.out.note(if filter.is_empty() { "no tokoins" } else { "no tokoin matches" });
        }
        Ok(Exit::Done)
    }
}

/// Adds its door to `doors`.
async fn is_found(
    viewer: &Viewer<'_>,
    view: &View,
    filter: &Filter,
    doors: &mut BTreeSet<String>,
) -> Result<bool> {
    if filter.is_empty() {
        return Ok(true);
    }
    let (policy, holder) = (&viewer.policy(view).await?.0, view.status.holder());
    let (label, door) = (view.label.as_deref(), &policy.what.resource.to_string());
    doors.insert(door.clone());
    let others = &Vec::from_iter(policy.accounts().chain([&view.id.owner]).cloned());
    // Leave the owner's name out. It is mostly the user's own, and would find everything.
    let names = policy.accounts().chain([holder]).filter_map(|it| viewer.words.accounts.get(it));
    let names = &Vec::from_iter(names.map(String::as_str)).join(" ");
    let candidate = Candidate { label, holder, others, names, door };
    Ok(filter.matches_names(&candidate) && filter.matches_times(policy))
}

fn line(viewer: &Viewer, view: &View) -> String {
    let details = view.urpo().map(|urpo| {
        format!("  {}, with {}", what(&urpo.policy), viewer.words.account(&urpo.holder))
    });
    let label = view.label.as_ref().map(|label| format!("  \"{label}\""));
    format!(
        "{}  {}{}",
        view.id,
        view.state_text(),
        String::from_iter(details.into_iter().chain(label))
    )
}
