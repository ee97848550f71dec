//! Changes of members and of consensus rules that wait for validators' reports.

use std::time::Duration;

use serde_json::{json, Value};
use tokoin::{
    consortium::{Awaited, Motion, Seating},
    Client,
};
use tokoin_protocol::{finality::FIRST_RULES, AccountId};
use tokoin_words::{json::hex, Words};

use crate::{output::table, session::Session};

/// How long a vote waits for its change to be seated. Running nodes report within two blocks.
const SEATING_WAIT: Duration = Duration::from_secs(5);

/// What waits and for whom, as JSON and as rows.
pub fn describe(seating: &Seating, words: &Words) -> (Value, Vec<(&'static str, String)>) {
    let (mut rows, mut pending, mut awaited) = (Vec::new(), Vec::new(), Vec::new());
    for (account, seat) in seating.changes() {
        let (name, (key, weight)) = (words.account(&account), seat.unzip());
        let text = match seat {
            Some((key, weight)) => format!("{name}  weight {weight}  key {}", hex(key)),
            None => format!("{name}  leaves"),
        };
        rows.push(("pending", text));
        pending.push(json!({ "account": account, "key": key.map(hex), "weight": weight }));
    }
    rows.extend(seating.next_rules.map(|next| ("pending", format!("consensus rules {next}"))));
    for Awaited { account, key, .. } in seating.awaited() {
        let (name, key) = (words.account(&account), hex(key));
        rows.push(("awaited", format!("{name}'s node has not reported with key {key}")));
        awaited.push(json!({ "account": account, "key": key }));
    }
    (json!({ "pending": pending, "next_rules": seating.next_rules, "awaited": awaited }), rows)
}

/// Warns if nothing checks that the set which `motion` makes can run.
pub async fn warn_if_unchecked(session: &Session, client: &Client, motion: &Motion) {
    let is_first = |seating: Seating| seating.rules == FIRST_RULES;
    if member_of(motion).is_some() && client.seating().await.is_ok_and(is_first) {
        session.out.note(
            "warning: under this chain's consensus rules the change counts as soon as it passes; \
             the chain halts unless running nodes have more than two thirds of the new weight",
        );
    }
}

/// After the vote that passed `motion`, gives a change of members a moment to be seated.
pub async fn after_passed(session: &Session, client: &Client, motion: &Motion) -> Value {
    let Some(account) = member_of(motion) else { return json!({}) };
    warn_if_unchecked(session, client, motion).await;
    let client = client.with_timeout(SEATING_WAIT);
    outcome(session, &client, |seating| seating.is_seated(account)).await.1
}

/// Waits for a change. Yields whether it is seated, and the same as JSON, and warns if it is not.
/// The call is final by now, so a node that is lost is no failure.
pub async fn outcome(
    session: &Session,
    client: &Client,
    is_seated: impl Fn(&Seating) -> bool,
) -> (bool, Value) {
    let seating = match client.seating_once(&is_seated).await {
        Ok(seating) => seating,
        Err(error) => {
            session.out.note(format!("warning: the change may not be in force yet: {error}"));
            return (false, json!({ "seated": null }));
        }
    };
    let (json, rows) = describe(&seating, &session.words());
    let is_seated = is_seated(&seating);
    if !is_seated {
        session.out.note(format!(
            "warning: the change is not in force yet; it waits until the nodes below are running \
             as validators and in sync\n{}",
            table(rows)
        ));
    }
    (is_seated, json!({ "seated": is_seated, "awaited": json.get("awaited") }))
}

fn member_of(motion: &Motion) -> Option<&AccountId> {
    match motion {
        Motion::AddValidator { account, .. }
        | Motion::RemoveValidator { account }
        | Motion::SetWeight { account, .. } => Some(account),
        _ => None,
    }
}
