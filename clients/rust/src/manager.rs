//! `manager`: other accounts that mint, modify and revoke for an owner's doors.

use clap::Subcommand;
use serde_json::{json, Value};
use tokoin::{Client, Error, Result};
use tokoin_policy::{reader::duration, Name};
use tokoin_protocol::{
    mandate::{Mandate, MAX_MANAGED_DOORS},
    AccountId,
};

use crate::{
    names::name, output::Exit, sealing::share_with_newcomer, session::Session, times::seconds,
    tokoins::revoke_unless_ended,
};

/// Let other accounts mint, modify and revoke for your doors
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin --key customer manager set agent --door front-door")]
pub enum Command {
    /// Give an account a mandate, in place of any earlier one. With a bound, it changes only the tokoins that it mints
    #[command(after_help = "\
Example:
  tokoin --key customer manager set shop --door front-door --zone mud-area --longest-visit 5m --visits 10")]
    Set {
        /// An address or a stored key's name
        account: String,
        /// One of your resources; give it once for each
        #[arg(long = "door", value_name = "RESOURCE", required = true, value_parser = name)]
        doors: Vec<Name>,
        /// Each tokoin must keep its subject in this camera zone
        #[arg(long, value_parser = name)]
        zone: Option<Name>,
        /// No visit may take longer, such as 5m
        #[arg(long, value_name = "TIME", value_parser = seconds)]
        longest_visit: Option<u32>,
        /// How many visits it may grant in all
        #[arg(long)]
        visits: Option<u32>,
    },
    /// End a mandate, and list the live tokoins that the manager has minted
    #[command(after_help = "Example:\n  tokoin --key customer manager withdraw shop --revoke")]
    Withdraw {
        /// The manager
        account: String,
        /// For a manager who resigns: whose doors they are [default: your own]
        #[arg(long, value_name = "ACCOUNT", conflicts_with = "revoke")]
        owner: Option<String>,
        /// Also revoke those tokoins
        #[arg(long)]
        revoke: bool,
    },
    /// List an account's managers, and the owners whom it manages for
    #[command(after_help = "Example:\n  tokoin --key customer manager list")]
    List {
        /// An address or a stored key's name [default: your own]
        account: Option<String>,
    },
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Set { account, doors, zone, longest_visit, visits } => {
                let too_many = |_| {
                    Error::bad_input(format!("a mandate has at most {MAX_MANAGED_DOORS} doors"))
                };
                let doors = doors.try_into().map_err(too_many)?;
                let mandate = Mandate { doors, zone, longest_visit_seconds: longest_visit, visits };
                let (manager, owner) = (session.account(&account)?, session.signer()?);
                let client = session.client().await?;
                check_zone(&client, &owner.account(), &mandate).await?;
                let receipt = client.set_manager(&owner, &manager, &mandate).await?;
                session.prepare_to_seal(&client);
                share_with_newcomer(session, &client, &owner, false).await;
                let (json, text) = describe(session, &owner.account(), &manager, &mandate);
                session.out.finalized(&receipt, json, text)
            }
            Command::Withdraw { account, owner, revoke } => {
                withdraw(session, &account, owner.as_deref(), revoke).await
            }
            Command::List { account } => list(session, account.as_deref()).await,
        }
    }
}

/// With a zone that none of its doors has, the manager could mint nothing.
async fn check_zone(client: &Client, owner: &AccountId, mandate: &Mandate) -> Result<()> {
    let Some(zone) = &mandate.zone else { return Ok(()) };
    let devices = client.devices(owner).await?;
    let mut doors =
        devices.iter().flat_map(|it| &it.resources).filter(|it| mandate.doors.contains(&it.name));
    let is_known = doors.any(|door| door.zones.iter().any(|it| it.name == *zone));
    is_known.then_some(()).ok_or_else(|| {
        Error::refused("UnknownZone", format!("none of these doors has a zone {zone}"))
    })
}

async fn withdraw(
    session: &Session,
    manager: &str,
    owner: Option<&str>,
    revokes: bool,
) -> Result<Exit> {
    let (manager, owner) = (session.account(manager)?, session.account_or_own(owner)?);
    let (signer, client) = (session.signer()?, session.client().await?);
    match client.withdraw_manager(&signer, &owner, &manager).await {
        // An earlier run may have stopped before it had revoked them all.
        Err(Error::Refused { name, .. }) if revokes && name == "NoMandate" => {}
        done => drop(done?),
    }
    let tokoins = client.minted_by(&owner, &manager).await?;
    for id in tokoins.iter().filter(|_| revokes) {
        revoke_unless_ended(session, &client, &signer, id).await?;
    }
    let tokoins = Vec::from_iter(tokoins.iter().map(ToString::to_string));
    let fate = if revokes { "revoked" } else { "still live" };
    let lines = String::from_iter(tokoins.iter().map(|id| format!("\n{id}  {fate}")));
    let json =
        json!({ "owner": owner, "manager": manager, "tokoins": tokoins, "revoked": revokes });
    session.out.done(json, format!("withdrew {}{lines}", session.words().account(&manager)))
}

async fn list(session: &Session, account: Option<&str>) -> Result<Exit> {
    let (account, client) = (session.account_or_own(account)?, session.client().await?);
    let (managers, owners) = tokio::try_join!(client.managers(&account), client.managed(&account))?;
    if managers.is_empty() && owners.is_empty() {
        session.out.note("no mandates");
    }
    let given = managers.iter().map(|(manager, mandate)| (&account, manager, mandate));
    for (owner, manager, mandate) in
        given.chain(owners.iter().map(|(owner, it)| (owner, &account, it)))
    {
        let (json, text) = describe(session, owner, manager, mandate);
        session.out.print(json, text)?;
    }
    Ok(Exit::Done)
}

fn describe(
    session: &Session,
    owner: &AccountId,
    manager: &AccountId,
    mandate: &Mandate,
) -> (Value, String) {
    let Mandate { doors, zone, longest_visit_seconds, visits } = mandate;
    let (doors, words) = (Vec::from_iter(doors.iter().map(Name::to_string)), session.words());
    let bounds = [
        zone.as_ref().map(|zone| format!("; in the zone {zone}")),
        longest_visit_seconds.map(|it| format!("; up to {} a visit", duration(it))),
        visits.map(|it| format!("; visits left: {it}")),
    ];
    let (names, bounds) = (doors.join(", "), String::from_iter(bounds.into_iter().flatten()));
    let json = json!({
        "owner": owner, "manager": manager, "doors": doors, "zone": zone.as_ref().map(Name::to_string),
        "longest_visit_seconds": longest_visit_seconds, "visits": visits,
    });
    (
        json,
        format!("{} manages {names} for {}{bounds}", words.account(manager), words.account(owner)),
    )
}
