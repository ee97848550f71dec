//! Votes on real nodes, and the nodes, doors and clients that must follow them.

use std::{fs, process::Command};

use serde_json::json;
use tokio::{sync::mpsc, task::JoinSet};
use tokoin_client::Error;

use crate::{
    door::Door,
    founding::{field, new_member, start_member},
    network::*,
    process::*,
};

/// The first voter proposes. The motion must pass with the last vote, and no sooner.
pub fn pass(network: &Network, voters: &[&str], motion: &str) {
    let mut tally = network.tokoin(&format!("--key {} consortium propose {motion}", voters[0]));
    for voter in &voters[1..] {
        assert_eq!(tally.text("result"), "open");
        let proposal = &tally.exits(0)["proposal"];
        tally = network.tokoin(&format!("--key {voter} consortium vote {proposal}"));
    }
    assert_eq!(tally.text("result"), "passed");
}

/// Waits until no change of this member is pending.
pub async fn seated(network: &Network, member: &str) {
    let (node, account) = (network.nodes.values().next().unwrap(), signer(member).account());
    let client = node.client.with_timeout(PATIENCE);
    let seating = client.seating_once(|seating| seating.is_seated(&account)).await.unwrap();
    assert!(seating.is_seated(&account), "{seating:?}");
}

/// Leaves this build's runtime, with its version raised, in the network's `next.wasm`.
pub fn make_next_runtime(network: &Network) {
    let next = built_runtime().with_file_name("next.wasm");
    fs::copy(next, network.path("next.wasm")).expect("`scripts/test e2e` builds it");
}

fn visit(network: &Network, id: &str) -> Reply {
    network.tokoin(&format!("--key //Ferdie redeem {id}"))
}

#[tokio::test]
async fn nodes_and_a_door_follow_until_none_of_the_first_validators_is_left() {
    let mut network = Network::local(&["alice", "bob"]).await;
    network.start("relay", &["--chain", "local"]).await;
    let door = Door::fit_with(&network, "relay", |_| ());
    let taco = door.run().await;
    let [awake, asleep] = [(); 2].map(|()| door.order(&network));

    let entry =
        new_member(&network, "newcomer", &format!("--account {}", signer("//One").account()));
    start_member(&mut network, "newcomer", "local").await;
    let [key, proof] = ["consensus_key", "proof"].map(|name| field(&entry, name));
    let add = format!("add //One --consensus-key {key} --proof {proof} --weight 10");
    pass(&network, &["//Alice", "//Bob"], &add);
    seated(&network, "//One").await;
    // Alice's 4 of 20 decide nothing without the newcomer's 10.
    network.kill("bob");
    assert_eq!(visit(&network, &awake).text("outcome"), "success");

    taco.terminate();
    pass(&network, &["//One", "//Alice"], "weight //One 100");
    for member in ["//Alice", "//Bob", "//Charlie", "//Dave"] {
        pass(&network, &["//One"], &format!("remove {member}"));
    }
    network.terminate("alice");
    let elsewhere = network.tokoin_on("relay", "--key //One consortium rotate");
    assert!(elsewhere.exits(1).to_string().contains("lacks your consensus key"));
    let rotated = network.tokoin_on("newcomer", "--key //One consortium rotate").text("key");
    let shown = network.tokoin("consortium show").exits(0).clone();
    assert_ne!(rotated, key);
    assert_eq!((&shown["set"], &shown["members"][0]["key"]), (&json!(7), &json!(rotated)));

    let _taco = door.run().await;
    assert_eq!(visit(&network, &asleep).text("outcome"), "success");
    assert_eq!(door.unlocks(), 2);
    let audit =
        network.tokoin(&format!("audit {asleep} --verify --checkpoint door/checkpoint.txt"));
    assert_eq!(audit.exits(0)["verified"], true);

    // One that missed it all, one that starts from nothing, and the voter after a crash.
    network.kill("newcomer");
    start_member(&mut network, "newcomer", "local").await;
    network.start_validator("bob").await;
    network.start("late", &["--chain", "local"]).await;
    let receipt = network.node("relay").transact().await;
    for node in network.nodes.values() {
        node.reaches(&receipt).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_upgrade_under_load_fails_no_transaction_and_stops_no_node_or_door() {
    let network = Network::local(&["alice", "bob"]).await;
    let door = Door::fit(&network);
    let _taco = door.run().await;
    let id = door.order(&network);
    make_next_runtime(&network);
    let client = network.node("bob").client.clone();
    let version = client.runtime_version().await.unwrap();

    let (report, reported) = mpsc::unbounded_channel();
    let mut load = JoinSet::new();
    load.spawn(async move {
        while report.send(client.submit(&signer("//Dave"), &remark()).await.unwrap()).is_ok() {}
    });
    network.tokoin("--key //Eve consortium upgrade next.wasm").exits(1);
    pass(&network, &["//Alice", "//Bob"], "upgrade next.wasm");
    let upgraded = network.tokoin("--key //Eve consortium upgrade next.wasm");
    assert_eq!(upgraded.exits(0)["runtime_version"], version + 1);

    let before = reported.len();
    assert_eq!(visit(&network, &id).text("outcome"), "success");
    eventually("more load", async || (reported.len() > before + 1).then_some(())).await;
    drop(reported);
    load.join_all().await;

    // Visit again. Under load, the node may have pruned the state of the first claim's block.
    let redeemed = visit(&network, &door.order(&network));
    let claim = redeemed.lines.iter().find(|line| line["event"] == "claimed").unwrap();
    let mut plain = Command::new("node");
    plain.arg(repository().join("tests/polkadot-js/plain-api.js"));
    plain.env("TOKOIN_URL", &network.node("bob").url);
    succeed(plain.env("CLAIM_BLOCK", claim["block"].to_string()));
}

#[tokio::test]
async fn a_flooder_is_held_to_its_quota_at_every_node_while_others_get_through() {
    let network = Network::local(&["alice", "bob"]).await;
    pass(&network, &["//Alice", "//Bob"], "quota //Ferdie --calls-per-minute 0 --burst 12");
    let mut flood = JoinSet::new();
    for node in network.nodes.values().cycle().take(30) {
        let client = node.client.clone();
        // Each fails, since only a member may enrol, and counts all the same.
        let call = tokoin_client::Call::new("Registry", "enrol", signer("//Nobody").account());
        flood.spawn(async move { client.submit(&signer("//Ferdie"), &call).await });
    }
    network.node("alice").transact().await;
    let over_rate =
        |answer: &&_| matches!(answer, Err(Error::Refused { name, .. }) if name == "OverRate");
    let answers = flood.join_all().await;
    assert_eq!(answers.iter().filter(over_rate).count(), 30 - 12, "{answers:?}");
    network.node("bob").transact().await;

    pass(&network, &["//Alice", "//Bob"], "quota //Ferdie --reset");
    network.tokoin("--key //Ferdie group create staff").exits(0);
}

#[tokio::test]
async fn a_replaced_device_opens_no_more_and_its_tokoins_end() {
    let network = Network::dev().await;
    let old = Door::fit(&network);
    let _old_taco = old.run().await;
    let stale = old.order(&network);

    let new = Door { folder: network.path("new-door") };
    succeed(Command::new("cp").arg("-R").args([&old.folder, &new.folder]));
    fs::remove_dir_all(new.folder.join("state")).unwrap();
    new.request(&network);
    network.tokoin("--key //Eve device replace front-door request.txt").exits(0);
    let _new_taco = new.run().await;

    assert_eq!(visit(&network, &stale).exits(1)["reason"], "the tokoin is revoked");
    assert_eq!(visit(&network, &new.order(&network)).text("outcome"), "success");
    assert_eq!((old.unlocks(), new.unlocks()), (0, 1));

    let last = new.order(&network);
    network.tokoin("--key //Eve device retire front-door").exits(0);
    assert_eq!(network.tokoin(&format!("audit {last}")).events().last(), Some(&"revoked"));
    network.tokoin("--key //Eve create delivery.json").exits(1);
}
