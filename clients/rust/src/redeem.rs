//! `redeem`: present a tokoin, print the visit as it happens, and end with its outcome.

use clap::Args;
use serde_json::json;
use tokoin::{Client, Error, Outcome, Receipt, Recorded, Result};
use tokoin_client_core::{preview::opening_after_refusal, redemption::parse_door_code};
use tokoin_policy::{reader::format_time, Millis};
use tokoin_protocol::{
    message::Verdict,
    storage,
    tokoin::{DoorCode, Refusal, TokoinId},
};
use tokoin_words::{json::merged, moment, Words};

use crate::{
    names::describe_served,
    output::{millis, Exit},
    session::Session,
};

/// Present a tokoin that you hold to its device, and follow the visit to its verdict
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key courier redeem customer/1")]
pub struct Redeem {
    /// The tokoin, as OWNER/NUMBER
    id: String,
    /// Return as soon as the chain has presented the tokoin
    #[arg(long)]
    no_wait: bool,
    /// The code that the door shows, if the policy asks for presence
    #[arg(long, value_name = "DIGITS", value_parser = parse_door_code)]
    code: Option<DoorCode>,
}

/// The last line.
struct Conclusion {
    outcome: String,
    verdict: Option<Verdict>,
    reason: String,
    /// When a policy that is closed now opens, and that in words.
    opening: Option<(Millis, String)>,
    exit: Exit,
}

/// Prints the entries of one redemption.
struct EntryPrinter<'a> {
    session: &'a Session,
    client: &'a Client,
    receipt: &'a Receipt,
    words: Words,
}

impl Redeem {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, holder) = (session.tokoin(&self.id)?, session.signer()?);
        let client = &session.client().await?;
        let redemption = match client.redeem(&holder, &id, self.code).await {
            Err(Error::Refused { reason, .. }) => {
                return Conclusion::new("refused", reason, Exit::Refused).print(session, &id, None);
            }
            other => other?,
        };
        let receipt = &redemption.receipt;
        let mut printer = EntryPrinter { session, client, receipt, words: session.words() };
        printer.print(&redemption.recorded).await?;

        let conclusion = match redemption.visit() {
            None => Conclusion {
                opening: next_opening(client, &redemption.recorded).await,
                ..client.outcome(&redemption).await?.into()
            },
            Some(_) if self.no_wait => {
                Conclusion::new("presented", "the device has yet to answer", Exit::Done)
            }
            Some(visit) => {
                let mut visit = client.follow_visit(&visit).await?;
                loop {
                    let (recorded, outcome) = visit.next().await?;
                    printer.print(&recorded).await?;
                    if let Some(outcome) = outcome {
                        break outcome.into();
                    }
                }
            }
        };
        conclusion.print(session, &id, Some(receipt))
    }
}

impl EntryPrinter<'_> {
    async fn print(&mut self, recorded: &Recorded) -> Result<()> {
        let elapsed = millis(self.receipt.submitted.elapsed());
        let (json, line) = describe_served(&mut self.words, self.client, recorded).await?;
        let json = merged(json, json!({ "elapsed_ms": elapsed }));
        self.session.out.print(json, format!("{line} (+{elapsed} ms)"))
    }
}

impl Conclusion {
    fn new(outcome: impl ToString, reason: impl ToString, exit: Exit) -> Self {
        Conclusion {
            outcome: outcome.to_string(),
            verdict: None,
            reason: reason.to_string(),
            opening: None,
            exit,
        }
    }

    fn print(self, session: &Session, id: &TokoinId, receipt: Option<&Receipt>) -> Result<Exit> {
        let Conclusion { outcome, verdict, reason, opening, exit } = self;
        let json = json!({
            "tokoin": id.to_string(),
            "outcome": outcome,
            "severity": verdict.and_then(Verdict::severity_name),
            "reason": reason,
            "next_opening": opening.as_ref().map(|(time, _)| format_time(*time)),
            "block": receipt.map(|receipt| receipt.block),
            "final_ms": receipt.map(|receipt| millis(receipt.final_after)),
            "elapsed_ms": receipt.map(|receipt| millis(receipt.submitted.elapsed())),
        });
        let next = opening.map(|(_, time)| format!("\nnext opening: {time}")).unwrap_or_default();
        session
            .out
            .print(json, format!("{}: {reason}{next}", verdict.map_or(outcome, Verdict::graded)))?;
        Ok(exit)
    }
}

impl From<Outcome> for Conclusion {
    fn from(outcome: Outcome) -> Self {
        let (verdict, exit) = match outcome {
            Outcome::Refused(Refusal::NotClaimed) | Outcome::Unattested => {
                (None, Exit::Unreachable)
            }
            Outcome::Refused(_) | Outcome::Withdrawn => (None, Exit::Refused),
            Outcome::Verdict(verdict) => {
                (Some(verdict), Exit::done_if(verdict == Verdict::Success))
            }
        };
        Conclusion { verdict, ..Conclusion::new(outcome.name(), outcome.reason(), exit) }
    }
}

/// Only a courtesy, so a node that does not answer is no failure.
async fn next_opening(client: &Client, refused: &Recorded) -> Option<(Millis, String)> {
    let policy = client.read(&storage::urpo(&refused.tokoin)).await.ok()??.policy;
    let time = opening_after_refusal(&policy, refused.entry.time)?;
    Some((time, moment(time, &policy)))
}
