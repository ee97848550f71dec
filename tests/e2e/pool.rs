//! Transactions that wait in a pool while no block can take them.

use std::collections::BTreeSet;

use codec::{Decode, Encode};
use jsonrpsee::{
    core::{client::SubscriptionClientT, ClientError},
    rpc_params,
    ws_client::WsClientBuilder,
};
use serde_json::{json, Value};
use tokoin_client::{Call, Signer};
use tokoin_protocol::{
    audit::Step,
    device::DeviceKey,
    message::{Message, Report},
    storage::{self, consortium::Motion, quota::MAX_CALL_BYTES},
    tokoin::Credentials,
};

use crate::{
    audit::estate::{device_secret, policy, Estate},
    network::*,
    process::*,
};

/// Signs and submits each call in turn. Yields 0 for one that the pool takes, or the error's code
/// and text.
async fn offer<'a>(
    node: &Node,
    calls: impl IntoIterator<Item = (&'a Signer, u64, Call)>,
) -> (Vec<i32>, String) {
    let (mut codes, mut causes) = (Vec::new(), String::new());
    for bytes in node.client.sign_all(calls).await.unwrap() {
        let transaction = format!("0x{}", hex::encode(bytes));
        codes.push(match node.rpc("author_submitExtrinsic", json!([transaction])).await {
            Ok(_) => 0,
            Err(ClientError::Call(refusal)) => {
                causes += refusal.message();
                refusal.code()
            }
            Err(error) => panic!("{error}"),
        });
    }
    (codes, causes)
}

#[tokio::test]
async fn a_full_pool_keeps_what_it_took_and_has_room_only_for_urgent_calls() {
    let mut network = Network::new().await;
    network.start("alice", &["--chain=local", "--alice", "--pool-limit=8"]).await;
    let (node, [eve, ferdie]) = (network.node("alice"), ["//Eve", "//Ferdie"].map(signer));
    let revocation = Call::new("Tokoin", "revoke", (ferdie.account(), 1_u32));
    let calls = (0..10).map(|nonce| (&eve, nonce, remark())).chain([(&ferdie, 0, revocation)]);
    let signed = node.client.sign_all(calls).await.unwrap();
    let signed = Vec::from_iter(signed.iter().map(|bytes| format!("0x{}", hex::encode(bytes))));

    let mut codes = Vec::new();
    for transaction in &signed {
        codes.push(match node.rpc("author_submitExtrinsic", json!([transaction])).await {
            Ok(_) => 0,
            Err(ClientError::Call(refusal)) => refusal.code(),
            Err(error) => panic!("{error}"),
        });
    }
    assert_eq!(codes, [0, 0, 0, 0, 0, 0, 0, 1016, 1016, 1016, 0]);
    let waiting = node.rpc("author_pendingExtrinsics", json!([])).await.unwrap();
    assert_eq!(waiting, json!([&signed[10..], &signed[..7]].concat()));

    // The client keeps offering its call, and it is taken once the chain goes on.
    let client = node.client.with_timeout(PATIENCE);
    let patient = tokio::spawn(async move { client.submit(&signer("//Dave"), &remark()).await });
    network.start("bob", &["--chain=local", "--bob"]).await;
    patient.await.unwrap().unwrap();
}

/// While a node is away, Ferdie is suspended, and Charlie and Dave each spend their first nonce.
/// After many blocks it does not read those that did so.
#[tokio::test]
async fn a_node_that_catches_up_reports_calls_that_became_invalid_and_sends_on_the_next_ones() {
    let [charlie, dave, ferdie] = ["//Charlie", "//Dave", "//Ferdie"].map(signer);
    for blocks in [0, 200] {
        let mut network = Network::dev().await;
        let alice = network.node("alice");
        alice.client.submit(&charlie, &remark()).await.unwrap();
        alice.client.submit(&dave, &remark()).await.unwrap();
        let suspension = Call::new("Registry", "suspend", ferdie.account());
        alice.client.submit(&signer("//Alice"), &suspension).await.unwrap();
        while alice.transact().await.block < blocks {}
        network.terminate("alice");

        network.start("late", &["--chain=dev"]).await;
        let late = network.node("late");
        let calls = [(&ferdie, 0), (&charlie, 0), (&charlie, 1), (&dave, 1)];
        let signed = late.client.sign_all(calls.map(|(by, nonce)| (by, nonce, remark()))).await;
        let (socket, mut watches) =
            (WsClientBuilder::new().build(&late.url).await.unwrap(), vec![]);
        for bytes in signed.unwrap() {
            let params = rpc_params![format!("0x{}", hex::encode(bytes))];
            let (start, stop) = ("author_submitAndWatchExtrinsic", "author_unwatchExtrinsic");
            watches.push(socket.subscribe::<Value, _>(start, params, stop).await.unwrap());
        }

        network.start("alice", &["--dev"]).await;
        let mut is_final = Vec::new();
        for mut watch in watches {
            let mut status = Value::Null;
            while status != "invalid" && status.get("finalized").is_none() {
                status =
                    tokio::time::timeout(PATIENCE, watch.next()).await.unwrap().unwrap().unwrap();
            }
            is_final.push(status != "invalid");
        }
        assert_eq!(is_final, [false, false, true, true], "after {blocks} blocks");
    }
}

#[tokio::test]
async fn a_pool_that_one_signer_fills_takes_the_first_call_of_others_and_then_redemptions() {
    let mut network = Network::new().await;
    network.start("alice", &["--chain=local", "--alice", "--pool-limit=32"]).await;
    let node = network.node("alice");
    let [bob, charlie, dave, eve] = ["//Bob", "//Charlie", "//Dave", "//Eve"].map(signer);
    let (flood, _) = offer(node, (0..29).map(|nonce| (&eve, nonce, remark()))).await;
    assert_eq!(flood, [&[0; 28][..], &[1016]].concat());

    let long = Call::new("System", "remark", vec![0_u8; 64 << 10]);
    let redeem = Call::new("Tokoin", "redeem", ((eve.account(), 1_u32), Credentials::default()));
    let calls = [
        (&bob, 0, long),
        (&bob, 0, remark()),
        (&bob, 1, remark()),
        (&charlie, 0, remark()),
        (&dave, 0, remark()),
        (&dave, 0, redeem),
    ];
    assert_eq!(offer(node, calls).await.0, [1016, 0, 1016, 0, 1016, 0]);
}

#[tokio::test]
async fn a_full_pool_takes_a_revocation_and_its_owners_call_before_it() {
    let mut network = Network::new().await;
    network.start("alice", &["--chain=local", "--alice", "--pool-limit=16"]).await;
    let node = network.node("alice");
    let [bob, dave, eve] = ["//Bob", "//Dave", "//Eve"].map(signer);
    assert_eq!(offer(node, (0..14).map(|nonce| (&eve, nonce, remark()))).await.0, [0; 14]);

    // Bob's call takes the last place for first calls. Dave's gets in once his revocation waits for it.
    let revoke = |owner: &Signer| Call::new("Tokoin", "revoke", (owner.account(), 1_u32));
    let calls = [
        (&bob, 0, remark()),
        (&bob, 1, revoke(&bob)),
        (&dave, 0, remark()),
        (&dave, 1, revoke(&dave)),
        (&dave, 0, remark()),
    ];
    assert_eq!(offer(node, calls).await.0, [0, 0, 1016, 0, 0]);
    for owner in [bob, dave] {
        let address = json!([owner.account().to_string()]);
        assert_eq!(node.rpc("system_accountNextIndex", address).await.unwrap(), 2);
    }
}

#[tokio::test]
async fn the_only_long_transaction_that_a_pool_takes_is_the_approved_runtime() {
    let network = Network::dev().await;
    let (node, eve) = (network.node("alice"), signer("//Eve"));
    let upgrade = |code: &[u8]| (&eve, 0, Call::new("System", "apply_authorized_upgrade", code));
    let [approved, other] = [1_u8, 2].map(|byte| vec![byte; MAX_CALL_BYTES]);

    let (codes, cause) = offer(node, [(&eve, 0, Call::new("System", "remark", &other))]).await;
    assert!(codes == [1002] && cause.contains("the limit is 1048576"), "{codes:?} {cause}");
    let refuses = async |code: &[u8]| {
        let (codes, cause) = offer(node, [upgrade(code)]).await;
        assert!(codes == [1002] && cause.contains("has not approved"), "{codes:?} {cause}");
    };
    refuses(&approved).await;
    let code_hash = tokoin_client::consortium::code_hash(&approved);
    node.client.propose(&signer("//Alice"), &Motion::Upgrade { code_hash }).await.unwrap();
    refuses(&other).await;
    refuses(&[]).await;
    // A batch of one call: pallet 0, call 11, with no code.
    let batch = Call::new("Utility", "batch", vec![(0_u8, 11_u8, Vec::<u8>::new())]);
    let (codes, cause) = offer(node, [(&eve, 0, batch)]).await;
    assert!(codes == [1002] && cause.contains("has not approved"), "{codes:?} {cause}");
    assert_eq!(offer(node, [upgrade(&approved)]).await, (vec![0], String::new()));
}

#[tokio::test]
async fn a_peer_loses_no_reputation_for_calls_that_a_quota_refuses() {
    let mut network = Network::dev().await;
    let quota = "quota //Ferdie --calls-per-minute 0 --burst 1";
    network.tokoin(&format!("--key //Alice consortium propose {quota}")).exits(0);
    network.terminate("alice");

    // This node has not heard of the quota. When it does, it checks only Eve's calls again.
    network.start("late", &["--chain=dev", "--log=sync=trace"]).await;
    let [eve, ferdie] = ["//Eve", "//Ferdie"].map(signer);
    for (by, count) in [(&eve, 20), (&ferdie, 5)] {
        let calls = (0..count).map(|nonce| (by, nonce, remark()));
        assert!(offer(network.node("late"), calls).await.0.iter().all(|code| *code == 0));
    }

    let reputation = "--log=sub-libp2p::peerstore=trace,peerset=trace";
    network.start("alice", &["--chain=dev", reputation]).await;
    let (alice, late) = (network.node("alice"), network.node("late"));
    let judged = async || {
        let log = late.process.log();
        let sent: usize =
            log.split_once(" transactions to ")?.0.rsplit(' ').next()?.parse().ok()?;
        let log = alice.process.log();
        let counts = ["Good transaction", "Any transaction (refund)", "Bad transaction"]
            .map(|reason| log.matches(&format!("Reason: {reason}.")).count());
        (counts.iter().sum::<usize>() >= sent).then_some(counts)
    };
    let [_, refunded, charged] = eventually("the gossip", judged).await;
    assert!(refunded >= 4 && charged == 0, "{refunded} refunded, {charged} charged");
    assert_eq!(offer(alice, [(&ferdie, 5, remark())]).await.0, [1010]);
}

#[tokio::test]
async fn a_full_pool_takes_a_bare_claim_and_every_block_holds_version_4_alone() {
    let mut network = Network::new().await;
    network.start("alice", &["--chain=local", "--alice", "--pool-limit=16"]).await;
    network.start_validator("bob").await;
    let client = network.node("alice").client.with_timeout(PATIENCE);
    let (owner, secret) = (Estate::register(&client).await.owner, device_secret());
    let (id, _) = client.create(&owner, &policy("gate")).await.unwrap();
    client.redeem(&owner, &id, None).await.unwrap();
    let device = DeviceKey::of(&secret).first_id();
    let visit = client.read(&storage::visit(&device)).await.unwrap().unwrap();
    let report = Report::Claim { nonce: [1; 16], urpo: visit.urpo, fix: None };
    let claim =
        Message { device, visit: visit.id.clone(), report }.sign(&client.genesis(), &secret);

    network.kill("bob");
    let (node, people) = (network.node("alice"), ["//Bob", "//Charlie", "//Dave"].map(signer));
    let flood = (0..14).map(|nonce| (&people[0], nonce, remark()));
    let firsts = people[1..].iter().map(|person| (person, 0, remark()));
    assert_eq!(offer(node, flood.chain(firsts)).await.0[14..], [0, 1016]);
    let bare =
        |call: Vec<u8>| json!([format!("0x{}", hex::encode([vec![4], call].concat().encode()))]);
    let bare_remark = bare((0_u8, 0_u8, vec![1_u8]).encode());
    node.rpc("author_submitExtrinsic", bare_remark).await.unwrap_err();
    node.rpc("author_submitExtrinsic", bare((12_u8, 5_u8, &claim).encode())).await.unwrap();

    network.start_validator("bob").await;
    let (next, _) = client.follow_visit(&visit.id).await.unwrap().next().await.unwrap();
    assert!(matches!(next.entry.step, Step::Claimed { .. }), "{next:?}");
    let (node, mut forms) = (network.node("alice"), BTreeSet::new());
    for number in 1..=next.entry.block {
        let hash = node.rpc("chain_getBlockHash", json!([number])).await.unwrap();
        let block = node.rpc("chain_getBlock", json!([hash])).await.unwrap();
        for extrinsic in block["block"]["extrinsics"].as_array().unwrap() {
            let bytes = hex::decode(&extrinsic.as_str().unwrap()[2..]).unwrap();
            forms.insert(Vec::<u8>::decode(&mut &bytes[..]).unwrap()[0]);
        }
    }
    assert_eq!(forms, BTreeSet::from([0x04, 0x84]));
}
