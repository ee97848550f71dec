//! `groups [--json] [SIZE…]`: what a group costs at each size. `docs/groups.md` gives the method.

use std::time::{Duration, Instant};

use codec::Encode;
use serde_json::json;
use tokoin_accumulator::{Changes, Element, Prime, Product, Prover};
use tokoin_client::Client;
use tokoin_policy::GroupId;
use tokoin_protocol::{
    group::{member_seed, Group, MAX_ADDED_AT_ONCE},
    AccountId,
};

use crate::network::{signer, Network};

const SIZES: [u32; 3] = [10, 1_000, 100_000];
/// A larger group takes minutes to put on a chain.
const LARGEST_ON_A_NODE: u32 = 10_000;
const GROUP: GroupId = 0;
/// The thousand changes that a member misses.
const MISSED_ADDITIONS: u32 = 950;
const MISSED_REMOVALS: u32 = 50;
const CHECKS: usize = 101;

/// Account 0 is the member who is followed, and 1 another. A time that only a node has is optional.
struct Figures {
    group: Group,
    witness: Element,
    add_all: Option<Duration>,
    cold: Duration,
    first: Duration,
    again: Option<Duration>,
    after_one: Duration,
    after_thousand: Duration,
    removal: Duration,
}

pub async fn run(arguments: &[String]) {
    let (json, sizes): (Vec<_>, Vec<_>) = arguments.iter().partition(|word| *word == "--json");
    let size = |word: &&String| word.parse().ok().filter(|size| *size >= 2);
    let sizes = Vec::from_iter(sizes.iter().map(|word| size(word).expect("a size, from 2")));
    for &size in if sizes.is_empty() { &SIZES } else { sizes.as_slice() } {
        let (on, figures) = match size <= LARGEST_ON_A_NODE {
            true => ("node", on_a_node(size).await),
            false => ("library", in_the_library(size)),
        };
        let state = figures.group.encoded_size();
        let times = [
            ("verify", Some(verification(&figures))),
            ("add_all", figures.add_all),
            ("witness_cold", Some(figures.cold)),
            ("witness_first", Some(figures.first)),
            ("witness_again", figures.again),
            ("update_1", Some(figures.after_one)),
            ("update_1000", Some(figures.after_thousand)),
            ("removal", Some(figures.removal)),
        ];
        let times = times.map(|(name, time)| (name, time.map(|time| time.as_secs_f64() * 1e3)));
        if json.is_empty() {
            println!("{size} members ({on})\n  {:<14}{state:>10} bytes", "state");
            for (name, ms) in times {
                ms.inspect(|ms| println!("  {name:<14}{ms:>10.1} ms"));
            }
        } else {
            let mut line = json!({ "members": size, "on": on, "state_bytes": state });
            times.into_iter().for_each(|(name, ms)| line[format!("{name}_ms")] = json!(ms));
            println!("{line}");
        }
    }
}

async fn on_a_node(size: u32) -> Figures {
    let (mut network, manager) = (Network::dev().await, signer("//Dave"));
    let add = async |client: &Client, numbers: std::ops::Range<u32>| {
        for batch in Vec::from_iter(numbers.map(account)).chunks(MAX_ADDED_AT_ONCE as usize) {
            client.add_members(&manager, GROUP, batch).await.unwrap();
        }
    };
    let client = &network.node("alice").client;
    client.create_group(&manager, &"couriers".parse().unwrap()).await.unwrap();
    let start = Instant::now();
    add(client, 0..size).await;
    let add_all = start.elapsed();

    network.terminate("alice");
    network.start("alice", &["--dev"]).await;
    let client = &network.node("alice").client;
    let fetch = async |number: u32| {
        let start = Instant::now();
        (client.witness(GROUP, &account(number)).await.unwrap().unwrap(), start.elapsed())
    };
    let ((witness, cold), (_, first), (_, again)) =
        (fetch(0).await, fetch(1).await, fetch(0).await);
    let group = client.group(GROUP).await.unwrap();

    add(client, size..size + 1).await;
    let (_, after_one) = fetch(0).await;
    let mut removals = Vec::new();
    for number in size + 1..size + 1 + MISSED_REMOVALS {
        add(client, number..number + 1).await;
        let start = Instant::now();
        client.remove_member(&manager, GROUP, &account(number - 1)).await.unwrap();
        removals.push(start.elapsed());
    }
    add(client, size + 1 + MISSED_REMOVALS..size + 1 + MISSED_ADDITIONS).await;
    let (_, after_thousand) = fetch(0).await;

    let (add_all, again, removal) = (Some(add_all), Some(again), median(removals));
    Figures { group, witness, add_all, cold, first, again, after_one, after_thousand, removal }
}

/// The calls that a node makes, without its log and its RPC.
fn in_the_library(size: u32) -> Figures {
    let primes = Vec::from_iter((0..size).map(prime));
    let (member, mut prover) = (prime(0), Prover::default());
    let ((product, witness), cold) = timed(|| {
        let product = Product::of(&primes);
        let witness = prover.witness(&product, &member).unwrap();
        (product, witness)
    });
    let (other, first) = timed(|| prover.witness(&product, &primes[1]).unwrap());
    let accumulator = other.add(&primes[1]);
    let (proof, removal) = timed(|| prover.removal(&product, &primes[1]).unwrap());
    assert_eq!(accumulator.remove(&primes[1], &proof), Some(other));

    let mut update = |added: u32, removed: u32| {
        let (added, removed) = (size..size + added, size - removed..size);
        let changes =
            Changes { added: added.map(prime).collect(), removed: removed.map(prime).collect() };
        let after = prover.witness(&product.after(&changes), &primes[1]).unwrap().add(&primes[1]);
        timed(|| changes.update(&witness, &member, &after).unwrap()).1
    };
    let (after_one, after_thousand) = (update(1, 0), update(MISSED_ADDITIONS, MISSED_REMOVALS));

    let (name, manager) = ("couriers".parse().unwrap(), account(0));
    let group = Group { name, manager, accumulator, changes: size, removals: 0 };
    let (add_all, again) = (None, None);
    Figures { group, witness, add_all, cold, first, again, after_one, after_thousand, removal }
}

/// What the runtime's host functions do for one witness: derive the prime, and check.
fn verification(Figures { group, witness, .. }: &Figures) -> Duration {
    let check = || assert!(group.accumulator.has_member(&prime(0), witness));
    median((0..CHECKS).map(|_| timed(check).1).collect())
}

fn account(number: u32) -> AccountId {
    tokoin_protocol::hash_of(&number).0.into()
}

fn prime(number: u32) -> Prime {
    Prime::derive(member_seed(GROUP, &account(number)).as_fixed_bytes())
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}
