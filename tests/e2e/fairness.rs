//! Who gets into the next block when many wait. The pool is filled while the chain stands.

use std::os::unix::fs::symlink;

use serde_json::json;
use tokio::task::JoinSet;
use tokoin_accumulator::Element;
use tokoin_client::Call;
use tokoin_policy::Condition;
use tokoin_protocol::{
    tokoin::{Credential, Credentials},
    BoundedVec,
};

use crate::{
    audit::estate::{policy, Estate},
    crowd,
    network::*,
    process::*,
};

#[tokio::test]
async fn a_redemption_a_revocation_and_a_light_call_pass_the_backlog_of_others() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let client = network.node("alice").client.with_timeout(PATIENCE);
    let (owner, courier) = (Estate::register(&client).await.owner, signer("//Ferdie"));
    let (revoked, _) = client.create(&owner, &policy("gate")).await.unwrap();
    let (redeemed, _) = client.create(&owner, &policy("gate")).await.unwrap();
    client.transfer(&owner, &redeemed, &courier.account(), None).await.unwrap();
    let people = crowd::enrol(&client, 1..=12).await;
    let mut backlog = crowd::additions(&client, &people[..8], 8).await;
    backlog.extend(crowd::remarks(&client, &people[8..], 100).await);

    network.kill("bob");
    assert_eq!(crowd::pour(network.node("alice"), &backlog).await, backlog.len());
    // The owner's revocation cannot pass its own earlier call, so it must take that along.
    let late = [
        (owner.clone(), Call::new("Tokoin", "create", policy("shed"))),
        (owner, Call::new("Tokoin", "revoke", revoked)),
        (courier, Call::new("Tokoin", "redeem", (redeemed, Credentials::default()))),
        (signer("//Dave"), remark()),
    ];
    let mut calls = JoinSet::new();
    for (ahead, (by, call)) in (backlog.len()..).zip(late) {
        let client = client.clone();
        calls.spawn(async move { client.submit(&by, &call).await.unwrap().block });
        let is_pooled = async || (crowd::pooled(network.node("alice")).await > ahead).then_some(());
        eventually("the call to wait", is_pooled).await;
    }

    // The next block was proposed before they came.
    let stood_at = network.node("alice").height().await;
    network.start_validator("bob").await;
    let blocks = calls.join_all().await;
    assert!(blocks.iter().all(|block| *block <= stood_at + 2), "{blocks:?} after {stood_at}");

    let (alice, mut served) = (network.node("alice"), 0);
    for number in stood_at + 1..=blocks.into_iter().max().unwrap() {
        let hash = alice.rpc("chain_getBlockHash", json!([number])).await.unwrap();
        let block = alice.rpc("chain_getBlock", json!([hash])).await.unwrap();
        served += block["block"]["extrinsics"].as_array().unwrap().len();
    }
    assert!(served < backlog.len(), "there was no backlog to pass");
}

#[tokio::test]
async fn a_redemption_that_asks_contracts_does_not_pass_for_a_light_one() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let client = network.node("alice").client.with_timeout(PATIENCE);
    let (owner, mut heavy) = (Estate::register(&client).await.owner, policy("gate"));
    let file = repository().join("ink-contracts/build/approval.contract");
    symlink(file, network.path("approval.contract")).unwrap();
    let contracts = (1..=4).map(|hours| {
        let deploy = format!("--key //Eve contract deploy approval.contract //Alice 1 {hours}h");
        Condition::Contract(network.tokoin(&deploy).text("contract").parse().unwrap())
    });
    heavy.conditions = BoundedVec::truncate_from(contracts.collect());
    let mut redemptions = Vec::new();
    // By the calls alone, the first is the heavier.
    let witness = Credential::Membership { group: 0, witness: Element::empty() };
    for (holder, policy, credentials) in
        [(signer("//Ferdie"), policy("gate"), vec![witness]), (signer("//Dave"), heavy, vec![])]
    {
        let (id, _) = client.create(&owner, &policy).await.unwrap();
        client.transfer(&owner, &id, &holder.account(), None).await.unwrap();
        let call = Call::new("Tokoin", "redeem", (id, credentials));
        redemptions.extend(client.sign_all(vec![(&holder, 0, call)]).await.unwrap());
    }

    // The next block is proposed with the remark alone, so both redemptions wait for the same one.
    network.kill("bob");
    let alice = network.node("alice");
    let first = client.sign_all(vec![(&signer("//Charlie"), 0, remark())]).await.unwrap();
    assert_eq!(crowd::pour(alice, &first).await, 1);
    assert_eq!(crowd::pour(alice, &redemptions).await, 2);
    let stood_at = alice.height().await;
    network.start_validator("bob").await;
    let alice = network.node("alice");
    eventually("the pool to empty", async || (crowd::pooled(alice).await == 0).then_some(())).await;

    let mut blocks = String::new();
    for number in stood_at + 1..=alice.height().await {
        let hash = alice.rpc("chain_getBlockHash", json!([number])).await.unwrap();
        blocks += &alice.rpc("chain_getBlock", json!([hash])).await.unwrap().to_string();
    }
    let place = |index: usize| blocks.find(&hex::encode(&redemptions[index])).unwrap();
    assert!(place(0) < place(1));
}
