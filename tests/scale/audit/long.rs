//! `audit long`: the time and memory of the command, on histories that fit no bundle of version 1.

use std::{
    fs::{self, File},
    time::{Duration, Instant},
};

use serde_json::Value;
use tokoin_client::Call;

use crate::{
    estate::{policy, Estate},
    network::Network,
};

const TOKOINS: usize = 30_000;
/// Each adds an entry and a record.
const MODIFICATIONS: usize = 150_000;
/// The indices of `Tokoin.modify`, which stay as they are.
const MODIFY: [u8; 2] = [12, 2];
const BATCH: usize = 150;

pub async fn run() {
    let network = Network::dev().await;
    let client = &network.node("alice").client;
    let estate = Estate::register(client).await;
    let (id, _) = client.create(&estate.owner, &policy("gate")).await.unwrap();
    estate.mint(TOKOINS).await;
    let batch = Call::new("Utility", "batch_all", vec![(MODIFY, &id, policy("gate")); BATCH]);
    for _ in 0..MODIFICATIONS / BATCH {
        client.submit(&estate.owner, &batch).await.unwrap();
    }

    let genesis = format!("--genesis {:?}", client.genesis());
    for (name, scope) in [("door", "--resource //Eve/shed".into()), ("trail", id.to_string())] {
        for (way, flags) in [
            ("served", String::new()),
            ("verify", format!(" --verify {genesis}")),
            ("export", format!(" --export {name}.json {genesis}")),
            ("bundle", format!(" --bundle {name}.json {genesis}")),
        ] {
            let (entries, seconds, megabytes) = measure(&network, &format!("audit {scope}{flags}"));
            println!(
                "{name:<5} {way:<6} {entries:>6} entries {seconds:>6.1} s {megabytes:>5.0} MB"
            );
        }
        let file = fs::read_to_string(network.path(&format!("{name}.json"))).unwrap();
        let is_in_parts = file.starts_with(r#"{"format":"tokoin-audit-bundle","version":2}"#);
        println!("{name:<5} file   {:.0} MB, in parts: {is_in_parts}", file.len() as f64 / 1e6);
    }
}

/// How many entries the command printed, how long it took, and its peak resident size.
fn measure(network: &Network, words: &str) -> (usize, f64, f64) {
    let (out, start) = (network.path("out.jsonl"), Instant::now());
    let mut command = network.tokoin_command("alice", words);
    let mut child = command.stdout(File::create(&out).unwrap()).spawn().unwrap();
    let mut kilobytes = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
        kilobytes = peak.map_or(kilobytes, |peak| peak.parse().unwrap());
        std::thread::sleep(Duration::from_millis(5));
    }
    let seconds = start.elapsed().as_secs_f64();
    assert!(child.wait().unwrap().success(), "{words}");
    let is_entry = |line: &&str| serde_json::from_str::<Value>(line).unwrap()["event"].is_string();
    let entries = fs::read_to_string(out).unwrap().lines().filter(is_entry).count();
    (entries, seconds, kilobytes * 1024.0 / 1e6)
}
