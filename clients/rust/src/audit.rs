//! `audit`: a timeline, on the node's word or proved.

mod bundle;
mod disclosure;
mod evidence;
mod facts;
mod report;
mod scope;
mod spool;
mod timeline;
mod verifying;
mod watch;

use std::path::PathBuf;

use clap::{builder::RangedU64ValueParser, ArgGroup, Args};
use serde_json::Value;
use tokoin::{
    audit::{parts::PART_BYTES, Narrator, Told},
    sealing::Unsealer,
    Client, Error, Result,
};
use tokoin_client_core::listing::{check_known, served};
use tokoin_protocol::{
    bundle::Anchor,
    listing::{Scope, Selection},
    rpc::{AUDIT_PAGE, AUDIT_RECORDS},
    storage,
    tokoin::TokoinId,
    Hash,
};
use tokoin_words::review::notice;

use self::{
    bundle::{Destination, Given},
    report::Report,
    scope::ScopeArgs,
    timeline::Timeline,
    verifying::Verification,
};
pub use self::{disclosure::Disclose, scope::resource, watch::Watch};
use crate::{input, output::Exit, sealing::unseal_entries, session::Session};

const EXAMPLES: &str = "Example:
  tokoin audit customer/1 --verify --checkpoint checkpoint.txt
  tokoin audit customer/1 --verify --evidence visit.bundle
  tokoin audit --resource customer/front-door --csv > front-door.csv
  tokoin audit --held shop
  tokoin audit customer/1 --export dispute.json
  tokoin audit customer/1 --bundle dispute.json --checkpoint checkpoint.txt
  tokoin audit --verify --disclosure disclosure.json";

/// Print all that has happened to a tokoin, an account or a resource
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("proving").args(["verify", "export", "bundle", "disclosure"]).multiple(true))]
pub struct Audit {
    #[command(flatten)]
    scope: ScopeArgs,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Prove each trail whole, against the running hash in a certified block
    #[arg(long)]
    verify: bool,
    /// Trust this ticket's validators and their successors, not those that the node names
    #[arg(long, value_name = "FILE", requires = "proving")]
    checkpoint: Option<PathBuf>,
    /// Trust only this hash of the chain's first block
    #[arg(long, value_name = "HASH", requires = "proving", conflicts_with = "checkpoint")]
    #[arg(value_parser = parse_hash)]
    genesis: Option<Hash>,
    /// Verify, and write the entries with their proofs to this new file, a bundle
    #[arg(long, value_name = "FILE", conflicts_with = "bundle")]
    export: Option<PathBuf>,
    /// Verify this bundle with no network; needs --checkpoint or --genesis
    #[arg(long, value_name = "FILE")]
    bundle: Option<PathBuf>,
    /// Verify this file from `tokoin disclose` with no network, and the door's decisions on its terms
    #[arg(long, value_name = "FILE", conflicts_with_all = ["bundle", "export"])]
    disclosure: Option<PathBuf>,
    /// Also check this evidence, from `taco export`, against the verdict in the trail
    #[arg(long, value_name = "FILE", requires = "proving")]
    evidence: Option<PathBuf>,
    /// Work in parts of this size, and export in parts if the proof is any larger
    #[arg(long, value_name = "BYTES", requires = "proving")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=PART_BYTES as u64))]
    part_size: Option<usize>,
}

impl Audit {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let evidence = self.evidence.as_deref().map(evidence::read).transpose()?;
        let visit = evidence.as_ref().map(|bundle| bundle.evidence.visit.clone());
        let its_tokoin = visit.as_ref().filter(|_| self.bundle.is_none());
        let its_tokoin = its_tokoin.map(|visit| Scope::Tokoin(visit.tokoin.clone()).into());
        let scope = self.scope.read(session)?.or(its_tokoin);
        let timeline = Timeline::new(session, scope.as_ref(), self.csv)?;
        let anchor = match &self.checkpoint {
            Some(path) => Some(Anchor::Checkpoint(input::ticket(path)?)),
            None => self.genesis.map(Anchor::Genesis),
        };
        let trust = match anchor {
            Some(Anchor::Checkpoint(_)) => "checkpoint",
            Some(Anchor::Genesis(_)) => "genesis",
            None if self.disclosure.is_some() => "file",
            None => "node",
        };

        let mut report = Report::new(session.out, self.part_size.unwrap_or(PART_BYTES), visit);
        let (mut destination, mut node, mut disclosed) = (None, None, None);
        let mut unsealer = Unsealer::default();
        let summary = match (&self.disclosure, &self.bundle, &scope) {
            (Some(path), _, wanted) => {
                let verified =
                    disclosure::verify(path, wanted.as_ref(), anchor.as_ref(), &mut report)?;
                (unsealer, disclosed) = (verified.unsealer, Some(verified.findings));
                verified.summary
            }
            (_, Some(path), wanted) => {
                Given { path, wanted: wanted.as_ref(), anchor: anchor.as_ref() }
                    .verify(&mut report)?
            }
            (.., Some(selection)) if self.verify || self.export.is_some() => {
                destination = self.export.as_deref().map(Destination::new).transpose()?;
                let client = &*node.insert(session.client().await?);
                let anchor = &match anchor {
                    Some(anchor) => anchor,
                    None => Anchor::Checkpoint(client.checkpoint().await?),
                };
                // On another chain, that is the cause to name.
                if anchor.genesis() == client.genesis() {
                    check_known(client, selection).await?;
                }
                let verification =
                    Verification { client, selection, anchor, part_bytes: self.part_size };
                verification.run(&mut report, destination.as_mut()).await?
            }
            (.., Some(scope)) => return print_unverified(session, scope, timeline).await,
            (.., None) => {
                let cause = "name a tokoin, --account, --held, --resource or --bundle";
                return Err(Error::bad_input(cause));
            }
        };
        let evidence = evidence.map(|it| evidence::verify(&it, report.verdict.as_ref(), &summary));
        let evidence = evidence.transpose()?;
        if let Some(destination) = destination {
            destination.keep()?;
            if !summary.has_genesis_proof {
                session.out.note("this node cannot prove the first validators, so the bundle can be verified only from a checkpoint");
            }
        }
        let unseal = async |page: &mut [Told]| match &node {
            Some(client) => unseal_entries(session, client, &mut unsealer, page).await,
            None => {
                page.iter_mut().for_each(|told| unsealer.apply(told));
                Ok(())
            }
        };
        report
            .print(timeline, (&summary, trust), unseal, disclosed.into_iter().chain(evidence))
            .await
    }
}

async fn print_unverified(
    session: &Session,
    scope: &Selection,
    mut timeline: Timeline,
) -> Result<Exit> {
    let client = session.client().await?;
    check_known(&client, scope).await?;
    let (mut pages, mut narrator) = (client.listing_of(scope), Narrator::default());
    let mut unsealer = Unsealer::default();
    while let Some(page) = pages.next().await? {
        let mut page = narrator.tell(&client, page).await?;
        unseal_entries(session, &client, &mut unsealer, &mut page).await?;
        for told in page {
            timeline.print_served(&client, &told).await?;
        }
    }
    if let Selection::Scope(Scope::Tokoin(id)) = scope {
        note_notices(session, &client, id).await?;
    }
    timeline.end()
}

async fn note_notices(session: &Session, client: &Client, id: &TokoinId) -> Result<()> {
    let count = client.read(&storage::trail_records(id)).await?.unwrap_or_default().entries;
    for start in (0..count).step_by(AUDIT_PAGE as usize) {
        let page = start..count.min(start.saturating_add(AUDIT_PAGE));
        let records = served(client, AUDIT_RECORDS, id, page).await?;
        for remark in records.iter().filter_map(|record| notice(id, record)) {
            session.out.note(remark.get("text").and_then(Value::as_str).unwrap_or_default());
        }
    }
    Ok(())
}

fn parse_hash(text: &str) -> Result<Hash, &'static str> {
    text.trim().parse().map_err(|_| "a genesis hash is 0x and 64 hexadecimal digits")
}
