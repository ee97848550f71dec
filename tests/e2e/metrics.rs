//! What an operator sees of a running node.

use std::{collections::BTreeSet, fs, process::Command};

use tokoin_protocol::storage;

use crate::{door::Door, network::*, process::*};

#[tokio::test]
async fn prometheus_shows_height_rounds_latency_missed_votes_and_redemptions() {
    let mut network = Network::local(&["bob", "charlie"]).await;
    network.start("alice", &["--chain", "local", "--alice", METRICS]).await;
    let door = Door::fit(&network);
    let id = door.order(&network);
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);
    let alice = network.node("alice");
    let set = alice.client.read(&storage::validators()).await.unwrap().unwrap();
    let missed = |index: usize| {
        let key = hex::encode(set.validators[index].key);
        format!("wbft_missed_votes_total{{validator=\"0x{key}\"}}")
    };
    // Past Dave's turn.
    while alice.transact().await.block < 20 {}

    let metrics = alice.metrics().await;
    assert!((19.0..=f64::from(alice.height().await)).contains(&metrics["wbft_height"]));
    assert_eq!((metrics["wbft_voting"], metrics["wbft_validator_set"]), (1.0, 0.0));
    assert!(metrics["wbft_failed_rounds_total"] >= 1.0);
    assert!(
        metrics["wbft_latency_seconds_count"] >= 10.0 && metrics["wbft_latency_seconds_sum"] > 0.0
    );
    assert!(metrics.contains_key("wbft_round"));
    for stage in ["build", "execute", "read", "log", "commit"] {
        assert!(metrics[&format!("wbft_stage_seconds_total{{stage=\"{stage}\"}}")] > 0.0);
    }
    // Nodes of different releases find each other by this name.
    let protocol = format!("/{:x}/wbft/1\"", alice.client.genesis());
    assert!(metrics.keys().any(|series| series.contains(&protocol)), "{metrics:?}");
    assert!(metrics[&missed(3)] >= 10.0 && !metrics.contains_key(&missed(0)), "{metrics:?}");
    assert!(metrics["substrate_sub_txpool_block_transactions_pruned"] >= 19.0);
    let stage = |stage| metrics[&format!("tokoin_redemptions_total{{stage=\"{stage}\"}}")];
    assert_eq!(["presented", "claimed", "attested"].map(stage), [1.0, 0.0, 0.0]);

    network.kill("charlie");
    let alice = network.node("alice");
    eventually("a lost peer", async || {
        (alice.metrics().await["wbft_lost_peers_total"] > metrics["wbft_lost_peers_total"])
            .then_some(())
    })
    .await;
}

#[tokio::test]
async fn every_metric_in_the_alert_rules_and_the_dashboard_is_exported() {
    let mut network = Network::local(&["bob"]).await;
    network.start("alice", &["--chain", "local", "--alice", METRICS]).await;
    let alice = network.node("alice");
    // Past a turn of Charlie's and of Dave's, whose votes are missed.
    while alice.transact().await.block < 20 {}

    let files = ["alerts.yml", "dashboard.json"]
        .map(|name| fs::read_to_string(repository().join("deploy").join(name)).unwrap());
    let words =
        files.iter().flat_map(|text| text.split(|c: char| c != '_' && !c.is_alphanumeric()));
    let is_metric =
        |word: &&str| ["wbft_", "tokoin_", "substrate_"].iter().any(|it| word.starts_with(it));
    let mut named = BTreeSet::from_iter(words.filter(is_metric));
    // This one has no series until a validator signs twice.
    let rare = named.take("wbft_double_signatures_total").unwrap();
    succeed(Command::new("grep").args(["-qF", rare]).arg(binaries().join("tokoin-node")));

    let metrics = alice.metrics().await;
    let exported = BTreeSet::from_iter(metrics.keys().filter_map(|it| it.split('{').next()));
    assert!(named.contains("wbft_halted") && named.contains("wbft_height"), "{named:?}");
    assert_eq!(Vec::from_iter(named.difference(&exported)), Vec::<&&str>::new());
}

#[tokio::test]
async fn a_node_logs_one_line_a_block_even_with_validators_dead() {
    let network = Network::local(&["alice", "bob"]).await;
    let alice = network.node("alice");
    let first = alice.transact().await.block + 1;
    while alice.transact().await.block < first + 30 {}

    // A task of its own writes those lines, and may be several blocks behind.
    let last = format!("Imported #{} ", first + 25);
    let log =
        eventually(&last, async || Some(alice.process.log()).filter(|it| it.contains(&last))).await;
    let (_, since) = log.split_once(&format!("Imported #{first} ")).unwrap();
    let (span, _) = since.split_once(&last).unwrap();
    // Substrate's status line comes every five seconds, whatever the blocks do.
    let lines = span.lines().filter(|line| !line.contains(" peers), best: #"));
    // The first and the last are the two halves that the cuts leave.
    assert_eq!(lines.count(), 26, "{span}");
}
