//! The warning that a node's newest block is old. Such a node still answers, with an old state.

use std::time::Duration;

use tokoin::Client;
use tokoin_protocol::status::Status;

use crate::output::{span, Output};

/// The pause between checks while a command runs.
const PAUSE: Duration = Duration::from_secs(2);

/// Checks the node now, and then in the background until the command ends. It tells each change once.
pub async fn warn(client: Client, out: Output) {
    let mut was_current = true;
    match client.chain_status().await {
        Ok(status) => tell_change(&status, &mut was_current, out),
        Err(error) => out.note(format!("warning: cannot tell if the node is up to date: {error}")),
    }
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(PAUSE).await;
            // The command itself reports a node that stops answering.
            if let Ok(status) = client.chain_status().await {
                tell_change(&status, &mut was_current, out);
            }
        }
    });
}

fn tell_change(status: &Status, was_current: &mut bool, out: Output) {
    match (std::mem::replace(was_current, status.is_current()), status.is_current()) {
        (true, false) => out.note(format!(
            "warning: the node {}, so its answers may be out of date; `tokoin status` says more",
            condition(status)
        )),
        (false, true) => {
            out.note(format!("the node is up to date again, at block {}", status.height))
        }
        _ => {}
    }
}

fn condition(status: &Status) -> String {
    let peers = if status.peers == 0 { "has no peers and " } else { "" };
    match status.height {
        height if !status.is_halted() => format!("is still syncing, at block {height}"),
        0 => format!("{peers}has had no block yet"),
        height => format!("{peers}has had no block after {height} for {}", span(status.waited)),
    }
}
