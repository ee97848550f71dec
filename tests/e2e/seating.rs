//! New weight and new keys count only once their nodes have reported as ready.

use std::{fs, thread};

use serde_json::json;

use crate::{
    founding::{field, new_member, start_member},
    governance::seated,
    network::*,
    process::*,
};

#[tokio::test]
async fn a_vote_for_heavy_weight_whose_node_is_not_running_halts_nothing() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let account = signer("//One").account().to_string();
    let entry = new_member(&network, "newcomer", &format!("--account {account}"));
    let [key, proof] = ["consensus_key", "proof"].map(|name| field(&entry, name));
    let add = format!("add //One --consensus-key {key} --proof {proof} --weight 6");
    network.tokoin(&format!("--key //Alice consortium propose {add}")).exits(0);
    let passed = network.tokoin("--key //Bob consortium vote 1").exits(0).clone();
    let awaited = json!([{ "account": account, "key": key }]);
    assert_eq!(
        json!([passed["result"], passed["seated"], passed["awaited"]]),
        json!(["passed", false, awaited])
    );

    network.node("alice").transact().await;
    let shown = network.tokoin("consortium show").exits(0).clone();
    let pending = json!([{ "account": account, "key": key, "weight": 6 }]);
    assert_eq!(
        json!([shown["total_weight"], shown["pending"], shown["awaited"]]),
        json!([10, pending, awaited])
    );

    start_member(&mut network, "newcomer", "local").await;
    seated(&network, "//One").await;
    // Alice's and Bob's 7 of 16 decide nothing without the newcomer.
    network.node("alice").transact().await;
    let shown = network.tokoin("consortium show").exits(0).clone();
    assert_eq!(json!([shown["total_weight"], shown["pending"]]), json!([16, []]));
}

#[tokio::test]
async fn an_old_secret_leaves_the_keystore_once_its_successor_is_seated_and_no_sooner() {
    let network = Network::dev().await;
    let (alice, member) = (network.node("alice"), signer("//Alice"));
    let keystore = network.path("alice/chains/dev/keystore");
    let holds = |key: &str| {
        let mut files = fs::read_dir(&keystore).unwrap().map(|file| file.unwrap().file_name());
        files.any(|name| name.to_str().unwrap().ends_with(key.trim_start_matches("0x")))
    };
    let rotate = || {
        let rotated = network.tokoin("--key //Alice consortium rotate");
        assert_eq!(rotated.exits(0)["seated"], true);
        rotated.text("key")
    };
    let first = rotate();
    let spare = hex::encode(alice.client.new_consensus_key(&member.account()).await.unwrap().key);

    // The only validator rotates to a key that no running node has.
    let entry = new_member(&network, "absent", &format!("--account {}", member.account()));
    let [key, proof] = ["consensus_key", "proof"].map(|name| field(&entry, name));
    let words = format!("--key //Alice consortium rotate --consensus-key {key} --proof {proof}");
    let mut waiting = network.tokoin_command("alice", &words);
    let waiting = thread::spawn(move || Reply::of(&mut waiting));
    let is_pending = async || alice.client.seating().await.unwrap().changes().pop();
    eventually("the rotation to wait", is_pending).await;
    alice.transact().await;
    assert!(holds(&first));

    let second = rotate();
    let replaced = waiting.join().unwrap();
    assert!(replaced.exits(1)["error"].to_string().contains("a later change has replaced"));
    eventually("the old secret to go", async || (!holds(&first)).then_some(())).await;
    assert!(holds(&second) && holds(&spare));
    alice.transact().await;
}
