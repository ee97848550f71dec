//! Four validators on slow uplinks, with the default quota, while others send all that it allows.

use std::time::Duration;

use tokio::{task::JoinSet, time::interval};
use tokoin_client::{Call, Client, Signer};
use tokoin_protocol::{
    storage::{consortium::Motion, quota::Quota},
    tokoin::Credentials,
};

use crate::{
    chain::report::Samples,
    crowd,
    estate::{policy, Estate},
    namespaces,
    network::*,
    process::PATIENCE,
};

const TRANSFERS: usize = 200;
const PACE: Duration = Duration::from_millis(500);
/// The transfers come from this many accounts in turn, so that none waits for its own last one.
const HOLDERS: usize = 20;
/// A participant needs 150 s to get its allowance back. Here a new one spends its own this often.
const BURST_PERIOD: Duration = Duration::from_secs(20);
const BURSTS: usize = 5;
/// The indices of `Tokoin.add_members`, which stay as they are.
const ADD_MEMBERS: [u8; 2] = [12, 7];
const URGENT_CALLS: usize = 5;

pub async fn run(rates: &[u16]) {
    for &rate in rates {
        println!("\nfour validators, each with an uplink of {rate} kbit/s");
        let network = namespaces::start(Some(rate)).await;
        let client = network.node("alice").client.with_timeout(PATIENCE);
        let estate = Estate::register(&client).await;
        let people = crowd::enrol(&client, 1..=HOLDERS + BURSTS + 52).await;
        let (holders, people) = people.split_at(HOLDERS);
        let (hogs, crowd) = people.split_at(BURSTS);
        estate.mint(HOLDERS).await;
        for (number, holder) in (1..).zip(holders) {
            let (id, to) = (estate.tokoin(number), holder.account());
            client.transfer(&estate.owner, &id, &to, None).await.unwrap();
        }
        let motion = Motion::SetDefaultQuota { quota: Quota::default() };
        let proposal = client.propose(&signer("//Alice"), &motion).await.unwrap().proposal;
        client.vote(&signer("//Bob"), proposal, true).await.unwrap();
        assert_eq!(client.default_quota().await.unwrap(), Quota::default());

        beside_large_calls(&network, &estate, holders, hogs).await;
        behind_a_full_pool(&network, &estate, crowd).await;
    }
}

/// Sends the first of these calls that the pool takes, and says which that was.
async fn first_taken(
    client: &Client,
    by: &Signer,
    calls: impl Iterator<Item = (String, Call)>,
) -> String {
    for (what, call) in calls {
        if let Ok(receipt) = client.submit(by, &call).await {
            return format!("{what} after {:.1?}", receipt.final_after);
        }
    }
    panic!("the pool takes none of them")
}

/// Each participant sends its largest call twice, or its slowest, which takes its whole allowance.
async fn send_bursts(client: Client, hogs: Vec<Signer>, groups: Vec<u32>) -> Vec<String> {
    let (mut pace, mut sent) = (interval(BURST_PERIOD), Vec::new());
    for (index, (hog, group)) in hogs.iter().zip(groups).enumerate() {
        pace.tick().await;
        let largest = || {
            let remark = |kib: usize| Call::new("System", "remark", vec![7_u8; kib << 10]);
            (1..=151).rev().map(move |kib| (format!("a remark of {kib} KiB"), remark(kib)))
        };
        let slowest = (1..=16).rev().map(|count| {
            let calls = (0..count).map(|number| (ADD_MEMBERS, group, crowd::newcomers(number)));
            let batch = Call::new("Utility", "force_batch", Vec::from_iter(calls));
            (format!("a batch of {count} additions of 32 members"), batch)
        });
        if index % 2 == 0 {
            sent.push(first_taken(&client, hog, largest()).await);
            sent.push(first_taken(&client, hog, largest()).await);
        } else {
            sent.push(first_taken(&client, hog, slowest).await);
        }
    }
    sent
}

async fn beside_large_calls(
    network: &Network,
    estate: &Estate,
    holders: &[Signer],
    hogs: &[Signer],
) {
    let [alice, bob] =
        ["alice", "bob"].map(|name| network.node(name).client.with_timeout(PATIENCE));
    let groups = crowd::found_groups(&alice, hogs).await;
    let bursts = tokio::spawn(send_bursts(alice, hogs.to_vec(), groups));
    let (mut pace, mut transfers) = (interval(PACE), JoinSet::new());
    for index in 0..TRANSFERS {
        pace.tick().await;
        // Each tokoin moves on to the next holder, who sends it in the next round.
        let (from, round) = (index % HOLDERS, index / HOLDERS);
        let id = estate.tokoin(((from + HOLDERS - round % HOLDERS) % HOLDERS + 1) as u32);
        let (client, by, to) =
            (bob.clone(), holders[from].clone(), holders[(from + 1) % HOLDERS].account());
        transfers.spawn(async move { client.transfer(&by, &id, &to, None).await.unwrap() });
    }
    let mut samples = Samples::default();
    transfers.join_all().await.iter().for_each(|receipt| samples.push(receipt.final_after));
    bursts.await.unwrap().iter().for_each(|call| println!("  final: {call}"));
    let [median, high, most] = [50, 99, 100].map(|percent| samples.percentile(percent));
    println!("  {TRANSFERS} transfers meanwhile: p50 {median:.0} ms, p99 {high:.0} ms, most {most:.0} ms");
}

/// Twenty managers send 14 additions of 32 members each, and 32 accounts 280 remarks each.
async fn behind_a_full_pool(network: &Network, estate: &Estate, people: &[Signer]) {
    let (alice, owner, courier) = (network.node("alice"), &estate.owner, signer("//Ferdie"));
    let client = alice.client.with_timeout(PATIENCE);
    let mut tokoins = Vec::new();
    for _ in 0..URGENT_CALLS {
        let (id, _) = client.create(owner, &policy("gate")).await.unwrap();
        client.transfer(owner, &id, &courier.account(), None).await.unwrap();
        tokoins.push(id);
    }
    let mut backlog = crowd::additions(&client, &people[..20], 14).await;
    backlog.extend(crowd::remarks(&client, &people[20..], 280).await);
    let taken = crowd::pour(alice, &backlog).await;
    println!("  the pool took {taken} of {} calls of others", backlog.len());

    for id in tokoins {
        let redeem = Call::new("Tokoin", "redeem", (&id, Credentials::default()));
        let revoke = Call::new("Tokoin", "revoke", &id);
        for (what, by, call) in [("redemption", &courier, redeem), ("revocation", owner, revoke)] {
            let (waiting, before) = (crowd::pooled(alice).await, alice.height().await);
            let receipt = client.submit(by, &call).await.unwrap();
            let (blocks, took) = (receipt.block - before, receipt.final_after);
            println!(
                "  a {what} behind {waiting} calls: final in block {blocks} after it, {took:.1?}"
            );
        }
    }
}
