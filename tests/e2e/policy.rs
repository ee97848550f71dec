use std::{fs, process::Command};

use serde_json::{json, Value};
use tokoin_protocol::storage;

use crate::{door::Door, network::*, process::*};

/// Whether each of these fits the published schema.
fn fit_schema(network: &Network, policies: &[Value]) -> Vec<bool> {
    let mut node = Command::new("node");
    node.arg(repository().join("tests/polkadot-js/schema.js"));
    for (index, policy) in policies.iter().enumerate() {
        fs::write(network.path(&format!("{index}.json")), policy.to_string()).unwrap();
        node.arg(network.path(&format!("{index}.json")));
    }
    serde_json::from_str(&succeed(&mut node)).unwrap()
}

#[tokio::test]
async fn a_refusal_gives_the_reason_and_next_opening_that_policy_check_gives() {
    let network = Network::dev().await;
    Door::fit(&network);
    let when = json!({
        "zone": "America/New_York", "days": "fri", "between": ["22:00", "06:00"],
        "not": { "until": "2100-01-01" },
    });
    let id = Door::mint(&network, json!({ "when": when }));

    let refused = network.tokoin(&format!("--key //Eve redeem {id}")).exits(1).clone();
    let entry = network.tokoin(&format!("audit {id}")).exits(0).clone();
    let at = entry["time"].as_str().unwrap();
    let checked = network.tokoin(&format!("policy check policy.json --at {at}")).exits(1).clone();
    assert_eq!([&refused["reason"], &entry["reason"]], [&checked["reason"]; 2]);
    assert_eq!([&refused["next_opening"], &checked["next_opening"]], ["2100-01-02T03:00:00Z"; 2]);
}

#[tokio::test]
async fn the_largest_area_opens_a_real_door_and_its_hole_keeps_it_shut() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    let _taco = door.run().await;
    let ring = |radius: f64, vertices: u32| {
        let angles =
            (0..vertices).map(|n| f64::from(n) / f64::from(vertices) * std::f64::consts::TAU);
        Value::from_iter(
            angles.map(|a| json!([radius * a.cos() - 77.0489, radius * a.sin() + 38.9])),
        )
    };
    let within = |rings: Value| json!({ "where": { "geojson": { "type": "Polygon", "coordinates": rings } } });

    let id = Door::mint(&network, within(json!([ring(0.02, 512), ring(0.01, 512)])));
    let refused = network.tokoin(&format!("--key //Eve redeem {id}"));
    assert_eq!(refused.exits(1)["reason"], "the device is outside the policy's area");
    assert_eq!(door.unlocks(), 0);

    let id = Door::mint(&network, within(json!([ring(0.02, 1024)])));
    assert_eq!(network.tokoin(&format!("--key //Eve redeem {id}")).text("outcome"), "success");
    assert_eq!(door.unlocks(), 1);
}

#[tokio::test]
async fn each_policy_of_the_manual_fits_the_schema_and_is_shown_as_a_file_that_mints_it_again() {
    let network = Network::dev().await;
    Door::fit(&network);
    for group in ["family", "cleaners"] {
        network.tokoin(&format!("--key //Dave group create {group}")).exits(0);
    }
    let stored = async |id: &str| {
        let key = storage::urpo(&id.parse().unwrap());
        network.node("alice").client.read(&key).await.unwrap().unwrap().policy
    };

    let mut policies = Vec::new();
    for block in include_str!("../../docs/policy.md").split("```json ").skip(1) {
        let (name, text) = block.split("```").next().unwrap().split_once('\n').unwrap();
        fs::write(network.path(name), text).unwrap();
        if name.ends_with(".geojson") || name == "slip.json" {
            continue;
        }
        policies.push(serde_json::from_str(text).unwrap());
        // A policy whose period is over cannot be minted.
        let first =
            Door::mint(&network, serde_json::from_str(&text.replace("\"202", "\"212")).unwrap());
        let (shown, original) =
            (network.tokoin(&format!("show {first} --policy")), stored(&first).await);
        assert_eq!(stored(&Door::mint(&network, shown.exits(0).clone())).await, original, "{name}");

        network.tokoin(&format!("--key //Eve revoke {first}")).exits(0);
        assert_eq!(network.tokoin(&format!("show {first} --policy")).exits(0), shown.exits(0));
        policies.push(shown.exits(0).clone());
    }
    assert_eq!(fit_schema(&network, &policies), [true; 12]);
}

#[tokio::test]
async fn the_schema_refuses_slips_that_the_reader_refuses() {
    let slips = [
        json!({ "when": { "untill": "2027-04-01T00:00Z" } }),
        json!({ "when": { "zone": "UTC", "days": ["moon"] } }),
        json!({ "when": { "zone": "UTC", "between": ["09:00"] } }),
        json!({ "when": { "zone": "UTC", "from": "03/04/2027" } }),
        json!({ "who": { "any": [] } }),
        json!({ "if": { "not": { "group": "couriers" } } }),
        json!({ "where": { "circle": { "lat": 121.5, "lon": 25, "radius_m": 50 } } }),
        json!({ "how": { "steps": [{ "do": "unlock", "within": "5m" }] } }),
        json!({ "uses": 0 }),
    ];
    let slips = slips.map(|mut slip| {
        slip["what"] = json!({ "resource": "gate", "action": "open" });
        assert!(tokoin_policy::reader::read(&slip.to_string(), None).is_err(), "{slip}");
        slip
    });
    assert_eq!(fit_schema(&Network::new().await, &slips), [false; 9]);
}
