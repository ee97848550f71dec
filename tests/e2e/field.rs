//! A real receiver and real footage, from the folder that `TOKOIN_FIELD_DATA` names.

use std::{env, fs, path::Path};

use serde_json::{json, Value};

use crate::{
    delivery::{edit_policy, redeem},
    door::Door,
    network::Network,
};

#[tokio::test]
#[ignore = "needs TOKOIN_FIELD_DATA"]
async fn a_delivery_on_a_real_gps_log_and_real_footage_gets_both_verdicts() {
    let data = env::var_os("TOKOIN_FIELD_DATA").expect("TOKOIN_FIELD_DATA is not set");
    let quoted = |path: &str| format!("{:?}", Path::new(&data).join(path));
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| {
        door.set("file", &quoted("nmea/mt3339.log"));
        door.set("pattern", &quoted("video/office/background.jpg"));
        door.set("frames", &quoted("video/office/frames"));
        door.set("speed", "1000");
        door.set("zones", "{ narrow = [60, 0, 200, 240], wide = [60, 0, 310, 240] }");
    });
    let _taco = door.run().await;
    let fixes = fs::read(Path::new(&data).join("nmea/mt3339.expected.json")).unwrap();
    let fixes: Value = serde_json::from_slice(&fixes).unwrap();
    edit_policy(&network, "/where/circle/lat", fixes[0]["lat"].clone());
    edit_policy(&network, "/where/circle/lon", fixes[0]["lon"].clone());

    for (zone, status, outcome) in [("wide", 0, "success"), ("narrow", 1, "over-privileged")] {
        edit_policy(&network, "/how/stay_in", json!(zone));
        assert_eq!(redeem(&network, &door.order(&network)).exits(status)["outcome"], outcome);
    }
    assert_eq!(door.unlocks(), 2);
}
