//! Validators whose machine's date jumps. libfaketime moves it, and leaves the uptime alone.

use std::{fs, time::SystemTime};

use tokoin_protocol::storage;

use crate::{network::*, process::*};

const DAY_MS: i64 = 24 * 60 * 60 * 1_000;

fn set_clocks(network: &Network, days_ahead: i64) {
    fs::write(network.path("offset.new"), format!("{days_ahead:+}d")).unwrap();
    fs::rename(network.path("offset.new"), network.path("offset")).unwrap();
}

async fn start(network: &mut Network, name: &'static str, flags: &[&str]) {
    let mut node = network.node_command();
    node.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1")
        .env("FAKETIME_TIMESTAMP_FILE", network.path("offset"))
        .envs([("FAKETIME_CACHE_DURATION", "1"), ("FAKETIME_DONT_FAKE_MONOTONIC", "1")]);
    network.start_as(name, node, flags).await;
}

fn days(millis: i64) -> i64 {
    (millis + DAY_MS / 2).div_euclid(DAY_MS)
}

async fn await_jump(network: &Network, days_ahead: i64) {
    for node in network.nodes.values() {
        eventually("the node to see its machine's date", async || {
            let status = node.client.chain_status().await.unwrap();
            (days(status.clock_jump) == days_ahead).then_some(())
        })
        .await;
    }
}

/// By how many days a new block is dated ahead.
async fn days_ahead(network: &Network) -> i64 {
    let alice = network.node("alice");
    alice.transact().await;
    let chain_time = alice.client.read(&storage::now()).await.unwrap().unwrap();
    days(chain_time as i64 - SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis() as i64)
}

#[tokio::test]
async fn a_wrong_date_on_every_validator_reaches_no_block_also_after_a_restart() {
    let mut network = Network::new().await;
    set_clocks(&network, 0);
    start(&mut network, "alice", &["--chain=local", "--alice"]).await;
    start(&mut network, "bob", &["--chain=local", "--bob"]).await;
    assert_eq!(days_ahead(&network).await, 0);

    set_clocks(&network, 1);
    await_jump(&network, 1).await;
    assert_eq!(days_ahead(&network).await, 0);
    network.kill("bob");
    start(&mut network, "bob", &["--chain=local", "--bob"]).await;
    assert_eq!(days_ahead(&network).await, 0);

    for offset in [-30, 0] {
        set_clocks(&network, offset);
        await_jump(&network, offset).await;
        assert_eq!(days_ahead(&network).await, 0);
    }
}

#[tokio::test]
async fn a_lone_validator_follows_a_jump_only_on_its_operators_word() {
    let mut network = Network::new().await;
    set_clocks(&network, 0);
    start(&mut network, "alice", &["--dev"]).await;
    assert_eq!(days_ahead(&network).await, 0);

    set_clocks(&network, 30);
    await_jump(&network, 30).await;
    assert_eq!(days_ahead(&network).await, 0);

    network.terminate("alice");
    start(&mut network, "alice", &["--dev", "--accept-clock"]).await;
    assert_eq!(days_ahead(&network).await, 30);
}

#[tokio::test]
async fn a_validator_that_the_chain_needs_follows_its_corrected_clock_once_the_others_agree() {
    let mut network = Network::local(&["alice"]).await;
    set_clocks(&network, 1);
    start(&mut network, "bob", &["--chain=local", "--bob"]).await;
    network.nodes.get_mut("bob").unwrap().process.logged("behind this machine's clock").await;

    set_clocks(&network, 0);
    assert_eq!(days_ahead(&network).await, 0);
}
