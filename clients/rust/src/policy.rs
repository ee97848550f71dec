//! `policy check`: the chain's and the controller's own evaluation, on facts that the user supposes.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde_json::{json, Value};
use tokoin::{Error, Result};
use tokoin_client_core::preview::{ClauseValue, Unminted};
use tokoin_policy::{
    parse_address,
    reader::{format_time, parse_time, Supposed},
    Fix, Millis, Name,
};
use tokoin_protocol::AccountId;
use tokoin_words::{moment, warnings_json};

use crate::{
    input,
    output::{table, Exit},
    session::Session,
};

const EXAMPLE: &str = "Example:
  tokoin policy check examples/delivery.json --position=38.9,-77.0489,5 --member-of couriers";

/// Try a policy out, with no chain
#[derive(Subcommand)]
#[command(after_help = EXAMPLE)]
pub enum Command {
    Check(Check),
}

/// Print each clause with its value and why; a fact that is not given is unknown
#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Check {
    /// The policy file, or - for standard input
    policy: PathBuf,
    /// The time, with its offset [default: now]
    #[arg(long, value_name = "RFC3339", value_parser = parse_time)]
    at: Option<Millis>,
    /// The device's GPS fix
    #[arg(long, value_name = "LAT,LON[,ACCURACY_M]", allow_hyphen_values = true)]
    position: Option<Fix>,
    /// Who redeems
    #[arg(long, value_name = "ACCOUNT")]
    subject: Option<String>,
    /// Suppose that the subject is in this group; may be repeated
    #[arg(long, value_name = "GROUP")]
    member_of: Vec<Name>,
    /// Suppose that a contract gives this answer; may be repeated
    #[arg(long, value_name = "ADDRESS=yes|no", value_parser = parse_answer)]
    contract: Vec<(AccountId, bool)>,
    /// Suppose that the subject gives the code that the door shows
    #[arg(long)]
    present: bool,
}

impl Command {
    pub fn run(self, session: &Session) -> Result<Exit> {
        let Command::Check(check) = self;
        let draft = input::policy(&check.policy, session.out)?.draft;
        let (warnings, unminted) = (warnings_json(&draft), Unminted::new(draft));
        let facts = Supposed {
            subject: check.subject.map(|subject| session.account(&subject)).transpose()?,
            groups: unminted.groups(&check.member_of),
            // Of two answers for one contract, the first counts.
            answers: check.contract.into_iter().rev().collect(),
            present: check.present,
            now: check.at.map_or_else(now, Ok)?,
            fix: check.position,
        };

        let (Unminted { policy, words }, preview) = (&unminted, unminted.preview(&facts));
        let (denial, opening) = (preview.denial(), preview.next_opening());
        let at = format_time(facts.now);
        let mut lines = vec![table(words.outline(policy, &|it| remark(preview.value_of(it))))];
        lines.push(match &denial {
            None => format!("allowed at {at}"),
            Some(reason) => format!("denied at {at}: {reason}"),
        });
        lines.extend(opening.map(|time| format!("next opening: {}", moment(time, policy))));
        let json = json!({
            "allowed": denial.is_none(), "reason": denial, "at": at,
            "next_opening": opening.map(format_time), "policy": words.policy_json(policy),
            "clauses": Vec::from_iter(preview.clauses().into_iter().map(clause_json)),
            "warnings": warnings,
        });
        session.out.print(json, lines.join("\n"))?;
        Ok(Exit::done_if(denial.is_none()))
    }
}

fn clause_json(clause: ClauseValue) -> Value {
    json!({
        "clause": clause.clause, "text": clause.text, "value": clause.value, "reason": clause.reason,
        "next_opening": clause.next_opening.map(format_time),
        "operands": Vec::from_iter(clause.operands.into_iter().map(clause_json)),
    })
}

fn remark(ClauseValue { value, reason, next_opening, .. }: ClauseValue) -> String {
    let why = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
    let until = next_opening.map(|time| format!("; opens {}", format_time(time)));
    format!(": {value}{why}{}", until.unwrap_or_default())
}

fn parse_answer(text: &str) -> Result<(AccountId, bool), String> {
    let (address, answer) = match text.split_once('=') {
        Some((address, "yes")) => (address, true),
        Some((address, "no")) => (address, false),
        _ => return Err("expected ADDRESS=yes or ADDRESS=no".into()),
    };
    Ok((parse_address(address).map_err(|why| why.to_string())?, answer))
}

fn now() -> Result<Millis> {
    let now = jiff::Timestamp::now().as_millisecond().try_into();
    now.map_err(|_| Error::bad_input("this machine's clock is before 1970: give --at"))
}
