//! Halted chains, restarted as `docs/restart.md` tells.

use std::{fs, process::Command, time::SystemTime};

use serde_json::{json, Value};
use tokoin_policy::reader::format_time;
use tokoin_protocol::{finality::NEWEST_RULES, storage};

use crate::{
    door::Door,
    governance::{make_next_runtime, pass},
    network::*,
    process::*,
};

const DAY: u64 = 24 * 60 * 60_000;

/// Runs `tokoin-node`, and yields what it printed or, if it failed, its complaint.
fn node(network: &Network, words: &str) -> Result<String, String> {
    let output = network.node_command().args(words.split(' ')).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    output.status.success().then_some(stdout).ok_or(stderr)
}

#[track_caller]
fn refused(network: &Network, words: &str, cause: &str) {
    let complaint = node(network, words).map(drop).unwrap_err();
    assert!(complaint.contains(cause), "{complaint}");
}

fn without(members: &[&str]) -> String {
    Vec::from_iter(members.iter().map(|it| format!("--without {}", signer(it).account()))).join(" ")
}

fn visit(network: &Network, id: &str) -> String {
    network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome")
}

#[tokio::test]
async fn the_members_restart_a_chain_that_lost_a_third_of_its_weight_for_good() {
    let mut network = Network::local(&["alice", "bob", "charlie"]).await;
    let door = Door::fit(&network);
    let id = door.order(&network);
    fs::copy(door.folder.join("checkpoint.txt"), network.path("old.txt")).unwrap();
    network.tokoin(&format!("audit {id} --export old.json")).exits(0);
    let last = network.node("alice").transact().await;
    let (bob, charlie) = (network.node("bob"), network.node("charlie"));
    tokio::join!(bob.reaches(&last), charlie.reaches(&last));
    network.kill("alice");
    refused(&network, "restart-chain --chain local --base-path bob", "stop that node");
    let (bob, charlie) = (network.node("bob"), network.node("charlie"));
    eventually("one height", async || (bob.height().await == charlie.height().await).then_some(()))
        .await;
    ["bob", "charlie"].iter().for_each(|name| network.terminate(name));

    let [at_bob, at_charlie] =
        ["bob", "charlie"].map(|name| format!("restart-chain --chain local --base-path {name}"));
    refused(&network, "restart-chain --chain local --base-path typo", "there is no database");
    refused(&network, &format!("{at_bob} {}", without(&["//Eve"])), "is not a validator");
    let everyone = without(&["//Alice", "//Bob", "//Charlie", "//Dave"]);
    refused(&network, &format!("{at_bob} {everyone}"), "would leave no member");
    let spec = node(&network, &format!("{at_bob} {}", without(&["//Alice", "//Dave"]))).unwrap();
    let again = node(&network, &format!("{at_charlie} {}", without(&["//Dave", "//Alice"])));
    assert!(spec == again.unwrap(), "each member gets the same spec");
    fs::write(network.path("new.json"), spec).unwrap();
    fs::write(network.path("other.json"), node(&network, &at_bob).unwrap()).unwrap();

    network.start("bob", &["--chain", "new.json", "--bob"]).await;
    network.start("charlie", &["--chain", "new.json", "--charlie"]).await;
    network.start("late", &["--chain", "new.json"]).await;
    let receipt = network.node("bob").transact().await;
    network.node("late").reaches(&receipt).await;
    assert_eq!(network.tokoin("consortium show").exits(0)["total_weight"], 5);

    // No quorum signed the handover, so nobody follows it on a node's word.
    door.set("node", &format!("{:?}", network.node("late").url));
    let mut taco = door.start();
    taco.logged("new checkpoint").await;
    taco.terminate();
    let audit = |anchor: &str| network.tokoin_on("late", &format!("audit {id} {anchor}"));
    let outdated = audit("--verify --checkpoint old.txt");
    assert!(outdated.exits(1)["error"].to_string().contains("from a new checkpoint"));
    audit(&format!("--verify --genesis {:?}", network.node("late").client.genesis())).exits(1);
    assert_eq!(audit("--bundle old.json --checkpoint old.txt").exits(0)["verified"], true);

    door.checkpoint(&network);
    let _taco = door.run().await;
    assert_eq!(visit(&network, &id), "success");
    let verified = audit("--verify --checkpoint door/checkpoint.txt");
    assert_eq!(
        (verified.exits(0)["verified"].as_bool(), verified.events()[0]),
        (Some(true), "created")
    );

    ["bob", "charlie", "late"].iter().for_each(|name| network.terminate(name));
    let quiet = "--no-mdns --no-telemetry --no-prometheus --listen-addr /ip4/127.0.0.1/tcp/0";
    refused(&network, &format!("--chain other.json --base-path bob {quiet}"), "has another block");
    refused(&network, "export-blocks --chain local -d bob typo/blocks", "no folder \"typo\"");
    refused(&network, &at_bob, "lacks the node's last restart");
    let check = "check-state --chain new.json --base-path bob";
    node(&network, check).unwrap();
}

#[tokio::test]
async fn a_chain_whose_time_ran_a_day_ahead_goes_on_once_it_is_set_back() {
    let mut network = Network::new().await;
    let mut ahead = network.node_command();
    ahead.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1");
    ahead.env("FAKETIME", "+1d").env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    network.start_as("alice", ahead, &["--dev"]).await;
    let client = network.node("alice").client.clone();
    let door = Door::fit(&network);
    let id = door.order(&network);
    // An account that has used up its quota, and a door that is busy, until the wrong date comes.
    pass(&network, &["//Alice"], "quota //Charlie --calls-per-minute 60 --burst 1");
    client.submit(&signer("//Charlie"), &remark()).await.unwrap();
    client.redeem(&signer("//Ferdie"), &id.parse().unwrap(), None).await.unwrap();
    assert_eq!(network.tokoin(&format!("audit {id}")).events().last(), Some(&"presented"));
    network.terminate("alice");

    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs() * 1000;
    let set_back =
        |time| format!("restart-chain --dev --base-path alice --time {}", format_time(time));
    refused(&network, &set_back(now + DAY / 2), "in the future");
    fs::write(network.path("second.json"), node(&network, &set_back(now)).unwrap()).unwrap();
    network.start("alice", &["--chain", "second.json", "--alice"]).await;
    network.node("alice").client.submit(&signer("//Charlie"), &remark()).await.unwrap();
    door.set("node", &format!("{:?}", network.node("alice").url));
    let taco = door.run().await;
    assert_eq!(visit(&network, &id), "success");
    taco.terminate();
    network.terminate("alice");

    // A second restart, with no change, and a node that takes both from a file.
    let spec = node(&network, "restart-chain --chain second.json --base-path alice").unwrap();
    fs::write(network.path("third.json"), spec).unwrap();
    network.start("alice", &["--chain", "third.json", "--alice"]).await;
    let receipt = network.node("alice").transact().await;
    let genesis = format!("--genesis {:?}", client.genesis());
    assert_eq!(
        network.tokoin(&format!("audit {id} --verify {genesis}")).exits(0)["verified"],
        true
    );
    network.terminate("alice");
    for words in [
        "check-state --base-path alice",
        "export-blocks --base-path alice --binary blocks.bin",
        "import-blocks --base-path copy --binary blocks.bin",
    ] {
        node(&network, &format!("{words} --chain third.json")).unwrap();
    }
    network.start("copy", &["--chain", "third.json"]).await;
    assert!(network.node("copy").height().await >= receipt.block);
    network.node("copy").reaches(&receipt).await;
}

#[tokio::test]
async fn a_chain_of_the_first_release_restarts_and_then_switches_to_the_newest_rules() {
    let mut network = Network::new().await;
    let stored = repository().join("tests/released/0.1.0/stored.tar.zst");
    succeed(Command::new("tar").current_dir(&network.folder).args(["--zstd", "-xf"]).arg(stored));
    let spec = node(&network, "restart-chain --dev --base-path alice --time 2020-01-01T00:00Z");
    let spec: Value = serde_json::from_str(&spec.unwrap()).unwrap();
    assert_eq!(spec["properties"]["restarts"], json!([include_str!("restart-1.hex").trim()]));
    fs::write(network.path("new.json"), spec.to_string()).unwrap();
    network.start("alice", &["--chain", "new.json", "--alice"]).await;
    let alice = network.node("alice");
    alice.transact().await;
    assert_eq!(alice.client.read(&storage::rules()).await.unwrap(), None);

    make_next_runtime(&network);
    pass(&network, &["//Alice"], "upgrade next.wasm");
    network.tokoin("--key //Eve consortium upgrade next.wasm").exits(0);
    let rules =
        eventually("new rules", async || alice.client.read(&storage::rules()).await.unwrap());
    assert_eq!(rules.await, NEWEST_RULES);
    alice.transact().await;
}
