//! A host's day: a key for a guest, a longer stay, and finding whose key is whose.

use std::fs;

use serde_json::{json, Value};
use tokoin_policy::reader::format_time;
use tokoin_protocol::storage;

use crate::{audit::estate::Estate, network::*, process::*};

async fn with_estate() -> Network {
    let network = Network::dev().await;
    Estate::register(&network.node("alice").client).await;
    network
}

fn write_stay(network: &Network, resource: &str, when: Value, transfers: u32) {
    let what = json!({ "resource": resource, "action": "open" });
    let policy = json!({ "what": what, "when": when, "uses": 5, "transfers": transfers });
    fs::write(network.path("stay.json"), policy.to_string()).unwrap();
}

fn host(network: &Network, words: &str) -> Reply {
    network.tokoin(&format!("--key //Eve {words}"))
}

#[tokio::test]
async fn a_stay_is_extended_with_no_other_change_and_modify_says_what_it_widens() {
    let network = with_estate().await;
    write_stay(&network, "gate", json!({ "until": "2040-03-07T11:00Z" }), 1);
    let id = host(&network, "create stay.json").text("tokoin");
    host(&network, &format!("transfer {id} //Ferdie")).exits(0);
    let policy = || host(&network, &format!("show {id}")).exits(0)["policy"].clone();
    let mut expected = policy();

    let extend = |until: &str| host(&network, &format!("extend {id} --until {until}"));
    assert_eq!(extend("2040-03-08T11:00 --zone Asia/Tokyo").text("until"), "2040-03-08T02:00:00Z");
    expected["conditions"] = json!(["the time is before 2040-03-08T02:00:00Z"]);
    assert_eq!((policy(), &expected["transfers"]), (expected.clone(), &json!(0)));
    assert!(extend("2040-03-07T12:00Z").exits(1).to_string().contains("already lasts"));
    assert!(extend("2040-03-09").exits(2).to_string().contains("time of day"));

    let widens = json!(["the holder can pass it on: its transfers left go up to 1, from 0"]);
    assert_eq!(
        host(&network, &format!("modify {id} stay.json --dry-run")).exits(0)["widens"],
        widens
    );
    assert_eq!(policy(), expected);
    assert_eq!(host(&network, &format!("modify {id} stay.json")).exits(0)["widens"], widens);
    for (door, until) in [("gat", "2040-03-07T11:00Z"), ("gate", "2020-03-07T11:00Z")] {
        write_stay(&network, door, json!({ "until": until }), 0);
        host(&network, &format!("modify {id} stay.json --dry-run")).exits(1);
    }
}

#[tokio::test]
async fn a_stay_that_has_just_expired_is_reissued_once_with_its_guest_and_its_label() {
    let network = with_estate().await;
    let now = network.node("alice").client.read(&storage::now()).await.unwrap().unwrap();
    write_stay(&network, "gate", json!({ "until": format_time(now + 15_000) }), 0);
    let id = host(&network, "create stay.json --to //Ferdie --label Ann").text("tokoin");
    let show = |id: &str| host(&network, &format!("show {id}")).exits(0).clone();
    eventually("the expiry", async || (show(&id)["state"] == "expired").then_some(())).await;

    let extend = || host(&network, &format!("extend {id} --until 2040-03-08T11:00Z"));
    let new = show(&extend().text("tokoin"));
    assert_eq!((&new["holder"], &new["label"]), (&show(&id)["holder"], &json!("Ann")));
    assert_eq!((&new["uses_left"], &new["policy"]["transfers"]), (&json!(5), &json!(0)));
    assert_eq!(new["holder"], signer("//Ferdie").account().to_string());
    let names_new = |line: &Value| line.to_string().contains(new["tokoin"].as_str().unwrap());
    let late = network.tokoin(&format!("--key //Ferdie redeem {id}"));
    assert!([extend().exits(1), late.exits(1), &show(&id)].into_iter().all(names_new));
    assert_eq!(host(&network, &format!("show {id} --policy")).exits(0)["transfers"], 0);
}

#[tokio::test]
async fn an_owner_finds_tokoins_by_label_holder_door_and_time_and_nobody_else_sees_a_label() {
    let network = with_estate().await;
    let stays = [("gate", 3, "//Ferdie", "Ann,flat-7"), ("shed", 4, "//Dave", "Bo,flat-17")];
    for (door, month, guest, label) in stays {
        let day = |day| format!("2040-{month:02}-{day:02}T12:00Z");
        write_stay(&network, door, json!({ "from": day(1), "until": day(8) }), 0);
        host(&network, &format!("create stay.json --to {guest} --label {label}")).exits(0);
    }
    let found = |flags: &str| {
        let reply = host(&network, &format!("list {flags}"));
        assert_eq!(reply.status, 0);
        String::from_iter(reply.lines.iter().map(|it| &it["label"].as_str().unwrap_or("-")[..1]))
    };
    for (flags, initials) in [
        ("--label FLAT", "AB"),
        ("--label 7", "A"),
        ("--search shed", "B"),
        ("--search ci", ""),
        ("--search 5CiPPseX…", "A"),
        ("--holder //Ferdie", "A"),
        ("--door shed", "B"),
        ("--door shed --holder //Ferdie", ""),
        ("--from 2040-03-08 --until 2040-03-31 --zone UTC", "A"),
        ("--from 2040-03-09 --until 2040-04-01 --zone UTC", "B"),
    ] {
        assert_eq!(found(flags), initials, "{flags}");
    }

    assert!(host(&network, "list --door shad").exits(1).to_string().contains("shed"));
    host(&network, "revoke //Eve/2").exits(0);
    assert_eq!([found("--door shed"), found("--door shed --all")], ["", "B"]);
    let mut stranger = network.tokoin_command("alice", "show //Eve/1");
    let stranger = Reply::of(stranger.env("TOKOIN_HOME", network.path("elsewhere")));
    assert_eq!(stranger.exits(0)["label"], Value::Null);
    host(&network, "label //Eve/1 Cy").exits(0);
    host(&network, "label //Eve/2 --remove").exits(0);
    host(&network, "label //Eve/3 Di").exits(1);
    assert_eq!(found("--all"), "C-");
}
