//! Guests who have only a link, and managers who act for an owner.

use std::fs;

use serde_json::{json, Value};

use crate::{audit::estate::Estate, door::Door, network::*};

pub fn write_policy(network: &Network, resource: &str, action: &str, rest: Value) {
    let mut policy = rest;
    policy["what"] = json!({ "resource": resource, "action": action });
    fs::write(network.path("stay.json"), policy.to_string()).unwrap();
}

#[tokio::test]
async fn a_stranger_opens_the_door_with_a_link_that_then_serves_nobody_else() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    let _taco = door.run().await;
    write_policy(&network, "front-door", "unlock", json!({ "uses": 3, "transfers": 0 }));
    let invited = network.tokoin("--key //Eve invite stay.json --wallet https://tap.example/#/new");
    let (id, link) = (invited.text("tokoin"), invited.text("link"));
    assert!(link.starts_with(&format!("https://tap.example/#/invite/{id}/")), "{link}");
    let refusal = |words: &str, status| network.tokoin(words).exits(status)["error"].to_string();

    assert_eq!(network.tokoin(&format!("accept {link} --dry-run")).text("state"), "waiting");
    assert!(
        refusal(&format!("--key //guest accept {}", &link[..link.len() - 2]), 2).contains("a part")
    );
    let altered = format!("{}00000000", &link[..link.len() - 8]);
    assert!(refusal(&format!("--key //guest accept {altered}"), 1).contains("altered"));
    assert!(refusal(&format!("--key //Eve accept {link}"), 1).contains("your own"));
    for _ in 0..2 {
        assert_eq!(network.tokoin(&format!("--key //guest accept ({link}).")).text("tokoin"), id);
    }
    assert!(refusal(&format!("--key //friend accept {link}"), 1).contains("somebody else"));
    assert_eq!(network.tokoin(&format!("--key //guest redeem {id}")).text("outcome"), "success");
    assert!(refusal("--key //guest group create mine", 1).contains("a guest can only"));
    let guest = signer("//guest").account().to_string();
    assert_eq!(network.tokoin(&format!("invitation show {id}")).text("guest"), guest);

    let again = network.tokoin(&format!("--key //Eve invitation reissue {id}"));
    assert_eq!(network.tokoin(&format!("show {id}")).text("state"), "revoked");
    let new =
        network.tokoin(&format!("--key //friend accept {}", again.text("link"))).text("tokoin");
    let shown = network.tokoin(&format!("show {new}")).exits(0).clone();
    assert_eq!((&shown["uses_left"], &shown["policy"]["transfers"]), (&json!(2), &json!(0)));
    network.tokoin(&format!("--key //friend give-back {new}")).exits(0);
    let audit = network.tokoin(&format!("audit {new} --verify --checkpoint door/checkpoint.txt"));
    assert_eq!(audit.exits(0)["legal"], true);
}

#[tokio::test]
async fn of_two_who_accept_at_once_one_gets_every_door() {
    let network = Network::dev().await;
    Estate::register(&network.node("alice").client).await;
    write_policy(&network, "gate", "open", json!({}));
    let invite = || network.tokoin("--key //Eve invite stay.json --door gate --door shed");
    let link = invite().text("link");
    let mut rivals = ["//one", "//other"]
        .map(|key| network.tokoin_command("alice", &format!("--key {key} accept {link}")));
    let replies = std::thread::scope(|scope| {
        rivals.each_mut().map(|it| scope.spawn(|| Reply::of(it))).map(|it| it.join().unwrap())
    });
    let mut got = replies.map(|it| it.lines[0]["tokoins"].as_array().map(Vec::len));
    got.sort();
    assert_eq!(got, [None, Some(2)]);

    let cancelled = invite();
    network.tokoin("--key //Eve invitation cancel //Eve/4").exits(0);
    let late = network.tokoin(&format!("--key //one accept {}", cancelled.text("link")));
    assert!(late.exits(1).to_string().contains("cancelled"));
}

#[tokio::test]
async fn a_shop_mints_within_its_mandate_and_the_trail_names_it() {
    let network = Network::dev().await;
    let _door = Door::fit(&network);
    let shop = |words: &str| network.tokoin(&format!("--key //Dave {words}"));
    shop("create delivery.json --owner //Eve").exits(1);
    let bounds = "--door front-door --zone mud-area --longest-visit 10m --visits 2";
    let mistyped = network.tokoin("--key //Eve manager set //Dave --door front-door --zone mud");
    assert!(mistyped.exits(1).to_string().contains("none of these doors has a zone mud"));
    network.tokoin(&format!("--key //Eve manager set //Dave {bounds}")).exits(0);
    assert!(shop("create delivery.json").transcript.contains("--owner ACCOUNT"));
    write_policy(&network, "front-door", "unlock", json!({ "how": { "within": "1m" } }));
    assert!(shop("invite stay.json --owner //Eve").exits(1).to_string().contains("zone"));

    let id = shop("create delivery.json --owner //Eve").text("tokoin");
    shop(&format!("transfer {id} //Ferdie")).exits(0);
    assert_eq!(shop("manager list").exits(0)["visits"], 1);
    let withdrawn = network.tokoin("--key //Eve manager withdraw //Dave --revoke");
    assert_eq!(withdrawn.exits(0)["tokoins"], json!([id]));
    shop("create delivery.json --owner //Eve").exits(1);

    let manager = json!(signer("//Dave").account());
    for flags in ["", " --verify --checkpoint door/checkpoint.txt"] {
        let audit = network.tokoin(&format!("audit {id}{flags}"));
        let entries = audit.lines.iter().filter(|line| line["event"].is_string());
        let signers = Vec::from_iter(entries.map(|entry| entry["signed_by"] == manager));
        assert_eq!(signers, [true, true, false, false]);
    }
}
