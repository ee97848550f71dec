use std::{fs, time::Duration};

use codec::{DecodeAll, Encode};
use serde_json::{json, Value};
use tokoin_protocol::{finality::Certificate, storage};

use crate::{door::Door, network::*, process::*};

#[tokio::test]
async fn weight_decides_and_the_chain_resumes_when_alice_returns() {
    let mut network = Network::local(&["alice", "bob"]).await;
    // More blocks than a whole rotation, so that the absent validators' turns come up.
    for name in ["alice", "bob"].repeat(6) {
        network.node(name).transact().await;
    }

    network.start_validator("charlie").await;
    network.start_validator("dave").await;
    network.node("dave").transact().await;
    network.kill("alice");

    let bob = network.node("bob").client.with_timeout(Duration::from_secs(10));
    tokio::time::sleep(Duration::from_secs(1)).await;
    // Alice may have voted for one more block before she died.
    let last = bob.height().await.unwrap() + 1;
    let stalled = bob.submit(&signer("//Ferdie"), &remark()).await;
    assert!(matches!(stalled, Err(tokoin_client::Error::Unreachable(_))), "{stalled:?}");
    for name in ["bob", "charlie", "dave"] {
        assert!(network.node(name).height().await <= last);
    }

    network.start_validator("alice").await;
    let resumed = network.node("charlie").transact().await;
    for name in ["alice", "bob", "dave"] {
        network.node(name).reaches(&resumed).await;
    }
}

#[tokio::test]
async fn a_late_node_catches_up_and_serves_history_and_transactions() {
    let mut network = Network::local(&["alice", "bob", "charlie"]).await;
    let id = Door::fit(&network).order(&network);
    // Past the 256 blocks whose state a node keeps.
    while network.node("alice").transact().await.block < 300 {}

    // From a raw spec that the runtime builds, so this also shows that both ways give one genesis.
    succeed(network.node_command().args([
        "export-chain-spec",
        "--chain",
        "local",
        "--raw",
        "--output",
        "raw.json",
    ]));
    network.start("late", &["--chain", "raw.json"]).await;
    network.node("late").reaches(&network.node("alice").transact().await).await;

    let audit =
        network.tokoin_on("late", &format!("audit {id} --verify --checkpoint door/checkpoint.txt"));
    assert_eq!(
        (audit.events(), &audit.exits(0)["verified"]),
        (vec!["created", "transferred"], &json!(true))
    );
    assert_eq!(network.tokoin_on("late", "group show couriers //Ferdie").exits(0)["member"], true);
    network.node("alice").reaches(&network.node("late").transact().await).await;
}

#[tokio::test]
async fn a_killed_validator_keeps_every_block_that_it_reported_final() {
    let mut network = Network::dev().await;
    for _ in 0..3 {
        for _ in 0..10 {
            network.node("alice").transact().await;
        }
        let last = network.node("alice").transact().await;
        network.kill("alice");
        network.start("alice", &["--dev"]).await;
        network.node("alice").reaches(&last).await;
    }
    let alice = &network.node("alice").client;
    let validators = alice.read(&storage::validators()).await.unwrap().unwrap();
    assert_eq!(validators.validators.len(), 1);
    assert!(alice.prove(&[]).await.unwrap().verify(&alice.genesis(), &validators).is_ok());
}

#[tokio::test]
async fn a_node_imports_no_block_without_a_true_certificate() {
    let mut network = Network::local(&["alice", "bob"]).await;
    while network.node("alice").transact().await.block < 3 {}
    network.terminate("alice");
    network.kill("bob");
    let blocks_of = |base: &str| -> Vec<Value> {
        let export = ["export-blocks", "--chain", "local", "--to", "3", "--base-path", base];
        let json = succeed(network.node_command().args(export));
        serde_json::Deserializer::from_str(&json).into_iter().map(Result::unwrap).collect()
    };
    let import = |blocks: &[Value]| {
        fs::write(
            network.path("blocks.json"),
            blocks.iter().map(Value::to_string).collect::<String>(),
        )
        .unwrap();
        let import = ["import-blocks", "--chain", "local", "--base-path", "fresh", "blocks.json"];
        String::from_utf8(network.node_command().args(import).output().unwrap().stderr).unwrap()
    };
    let blocks = blocks_of("alice");
    let bytes: Vec<u8> = serde_json::from_value(blocks[1]["justifications"][0][1].clone()).unwrap();
    let genuine = Certificate::decode_all(&mut &bytes[..]).unwrap();
    let signed_by = |signers: &[usize]| {
        let precommits: Vec<_> = signers.iter().map(|signer| genuine.precommits[*signer]).collect();
        json!([[
            b"WBFT",
            Certificate { precommits: precommits.try_into().unwrap(), ..genuine.clone() }.encode()
        ]])
    };

    for (justifications, cause) in [
        (Value::Null, "no readable certificate"),
        (signed_by(&[0]), "not more than two thirds"),
        (signed_by(&[0, 0, 0]), "twice"),
        (blocks[0]["justifications"].clone(), "bad signature"),
    ] {
        let mut forged = blocks.clone();
        forged[1]["justifications"] = justifications;
        let log = import(&forged);
        assert!(log.contains(cause), "{log}");
    }
    import(&blocks);
    assert_eq!(blocks_of("fresh"), blocks);
}

#[tokio::test]
async fn a_purged_development_chain_starts_afresh() {
    let mut network = Network::dev().await;
    let before = network.node("alice").transact().await;
    network.terminate("alice");
    succeed(network.node_command().args(["purge-chain", "--dev", "--base-path", "alice", "-y"]));

    network.start("alice", &["--dev"]).await;
    while network.node("alice").transact().await.block < before.block {}
    let hash = network.node("alice").rpc("chain_getBlockHash", json!([before.block])).await;
    assert_ne!(hash.unwrap(), format!("{:?}", before.block_hash));
}

#[tokio::test]
async fn one_key_on_every_node_at_once_has_each_call_take_effect_once() {
    let names = ["alice", "bob", "charlie", "dave"];
    let network = Network::local(&names).await;
    for _ in 0..3 {
        let [a, b, c, d] = names.map(|name| network.node(name).transact());
        tokio::join!(a, b, c, d);
    }
    let last = network.node("alice").client.submit(&signer("//Ferdie"), &remark()).await.unwrap();
    network.node("bob").reaches(&last).await;
    let eve = signer("//Eve").account().to_string();
    assert_eq!(network.node("bob").rpc("system_accountNextIndex", json!([eve])).await.unwrap(), 12);
}
