//! `audit [--json] [SIZE…]`: what a lookup costs at each number of tokoins. `audit long` is in
//! [`long`]. `docs/audit.md` gives the method.

mod long;

use std::time::Instant;

use serde_json::json;
use tokoin_protocol::{bundle::Anchor, listing::Scope};

use crate::{
    estate::Estate,
    network::{signer, Network},
};

const SIZES: [u32; 2] = [100, 100_000];
/// The length of the page that is taken from the longest listing, and so the least size.
const STRETCH: u32 = 50;
const LOOKUPS: u32 = 201;

pub async fn run(arguments: &[String]) {
    if arguments == ["long"] {
        return long::run().await;
    }
    let (json, sizes): (Vec<_>, Vec<_>) = arguments.iter().partition(|word| *word == "--json");
    let size = |word: &&String| word.parse().ok().filter(|size| *size > STRETCH);
    let sizes = Vec::from_iter(sizes.iter().map(|word| size(word).expect("a size, above 50")));
    for &size in if sizes.is_empty() { &SIZES } else { sizes.as_slice() } {
        for (lookup, millis) in measure(size).await {
            match json.is_empty() {
                true => println!("{size:>7} tokoins  {lookup:<9} {millis:>7.2} ms"),
                false => println!("{}", json!({ "tokoins": size, "lookup": lookup, "ms": millis })),
            }
        }
    }
}

/// Each answer has as many entries at every size, so only the index's size differs.
async fn measure(size: u32) -> [(&'static str, f64); 5] {
    let network = Network::dev().await;
    let client = &network.node("alice").client;
    let estate = Estate::register(client).await;
    estate.visit().await;
    let minted = size - 1;
    estate.mint(minted as usize).await;

    let (courier, anchor) = (signer("//Ferdie").account(), Anchor::Genesis(client.genesis()));
    let spread = |turn: u32, room: u32| u64::from(turn) * u64::from(room) / u64::from(LOOKUPS);
    let tokoin = |turn| Scope::Tokoin(estate.tokoin(2 + spread(turn, minted) as u32));
    let page = async |scope: Scope, from: u64, expected: u32| {
        assert_eq!(client.page(&scope, from).await.unwrap().records.len(), expected as usize);
    };
    // Waits until the node has listed all that was minted.
    page(estate.resource("shed"), minted.into(), 0).await;

    let deep = u64::from(minted - STRETCH);
    [
        ("tokoin", median(async |turn| page(tokoin(turn), 0, 1).await).await),
        ("account", median(async |_| page(Scope::Account(courier.clone()), 0, 4).await).await),
        ("resource", median(async |_| page(estate.resource("gate"), 0, 5).await).await),
        ("last-page", median(async |_| page(estate.resource("shed"), deep, STRETCH).await).await),
        (
            "verified",
            median(async |turn| drop(client.verified_audit(&tokoin(turn), &anchor).await.unwrap()))
                .await,
        ),
    ]
}

/// In milliseconds.
async fn median(lookup: impl AsyncFn(u32)) -> f64 {
    let mut times = Vec::new();
    for turn in 0..LOOKUPS {
        let start = Instant::now();
        lookup(turn).await;
        times.push(start.elapsed());
    }
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}
