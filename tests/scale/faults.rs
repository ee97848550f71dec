//! `faults dead`: what a dead validator costs. `faults soak MINUTES`: four validators under load.

use std::{fs, os::unix::fs::MetadataExt, path::Path, time::Duration};

use serde_json::json;
use tokio::{
    task::JoinSet,
    time::{interval, sleep, Instant, MissedTickBehavior},
};

use crate::network::*;

const VALIDATORS: [&str; 4] = ["alice", "bob", "charlie", "dave"];
const SAMPLES: usize = 200;
/// Each of the four nodes gets a transaction this often.
const PACE: Duration = Duration::from_millis(100);
const MINUTE: Duration = Duration::from_secs(60);
const MIB: f64 = (1 << 20) as f64;

pub async fn run(arguments: &[String]) {
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dead"] => dead().await,
        ["soak", minutes] => soak(minutes.parse().expect("a whole number of minutes")).await,
        _ => panic!("usage: faults dead | faults soak MINUTES"),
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
    network.node("dave").transact().await;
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

    println!("a remark at each node every {PACE:?}; memory in MiB, as heap/resident");
    let (start, mut halfway) = (Instant::now(), Size::of(&network).await);
    for minute in 1..=minutes {
        tokio::time::sleep_until(start + MINUTE * minute).await;
        assert!(load.try_join_next().is_none(), "a transaction failed");
        let size = Size::of(&network).await;
        let memory = VALIDATORS.map(|name| format!("{name} {}", memory(network.node(name))));
        let lost = lost_peers(&network).await - lost_at_start;
        let (blocks, database, memory) = (size.blocks, size.bytes / MIB, memory.join(", "));
        println!("minute {minute}: block {blocks}, database {database:.1}, {memory}, peers dropped {lost}");
        if minute == minutes / 2 {
            halfway = size;
        }
    }
    load.shutdown().await;
    let loaded = Size::of(&network).await;
    println!(
        "second half: the database grew {:.0} bytes a block",
        loaded.per_block_since(&halfway)
    );

    // The database writes in the background.
    sleep(Duration::from_secs(5)).await;
    let (rested, rest) = (Size::of(&network).await, MINUTE * minutes.div_ceil(4));
    sleep(rest).await;
    let idle = Size::of(&network).await;
    let blocks_a_day = (idle.blocks - rested.blocks) * 86_400.0 / rest.as_secs_f64();
    let grown = idle.per_block_since(&rested);
    println!(
        "idle for {rest:?}: {grown:.0} bytes a block, which makes {blocks_a_day:.0} blocks and {:.1} MiB a day",
        grown * blocks_a_day / MIB
    );
    for name in VALIDATORS {
        let health = network.node(name).rpc("system_health", json!([])).await.unwrap();
        println!("{name} ends with {} peers", health["peers"]);
    }
}

async fn lost_peers(network: &Network) -> f64 {
    let mut lost = 0.0;
    for node in network.nodes.values() {
        lost += node.metrics().await["wbft_lost_peers_total"];
    }
    lost
}

/// The resident size also counts the database's mapped files, which the kernel can take back.
fn memory(node: &Node) -> String {
    let status = fs::read_to_string(format!("/proc/{}/status", node.process.id())).unwrap();
    let mebibytes = |field: &str| {
        let kibibytes = status.split_once(field).unwrap().1.split_whitespace().next().unwrap();
        kibibytes.parse::<u64>().unwrap() >> 10
    };
    format!("{}/{}", mebibytes("RssAnon:"), mebibytes("VmRSS:"))
}

/// Of Alice's chain and database.
struct Size {
    blocks: f64,
    bytes: f64,
}

impl Size {
    async fn of(network: &Network) -> Size {
        let blocks = network.node("alice").height().await.into();
        Size { blocks, bytes: allocated(&network.path("alice/chains/local/paritydb")) as f64 }
    }

    fn per_block_since(&self, earlier: &Size) -> f64 {
        (self.bytes - earlier.bytes) / (self.blocks - earlier.blocks)
    }
}

/// The database's files are sparse, and its own logs come and go.
fn allocated(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let kept = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with("log"));
    kept.map(|entry| match entry.metadata() {
        Ok(metadata) if metadata.is_dir() => allocated(&entry.path()),
        metadata => metadata.map_or(0, |metadata| metadata.blocks() * 512),
    })
    .sum()
}
