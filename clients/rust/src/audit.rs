//! `audit`: a timeline, on the node's word or proved.

mod evidence;
mod export;
mod facts;
mod scope;
mod timeline;
mod watch;

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::{json, Value};
use tokoin::{Error, Result};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    bundle::{Anchor, Verified},
    listing::Scope,
    review::Review,
    Hash,
};
use tokoin_words::{
    json::{hex, merged},
    review::{is_legal, notice, remarks},
};

pub use self::watch::Watch;
use self::{scope::ScopeArgs, timeline::Timeline};
use crate::{input, output::Exit, session::Session};

const EXAMPLES: &str = "Example:
  tokoin audit customer/1 --verify --checkpoint checkpoint.txt
  tokoin audit customer/1 --verify --evidence visit.bundle
  tokoin audit --resource customer/front-door --csv > front-door.csv
  tokoin audit customer/1 --export dispute.json
  tokoin audit customer/1 --bundle dispute.json --checkpoint checkpoint.txt";

/// Print all that has happened to a tokoin, an account or a resource
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("proving").args(["verify", "export", "bundle"]).multiple(true))]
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
    /// Also check this evidence, from `taco export`, against the verdict in the trail
    #[arg(long, value_name = "FILE", requires = "proving")]
    evidence: Option<PathBuf>,
}

impl Audit {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let evidence = self.evidence.as_deref().map(evidence::read).transpose()?;
        let its_tokoin = evidence.as_ref().filter(|_| self.bundle.is_none());
        let its_tokoin = its_tokoin.map(|it| Scope::Tokoin(it.evidence.visit.tokoin.clone()));
        let scope = self.scope.read(session)?.or(its_tokoin);
        let mut timeline = Timeline::new(session, scope.as_ref(), self.csv)?;
        let anchor = match &self.checkpoint {
            Some(path) => Some(Anchor::Checkpoint(input::ticket(path)?)),
            None => self.genesis.map(Anchor::Genesis),
        };
        let trust = match anchor {
            Some(Anchor::Checkpoint(_)) => "checkpoint",
            Some(Anchor::Genesis(_)) => "genesis",
            None => "node",
        };

        let review = match (&self.bundle, scope) {
            (Some(path), scope) => export::verify(path, scope.as_ref(), anchor.as_ref())?,
            (None, Some(scope)) if self.verify || self.export.is_some() => {
                self.verify_at_node(session, &scope, anchor).await?
            }
            (None, Some(scope)) => return print_unverified(session, &scope, timeline).await,
            (None, None) => {
                return Err(Error::bad_input("name a tokoin, --account, --resource or --bundle"));
            }
        };
        let (verified, legal, remarks) = (&review.verified, is_legal(&review), remarks(&review));
        timeline.print_verified(verified)?;
        note(session, &remarks);
        let (json, mut text) = summary(verified, trust);
        let mut json = merged(json, json!({ "legal": legal, "remarks": remarks }));
        if legal {
            text.insert_str(0, "replayed: each step is legal\n");
        }
        if let Some(evidence) = &evidence {
            let (keys, words) = evidence::verify(evidence, verified)?;
            (json, text) = (merged(json, keys), format!("{text}\n{words}"));
        }
        timeline.conclude(json, text)
    }

    async fn verify_at_node(
        &self,
        session: &Session,
        scope: &Scope,
        anchor: Option<Anchor>,
    ) -> Result<Review> {
        let destination = self.export.as_deref().map(export::Destination::new).transpose()?;
        let client = session.client().await?;
        let anchor = match anchor {
            Some(anchor) => anchor,
            None => Anchor::Checkpoint(client.checkpoint().await?),
        };
        let (review, proof) = client.reviewed_audit(scope, &anchor).await?;
        if let Some(destination) = destination {
            destination.write(&review.verified, &proof)?;
            if proof.bundle.genesis_proof.is_none() {
                session.out.note("this node cannot prove the first validators, so the bundle can be verified only from a checkpoint");
            }
        }
        Ok(review)
    }
}

async fn print_unverified(
    session: &Session,
    scope: &Scope,
    mut timeline: Timeline<'_>,
) -> Result<Exit> {
    let client = session.client().await?;
    scope::refuse_unknown_tokoin(&client, scope).await?;
    let mut pages = client.listing(scope);
    while let Some(records) = pages.next().await? {
        timeline.print_served(&client, &records).await?;
    }
    if let Scope::Tokoin(id) = scope {
        let records = client.trail_records(id).await?;
        note(session, &Vec::from_iter(records.iter().filter_map(|record| notice(id, record))));
    }
    timeline.end()
}

fn note(session: &Session, remarks: &[Value]) {
    for text in remarks.iter().filter_map(|remark| remark.get("text")?.as_str()) {
        session.out.note(text);
    }
}

/// What was proved, and on whose word.
fn summary(verified: &Verified, trust: &str) -> (Value, String) {
    let Verified { genesis, scope, records, trails, block, handovers, .. } = verified;
    let time = format_time(verified.time);
    let json = json!({
        "verified": true, "entries": records.len(), "block": block, "time": time, "trust": trust,
        "genesis": hex(genesis), "handovers": handovers,
    });
    let successors = if *handovers > 0 { "the successors of " } else { "" };
    let certified = format!(
        "as of block {block} ({time}), \
         certified by {successors}the validators that the {trust} names"
    );
    match (scope, trails.values().next()) {
        (Scope::Tokoin(id), Some(trail)) => (
            merged(
                json,
                json!({ "tokoin": id.to_string(), "hash": hex(trail.hash), "complete": true }),
            ),
            format!("verified: the trail is whole {certified}"),
        ),
        _ => (
            merged(
                json,
                json!({ "scope": scope.to_string(), "tokoins": trails.len(), "complete": false }),
            ),
            format!(
                "verified: each tokoin above has all its entries for {scope} {certified}\n\
                 not proved: that no tokoin was left out"
            ),
        ),
    }
}

fn parse_hash(text: &str) -> Result<Hash, &'static str> {
    text.trim().parse().map_err(|_| "a genesis hash is 0x and 64 hexadecimal digits")
}
