//! Real nodes that are killed, run out of disk or heap, share a key or are sent junk.

use std::{
    fs::{self, File},
    io::Write,
    path::Path,
    process::Command,
};

use rustix::fs::{fallocate, statvfs, FallocateFlags};
use serde_json::{json, Value};
use tokio::{sync::mpsc, task::JoinSet};
use tokoin_client::Call;
use tokoin_protocol::{
    device::SigningKey,
    message::{Message, Report},
    storage,
};

use crate::{door::Door, network::*, process::*};

const VALIDATORS: [&str; 4] = ["alice", "bob", "charlie", "dave"];

/// Ends the newest file of a log with the start of a write, as a power cut would.
fn tear(log: &Path) {
    let newest = fs::read_dir(log).unwrap().map(|file| file.unwrap().path()).max().unwrap();
    let start = fs::read(&newest).unwrap()[..30].to_vec();
    File::options().append(true).open(newest).unwrap().write_all(&start).unwrap();
}

#[tokio::test]
async fn killing_any_or_all_validators_under_load_and_tearing_their_logs_loses_no_final_block() {
    let mut network = Network::local(&VALIDATORS).await;
    for victims in VALIDATORS.chunks(1).chain([&VALIDATORS[..]; 2]) {
        let (report, mut reported) = mpsc::unbounded_channel();
        let mut load = JoinSet::new();
        for (node, uri) in network.nodes.values().zip(["//Alice", "//Bob", "//Charlie", "//Dave"]) {
            let (client, signer, report) = (node.client.clone(), signer(uri), report.clone());
            load.spawn(async move {
                while let Ok(receipt) = client.submit(&signer, &remark()).await {
                    report.send(receipt).unwrap();
                }
            });
        }
        eventually("load", async || (reported.len() >= 20).then_some(())).await;
        victims.iter().for_each(|name| network.kill(name));
        load.shutdown().await;

        for name in victims {
            tear(&network.path(name).join("chains/local/consensus"));
            network.start_validator(name).await;
        }
        let mut receipts = vec![network.node(victims[0]).transact().await];
        receipts.extend(std::iter::from_fn(|| reported.try_recv().ok()));
        for node in network.nodes.values() {
            for receipt in &receipts {
                node.reaches(receipt).await;
            }
            assert!(!node.process.log().contains("signed twice"));
        }
    }
}

/// Runs `program` in a mount namespace of its own, in which the folder `alice` is a small disk.
fn on_small_disk(network: &Network, mebibytes: u32, program: &Path) -> Command {
    fs::create_dir_all(network.path("alice")).unwrap();
    let script = format!("mount -t tmpfs -o size={mebibytes}m none alice && exec \"$0\" \"$@\"");
    let mut unshare = Command::new("unshare");
    unshare.current_dir(&network.folder).args(["--map-root-user", "--mount", "sh", "-c", &script]);
    unshare.arg(program);
    unshare
}

#[tokio::test]
async fn a_full_disk_stops_the_node_with_a_clear_message() {
    let mut network = Network::new().await;
    if !on_small_disk(&network, 1, Path::new("true")).output().is_ok_and(|it| it.status.success()) {
        // Past the test harness, which would swallow it.
        return writeln!(std::io::stderr(), "skipped: cannot mount a small disk with unshare")
            .unwrap();
    }
    let node = binaries().join("tokoin-node");
    let mut cramped = on_small_disk(&network, 16, &node);
    let refused =
        cramped.args(["import-blocks", "--dev", "--base-path", "alice"]).output().unwrap();
    let complaint = String::from_utf8(refused.stderr).unwrap();
    assert!(
        complaint.contains("has 15 MiB free") || complaint.contains("has 16 MiB free"),
        "{complaint}"
    );

    network.start_as("alice", on_small_disk(&network, 256, &node), &["--dev"]).await;
    network.node("alice").transact().await;
    let mut process = network.nodes.remove("alice").unwrap().process;
    let disk = format!("/proc/{}/cwd/alice", process.id());
    let free = statvfs(&disk).map(|disk| disk.f_bavail * disk.f_frsize).unwrap();
    let filler = File::create(format!("{disk}/filler")).unwrap();
    fallocate(filler, FallocateFlags::empty(), 0, free - (32 << 20)).unwrap();

    let status = eventually("the node to stop", async || process.exit_status()).await;
    assert_eq!(status.code(), Some(1));
    assert!(process.log().contains("Stopping: the disk is full: alice/chains/"));
}

#[tokio::test]
async fn one_key_on_two_nodes_is_recorded_on_chain_and_the_chain_goes_on() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let offences = format!("0x{}", hex::encode(storage::consortium::offences().bytes()));
    let recorded = eventually("a record", async || {
        for name in ["dave", "twin"] {
            // A node stops if it hears its twin's vote in time, before it would contradict it.
            if network.nodes.get_mut(name).is_none_or(|node| node.process.exit_status().is_some()) {
                network.nodes.remove(name);
                network.start(name, &["--chain", "local", "--dave"]).await;
            }
        }
        let alice = network.node("alice");
        alice.transact().await;
        let keys = alice.rpc("state_getKeysPaged", json!([offences, 10])).await.unwrap();
        Some(keys.as_array().unwrap().clone()).filter(|keys| !keys.is_empty())
    })
    .await;
    let dave = hex::encode(signer("//Dave").account());
    assert!(matches!(&recorded[..], [Value::String(key)] if key.ends_with(&dave)), "{recorded:?}");
    network.node("bob").transact().await;
}

#[tokio::test]
async fn a_node_that_does_not_vote_passes_transactions_on() {
    let mut network = Network::local(&["alice", "bob"]).await;
    network.start("relay", &["--chain", "local"]).await;
    for _ in 0..10 {
        network.node("alice").reaches(&network.node("relay").transact().await).await;
    }
}

#[tokio::test]
async fn junk_device_messages_reach_neither_the_store_nor_the_pool() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let door = Door::fit(&network);
    let id = door.order(&network);
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);
    // With the chain stopped, whatever the node takes stays where it can be seen.
    network.kill("bob");
    let alice = network.node("alice");
    let stored = async || {
        let key = format!("0x{}", hex::encode("tokoin/inbox/1"));
        alice.rpc("offchain_localStorageGet", json!(["PERSISTENT", key])).await.unwrap()
    };

    let urpo = alice.client.read(&storage::urpo(&id.parse().unwrap())).await.unwrap().unwrap();
    let visit = alice.client.read(&storage::visit(&urpo.device)).await.unwrap().unwrap();
    let stranger = SigningKey::from_slice(&[1; 32]).unwrap();
    for number in 0..100 {
        let report = Report::Claim { nonce: [number; 16], urpo: visit.urpo, fix: None };
        let mut message = Message { device: urpo.device, visit: visit.id.clone(), report };
        message.visit.entry += u32::from(number % 2);
        let junk = message.sign(&alice.client.genesis(), &stranger);
        let answer = alice.client.submit_device_message(&junk).await;
        assert!(matches!(answer, Err(tokoin_client::Error::Refused { .. })), "{answer:?}");
    }
    assert_eq!(stored().await, Value::Null);
    assert_eq!(alice.rpc("author_pendingExtrinsics", json!([])).await.unwrap(), json!([]));

    let _taco = door.run().await;
    eventually("the true claim in the store", async || stored().await.as_str().map(drop)).await;
}

#[tokio::test]
async fn a_block_that_fills_its_builders_heap_is_imported() {
    let mut network = Network::new().await;
    let spec = ["build-spec", "--chain=local", "--raw", "--disable-default-bootnode"];
    let spec = succeed(network.node_command().args(spec));
    let mut spec: Value = serde_json::from_str(&spec).unwrap();
    // 4 MiB, which one call can fill.
    let [key, pages] =
        [&b":heappages"[..], &64_u64.to_le_bytes()].map(|it| format!("0x{}", hex::encode(it)));
    spec["genesis"]["raw"]["top"][key] = pages.into();
    fs::write(network.path("chain.json"), spec.to_string()).unwrap();
    network.start("alice", &["--chain=chain.json", "--alice"]).await;
    network.start("bob", &["--chain=chain.json", "--bob"]).await;

    let mut are_final = Vec::new();
    for kib in [125, 250, 500, 1000] {
        let call = Call::new("System", "remark", vec![7_u8; kib << 10]);
        are_final.push(network.node("alice").client.submit(&signer("//Eve"), &call).await.is_ok());
    }
    assert!(network.nodes.values().all(|node| !node.process.log().contains("does not execute")));
    assert!(are_final[0] && !are_final[3], "the builder's limit is not among {are_final:?}");
}
