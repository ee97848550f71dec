//! Benchmarks on real nodes. `scripts/bench PART` runs one.

#![allow(
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic is a failed benchmark"
)]

mod audit;
mod chain;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../e2e/crowd.rs"]
mod crowd;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../e2e/door.rs"]
mod door;
#[path = "../e2e/audit/estate.rs"]
mod estate;
mod faults;
mod groups;
mod namespaces;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../e2e/network.rs"]
mod network;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../e2e/process.rs"]
mod process;
mod slow_links;
mod usage;

#[tokio::main]
async fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    match arguments.split_first().map(|(part, rest)| (part.as_str(), rest)) {
        Some(("audit", rest)) => audit::run(rest).await,
        Some(("chain", rest)) => chain::run(rest).await,
        Some(("faults", rest)) => faults::run(rest).await,
        Some(("groups", rest)) => groups::run(rest).await,
        _ => panic!("name one of audit, chain, faults and groups"),
    }
}
