use std::{fs, process::Command};

use serde_json::{json, Value};

use crate::{door::Door, network::*, process::*};

pub fn redeem(network: &Network, id: &str) -> Reply {
    network.tokoin(&format!("--key //Ferdie redeem {id}"))
}

/// Changes one value of the network's `delivery.json`.
pub fn edit_policy(network: &Network, pointer: &str, value: Value) {
    let path = network.path("delivery.json");
    let mut policy: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    *policy.pointer_mut(pointer).unwrap() = value;
    fs::write(path, policy.to_string()).unwrap();
}

#[tokio::test]
async fn a_door_on_a_node_that_does_not_vote_opens_twice_for_two_uses() {
    let mut network = Network::local(&["alice", "bob"]).await;
    network.start("relay", &["--chain", "local"]).await;
    let door = Door::fit_with(&network, "relay", |_| ());
    let _taco = door.run().await;
    edit_policy(&network, "/uses", json!(2));
    let id = door.order(&network);

    assert_eq!(redeem(&network, &id).text("outcome"), "success");
    assert_eq!(redeem(&network, &id).text("outcome"), "success");
    assert_eq!(redeem(&network, &id).exits(1)["reason"], "the tokoin is spent");
    assert_eq!(door.unlocks(), 2);

    let audit = network.tokoin(&format!("audit {id} --verify --checkpoint door/checkpoint.txt"));
    let visit = ["presented", "claimed", "attested"];
    assert_eq!(
        audit.events(),
        [&["created", "transferred"][..], &visit, &visit, &["spent", "refused"]].concat()
    );
    assert_eq!(audit.exits(0)["verified"], true);
}

#[tokio::test]
async fn a_refusal_names_its_cause_and_leaves_the_tokoin_as_it_was() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    let _taco = door.run().await;
    let id = door.order(&network);
    let show = || network.tokoin(&format!("show {id}")).exits(0).clone();
    let refused = |words: &str, cause: &str| {
        let before = show();
        let reply = network.tokoin(&words.replace("ID", &id));
        assert!(reply.exits(1).to_string().contains(cause), "{reply:?}");
        assert_eq!(show(), before);
    };

    refused("--key //Bob redeem ID", "only the tokoin's holder");
    refused("--key //Eve transfer ID //Bob", "only the tokoin's holder");
    refused("--key //Ferdie revoke ID", "only the tokoin's owner");
    refused("--key //Ferdie modify ID delivery.json", "only the tokoin's owner");
    refused("--key //Ferdie transfer ID //Nobody", "not enrolled");
    refused("--key //Nobody redeem ID", "not enrolled");
    network.tokoin("--key //Dave group remove couriers //Ferdie").exits(0);
    refused("--key //Ferdie redeem ID", "member of the group");
    let added = network.tokoin("--key //Dave group add couriers //Ferdie //One //Ferdie");
    assert_eq!(added.exits(0)["added"], json!([show()["holder"]]));

    edit_policy(&network, "/where/circle/lat", json!(38.91));
    network.tokoin(&format!("--key //Eve modify {id} delivery.json")).exits(0);
    assert_eq!(redeem(&network, &id).exits(1)["reason"], "the device is outside the policy's area");
    assert_eq!((&show()["state"], &show()["uses_left"]), (&json!("held"), &json!(1)));
    assert_eq!(network.tokoin("list //Ferdie").text("tokoin"), id);
    assert_eq!(door.unlocks(), 0);
}

#[tokio::test]
async fn a_door_that_was_offline_during_a_revocation_stays_locked() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    let (revoked, next) = (door.order(&network), door.order(&network));
    assert_eq!(
        network.tokoin(&format!("--key //Ferdie redeem {revoked} --no-wait")).text("outcome"),
        "presented"
    );
    network.tokoin(&format!("--key //Eve revoke {revoked}")).exits(0);

    let _taco = door.run().await;
    // A later visit shows that the controller has seen all that came before.
    assert_eq!(redeem(&network, &next).text("outcome"), "success");
    assert_eq!(door.unlocks(), 1);
}

#[tokio::test]
async fn plain_polkadot_js_mints_transfers_and_reads_a_device_message() {
    let network = Network::local(&["alice", "bob"]).await;
    let door = Door::fit(&network);
    let _taco = door.run().await;
    let visit = redeem(&network, &door.order(&network));
    let claim = visit.lines.iter().find(|line| line["event"] == "claimed").unwrap();

    let mut node = Command::new("node");
    node.arg(repository().join("tests/polkadot-js/plain-api.js"));
    succeed(
        node.env("TOKOIN_URL", &network.node("bob").url)
            .env("CLAIM_BLOCK", claim["block"].to_string()),
    );
}
