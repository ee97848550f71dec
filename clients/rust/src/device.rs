//! `device`: the owner's side of setting up and retiring a controller.

mod consequences;
mod history;
mod sale;

use std::path::{Path, PathBuf};

use clap::Subcommand;
use serde_json::{json, Value};
use tokoin::{door::Change, Client, Error, Result};
use tokoin_policy::{reader::format_time, Name};
use tokoin_protocol::{
    device::{DeviceId, Registration, SignedRegistration},
    seal::SealingKey,
    storage,
    terms::Judging,
    ticket::Ticket,
    AccountId,
};
use tokoin_words::{
    json::{hex, merged},
    terms::{judging_rows, zone_json, zone_text},
};

use self::consequences::Listed;
use crate::{
    input,
    output::{table, Exit},
    session::Session,
};

/// Set up, inspect and retire door controllers
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin --key customer device accept request.txt")]
pub enum Command {
    /// Print the ticket from which a controller starts to trust the chain
    #[command(after_help = "Example:\n  tokoin device checkpoint > checkpoint.txt")]
    Checkpoint,
    /// As its owner, sign a controller's request to register or to change
    #[command(after_help = "Example:\n  tokoin --key customer device accept request.txt")]
    Accept {
        /// The request ticket, or - for standard input
        file: PathBuf,
        /// Only show what would be accepted, and the tokoins that it would strand or change
        #[arg(long)]
        dry_run: bool,
    },
    /// List an owner's resources, with the device of each
    #[command(after_help = "Example:\n  tokoin --key customer device list")]
    List {
        /// Their owner [default: that of --key]
        #[arg(long, value_name = "ACCOUNT")]
        owner: Option<String>,
    },
    /// Show a registered device
    #[command(after_help = "Example:\n  tokoin device show front-door --owner customer")]
    Show {
        /// A resource's name, or a device's 0x id
        resource: String,
        /// The resource's owner [default: that of --key]
        #[arg(long, value_name = "ACCOUNT")]
        owner: Option<String>,
    },
    /// List who came to a resource, one row a visit
    History(history::History),
    /// As its owner, retire a device for good and revoke all its tokoins
    #[command(after_help = "Example:\n  tokoin --key customer device retire front-door")]
    Retire {
        /// One of its resources' names, or its 0x id
        resource: String,
        /// Only show what would be retired, and the tokoins that would end
        #[arg(long)]
        dry_run: bool,
    },
    /// Retire a device and accept another in its place; its tokoins are revoked, unless you keep them
    #[command(after_help = "\
Example:
  tokoin --key customer device replace front-door request.txt --keep-tokoins")]
    Replace {
        /// One of the old device's resources' names, or its 0x id
        resource: String,
        /// The new device's request ticket, or - for standard input
        file: PathBuf,
        /// Carry the old device's live tokoins over to the new one
        #[arg(long, visible_alias = "carry")]
        keep_tokoins: bool,
        /// Only show what would be retired and accepted, and what would become of the tokoins
        #[arg(long)]
        dry_run: bool,
    },
    Offer(sale::Offer),
    TakeOver(sale::TakeOver),
}

/// The device that takes a retired one's place.
struct Successor {
    request: SignedRegistration,
    keeps_tokoins: bool,
}

enum Wanted {
    Device(DeviceId),
    GuardOf(AccountId, Name),
}

impl Wanted {
    fn new(session: &Session, resource: &str, owner: Option<&str>) -> Result<Self> {
        match resource.parse() {
            Ok(device) if resource.starts_with("0x") => Ok(Wanted::Device(device)),
            _ => {
                let name = resource.parse().map_err(Error::bad_input)?;
                Ok(Wanted::GuardOf(session.account_or_own(owner)?, name))
            }
        }
    }

    async fn find(self, client: &Client) -> Result<Registration> {
        let device = match self {
            Wanted::Device(device) => device,
            Wanted::GuardOf(owner, name) => client.device_of(&owner, &name).await?,
        };
        client.device(&device).await
    }
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Checkpoint => checkpoint(session).await,
            Command::Accept { file, dry_run } => accept(session, &file, dry_run).await,
            Command::List { owner } => list(session, owner.as_deref()).await,
            Command::Show { resource, owner } => show(session, &resource, owner.as_deref()).await,
            Command::History(command) => command.run(session).await,
            Command::Offer(command) => command.run(session).await,
            Command::TakeOver(command) => command.run(session).await,
            Command::Retire { resource, dry_run } => {
                retire(session, &resource, None, dry_run).await
            }
            Command::Replace { resource, file, keep_tokoins, dry_run } => {
                let successor =
                    Successor { request: input::ticket(&file)?, keeps_tokoins: keep_tokoins };
                retire(session, &resource, Some(successor), dry_run).await
            }
        }
    }
}

async fn checkpoint(session: &Session) -> Result<Exit> {
    let checkpoint = session.client().await?.checkpoint().await?;
    let (set, time) = (&checkpoint.validators, format_time(checkpoint.time));
    if !session.out.json {
        let mut rows = vec![
            ("genesis", hex(checkpoint.genesis)),
            ("block", format!("{} at {time}", checkpoint.number)),
        ];
        let weighted = set.validators.iter().map(|v| format!("{} weight {}", hex(v.key), v.weight));
        rows.extend(weighted.map(|text| ("validator", text)));
        session.out.note(table(rows));
    }
    let validators =
        set.validators.iter().map(|v| json!({ "key": hex(v.key), "weight": v.weight }));
    let json = json!({
        "ticket": checkpoint.to_ticket(), "genesis": hex(checkpoint.genesis),
        "block": checkpoint.number, "time": time, "set": set.id,
        "validators": Vec::from_iter(validators),
    });
    session.out.done(json, checkpoint.to_ticket())
}

async fn accept(session: &Session, file: &Path, dry_run: bool) -> Result<Exit> {
    let request: SignedRegistration = input::ticket(file)?;
    let registration = &request.registration;
    let (json, rows) = describe(session, registration);
    let owner = (!dry_run).then(|| session.signer()).transpose()?;
    // A first request has no tokoins, so its dry run needs no node.
    if dry_run && registration.revision == 0 {
        return session.out.done(json, table(rows));
    }
    let client = match session.client().await {
        Err(error) if !dry_run => return Err(error),
        client => client,
    };
    let listed = match registration.revision {
        0 => Listed { json: json!({}), text: String::new() },
        _ => {
            Listed::read(session, &client, registration.device, Change::Become(registration)).await
        }
    };
    let (json, text) = (merged(json, listed.json), table(rows) + &listed.text);
    let Some(owner) = owner else { return session.out.done(json, text) };
    let receipt = client?.register_device(&owner, &request).await?;
    session.out.finalized(&receipt, json, format!("{text}\naccepted"))
}

async fn list(session: &Session, owner: Option<&str>) -> Result<Exit> {
    let (owner, client) = (session.account_or_own(owner)?, session.client().await?);
    let devices = client.devices(&owner).await?;
    if devices.is_empty() {
        session.out.note("no devices");
    }
    for registration in &devices {
        let visit = client.read(&storage::visit(&registration.device)).await?;
        let names = Vec::from_iter(registration.resources.iter().map(|it| it.name.to_string()));
        let mut line = format!("{}  {}", names.join(", "), hex(registration.device));
        line.extend(
            visit.as_ref().map(|visit| {
                format!("  in a visit of {}", session.words().account(&visit.subject))
            }),
        );
        let visit = json!({ "visit": visit.map(|visit| visit.id.tokoin.to_string()) });
        session.out.print(merged(describe(session, registration).0, visit), line)?;
    }
    Ok(Exit::Done)
}

async fn show(session: &Session, resource: &str, owner: Option<&str>) -> Result<Exit> {
    let wanted = Wanted::new(session, resource, owner)?;
    let client = session.client().await?;
    let registration = wanted.find(&client).await?;
    let (device, (json, mut rows)) = (registration.device, describe(session, &registration));
    let visit =
        client.read(&storage::visit(&device)).await?.map(|visit| visit.id.tokoin.to_string());
    rows.push(("visit", visit.clone().unwrap_or_else(|| "none".into())));
    let description = client.description(&device).await?;
    rows.extend(description.as_ref().and_then(Judging::of).into_iter().flat_map(judging_rows));
    let can_unseal = description.as_ref().and_then(SealingKey::of).is_some();
    rows.push((
        "sealed",
        if can_unseal { "it opens sealed tokoins" } else { "it has published no sealing key" }
            .into(),
    ));
    let records = description.into_iter().flat_map(|it| it.records);
    let unknown = Vec::from_iter(
        records
            .filter(|it| it.read::<Judging>().is_none() && it.read::<SealingKey>().is_none())
            .map(|it| it.tag),
    );
    let mut json = merged(json, json!({ "visit": visit, "sealing": can_unseal }));
    if !unknown.is_empty() {
        rows.push((
            "records",
            format!("skipped kinds {unknown:?}, which only a later release reads"),
        ));
        json = merged(json, json!({ "unknown_records": unknown }));
    }
    session.out.done(json, table(rows))
}

async fn retire(
    session: &Session,
    resource: &str,
    successor: Option<Successor>,
    dry_run: bool,
) -> Result<Exit> {
    let wanted = Wanted::new(session, resource, None)?;
    let owner = (!dry_run).then(|| session.signer()).transpose()?;
    let client = session.client().await?;
    let old = wanted.find(&client).await?;
    let (retired, rows) = describe(session, &old);
    let (mut json, mut text) = (json!({ "retired": retired }), table(rows));
    if let Some(Successor { request, .. }) = &successor {
        let (accepted, rows) = describe(session, &request.registration);
        json = merged(json, accepted);
        text = format!("{text}\ngives way to\n{}", table(rows));
    }
    let heir = successor.as_ref().filter(|successor| successor.keeps_tokoins);
    let change = heir.map_or(Change::End, |heir| Change::Become(&heir.request.registration));
    let listed = Listed::read(session, &Ok(client.clone()), old.device, change).await;
    (json, text) = (merged(json, listed.json), text + &listed.text);
    let Some(owner) = owner else { return session.out.done(json, text) };
    let (receipt, done) = match &successor {
        Some(Successor { request, keeps_tokoins: true }) => (
            client.replace_device_keeping_tokoins(&owner, &old.device, request).await?,
            "replaced; its tokoins pass to the new device. For sealed ones, run `tokoin share` once it runs",
        ),
        Some(Successor { request, .. }) => (
            client.replace_device(&owner, &old.device, request).await?,
            "replaced; its tokoins are revoked",
        ),
        None => {
            (client.retire_device(&owner, &old.device).await?, "retired; its tokoins are revoked")
        }
    };
    session.out.finalized(&receipt, json, format!("{text}\n{done}"))
}

fn describe(
    session: &Session,
    registration: &Registration,
) -> (Value, Vec<(&'static str, String)>) {
    let Registration { device, owner, revision, key, resources, pattern_digest } = registration;
    let mut rows = vec![
        ("device", hex(device)),
        ("owner", session.words().account(owner)),
        ("revision", revision.to_string()),
        ("key", hex(key.0)),
        ("pattern", pattern_digest.map_or_else(|| "none".into(), hex)),
    ];
    let mut resources_json = Vec::new();
    for resource in resources {
        let actions = Vec::from_iter(resource.actions.iter().map(Name::to_string));
        rows.push(("resource", format!("{}: {}", resource.name, actions.join(", "))));
        rows.extend(resource.zones.iter().map(|zone| ("zone", zone_text(zone))));
        let zones = Vec::from_iter(resource.zones.iter().map(zone_json));
        let name = resource.name.to_string();
        resources_json.push(json!({ "name": name, "actions": actions, "zones": zones }));
    }
    let json = json!({
        "device": hex(device), "owner": owner, "revision": revision, "key": hex(key.0),
        "pattern_digest": pattern_digest.map(hex), "resources": resources_json,
    });
    (json, rows)
}
