//! `status`: whether the chain makes blocks, who is online, and what to do if it does not.

use std::collections::BTreeMap;

use clap::Args;
use serde_json::json;
use tokoin::Result;
use tokoin_policy::reader::format_time;
use tokoin_protocol::{
    status::{Status, HALTED_AFTER},
    storage,
};
use tokoin_words::json::hex;

use crate::{
    output::{span, table, Exit},
    session::Session,
};

/// A block's time may be this many milliseconds ahead of a good clock.
const CLOCK_TOLERANCE: i64 = 5000;

/// Show whether the chain makes blocks and which validators are online; exit 3 if it is halted
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin status")]
pub struct ShowStatus {}

impl ShowStatus {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let (client, words) = (session.connect().await?, session.words());
        let status = client.chain_status().await?;
        let knows_who = !status.validators.is_empty();
        let validators = if knows_who {
            Vec::from_iter(status.validators.iter().map(|(it, is_online)| (*it, Some(*is_online))))
        } else {
            let set = client.read(&storage::validators()).await?.unwrap_or_default();
            Vec::from_iter(set.validators.into_iter().map(|validator| (validator, None)))
        };
        let total: u64 = validators.iter().map(|(it, _)| u64::from(it.weight)).sum();

        let (state, advice) = (state(&status), advice(&status));
        let mut rows = vec![("state", state.into()), ("height", height(&status))];
        rows.push(("peers", status.peers.to_string()));
        rows.extend(clock(&status).map(|text| ("clock", text)));
        let members = client.members().await?;
        let accounts = BTreeMap::from_iter(members.iter().map(|it| (it.key, &it.account)));
        let mut listed = Vec::new();
        for (validator, is_online) in validators {
            let account = accounts.get(&validator.key).copied();
            let name = account.map_or_else(|| "no member".into(), |it| words.account(it));
            let (key, weight) = (hex(validator.key), validator.weight);
            let seen = is_online.map_or("unknown", |is| if is { "online" } else { "offline" });
            rows.push(("validator", format!("{seen:<7}  {name}  weight {weight}  key {key}")));
            listed.push(json!({
                "account": account, "key": key, "weight": weight, "online": is_online,
            }));
        }
        rows.push(("weight", weight(&status)));
        rows.extend(advice.map(|text| ("advice", text.into())));

        let has_block = status.height > 0;
        let json = json!({
            "state": state, "height": status.height,
            "time": has_block.then(|| format_time(status.time)),
            "age_ms": has_block.then(|| status.age()), "waited_ms": status.waited,
            "syncing": status.is_syncing, "peers": status.peers,
            "clock_jump_ms": status.clock_jump, "rules": status.rules, "validators": listed,
            "total_weight": total, "online_weight": knows_who.then(|| status.online_weight()),
            "spare_weight": knows_who.then(|| status.spare_weight()), "advice": advice,
        });
        session.out.print(json, table(rows))?;
        Ok(if status.is_current() { Exit::Done } else { Exit::Unreachable })
    }
}

fn state(status: &Status) -> &'static str {
    match (status.is_halted(), status.is_syncing) {
        (true, _) => "halted",
        (false, true) => "syncing",
        (false, false) => "running",
    }
}

fn is_dated_ahead(status: &Status) -> bool {
    status.age() < -CLOCK_TOLERANCE
}

fn height(status: &Status) -> String {
    let Status { height, time, .. } = *status;
    let age = match status.age() {
        _ if height == 0 => return "0, no block yet".into(),
        age if is_dated_ahead(status) => format!("{} ahead of the clock", span(age.unsigned_abs())),
        age => format!("{} old", span(age.max(0).unsigned_abs())),
    };
    format!("{height}, {age} ({})", format_time(time))
}

fn clock(status: &Status) -> Option<String> {
    let way = if status.clock_jump > 0 { "ahead" } else { "back" };
    let jump = span(status.clock_jump.unsigned_abs());
    (status.clock_jump != 0).then(|| {
        format!("the machine's clock has jumped {jump} {way}, and the node has not followed")
    })
}

fn weight(status: &Status) -> String {
    if status.validators.is_empty() {
        return "who is online is unknown: this node's release cannot tell".into();
    }
    let margin = match status.spare_weight() {
        spare @ ..0 => format!("{} must come back", spare.unsigned_abs()),
        0 => "no more can be lost".into(),
        spare => format!("{spare} more can be lost"),
    };
    format!("{} of {} is online; {margin}", status.online_weight(), status.total_weight())
}

/// The likeliest cause of what is wrong, and what to do about it.
fn advice(status: &Status) -> Option<&'static str> {
    if status.is_halted() {
        Some(cause_of_halt(status))
    } else if status.is_syncing {
        Some("The node is still fetching old blocks. Wait, or ask another.")
    } else if status.clock_jump < 0 {
        Some(
            "Correct the machine's clock. If the new time is right, the node was ahead, and chain \
             time may be too: see Time in docs/consensus.md.",
        )
    } else if status.clock_jump > 0 {
        Some(
            "Correct the machine's clock. If the new time is right, see Time in docs/consensus.md.",
        )
    } else if is_dated_ahead(status) {
        Some(
            "Blocks are coming, but they are dated ahead of the clock. Check the clock; if it is \
             right, chain time has run ahead: follow docs/restart.md.",
        )
    } else if !status.validators.is_empty() && status.spare_weight() < 0 {
        Some(
            "The node has lately heard from too little weight. Either it has only just caught up, \
             or the chain is about to halt. Ask again in ten seconds.",
        )
    } else {
        let is_far_behind = status.age() > (2 * HALTED_AFTER).cast_signed() && status.height > 0;
        is_far_behind
            .then_some("Blocks are coming, but their time is far from the clock. Check the clock.")
    }
}

fn cause_of_halt(status: &Status) -> &'static str {
    let knows_who = !status.validators.is_empty();
    let has_quorum = knows_who && status.spare_weight() >= 0;
    if status.peers == 0 && !has_quorum {
        "The node has no peers, so the chain may be going on without it. Check its network and its \
         boot nodes, and that the other validators run."
    } else if status.is_syncing {
        "The node is behind its peers, and gets no block from them. Read its log, and ask another."
    } else if is_dated_ahead(status) {
        "The newest block is dated ahead of the clock, and a block's time never goes back. Check \
         the clock; if it is right, follow docs/restart.md."
    } else if !knows_who {
        "Check that validators with more than two thirds of the weight run, reach each other, and \
         have the right time."
    } else if !has_quorum {
        "Too much weight is offline. Start those validators, or repair their network; if they are \
         lost for good, follow docs/restart.md."
    } else if status.clock_jump != 0 {
        "The validators' clocks may disagree, since this machine's has jumped. Correct it; if the \
         new time is the right one, see Time in docs/consensus.md."
    } else {
        "Enough weight is online, but it agrees on no block. Compare the validators' clocks, and \
         read their logs."
    }
}
