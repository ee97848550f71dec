//! `redeem`: present a tokoin, print the visit as it happens, and end with its outcome.

use clap::Args;
use serde_json::{json, Value};
use tokoin::{
    sealing::Sharing, Client, Error, Outcome, Receipt, Recorded, Result, VisitFacts, VisitNews,
};
use tokoin_client_core::{
    preview::opening_after_refusal,
    redemption::{digest_of_shown, parse_door_code, terms_and_changes},
};
use tokoin_policy::{reader::format_time, Millis};
use tokoin_protocol::{
    audit::Step,
    message::Verdict,
    passage::Reach,
    seal::{SEALED_REFUSAL, SEAL_UNOPENED},
    storage,
    tokoin::{DoorCode, Refusal, TokoinId, VisitId},
    AccountId, Hash,
};
use tokoin_words::{
    json::merged,
    moment,
    terms::{terms_json, terms_line, TERMS_CHANGED},
    Words,
};

use crate::{
    names::describe_served,
    output::{millis, Exit},
    session::Session,
    view::reissued_as,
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
    /// Only on the terms with this digest, from `show` [default: those that it prints first]
    #[arg(long, value_name = "DIGEST", value_parser = parse_digest)]
    terms: Option<Hash>,
}

/// The last line.
struct Conclusion {
    outcome: String,
    verdict: Option<Verdict>,
    reason: String,
    facts: VisitFacts,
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
    /// The door's refusal under a seal, with as much of its cause as the holder can read.
    sealed_refusal: Option<Recorded>,
}

impl Redeem {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (id, holder) = (session.tokoin(&self.id)?, session.signer()?);
        let client = &session.client().await?;
        let (shown, changes) = terms_and_changes(client, &id).await?;
        for change in changes {
            session.out.note(format!("warning: since this tokoin was minted, {change}"));
        }
        if let Some(terms) = shown.as_ref().filter(|_| !session.out.json) {
            session.out.note(format!("terms: {}", terms_line(terms)));
        }
        let named = self.terms.unwrap_or(digest_of_shown(shown.as_ref()));
        let redemption = match client.redeem_on_terms(&holder, &id, self.code, named).await {
            Err(Error::Refused { reason, .. }) => {
                return Conclusion::new("refused", reason, Exit::Refused).print(session, &id, None);
            }
            other => other?,
        };
        let receipt = &redemption.receipt;
        client.read_as(&holder);
        let mut printer =
            EntryPrinter { session, client, receipt, words: session.words(), sealed_refusal: None };
        match redemption.has_other_terms() {
            true => printer.print_disagreement(&redemption.recorded, &holder.account())?,
            false => printer.print(&redemption.recorded).await?,
        }

        let outcome = match redemption.visit() {
            None => Some(client.outcome(&redemption).await?),
            Some(_) if self.no_wait => None,
            Some(visit) => Some(printer.follow(&visit).await?),
        };
        let facts = client.visit_facts(&id, redemption.recorded.index, outcome).await?;
        let mut conclusion = match outcome {
            Some(outcome) => Conclusion::of(outcome, facts),
            None => Conclusion {
                facts,
                ..Conclusion::new("presented", "the device has yet to answer", Exit::Done)
            },
        };
        if let Some(refused) = &printer.sealed_refusal {
            conclusion.opening = next_opening(client, refused).await;
        }
        // A new controller has no envelope yet, and the holder can write one.
        if outcome == Some(Outcome::Refused(SEAL_UNOPENED)) {
            let shared = client.share(&holder, std::slice::from_ref(&id), Sharing::Lacking).await;
            if shared.is_ok_and(|shared| !shared.is_empty()) {
                conclusion.reason = tokoin_client_core::sealing::REDEEM_AGAIN.into();
            }
        }
        if redemption.visit().is_none() {
            conclusion.opening = next_opening(client, &redemption.recorded).await;
            let reissued = reissued_as(client, &id).await.ok().flatten();
            conclusion.reason.extend(reissued.map(|new| format!("; it was reissued as {new}")));
        }
        conclusion.print(session, &id, Some(receipt))
    }
}

impl EntryPrinter<'_> {
    async fn follow(&mut self, visit: &VisitId) -> Result<Outcome> {
        let mut follower = self.client.follow_visit(visit).await?;
        loop {
            match follower.news().await? {
                VisitNews::Entry(recorded, Some(Outcome::Refused(SEALED_REFUSAL))) => {
                    let explained =
                        self.client.explain(*recorded.clone()).await.unwrap_or(*recorded);
                    self.print(&explained).await?;
                    let refusal = match explained.entry.step {
                        Step::Refused { refusal, .. } => refusal,
                        _ => SEALED_REFUSAL,
                    };
                    self.sealed_refusal = Some(explained);
                    return Ok(Outcome::Refused(refusal));
                }
                VisitNews::Entry(recorded, outcome) => {
                    self.print(&recorded).await?;
                    if let Some(outcome) = outcome {
                        return Ok(outcome);
                    }
                }
                VisitNews::Unlocked(time) => self.print_unlock(visit, time)?,
                _ => {}
            }
        }
    }

    async fn print(&mut self, recorded: &Recorded) -> Result<()> {
        let (json, line) = describe_served(&mut self.words, self.client, recorded).await?;
        self.print_timed(json, &line)
    }

    /// The entry alone says only that the redemption was stale.
    fn print_disagreement(&self, recorded: &Recorded, subject: &AccountId) -> Result<()> {
        let (json, line) = self.words.describe(recorded);
        let stale = json.get("text").and_then(Value::as_str).unwrap_or_default();
        let text = format!("refused to {}: {TERMS_CHANGED}", self.words.account(subject));
        let line = line.replace(stale, &text);
        let keys = json!({ "text": text, "reason": TERMS_CHANGED, "terms_changed": true });
        self.print_timed(merged(json, keys), &line)
    }

    /// It is no entry of the trail, so it has no `event`.
    fn print_unlock(&self, visit: &VisitId, time: Millis) -> Result<()> {
        let time = format_time(time);
        let line = format!("{:>3}  {time:<24}  unlocked", "");
        let json = json!({
            "tokoin": visit.tokoin.to_string(), "visit": visit.entry, "time": time,
            "stage": "unlocked", "text": "unlocked",
        });
        self.print_timed(json, &line)
    }

    fn print_timed(&self, json: Value, line: &str) -> Result<()> {
        let elapsed = millis(self.receipt.submitted.elapsed());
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
            facts: VisitFacts::default(),
            opening: None,
            exit,
        }
    }

    fn print(self, session: &Session, id: &TokoinId, receipt: Option<&Receipt>) -> Result<Exit> {
        let Conclusion { outcome, verdict, reason, facts, opening, exit } = self;
        let terms = facts.terms.as_ref().map(|it| &it.terms);
        let json = json!({
            "tokoin": id.to_string(),
            "outcome": outcome,
            "severity": verdict.and_then(Verdict::severity_name),
            "reason": reason,
            "reached": facts.reach().map(Reach::name),
            "terms": terms.map(terms_json),
            "terms_changed": facts.is_disagreement(),
            "next_opening": opening.as_ref().map(|(time, _)| format_time(*time)),
            "block": receipt.map(|receipt| receipt.block),
            "final_ms": receipt.map(|receipt| millis(receipt.final_after)),
            "elapsed_ms": receipt.map(|receipt| millis(receipt.submitted.elapsed())),
        });
        let new_terms = terms.filter(|_| facts.is_disagreement());
        let next = new_terms.map(|it| format!("\nterms now: {}", terms_line(it)));
        let next = next.or(opening.map(|(_, time)| format!("\nnext opening: {time}")));
        let next = next.unwrap_or_default();
        session
            .out
            .print(json, format!("{}: {reason}{next}", verdict.map_or(outcome, Verdict::graded)))?;
        Ok(exit)
    }

    fn of(outcome: Outcome, facts: VisitFacts) -> Self {
        let (verdict, exit) = match outcome {
            Outcome::Refused(Refusal::NotClaimed) | Outcome::Unattested => {
                (None, Exit::Unreachable)
            }
            Outcome::Refused(_) | Outcome::Withdrawn => (None, Exit::Refused),
            Outcome::Verdict(verdict) => {
                (Some(verdict), Exit::done_if(verdict == Verdict::Success))
            }
        };
        let reason = facts.reason(outcome);
        Conclusion { verdict, facts, ..Conclusion::new(outcome.name(), reason, exit) }
    }
}

fn parse_digest(text: &str) -> Result<Hash, &'static str> {
    text.trim().parse().map_err(|_| "the digest of terms is 0x and 64 hexadecimal digits")
}

/// Only a courtesy, so a node that does not answer is no failure.
async fn next_opening(client: &Client, refused: &Recorded) -> Option<(Millis, String)> {
    let policy = client.read(&storage::urpo(&refused.tokoin)).await.ok()??.policy;
    let policy = client.readable(&refused.tokoin, &policy).await.ok()?;
    let time = opening_after_refusal(&policy, refused.entry.time)?;
    Some((time, moment(time, &policy)))
}
