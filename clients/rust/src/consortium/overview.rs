//! `consortium show` and `consortium proposals`.

use serde_json::{json, Value};
use tokoin::{consortium::Offence, Result};
use tokoin_policy::reader::format_time;
use tokoin_protocol::storage;
use tokoin_words::json::{hex, merged};

use super::{
    motion::{describe, describe_quota},
    pending,
};
use crate::{
    output::{table, Exit},
    session::Session,
};

pub async fn show(session: &Session) -> Result<Exit> {
    let (client, words) = (session.client().await?, session.words());
    let (seating, genesis) = (client.seating().await?, hex(client.genesis()));
    let total: u64 = seating.members.iter().map(|(.., weight)| u64::from(*weight)).sum();
    let set = client.read(&storage::validators()).await?.unwrap_or_default().id;

    let mut rows = vec![("genesis", genesis.clone()), ("set", set.to_string())];
    let mut listed = Vec::new();
    for (account, key, weight) in &seating.members {
        let (name, key) = (words.account(account), hex(key));
        rows.push(("member", format!("{name}  weight {weight} of {total}  key {key}")));
        listed.push(json!({ "account": account, "key": key, "weight": weight }));
    }
    let (waiting, waiting_rows) = pending::describe(&seating, &words);
    rows.push(("rules", format!("version {}", seating.rules)));
    rows.extend(waiting_rows);

    let (quota, limits) = describe_quota(&client.default_quota().await?);
    let version = client.runtime_version().await?;
    let approved = client.approved_upgrade().await?.map(hex);
    rows.extend([("quota", limits), ("runtime", format!("version {version}"))]);
    rows.extend(approved.iter().map(|hash| ("upgrade", format!("{hash} waits for its code"))));

    let mut equivocations = Vec::new();
    for (account, Offence { count, key, proof, recorded_in }) in client.offences().await? {
        let (name, key, height) = (words.account(&account), hex(key), proof.height());
        let text = format!("{name} signed twice at block {height} with {key} (offence {count})");
        rows.push(("offence", text));
        equivocations.push(json!({
            "account": account, "key": key, "set": proof.set(), "height": height,
            "count": count, "block": recorded_in,
        }));
    }
    let json = json!({
        "genesis": genesis, "set": set, "total_weight": total, "members": listed,
        "default_quota": quota, "runtime_version": version, "approved_upgrade": approved,
        "equivocations": equivocations, "rules": seating.rules,
    });
    session.out.print(merged(json, waiting), table(rows))?;
    match client.chain_status().await {
        Ok(status) if status.is_halted() => {
            session.out.note(format!(
                "the chain is halted at block {}, or this node is cut off; see `tokoin status`",
                status.height
            ));
            Ok(Exit::Unreachable)
        }
        _ => Ok(Exit::Done),
    }
}

pub async fn proposals(session: &Session) -> Result<Exit> {
    let (client, words) = (session.client().await?, session.words());
    let members = client.seating().await?.members;
    let total = members.iter().map(|(.., weight)| u64::from(*weight)).sum();
    let proposals = client.proposals().await?;
    if proposals.is_empty() && !session.out.json {
        session.out.note("no proposal is open");
    }
    for (id, proposal) in proposals {
        let (motion, sentence) = describe(&proposal.motion, &words);
        let (json, count) =
            count(proposal.weight(true, &members), proposal.weight(false, &members), total);
        let lapses = format_time(proposal.lapses_at);
        let mut rows = vec![
            ("proposal", format!("{id}: {sentence}")),
            ("by", words.account(&proposal.proposer)),
            ("lapses", lapses.clone()),
            ("votes", count),
        ];
        let mut votes = Vec::new();
        for (member, in_favour) in &proposal.votes {
            rows.push((if *in_favour { "for" } else { "against" }, words.account(member)));
            votes.push(json!({ "account": member, "in_favour": in_favour }));
        }
        let more = json!({
            "proposal": id, "motion": motion, "proposer": proposal.proposer, "lapses": lapses,
            "votes": votes,
        });
        session.out.print(merged(json, more), format!("{}\n", table(rows)))?;
    }
    Ok(Exit::Done)
}

/// A count of votes as JSON, and as words.
pub fn count(weight_for: u64, weight_against: u64, total_weight: u64) -> (Value, String) {
    (
        json!({
            "weight_for": weight_for, "weight_against": weight_against, "total_weight": total_weight,
        }),
        format!("weight {weight_for} for and {weight_against} against, of {total_weight}"),
    )
}
