//! `consortium`: who runs the chain, and their votes.

mod motion;
mod overview;
mod pending;

use std::{
    cell::Cell,
    path::{Path, PathBuf},
};

use clap::Subcommand;
use serde_json::json;
use tokoin::{
    consortium::{Motion, ProposalId, Seating, Tally, VoteResult},
    Client, Error, Result,
};
use tokoin_words::json::{hex, merged};

pub use self::motion::describe_quota;
use self::motion::{read_code, KeyArguments, Request};
use crate::{output::Exit, session::Session};

/// Inspect and govern the consortium that runs the chain
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin consortium show")]
pub enum Command {
    /// Show the members, pending changes, the default quota, the runtime and any equivocations
    #[command(after_help = "Example:\n  tokoin --url ws://127.0.0.1:9945 consortium show")]
    Show,
    /// List the proposals that take votes
    #[command(after_help = "Example:\n  tokoin consortium proposals")]
    Proposals,
    /// As a member, put a motion to the vote for seven days, and vote for it
    #[command(subcommand)]
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium propose weight //Dave 2")]
    Propose(Request),
    /// As a member, vote for a proposal; more than two thirds of the weight carries it out
    #[command(after_help = "Example:\n  tokoin --key //Bob consortium vote 1")]
    Vote {
        /// The proposal's number
        proposal: ProposalId,
        /// Vote against it
        #[arg(long)]
        against: bool,
    },
    /// Take back a proposal of your own
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium withdraw 1")]
    Withdraw {
        /// The proposal's number
        proposal: ProposalId,
    },
    /// As a member, replace your consensus key; by default your validator, at --url, makes the new one
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium rotate")]
    Rotate {
        #[command(flatten)]
        new: Option<KeyArguments>,
    },
    /// Supply the runtime that a vote has approved
    #[command(after_help = "Example:\n  tokoin --key //Alice consortium upgrade runtime.wasm")]
    Upgrade {
        /// The runtime's Wasm file
        file: PathBuf,
    },
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Show => overview::show(session).await,
            Command::Proposals => overview::proposals(session).await,
            Command::Propose(request) => propose(session, request).await,
            Command::Vote { proposal, against } => vote(session, proposal, !against).await,
            Command::Withdraw { proposal } => {
                let member = session.signer()?;
                let receipt = session.client().await?.withdraw(&member, proposal).await?;
                let text = format!("withdrew proposal {proposal}");
                session.out.finalized(&receipt, json!({ "proposal": proposal }), text)
            }
            Command::Rotate { new } => rotate(session, new).await,
            Command::Upgrade { file } => upgrade(session, &file).await,
        }
    }
}

async fn propose(session: &Session, request: Request) -> Result<Exit> {
    let (mut motion, member) = (request.motion(session)?, session.signer()?);
    let client = session.client().await?;
    request.complete(&mut motion, &client).await?;
    let tally = client.propose(&member, &motion).await?;
    report(session, &client, &motion, &tally).await
}

async fn vote(session: &Session, id: ProposalId, in_favour: bool) -> Result<Exit> {
    const UNKNOWN_PROPOSAL: &str = "UnknownProposal";
    let member = session.signer()?;
    let client = session.client().await?;
    let unknown = |how| Error::refused(UNKNOWN_PROPOSAL, format!("proposal {id} {how}"));
    let (_, proposal) = (client.proposals().await?.into_iter().find(|(open, _)| *open == id))
        .ok_or_else(|| unknown("is decided, withdrawn, lapsed or not yet made"))?;
    let tally = client.vote(&member, id, in_favour).await.map_err(|error| match error {
        Error::Refused { name, .. } if name == UNKNOWN_PROPOSAL => {
            unknown("was decided, withdrawn or lapsed just before this vote")
        }
        other => other,
    })?;
    report(session, &client, &proposal.motion, &tally).await
}

async fn report(
    session: &Session,
    client: &Client,
    motion: &Motion,
    tally: &Tally,
) -> Result<Exit> {
    let Tally { proposal, weight_for, weight_against, total_weight, .. } = *tally;
    let (result, seating) = match tally.result {
        VoteResult::Open => {
            pending::warn_if_unchecked(session, client, motion).await;
            ("open", json!({}))
        }
        VoteResult::Passed => ("passed", pending::after_passed(session, client, motion).await),
        VoteResult::Rejected => ("rejected", json!({})),
    };
    let (motion, sentence) = motion::describe(motion, &session.words());
    let (json, count) = overview::count(weight_for, weight_against, total_weight);
    session.out.finalized(
        &tally.receipt,
        merged(
            merged(json, seating),
            json!({ "proposal": proposal, "motion": motion, "result": result }),
        ),
        format!("proposal {proposal}: {sentence}\n{result}: {count}"),
    )
}

async fn rotate(session: &Session, new: Option<KeyArguments>) -> Result<Exit> {
    let signer = session.signer()?;
    let account = signer.account();
    let given = new.map(|new| new.of(&account)).transpose()?;
    let client = session.client().await?;
    let new = match given {
        Some(given) => given,
        None => {
            let member = client.members().await?.into_iter().find(|m| m.account == account);
            let member = member.ok_or_else(|| {
                Error::refused("NotMember", "only a member of the consortium may do this")
            })?;
            // Refuse unless this node holds the key. A key made on any other node would silence the
            // member's validator.
            if !client.holds_consensus_key(&member.key).await? {
                let reason = "this node lacks your consensus key: point --url at your validator, \
                              or give --consensus-key and --proof";
                return Err(Error::refused("OtherNode", reason));
            }
            client.new_consensus_key(&account).await?
        }
    };
    let (receipt, key) = (client.rotate_key(&signer, &new).await?, hex(new.key));
    let is_replaced = Cell::new(false);
    let is_settled = |seating: &Seating| {
        let [votes, is_approved] = [&seating.members, &seating.approved]
            .map(|members| members.iter().any(|member| member.1 == new.key));
        is_replaced.set(!votes && !is_approved);
        votes || !is_approved
    };
    let (is_seated, json) = pending::outcome(session, &client, is_settled).await;
    if is_replaced.get() {
        let reason = format!("a later change has replaced the key {key}; see `consortium show`");
        return Err(Error::refused("Replaced", reason));
    }
    let text = match is_seated {
        true => format!("your consensus key is now {key}"),
        false => format!("your old consensus key votes until a node has reported with {key}"),
    };
    session.out.finalized(&receipt, merged(json, json!({ "account": account, "key": key })), text)
}

async fn upgrade(session: &Session, file: &Path) -> Result<Exit> {
    let (code, participant) = (read_code(file)?, session.signer()?);
    let client = session.client().await?;
    let receipt = session.within_quota(async || client.upgrade(&participant, &code).await).await?;
    let version = client.runtime_version().await?;
    let text = format!("the runtime is now version {version}");
    session.out.finalized(&receipt, json!({ "runtime_version": version }), text)
}
