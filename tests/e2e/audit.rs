//! The audit index and its proofs, on real nodes.

pub mod estate;

use std::{fs, process::Output};

use serde_json::{json, Value};
use tokoin_client::{consortium::Motion, Client, Receipt, Recorded};
use tokoin_protocol::{listing::Scope, rpc::AUDIT_PAGE, storage};

use self::estate::{policy, Estate};
use crate::{network::*, process::*};

/// A node that does not vote, and keeps as little as it can.
const PRUNED: &[&str] = &["--chain", "dev", "--state-pruning", "4", "--blocks-pruning", "1"];

fn account(uri: &str) -> Scope {
    Scope::Account(signer(uri).account())
}

/// Each entry's tokoin number and index.
fn places(records: &[Recorded]) -> Vec<(u32, u32)> {
    records.iter().map(|recorded| (recorded.tokoin.number, recorded.index)).collect()
}

async fn listing(client: &Client, scope: &Scope) -> Vec<Recorded> {
    let (mut pages, mut records) = (client.listing(scope), Vec::new());
    while let Some(page) = pages.next().await.unwrap() {
        records.extend(page);
    }
    records
}

/// Gives the only validator a new weight, which makes a new validator set.
async fn hand_over(client: &Client, weight: u32) -> Receipt {
    let alice = signer("//Alice");
    let motion = Motion::SetWeight { account: alice.account(), weight };
    client.propose(&alice, &motion).await.unwrap().receipt
}

#[tokio::test]
async fn every_operation_is_listed_by_tokoin_account_and_resource() {
    let network = Network::dev().await;
    let client = &network.node("alice").client;
    let estate = Estate::register(client).await;
    let (eve, ferdie, dave) = (&estate.owner, signer("//Ferdie"), signer("//Dave").account());

    let visited = estate.visit().await;
    let (moved, _) = client.create(eve, &policy("gate")).await.unwrap();
    client.transfer(eve, &moved, &ferdie.account(), None).await.unwrap();
    client.transfer(&ferdie, &moved, &dave, None).await.unwrap();
    client.modify(eve, &moved, &policy("shed")).await.unwrap();
    client.revoke(eve, &moved).await.unwrap();
    // The last holder's attempt with a tokoin that has ended.
    client.redeem(&ferdie, &visited, None).await.unwrap();

    let of = |number, indices: std::ops::Range<u32>| Vec::from_iter(indices.map(|at| (number, at)));
    for (scope, expected) in [
        (Scope::All, vec![of(1, 0..5), of(2, 0..5), of(1, 5..6)]),
        (account("//Eve"), vec![of(1, 0..5), of(2, 0..5), of(1, 5..6)]),
        (Scope::Tokoin(visited), vec![of(1, 0..6)]),
        (account("//Ferdie"), vec![of(1, 1..5), of(2, 1..3), of(1, 5..6)]),
        (account("//Dave"), vec![of(2, 2..5)]),
        (account("//Bob"), vec![]),
        (estate.resource("gate"), vec![of(1, 0..5), of(2, 0..4), of(1, 5..6)]),
        (estate.resource("shed"), vec![of(2, 3..5)]),
    ] {
        assert_eq!(places(&listing(client, &scope).await), expected.concat(), "{scope}");
    }
    let verified = network.tokoin("audit --account //Dave --verify");
    assert_eq!(verified.events(), ["transferred", "modified", "revoked"]);
    assert_eq!(verified.exits(0)["tokoins"], 1);
}

#[tokio::test]
async fn pages_and_subscriptions_go_on_from_a_cursor_with_no_gap_even_after_a_crash() {
    let mut network = Network::dev().await;
    let client = network.node("alice").client.clone();
    let estate = Estate::register(&client).await;
    let shed = estate.resource("shed");
    estate.mint(300).await;

    let first = client.page(&shed, 0).await.unwrap();
    assert_eq!((first.next(), first.length), (AUDIT_PAGE.into(), 300));
    assert_eq!(client.page(&shed, first.next()).await.unwrap().records.len(), 44);
    assert_eq!(client.page(&shed, 300).await.unwrap().records, []);

    let mut from_the_past = client.watch(&shed, Some(20)).await.unwrap();
    let mut from_now = client.watch(&shed, None).await.unwrap();
    estate.mint(10).await;
    for number in 21..=305 {
        assert_eq!(from_the_past.next().await.unwrap().tokoin, estate.tokoin(number));
    }
    assert_eq!(from_now.next().await.unwrap().tokoin, estate.tokoin(301));

    // No request has had these listed when the node dies.
    drop(from_now);
    let cursor = from_the_past.cursor();
    drop(from_the_past);
    let last = estate.mint(40).await.unwrap();
    network.kill("alice");
    network.start("alice", &["--dev"]).await;
    let alice = network.node("alice");
    let mut resumed = alice.client.watch(&shed, Some(cursor)).await.unwrap();
    alice.reaches(&last).await;
    alice.client.create(&estate.owner, &policy("shed")).await.unwrap();
    for number in 306..=351 {
        assert_eq!(resumed.next().await.unwrap().tokoin, estate.tokoin(number));
    }
    let all = Vec::from_iter((1..=351).map(|number| (number, 0)));
    assert_eq!(places(&listing(&alice.client, &shed).await), all);
}

#[tokio::test]
async fn a_pruned_node_that_synced_from_nothing_proves_a_trail_across_validator_changes() {
    let mut network = Network::dev().await;
    let client = network.node("alice").client.clone();
    fs::write(network.path("checkpoint.txt"), network.tokoin("device checkpoint").text("ticket"))
        .unwrap();
    let estate = Estate::register(&client).await;
    let id = estate.visit().await;
    let synced_handover = hand_over(&client, 2).await;
    let minted = estate.mint(30).await.unwrap();

    network.start("pruned", PRUNED).await;
    network.node("pruned").reaches(&minted).await;
    let live_handover = hand_over(&client, 3).await;
    estate.visit().await;
    network.kill("pruned");
    estate.visit().await;
    let last = estate.mint(30).await.unwrap();
    network.start("pruned", PRUNED).await;
    network.node("pruned").reaches(&last).await;
    // A clean stop too, which also lets go of the blocks that the node has pinned in memory.
    network.terminate("pruned");
    network.start("pruned", PRUNED).await;

    let pruned = network.node("pruned");
    let now = format!("0x{}", hex::encode(storage::now().bytes()));
    assert!(pruned.rpc("state_getStorage", json!([now, client.genesis()])).await.is_err());
    for handover in [synced_handover, live_handover] {
        let block = pruned.rpc("chain_getBlock", json!([handover.block_hash])).await.unwrap();
        assert_eq!(block, Value::Null);
    }
    assert_eq!(pruned.client.handovers(0).await, client.handovers(0).await);
    assert_eq!(pruned.client.handovers(1).await.unwrap().len(), 1);
    assert_eq!(pruned.client.handovers(2).await.unwrap(), []);
    for (scope, length) in
        [(Scope::All, 75), (account("//Ferdie"), 12), (estate.resource("gate"), 15)]
    {
        let records = listing(&pruned.client, &scope).await;
        assert_eq!((records.len(), records), (length, listing(&client, &scope).await));
    }

    let genesis = format!("--genesis {:?}", client.genesis());
    network.tokoin_on("pruned", &format!("audit {id} {genesis} --export trail.json")).exits(0);
    network.kill("pruned");
    network.kill("alice");
    let offline = |anchor: &str| -> Output {
        let words = format!("--json audit {id} --bundle trail.json {anchor}");
        let mut tokoin = command("tokoin");
        tokoin.current_dir(&network.folder).env("TOKOIN_HOME", network.path("home"));
        // Not a node's URL, so any attempt to connect would fail.
        tokoin.args(["--url", "none"]).args(words.split(' ')).output().unwrap()
    };
    for anchor in [&genesis, "--checkpoint checkpoint.txt"] {
        let printed = String::from_utf8(offline(anchor).stdout).unwrap();
        let last: Value = serde_json::from_str(printed.lines().last().unwrap()).unwrap();
        let summary = json!([last["verified"], last["entries"], last["handovers"]]);
        assert_eq!(summary, json!([true, 5, 2]), "{printed}");
    }
    let bundle = fs::read_to_string(network.path("trail.json")).unwrap();
    fs::write(network.path("trail.json"), bundle.replace("=refused", "=claimed")).unwrap();
    assert_eq!(offline(&genesis).status.code(), Some(1));
}
