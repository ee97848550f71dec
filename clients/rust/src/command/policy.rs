//! `policy check`: the chain's and the controller's own evaluation, on facts that the user supposes.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde_json::json;
use tokoin::{Error, Result};
use tokoin_policy::{
    reader::{format_time, parse_time},
    Decision, Facts, Finding, Fix, GroupId, Millis, Name, Reason, Whereabouts,
};
use tokoin_protocol::AccountId;

use super::{
    input,
    output::Exit,
    session::Session,
    words::{clause_of, table, Words},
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
}

struct Supposed {
    subject: Option<AccountId>,
    groups: Vec<GroupId>,
    now: Millis,
    fix: Option<Fix>,
}

impl Facts for Supposed {
    fn subject(&self) -> Option<&AccountId> {
        self.subject.as_ref()
    }

    fn membership(&self, group: GroupId) -> Finding {
        if self.groups.contains(&group) {
            Finding::True
        } else {
            Finding::Unknown(Reason::NoWitness)
        }
    }

    fn contract(&self, _: &AccountId) -> Finding {
        Finding::Unknown(Reason::ContractFailed)
    }

    fn presence(&self) -> Finding {
        Finding::Unknown(Reason::NoDoorCode)
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.fix.map_or(Whereabouts::NoFix, Whereabouts::At)
    }
}

impl Command {
    pub fn run(self, session: &Session) -> Result<Exit> {
        let Command::Check(check) = self;
        let mut words = Words::default();
        let policy = input::policy(&check.policy)?.resolve(|name| {
            let id = words.groups.len() as GroupId;
            words.groups.insert(id, name.clone());
            id
        });
        let groups = words.groups.iter().filter(|(_, name)| check.member_of.contains(name));
        let facts = Supposed {
            subject: check.subject.map(|subject| session.account(&subject)).transpose()?,
            groups: groups.map(|(id, _)| *id).collect(),
            now: check.at.map_or_else(now, Ok)?,
            fix: check.position,
        };

        let findings = policy.evaluate(&facts);
        let (mut rows, mut clauses) = (words.clauses(&policy), Vec::new());
        let conditions = policy.conditions.iter().zip(&findings);
        for ((condition, finding), (_, row)) in conditions.zip(rows.iter_mut().skip(1)) {
            let (value, reason) = explain(*finding);
            let clause = clause_of(condition);
            clauses
                .push(json!({ "clause": clause, "text": row, "value": value, "reason": reason }));
            let why = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
            *row = format!("{row}: {value}{why}");
        }

        let denial = match policy.decide(&findings) {
            Decision::Allow => None,
            Decision::Defer => Some(DEFERRED.into()),
            Decision::Deny { reason, .. } => Some(reason.to_string()),
        };
        let at = format_time(facts.now);
        let decision = match &denial {
            None => format!("allowed at {at}"),
            Some(reason) => format!("denied at {at}: {reason}"),
        };
        let json = json!({
            "allowed": denial.is_none(), "reason": denial, "at": at,
            "policy": words.policy_json(&policy), "clauses": clauses,
        });
        session.out.print(json, format!("{}\n{decision}", table(rows)))?;
        Ok(Exit::done_if(denial.is_none()))
    }
}

const DEFERRED: &str = "only the device can tell";

fn explain(finding: Finding) -> (&'static str, Option<String>) {
    match finding {
        Finding::True => ("true", None),
        Finding::False(reason) => ("false", Some(reason.to_string())),
        Finding::Unknown(reason) => ("unknown", Some(reason.to_string())),
        Finding::Deferred => ("unknown", Some(DEFERRED.into())),
    }
}

fn now() -> Result<Millis> {
    let now = jiff::Timestamp::now().as_millisecond().try_into();
    now.map_err(|_| Error::bad_input("this machine's clock is before 1970: give --at"))
}
