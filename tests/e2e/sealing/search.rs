//! Looks for a delivery's times and places in all that a validator has.

use std::{collections::BTreeSet, fs, path::Path};

use codec::Encode;
use serde_json::{json, Value};

use super::{hours, write, LISBON};
use crate::{door::Door, network::*};

const UNTIL: (&str, u64) = ("2041-03-17T11:23:00Z", 2_247_132_180_000);

fn bytes(hex: &Value) -> Vec<u8> {
    hex::decode(&hex.as_str().unwrap()[2..]).unwrap()
}

fn position(json: &Value) -> Vec<u8> {
    ["lat", "lon"].map(|key| (json[key].as_f64().unwrap() * 1e7).round() as i32).encode()
}

fn files(folder: &Path) -> Vec<u8> {
    let contents = |path: std::path::PathBuf| {
        if path.is_dir() {
            files(&path)
        } else {
            fs::read(path).unwrap()
        }
    };
    fs::read_dir(folder)
        .unwrap()
        .flat_map(|file| contents(file.unwrap().path()))
        .filter(|it| *it != 0)
        .collect()
}

/// Each source's bytes. Zeros are left out, since a database is mostly those.
async fn sources(network: &mut Network, id: &str) -> Vec<(&'static str, Vec<u8>)> {
    let node = network.node("alice");
    let (mut blocks, mut values, mut replies) = (Vec::new(), BTreeSet::new(), Vec::new());
    for number in 1..=node.height().await {
        let hash = node.rpc("chain_getBlockHash", json!([number])).await.unwrap();
        let block = node.rpc("chain_getBlock", json!([hash])).await.unwrap();
        blocks.extend(block["block"]["extrinsics"].as_array().unwrap().iter().flat_map(bytes));
        let mut keys =
            node.rpc("state_getKeysPaged", json!(["0x", 1000, null, hash])).await.unwrap();
        assert!(keys.as_array().unwrap().len() < 1000);
        keys.as_array_mut().unwrap().retain(|key| bytes(key) != b":code");
        let state = node.rpc("state_queryStorageAt", json!([keys, hash])).await.unwrap();
        let pairs = state[0]["changes"].as_array().unwrap().iter();
        values.extend(pairs.map(|pair| [bytes(&pair[0]), bytes(&pair[1])].concat()));
    }
    let scope = format!("tokoin:{id}");
    for (method, id) in
        [("tokoin_audit", id), ("tokoin_auditRecords", id), ("tokoin_auditListing", &scope)]
    {
        replies.extend(bytes(&node.rpc(method, json!([id, 0])).await.unwrap()));
    }
    network.terminate("alice");
    let (disk, log) = (files(&network.path("alice")), fs::read(network.path("alice.log")).unwrap());
    let values = values.into_iter().flatten().collect();
    let sources = [
        ("blocks", blocks),
        ("storage", values),
        ("replies", replies),
        ("disk", disk),
        ("log", log),
    ];
    sources.map(|(name, bytes)| (name, bytes.into_iter().filter(|it| *it != 0).collect())).into()
}

/// Each secret, with the sources that have it.
async fn search(is_sealed: bool) -> Vec<(&'static str, Vec<&'static str>)> {
    let mut network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    let taco = door.run().await;
    let centre = json!({ "lat": 38.900_013_7, "lon": -77.048_912_3 });
    let mut circle = centre.clone();
    circle["radius_m"] = json!(50);
    let always = json!({ "any": [hours(), { "not": hours() }] });
    let when = json!({ "all": [always, { "until": UNTIL.0 }] });
    let clauses = json!({ "if": { "all": [{ "who": { "group": "couriers" } }, { "when": when }] }, "where": { "circle": circle } });
    write(&network, clauses, is_sealed);

    let id = network.tokoin("--key //Eve create policy.json --to //Dave").text("tokoin");
    network
        .tokoin(&format!("--key //Dave transfer {id} //Ferdie --position=38.9512345,-77.1054321"))
        .exits(0);
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");
    let trail = network.tokoin(&format!("--key //Eve audit {id} --verify")).lines;
    let found =
        |key: &str| position(&trail.iter().find(|line| line[key].is_object()).unwrap()[key]);
    drop(taco);

    let secrets = [
        ("centre", vec![position(&centre), b"38.9000137".into()]),
        ("position", vec![found("position"), b"38.9512345".into()]),
        ("fix", vec![found("fix")]),
        // The days, the start and the end of the hours.
        ("hours", vec![(0x7f_u8, 33_420_u32, 60_780_u32).encode(), b"09:17".into()]),
        ("end", vec![UNTIL.1.encode(), UNTIL.0.into()]),
        ("zone", vec![LISBON.into()]),
    ];
    let sources = sources(&mut network, &id).await;
    let has = |source: &[u8], form: &Vec<u8>| {
        let form = Vec::from_iter(form.iter().copied().filter(|it| *it != 0));
        source.windows(form.len()).any(|window| window == form)
    };
    let places = |forms: Vec<Vec<u8>>| {
        let with_it = sources.iter().filter(|(_, bytes)| forms.iter().any(|form| has(bytes, form)));
        with_it.map(|(name, _)| *name).collect()
    };
    secrets.map(|(name, forms)| (name, places(forms))).into()
}

#[tokio::test]
async fn no_block_value_index_reply_or_log_has_a_sealed_deliverys_times_and_places() {
    for (secret, sources) in search(false).await {
        let is_found = ["blocks", "replies", "disk"].iter().all(|it| sources.contains(it));
        let is_state = !["position", "fix"].contains(&secret);
        assert!(
            is_found && sources.contains(&"storage") == is_state,
            "plain {secret}: {sources:?}"
        );
    }
    for (secret, sources) in search(true).await {
        assert!(sources.is_empty(), "sealed {secret}: {sources:?}");
    }
}
