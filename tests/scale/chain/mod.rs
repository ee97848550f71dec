//! `chain [PART…]`: latency, throughput and resources on real validators, with the shipped defaults.
//! `docs/performance.md` gives the method.

mod delay;
mod floor;
mod heavy;
mod latency;
mod load;
pub mod report;
mod rest;
mod sealing;
mod stages;

use report::Report;

use crate::network::*;

const PARTS: [&str; 9] =
    ["latency", "unlock", "sealing", "load", "overload", "heavy", "state", "rest", "delay"];
pub const NAMES: [&str; 7] = ["alice", "bob", "charlie", "dave", "eve", "ferdie", "one"];

/// A part may be followed by `:` and one number of validators.
pub async fn run(arguments: &[String]) {
    let all = PARTS.map(String::from);
    let mut report = Report::default();
    for word in if arguments.is_empty() { &all } else { arguments } {
        let (part, only) = word.split_once(':').map_or((&**word, None), |it| (it.0, Some(it.1)));
        let sizes: &[usize] = match part {
            "latency" => &[1, 4, 7],
            "load" | "heavy" => &[1, 4],
            "overload" | "state" => &[1],
            _ => &[4],
        };
        for validators in only.map_or(sizes.to_vec(), |it| vec![it.parse().expect("1, 4 or 7")]) {
            report.begin(part, validators);
            match part {
                "latency" => latency::operations(validators, &mut report).await,
                "unlock" => latency::unlock(validators, &mut report).await,
                "sealing" => sealing::overhead(validators, &mut report).await,
                "load" => load::sustained(validators, &mut report).await,
                "overload" => load::overload(validators, &mut report).await,
                "heavy" => heavy::full_blocks(validators, &mut report).await,
                "state" => latency::by_state(validators, &mut report).await,
                "rest" => rest::idle_and_restart(validators, &mut report).await,
                "delay" => delay::transfers(&mut report).await,
                _ => panic!("the parts are {PARTS:?}"),
            }
        }
    }
    report.save();
}

pub fn flags(validators: usize, name: &str) -> Vec<String> {
    let chain = match validators {
        1 => "dev",
        4 => "local",
        7 => "local-7",
        _ => panic!("there are chains of 1, 4 and 7 validators"),
    };
    vec![format!("--chain={chain}"), format!("--{name}"), METRICS.into()]
}

async fn start_one(network: &mut Network, validators: usize, name: &'static str) {
    network.start(name, &Vec::from_iter(flags(validators, name).iter().map(|it| &**it))).await
}

/// Returns once each validator has had a transaction made final.
async fn start(validators: usize) -> Network {
    let mut network = Network::new().await;
    for name in &NAMES[..validators] {
        start_one(&mut network, validators, name).await;
    }
    meet(&network).await;
    network
}

pub async fn meet(network: &Network) {
    let mut last = network.node("alice").transact().await;
    for node in network.nodes.values() {
        node.reaches(&last).await;
        last = node.transact().await;
    }
}
