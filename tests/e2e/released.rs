//! This build on what each release stored and answered, as recorded in `tests/released`.

mod programs;

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use codec::{Decode, Encode};
use serde_json::{json, Value};
use tokoin_protocol::rpc;

use crate::{door::Door, governance::*, network::*, process::*};

/// A validator's folder with its audit index and consensus log, and its door's with the device's state.
const STORED: &str = "stored.tar.zst";

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(repository().join("tests/released")).unwrap();
    let releases = Vec::from_iter(folders.map(|it| it.unwrap().path()));
    assert!(!releases.is_empty());
    releases
}

fn recorded(release: &Path, file: &str) -> Value {
    serde_json::from_slice(&fs::read(release.join(file)).unwrap()).unwrap()
}

fn tar(network: &Network) -> Command {
    let mut tar = Command::new("tar");
    tar.current_dir(&network.folder).args(["--use-compress-program=zstd -19", "--sparse"]);
    tar
}

/// Each subcommand of the node, and each flag behind its subcommand's name.
fn commands_and_flags(words: &[&str]) -> BTreeSet<String> {
    let help = succeed(command("tokoin-node").args(words).arg("-h"));
    let (mut found, mut section) = (BTreeSet::new(), "");
    for line in help.lines() {
        let (indent, mut first) = (line.len() - line.trim_start().len(), line.split_whitespace());
        match (indent, section) {
            (0, _) => section = line,
            (2, "Commands:") => {
                let words = [words, &[first.next().unwrap()]].concat();
                if !words.contains(&"help") {
                    found.extend(commands_and_flags(&words));
                }
            }
            (..=6, "Options:") => {
                let flags = first.take(2).filter(|it| it.starts_with('-'));
                found.extend(
                    flags.map(|flag| [words, &[flag.trim_end_matches(',')]].concat().join(" ")),
                );
            }
            _ => {}
        }
    }
    found
}

#[track_caller]
fn assert_has_all(now: &Value, then: &Value) {
    let [now, then] = [now, then].map(|list| list.as_array().unwrap());
    assert_eq!(Vec::from_iter(then.iter().filter(|it| !now.contains(it))), [&Value::Null; 0]);
}

#[test]
fn the_node_keeps_every_released_command_and_flag() {
    let now = json!(commands_and_flags(&[]));
    releases().iter().for_each(|release| assert_has_all(&now, &recorded(release, "flags.json")));
}

#[tokio::test]
async fn a_released_chain_answers_as_it_did_takes_this_runtime_and_opens_its_door() {
    for release in releases() {
        let mut network = Network::new().await;
        succeed(tar(&network).arg("-xf").arg(release.join(STORED)));
        let check = |network: &Network, folder| {
            network.node_command().args(["check-state", "--dev", "--base-path", folder]).status()
        };
        assert!(check(&network, "alice").unwrap().success(), "{release:?}");
        assert!(!check(&network, "nowhere").unwrap().success());

        network.start("alice", &["--dev"]).await;
        let (alice, then) = (network.node("alice"), recorded(&release, "rpc.json"));
        assert_has_all(
            &alice.rpc("rpc_methods", json!([])).await.unwrap()["methods"],
            &then["methods"],
        );
        for call in then["calls"].as_array().unwrap() {
            let reply = alice.rpc(call["method"].as_str().unwrap(), call["params"].clone()).await;
            assert_eq!(reply.unwrap(), call["reply"], "{call}");
        }

        make_next_runtime(&network);
        pass(&network, &["//Alice"], "upgrade next.wasm");
        network.tokoin("--key //Eve consortium upgrade next.wasm").exits(0);
        let door = Door { folder: network.path("door") };
        door.set("node", &format!("{:?}", alice.url));
        let taco = door.run().await;
        assert_eq!(network.tokoin("--key //Ferdie redeem //Eve/3").text("outcome"), "success");
        for number in 1..=3 {
            let audit = format!("audit //Eve/{number} --verify --checkpoint door/checkpoint.txt");
            let audit = network.tokoin(&audit);
            assert_eq!([&audit.exits(0)["verified"], &audit.exits(0)["legal"]], [true; 2]);
        }
        drop(taco);
        network.terminate("alice");
        assert!(check(&network, "alice").unwrap().success(), "{release:?}");
    }
}

/// One tokoin is spent, one revoked and one still with the courier. A group has lost a member, and
/// the validator set has changed.
async fn make_history(network: &Network) {
    let door = Door::fit(network);
    let taco = door.run().await;
    let [spent, revoked, _] = [(); 3].map(|()| door.order(network));
    assert_eq!(
        network.tokoin(&format!("--key //Ferdie redeem {spent}")).text("outcome"),
        "success"
    );
    network.tokoin(&format!("--key //Eve revoke {revoked}")).exits(0);
    network.tokoin("--key //Dave group remove couriers //One").exits(0);
    pass(network, &["//Alice"], "weight //Alice 2");
    network.node("alice").transact().await;
    taco.terminate();
}

async fn answers(node: &Node) -> Value {
    let [owner, courier] = ["//Eve", "//Ferdie"].map(|uri| signer(uri).account().to_string());
    let block = node.rpc("chain_getBlockHash", json!([3])).await.unwrap();
    let mut calls = Vec::new();
    for (method, params) in [
        ("chain_getBlock", json!([block])),
        (rpc::GENESIS_PROOF, json!([])),
        (rpc::HANDOVERS, json!([0])),
        (rpc::AUDIT, json!([format!("{owner}/1"), 0])),
        (rpc::AUDIT_LISTING, json!([format!("account:{courier}"), 0])),
        (rpc::GROUP_HAS, json!([0, [courier, owner]])),
        (rpc::GROUP_WITNESS, json!([0, courier])),
        (rpc::GROUP_REMOVAL, json!([0, courier])),
    ] {
        let reply = node.rpc(method, params.clone()).await.unwrap();
        calls.push(json!({ "method": method, "params": params, "reply": reply }));
    }
    json!({ "methods": node.rpc("rpc_methods", json!([])).await.unwrap()["methods"], "calls": calls })
}

async fn metadata(node: &Node) -> Vec<u8> {
    let ask = json!(["Metadata_metadata_at_version", hex::encode(15_u32.encode())]);
    let reply = node.rpc("state_call", ask).await.unwrap();
    let bytes = hex::decode(&reply.as_str().unwrap()[2..]).unwrap();
    Option::<Vec<u8>>::decode(&mut &bytes[..]).unwrap().unwrap()
}

#[tokio::test]
#[ignore = "writes this version's folder in tests/released; run it once for a release"]
async fn record() {
    let release = repository().join("tests/released").join(env!("CARGO_PKG_VERSION"));
    fs::create_dir(&release).expect("a recorded release is never written again");
    let write = |file, value: Value| fs::write(release.join(file), format!("{value:#}\n")).unwrap();
    let mut network = Network::dev().await;
    make_history(&network).await;
    write("flags.json", json!(commands_and_flags(&[])));
    write("rpc.json", answers(network.node("alice")).await);
    fs::write(release.join("metadata.scale"), metadata(network.node("alice")).await).unwrap();
    network.terminate("alice");
    let mut tar = tar(&network);
    tar.args(["--owner=0", "--group=0", "--numeric-owner", "--exclude=taco.log", "-cf"]);
    succeed(tar.arg(release.join(STORED)).args(["alice", "door"]));
}
