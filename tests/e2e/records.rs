//! Records on a real node: a door's notices, and those that only a later release would write.

use std::fs;

use codec::Encode;
use serde_json::{json, Value};
use tokoin_protocol::{
    audit::Trail,
    device::{DeviceKey, SigningKey},
    notice::{Incident, Notice},
    record::{Description, Record, TrailRecord},
    rpc, storage,
    tokoin::TokoinId,
};

use crate::{door::Door, network::*, process::*};

fn to_hex(bytes: impl AsRef<[u8]>) -> String {
    format!("0x{}", hex::encode(bytes))
}

fn unknown() -> Record {
    Record { tag: 700, body: vec![1, 2, 3].try_into().unwrap() }
}

pub fn secret_of(door: &Door) -> SigningKey {
    let file = fs::read_to_string(door.folder.join("state/device.key")).unwrap();
    SigningKey::from_slice(&hex::decode(file.trim().rsplit_once(':').unwrap().1).unwrap()).unwrap()
}

/// Has the door's key sign a record about itself.
pub async fn describe(network: &Network, door: &Door) {
    let (secret, client) = (secret_of(door), &network.node("alice").client);
    let device = DeviceKey::of(&secret).first_id();
    let sealing_key = Record::of(&tokoin_seal::SealingSecret::of_p256(&secret).key()).unwrap();
    let records = vec![sealing_key, unknown()].try_into().unwrap();
    let signed = Description { device, serial: 1, records }.sign(&client.genesis(), &secret);
    client.describe_device(&signer("//Eve"), &signed).await.unwrap();
}

/// Has the door's key give notice of a visit.
pub async fn give_notice(network: &Network, door: &Door) {
    let (secret, node) = (secret_of(door), network.node("alice"));
    let device = DeviceKey::of(&secret).first_id();
    let tallies = node.client.read(&storage::notice_tallies(&device)).await.unwrap().unwrap();
    let tally = tallies.last().unwrap();
    let word = tally.next(Incident::HeldOpen.code()).unwrap();
    let signed =
        Notice { device, visit: tally.visit.clone(), word }.sign(&node.client.genesis(), &secret);
    node.rpc(rpc::SUBMIT_DEVICE_MESSAGE, json!([to_hex(signed.encode())])).await.unwrap();
    let recorded =
        async || node.client.trail_records(&tally.visit.tokoin).await.unwrap().pop()?.notice();
    eventually("the notice", recorded).await;
}

#[tokio::test]
async fn the_trail_learns_that_a_door_was_left_unlocked_and_later_that_it_locked() {
    let mut network = Network::local(&["alice", "bob"]).await;
    network.start("full", &["--chain=local"]).await;
    let jams = r#"["sh", "-c", "! test -e jam"]"#;
    let door = Door::fit_with(&network, "full", |door| door.set("lock", jams));
    let mut taco = door.run().await;
    taco.logged(r#""event":"locked""#).await;
    let id = door.order(&network);
    fs::write(door.folder.join("jam"), "").unwrap();
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");

    let noticed = async |incidents: Value| {
        eventually("the notices", async || {
            let audit = network.tokoin("audit --resource //Eve/front-door --verify");
            assert_eq!(audit.exits(0)["legal"], true);
            let remarks = audit.exits(0)["remarks"].as_array().unwrap().iter();
            (remarks.map(|it| it["incident"].clone()).collect::<Value>() == incidents).then_some(())
        })
        .await
    };
    noticed(json!(["left-unlocked"])).await;
    drop(taco);
    fs::remove_file(door.folder.join("jam")).unwrap();
    let _taco = door.run().await;
    noticed(json!(["left-unlocked", "secured"])).await;
    let plain = network.tokoin_command("alice", &format!("audit {id}")).output().unwrap();
    let notes = String::from_utf8(plain.stderr).unwrap();
    assert!(notes.contains("left unlocked") && notes.contains("locked again"), "{notes}");
}

#[tokio::test]
async fn a_door_opens_and_its_trail_verifies_beside_records_that_nobody_knows() {
    // No call writes a record beside a trail yet, so its hash is in the first block.
    let id = TokoinId { owner: signer("//Eve").account(), number: 1 };
    let record = TrailRecord { block: 0, time: 0, entries: 1, record: unknown() };
    let mut network = Network::new().await;
    let spec = ["build-spec", "--dev", "--raw", "--disable-default-bootnode"];
    let mut spec: Value =
        serde_json::from_str(&succeed(network.node_command().args(spec))).unwrap();
    let key = to_hex(storage::trail_records(&id).bytes());
    spec["genesis"]["raw"]["top"][key] =
        json!(to_hex(record.extend(&id, Trail::default()).encode()));
    fs::write(network.path("chain.json"), spec.to_string()).unwrap();
    network.start("alice", &["--chain=chain.json", "--alice", "--rpc-methods=unsafe"]).await;
    let key = (b"tokoin/record/1", &id, 0_u32).encode();
    let indexed = json!(["PERSISTENT", to_hex(key), to_hex(record.encode())]);
    network.node("alice").rpc("offchain_localStorageSet", indexed).await.unwrap();

    let door = Door::fit(&network);
    describe(&network, &door).await;
    let shown = network.tokoin("--key //Eve device show front-door");
    assert_eq!(shown.exits(0)["unknown_records"], json!([700]));
    let _taco = door.run().await;
    let (first, second) = (door.order(&network), door.order(&network));
    assert_eq!(
        network.tokoin(&format!("--key //Ferdie redeem {first}")).text("outcome"),
        "success"
    );

    for (scope, skipped) in [(&*first, 1), (&second, 0), ("--resource //Eve/front-door", 1)] {
        let audit = network.tokoin(&format!("audit {scope} --verify"));
        let remarks = audit.exits(0)["remarks"].as_array().unwrap();
        assert_eq!((&audit.exits(0)["legal"], remarks.len()), (&json!(true), skipped));
        assert!(remarks.iter().all(|remark| remark["kind"] == "unknown-record"));
    }
}
