//! One operation at a time, from handing it to a validator until that validator has it final.

use std::{
    collections::BTreeMap,
    fs,
    process::Command,
    time::{Duration, Instant, SystemTime},
};

use serde_json::json;
use tokoin_client::{Outcome, Receipt, Signer};
use tokoin_protocol::{
    device::DeviceKey,
    message::{Message, Report as Said, Verdict},
    storage,
    tokoin::TokoinId,
    Hash,
};

use super::{
    floor,
    report::{Report, Samples},
    stages::Totals,
    start,
};
use crate::{door::Door, estate::*, network::*, process::*};

const TRANSFERS: usize = 500;
const LIVES: usize = 100;
/// Lets every validator finish the last block, so that each operation meets a chain at rest.
pub const PAUSE: Duration = Duration::from_millis(15);
/// A block's outdated state is deleted 256 blocks later, at a cost that grows with that block.
const PRUNING: usize = 300;

/// A tokoin that two people hand to and fro, through each validator in turn.
pub struct Shuttle<'a> {
    network: &'a Network,
    people: [Signer; 2],
    id: TokoinId,
}

impl<'a> Shuttle<'a> {
    pub async fn new(network: &'a Network) -> Self {
        let (client, people) = (&network.node("alice").client, ["//Eve", "//Ferdie"].map(signer));
        let (id, _) = client.create(&people[0], &policy("gate")).await.unwrap();
        Shuttle { network, people, id }
    }

    async fn transfer(&self, node: &Node) -> Receipt {
        let status = node.client.status(&self.id).await.unwrap();
        let from = usize::from(*status.holder() != self.people[0].account());
        let (from, to) = (&self.people[from], self.people[1 - from].account());
        node.client.transfer(from, &self.id, &to, None).await.unwrap()
    }

    pub async fn time(&self, count: usize) -> Samples {
        let (mut samples, mut last) =
            (Samples::default(), self.network.node("alice").transact().await);
        for node in self.network.nodes.values().cycle().take(count) {
            tokio::time::sleep(PAUSE).await;
            node.reaches(&last).await;
            last = self.transfer(node).await;
            samples.push(last.final_after);
        }
        samples
    }
}

pub async fn operations(validators: usize, report: &mut Report) {
    let network = start(validators).await;
    let (alice, _) = (network.node("alice"), Estate::register(&network.node("alice").client).await);
    let shuttle = Shuttle::new(&network).await;
    shuttle.time(50).await;
    let floor = floor::measure(&network, async || shuttle.transfer(alice).await, report).await;

    let before = Totals::of(&network).await;
    report.latency("transfer", &shuttle.time(TRANSFERS).await, Some(floor));
    before.report(&network, TRANSFERS, "block", report).await;
    report.latency("transfer through polkadot.js", &through_polkadot_js(alice), Some(floor));

    let mut samples = BTreeMap::new();
    for node in network.nodes.values().cycle().take(LIVES) {
        node.reaches(&alice.transact().await).await;
        live(node, &mut samples).await;
        alice.reaches(&node.transact().await).await;
    }
    samples.iter().for_each(|(operation, samples)| report.latency(operation, samples, Some(floor)));
}

/// A tokoin that is used, and one that is revoked.
async fn live(Node { client, .. }: &Node, samples: &mut BTreeMap<&str, Samples>) {
    let mut note = async |operation, time| {
        samples.entry(operation).or_default().push(time);
        tokio::time::sleep(PAUSE).await
    };
    let (owner, policy, secret) = (signer("//Eve"), policy("gate"), device_secret());
    let (id, created) = client.create(&owner, &policy).await.unwrap();
    note("create", created.final_after).await;
    note("modify", client.modify(&owner, &id, &policy).await.unwrap().final_after).await;
    let redemption = client.redeem(&owner, &id, None).await.unwrap();
    note("redeem", redemption.receipt.final_after).await;

    let device = DeviceKey::of(&secret).first_id();
    let visit = client.read(&storage::visit(&device)).await.unwrap().unwrap();
    let mut follower = client.follow_visit(&visit.id).await.unwrap();
    let (nonce, verdict, evidence) = ([1; 16], Verdict::Success, Hash::zero());
    for (operation, report, end) in [
        ("claim", Said::Claim { nonce, urpo: visit.urpo, fix: None }, None),
        (
            "verdict",
            Said::Verdict { claim: nonce, verdict, evidence },
            Some(Outcome::Verdict(verdict)),
        ),
    ] {
        let message = Message { device, visit: visit.id.clone(), report };
        let (signed, start) = (message.sign(&client.genesis(), &secret), Instant::now());
        client.submit_device_message(&signed).await.unwrap();
        assert_eq!(follower.next().await.unwrap().1, end);
        note(operation, start.elapsed()).await;
    }

    let (id, _) = client.create(&owner, &policy).await.unwrap();
    tokio::time::sleep(PAUSE).await;
    note("revoke", client.revoke(&owner, &id).await.unwrap().final_after).await;
}

fn through_polkadot_js(node: &Node) -> Samples {
    let mut script = Command::new("node");
    script.arg(repository().join("tests/polkadot-js/latency.js")).env("TOKOIN_URL", &node.url);
    Samples(serde_json::from_str(succeed(&mut script).lines().last().unwrap()).unwrap())
}

pub async fn by_state(validators: usize, report: &mut Report) {
    let network = start(validators).await;
    let estate = Estate::register(&network.node("alice").client).await;
    let shuttle = Shuttle::new(&network).await;
    for (more, all) in [(999, "1,000"), (99_000, "100,000")] {
        estate.mint(more).await;
        let (among, pruning) =
            (format!("transfer among {all} tokoins"), shuttle.time(PRUNING).await);
        report.latency(&format!("{among}, while the mint is pruned"), &pruning, None);
        report.latency(&among, &shuttle.time(TRANSFERS).await, None);
    }
}

/// The real controller. The policy has a group and a fence.
pub async fn unlock(validators: usize, report: &mut Report) {
    let network = start(validators).await;
    let door = timed_door(&network);
    let (_taco, mut samples) = (door.run().await, Samples::default());
    for _ in 0..LIVES {
        samples.push(time_unlock(&network, &door, &door.order(&network).parse().unwrap()).await);
    }
    report.latency("redeem to unlock command", &samples, None);
}

/// A door whose lock's command writes down the time.
pub fn timed_door(network: &Network) -> Door {
    Door::fit_with(network, "alice", |door| {
        door.set("speed", "1000");
        door.set("unlock", &json!(["sh", "-c", "date +%s%N > unlocked-at"]).to_string());
    })
}

pub async fn time_unlock(network: &Network, door: &Door, id: &TokoinId) -> Duration {
    let client = &network.node("alice").client;
    let redemption = client.redeem(&signer("//Ferdie"), id, None).await.unwrap();
    let submitted = SystemTime::now() - redemption.receipt.submitted.elapsed();
    assert_eq!(client.outcome(&redemption).await.unwrap(), Outcome::Verdict(Verdict::Success));
    let nanos = fs::read_to_string(door.folder.join("unlocked-at")).unwrap();
    let unlocked = SystemTime::UNIX_EPOCH + Duration::from_nanos(nanos.trim().parse().unwrap());
    unlocked.duration_since(submitted).unwrap()
}
