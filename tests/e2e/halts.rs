//! A halt must look like one, wherever an operator or a user looks.

use std::{
    process::{Child, Stdio},
    time::Duration,
};

use serde_json::{json, Value};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tokoin_protocol::storage;

use crate::{door::Door, network::*, process::*};

const WARNING: &str = "warning: the node ";

/// Starts a command without waiting, since each takes some seconds to believe in a halt.
fn start(network: &Network, node: &str, words: &str) -> Child {
    let mut tokoin = network.tokoin_command(node, words);
    tokoin.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The JSON and the standard error of a command that must exit with `status`.
#[track_caller]
fn end(command: Child, status: i32) -> (Value, String) {
    let output = command.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    (serde_json::from_slice(&output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

async fn is_ready(node: &Node) -> bool {
    let address = node.url.trim_start_matches("ws://");
    let request = format!("GET /health/readiness HTTP/1.0\r\nHost: {address}\r\n\r\n");
    let (mut socket, mut reply) = (TcpStream::connect(address).await.unwrap(), String::new());
    socket.write_all(request.as_bytes()).await.unwrap();
    socket.read_to_string(&mut reply).await.unwrap();
    reply.split(' ').nth(1).unwrap() == "200"
}

/// Waits until the node's metrics have all these values.
async fn measures(node: &Node, expected: &[(&str, f64)]) {
    eventually(&format!("the metrics {expected:?}"), async || {
        tokio::time::sleep(Duration::from_millis(200)).await;
        let metrics = node.metrics().await;
        expected.iter().all(|(name, value)| metrics.get(*name) == Some(value)).then_some(())
    })
    .await;
}

/// Leaves Dave with no peers, before a revocation and a new courier. Returns the revoked tokoin.
async fn cut_off_dave(network: &mut Network) -> String {
    let id = Door::fit(network).order(network);
    network.node("dave").reaches(&network.node("bob").transact().await).await;
    network.terminate("dave");
    network.tokoin(&format!("--key //Eve revoke {id}")).exits(0);
    network.tokoin("--key //Dave group add couriers //Two").exits(0);
    network.start("dave", &["--chain", "local", "--dave", "--reserved-only"]).await;
    id
}

#[tokio::test]
async fn a_halt_shows_in_status_readiness_log_metrics_and_every_command_until_it_ends() {
    let mut network = Network::local(&["alice", "charlie", "dave"]).await;
    network.start("bob", &["--chain", "local", "--bob", METRICS]).await;
    let bob = network.node("bob");
    let set = bob.client.read(&storage::validators()).await.unwrap().unwrap();
    let alice = format!("0x{}", hex::encode(set.validators[0].key));
    let online = format!("wbft_validator_online{{validator=\"{alice}\"}}");
    let weight = format!("wbft_validator_weight{{validator=\"{alice}\"}}");
    measures(bob, &[("wbft_halted", 0.0), ("wbft_spare_weight", 3.0), (&weight, 4.0)]).await;
    assert!(is_ready(bob).await);
    assert_eq!(end(start(&network, "bob", "status"), 0).0["state"], "running");
    assert_eq!(end(start(&network, "bob", "account quota //Eve"), 0).1, "");
    let show_it: &str = &format!("show {}", cut_off_dave(&mut network).await);
    let mut watch = network.tokoin_command("bob", "--timeout 600 watch");
    let mut watch = Process::start(&mut watch, network.path("watch.log"));
    watch.logged("watching").await;

    network.kill("alice");
    watch.logged(WARNING).await;
    let [status, lone_status, show, lone_show, lone_remove] = [
        ("bob", "status"),
        ("dave", "status"),
        ("bob", show_it),
        ("dave", show_it),
        ("dave", "--key //Dave group remove couriers //Two"),
    ]
    .map(|(node, words)| start(&network, node, words));
    let status = end(status, 3).0;
    assert_eq!(json!([status["state"], status["spare_weight"]]), json!(["halted", -2]), "{status}");
    let account = signer("//Alice").account().to_string();
    let absent = json!({ "account": account, "key": alice, "weight": 4, "online": false });
    assert_eq!(status["validators"][0], absent);
    assert!(status["advice"].as_str().unwrap().contains("Too much weight"), "{status}");
    let (shown, warning) = end(show, 0);
    assert!(shown["state"] == "revoked" && warning.starts_with(WARNING), "{shown} {warning}");

    // Dave's answers are wrong, and each says why it may be.
    let status = end(lone_status, 3).0;
    assert!(status["advice"].as_str().unwrap().contains("no peers"), "{status}");
    let (shown, warning) = end(lone_show, 0);
    assert!(shown["state"] == "held" && warning.contains("has no peers"), "{shown} {warning}");
    let warning = end(lone_remove, 1).1;
    assert!(warning.contains("has no peers") && warning.contains("not a member"), "{warning}");
    assert!(!is_ready(network.node("dave")).await);

    let bob = network.node("bob");
    assert!(!is_ready(bob).await);
    measures(bob, &[("wbft_halted", 1.0), ("wbft_spare_weight", -2.0), (&online, 0.0)]).await;
    assert!(bob.metrics().await["wbft_head_age_seconds"] >= 15.0);
    eventually("the log to name Alice's key", async || {
        let names_her = |line: &str| line.contains("The chain is halted") && line.contains(&alice);
        bob.process.log().lines().any(names_her).then_some(())
    })
    .await;

    network.start_validator("alice").await;
    watch.logged("the node is up to date again").await;
    let bob = network.node("bob");
    measures(bob, &[("wbft_halted", 0.0), ("wbft_spare_weight", 2.0), (&online, 1.0)]).await;
    assert!(is_ready(bob).await);
    assert_eq!(end(start(&network, "alice", "status"), 0).0["state"], "running");
    assert_eq!(end(start(&network, "bob", show_it), 0).1, "");
    eventually("the log to say that the halt is over", async || {
        let log = bob.process.log();
        (log.rfind("The chain goes on") > log.rfind("The chain is halted")).then_some(())
    })
    .await;
}
