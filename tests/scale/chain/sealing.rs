//! What sealing adds to a transfer and to an unlock. Plain and sealed take turns, so that both
//! meet the same machine.

use std::time::Instant;

use tokoin_protocol::tokoin::TokoinId;

use super::{
    latency::{time_unlock, timed_door, PAUSE},
    report::{Report, Samples},
    start,
};
use crate::network::*;

const FILES: [&str; 2] = ["delivery.json", "sealed.json"];
const TRANSFERS: usize = 300;
const UNLOCKS: usize = 100;

pub async fn overhead(validators: usize, report: &mut Report) {
    let network = start(validators).await;
    let door = timed_door(&network);
    let (_taco, client) = (door.run().await, &network.node("alice").client);
    let people = ["//Ferdie", "//Dave"].map(signer);
    for person in &people {
        client.publish_sealing_key(person).await.unwrap();
    }
    let mint = |file: &str| -> TokoinId {
        let words = format!("--key //Eve create {file} --to //Ferdie");
        network.tokoin(&words).text("tokoin").parse().unwrap()
    };

    let [mut sent, mut whole, mut unlocks]: [[Samples; 2]; 3] = Default::default();
    let ids = FILES.map(mint);
    for turn in 0..TRANSFERS {
        let (from, to) = (&people[turn % 2], people[1 - turn % 2].account());
        for (kind, id) in ids.iter().enumerate() {
            tokio::time::sleep(PAUSE).await;
            let start = Instant::now();
            sent[kind].push(client.transfer(from, id, &to, None).await.unwrap().final_after);
            whole[kind].push(start.elapsed());
        }
    }
    for (kind, file) in FILES.iter().enumerate().cycle().take(2 * UNLOCKS) {
        unlocks[kind].push(time_unlock(&network, &door, &mint(file)).await);
    }

    for (measure, [plain, sealed]) in [
        ("transfer", sent),
        ("transfer, with the client's work", whole),
        ("redeem to unlock command", unlocks),
    ] {
        report.latency(&format!("plain {measure}"), &plain, None);
        report.latency(&format!("sealed {measure}"), &sealed, None);
    }
}
