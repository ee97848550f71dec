//! Presence and steps, from the policy file to the lock.

use std::{fs, thread};

use serde_json::json;

use crate::{door::Door, network::*};

fn fit(network: &Network, section: &str) -> Door {
    Door::fit_with(network, "alice", |door| {
        let config = fs::read_to_string(door.folder.join("taco.toml")).unwrap();
        fs::write(door.folder.join("taco.toml"), format!("{config}\n{section}")).unwrap();
    })
}

#[tokio::test]
async fn a_policy_with_presence_opens_only_with_the_code_that_the_door_shows_and_once() {
    let network = Network::dev().await;
    let door = fit(&network, "[display]\nfile = \"code\"\n");
    let _taco = door.run().await;
    let id = Door::mint(&network, json!({ "presence": true, "uses": 2 }));
    let redeem = |flags: &str| network.tokoin(&format!("--key //Eve redeem {id}{flags}"));

    assert_eq!(redeem("").exits(1)["outcome"], "refused");
    let code = fs::read_to_string(door.folder.join("code")).unwrap();
    assert_eq!(redeem(&format!(" --code {}", code.trim())).text("outcome"), "success");
    assert_eq!(redeem(&format!(" --code {}", code.trim())).exits(1)["outcome"], "refused");
    assert_eq!(door.unlocks(), 1);

    let (node, digits) = (network.node("alice"), code.trim().parse::<u32>().unwrap().to_le_bytes());
    for number in 1..=node.height().await {
        let hash = node.rpc("chain_getBlockHash", json!([number])).await.unwrap();
        let block = node.rpc("chain_getBlock", json!([hash])).await.unwrap();
        // With the index of its credential before it.
        assert!(!block["block"]["extrinsics"]
            .to_string()
            .contains(&format!("02{}", hex::encode(digits))));
    }
}

#[tokio::test]
async fn steps_are_followed_in_order_and_a_door_left_open_is_overtime() {
    let network = Network::dev().await;
    let door = fit(&network, "[contact]\nfile = \"contact\"\nopen = 1\n");
    let contact = |value| fs::write(door.folder.join("contact"), value).unwrap();
    contact("0");

    for (closes, within, outcome) in [(true, "3m", "success"), (false, "1s", "overtime")] {
        let mut taco = door.run().await;
        let steps = json!([
            { "do": "unlock" }, { "await": "door-opened" },
            { "await": "door-closed", "within": within }, { "do": "lock" },
        ]);
        let id = Door::mint(&network, json!({ "how": { "steps": steps } }));
        let mut redeem = network.tokoin_command("alice", &format!("--key //Eve redeem {id}"));
        let redeemed = thread::spawn(move || Reply::of(&mut redeem));
        taco.logged(r#""step":"unlock""#).await;
        contact("1");
        taco.logged(r#""step":"door-opened""#).await;
        if closes {
            contact("0");
        }
        assert_eq!(redeemed.join().unwrap().lines.last().unwrap()["outcome"], outcome);
        taco.terminate();
    }
}
