//! Records that only a later release would write, on a real node.

use std::fs;

use codec::Encode;
use serde_json::{json, Value};
use tokoin_protocol::{
    audit::Trail,
    device::{DeviceKey, SigningKey},
    record::{Description, Record, TrailRecord},
    storage,
    tokoin::TokoinId,
};

use crate::{door::Door, network::*, process::*};

fn to_hex(bytes: impl AsRef<[u8]>) -> String {
    format!("0x{}", hex::encode(bytes))
}

fn unknown() -> Record {
    Record { tag: 700, body: vec![1, 2, 3].try_into().unwrap() }
}

/// Has the door's key sign a record about itself.
pub async fn describe(network: &Network, door: &Door) {
    let file = fs::read_to_string(door.folder.join("state/device.key")).unwrap();
    let secret = hex::decode(file.trim().rsplit_once(':').unwrap().1).unwrap();
    let (secret, client) =
        (SigningKey::from_slice(&secret).unwrap(), &network.node("alice").client);
    let (device, records) =
        (DeviceKey::of(&secret).first_id(), vec![unknown()].try_into().unwrap());
    let signed = Description { device, serial: 1, records }.sign(&client.genesis(), &secret);
    client.describe_device(&signer("//Eve"), &signed).await.unwrap();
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
    let _taco = door.run().await;
    describe(&network, &door).await;
    let shown = network.tokoin("--key //Eve device show front-door");
    assert_eq!(shown.exits(0)["unknown_records"], json!([700]));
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
