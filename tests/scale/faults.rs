//! `faults dead`: what a dead validator costs. `faults soak MINUTES`: four validators under load.
//! `faults slow [KBIT/S]`: slow links.

use std::{fs, os::unix::fs::MetadataExt, time::Duration};

use serde_json::json;
use tokio::{
    task::JoinSet,
    time::{interval, Instant, MissedTickBehavior},
};

use crate::{network::*, slow_links, usage::Memory};

const VALIDATORS: [&str; 4] = ["alice", "bob", "charlie", "dave"];
const SAMPLES: usize = 200;
/// Each of the four nodes gets a transaction this often.
const PACE: Duration = Duration::from_millis(100);
const MINUTE: Duration = Duration::from_secs(60);

pub async fn run(arguments: &[String]) {
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dead"] => dead().await,
        ["soak", minutes] => soak(minutes.parse().expect("a whole number of minutes")).await,
        ["slow"] => slow_links::run(&[10_000, 2_000]).await,
        ["slow", rate] => slow_links::run(&[rate.parse().expect("a rate in kbit/s")]).await,
        _ => panic!("usage: faults dead | faults slow [KBIT/S] | faults soak MINUTES"),
    }
}

/// Milliseconds from submitting to final, sorted.
async fn latencies(node: &Node) -> Vec<f64> {
    let mut samples = Vec::new();
    for _ in 0..SAMPLES {
        samples.push(node.transact().await.final_after.as_secs_f64() * 1e3);
    }
    samples.sort_by(f64::total_cmp);
    samples
}

/// Alice has more than a third of the weight, so the chain cannot lose her.
async fn dead() {
    let mut network = Network::local(&VALIDATORS).await;
    // Once to warm up.
    latencies(network.node("alice")).await;
    let healthy = latencies(network.node("alice")).await;
    println!("{SAMPLES} remarks one after another, submit to final, in ms");
    println!("{:<22}{:>8}{:>8}{:>8}{:>18}", "", "median", "90%", "most", "median / healthy");
    let row = |case: &str, samples: &[f64]| {
        let [median, high, most] =
            [SAMPLES / 2, SAMPLES * 9 / 10, SAMPLES - 1].map(|at| samples[at]);
        let ratio = median / healthy[SAMPLES / 2];
        println!("{case:<22}{median:>8.1}{high:>8.1}{most:>8.1}{ratio:>18.2}");
    };
    row("all four alive", &healthy);
    for name in &VALIDATORS[1..] {
        network.kill(name);
        row(&format!("{name} dead"), &latencies(network.node("alice")).await);
        network.start_validator(name).await;
        network.node(name).reaches(&network.node("alice").transact().await).await;
    }
    network.start("relay", &["--chain", "local"]).await;
    network.node("relay").reaches(&network.node("alice").transact().await).await;
    row("through a full node", &latencies(network.node("relay")).await);
}

async fn soak(minutes: u32) {
    let mut network = Network::new().await;
    for name in VALIDATORS {
        network.start(name, &["--chain", "local", &format!("--{name}"), METRICS]).await;
    }
    let first = network.node("dave").transact().await.block;
    let before = stop_and_weigh(&mut network);
    network.start("alice", &["--chain", "local", "--alice", METRICS]).await;
    network.node("alice").transact().await;
    let lost_at_start = lost_peers(&network).await;
    let mut load = JoinSet::new();
    for (node, uri) in network.nodes.values().zip(["//Alice", "//Bob", "//Charlie", "//Dave"]) {
        let (client, signer, mut pace) = (node.client.clone(), signer(uri), interval(PACE));
        pace.set_missed_tick_behavior(MissedTickBehavior::Delay);
        load.spawn(async move {
            loop {
                pace.tick().await;
                client.submit(&signer, &remark()).await.unwrap();
            }
        });
    }

    println!("a remark at each node every {PACE:?}; memory in MB, as heap/resident");
    let start = Instant::now();
    for minute in 1..=minutes {
        tokio::time::sleep_until(start + MINUTE * minute).await;
        assert!(load.try_join_next().is_none(), "a transaction failed");
        let memory = VALIDATORS.map(|name| {
            let Memory { heap, resident } = Memory::of(network.node(name));
            format!("{name} {heap:.0}/{resident:.0}")
        });
        let (block, memory) = (network.node("alice").height().await, memory.join(", "));
        let lost = lost_peers(&network).await - lost_at_start;
        println!("minute {minute}: block {block}, {memory}, peers dropped {lost}");
    }
    load.shutdown().await;
    for name in VALIDATORS {
        let health = network.node(name).rpc("system_health", json!([])).await.unwrap();
        println!("{name} ends with {} peers", health["peers"]);
    }

    let blocks = network.node("alice").height().await - first;
    let after = stop_and_weigh(&mut network);
    let [grown, indexes] = [after.0 - before.0, after.1];
    let (per_block, per_day) = (grown / u64::from(blocks), grown * 24 * 60 / u64::from(minutes));
    println!(
        "the tables grew {per_block} bytes a block, or {} MiB a day at this rate; the indexes take {} MiB",
        per_day >> 20,
        indexes >> 20
    );
}

async fn lost_peers(network: &Network) -> f64 {
    let mut lost = 0.0;
    for node in network.nodes.values() {
        lost += node.metrics().await["wbft_lost_peers_total"];
    }
    lost
}

/// The bytes of Alice's tables and of their indexes. The database is up to date only once she has
/// stopped, and its files are sparse.
fn stop_and_weigh(network: &mut Network) -> (u64, u64) {
    network.terminate("alice");
    let weigh = |kind: &str| {
        let files = fs::read_dir(network.path("alice/chains/local/paritydb/full")).unwrap();
        let files = files.map(Result::unwrap);
        let files = files.filter(|file| file.file_name().to_string_lossy().starts_with(kind));
        files.map(|file| file.metadata().unwrap().blocks() * 512).sum()
    };
    (weigh("table"), weigh("index"))
}
