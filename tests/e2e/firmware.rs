//! The firmware in QEMU, at the door of real nodes. `scripts/test firmware` builds it first.

mod board;
mod hostile;
mod liar;

use std::{fs, process::Command};

use board::{Board, UNLOCKED};
use serde_json::json;

use crate::{door::Door, governance::pass, network::*, process::*};

#[tokio::test]
async fn each_verdict_reaches_the_chain_and_the_exported_evidence_is_verified() {
    let network = Network::dev().await;
    let board = Board::fit(&network);
    let mut running = board.run().await;

    let delivered = board.door.order(&network);
    assert_eq!(board.visit(&delivered).text("outcome"), "success");
    assert_eq!(board.visit(&delivered).exits(1)["outcome"], "refused");

    let far = json!({ "where": { "circle": { "lat": 39.9, "lon": -77.0, "radius_m": 50 } } });
    let elsewhere = network.tokoin(&format!("--key //Eve redeem {}", Door::mint(&network, far)));
    assert_eq!(elsewhere.exits(1)["outcome"], "refused");
    assert_eq!(running.count(UNLOCKED), 1);

    board.show("linger");
    let brief = Door::mint(&network, json!({ "how": { "within": "2s" } }));
    assert_eq!(
        network.tokoin(&format!("--key //Eve redeem {brief}")).exits(1)["outcome"],
        "overtime"
    );

    board.show("trespass");
    let visit = board.visit(&board.door.order(&network));
    assert_eq!(visit.exits(1)["outcome"], "over-privileged");
    running.logged("pin: siren on").await;
    assert_eq!(running.count(UNLOCKED), 3);
    running.assert_locked().await;

    let digest = visit.lines.iter().find_map(|line| line["evidence"].as_str()).unwrap();
    let bundle = running.ask(&format!("evidence {digest}")).await.unwrap();
    fs::write(network.path("visit"), hex::decode(bundle.concat()).unwrap()).unwrap();
    let audit = network.tokoin("audit --verify --evidence visit --checkpoint door/checkpoint.txt");
    assert_eq!(audit.exits(0)["evidence"]["digest"], digest);
    assert!(running.ask("open 60").await.unwrap_err().contains("set-up button"));
    assert_eq!(running.count("started:"), 1, "the board has restarted");
    running.assert_memory_is_left().await;
}

#[tokio::test]
async fn the_secure_world_unseals_a_policy_of_the_largest_class_and_refuses_by_it() {
    let network = Network::dev().await;
    let board = Board::fit(&network);
    let mut running = board.run().await;
    let corner = |at: u32, lat: f64| {
        let (x, y) = (f64::from(at % 1024) / 1024.0 * std::f64::consts::TAU).sin_cos();
        [-77.0489 + x / 10.0, lat + y / 10.0]
    };
    for (lat, outcome) in [(40.0, "refused"), (38.9, "success")] {
        let ring = Vec::from_iter((0..=1024).map(|at| corner(at, lat)));
        let area = json!({ "geojson": { "type": "Polygon", "coordinates": [ring] } });
        let id = Door::mint(&network, json!({ "where": area, "sealed": true }));
        let visit = network.tokoin(&format!("--key //Eve redeem {id}"));
        assert_eq!(visit.lines.last().unwrap()["outcome"], outcome, "{}", visit.transcript);
        assert_eq!(visit.transcript.contains("outside the policy's area"), outcome == "refused");
    }
    assert_eq!((running.count(UNLOCKED), running.count("started:")), (1, 1));
    running.assert_memory_is_left().await;
}

#[tokio::test]
async fn a_reset_in_mid_visit_leaves_the_door_locked_and_yields_one_verdict() {
    let network = Network::dev().await;
    let board = Board::fit(&network);
    board.show("linger");
    let (mut running, id) = (board.run().await, board.door.order(&network));
    board.present(&id);
    running.logged(UNLOCKED).await;
    running.tell("!reset");
    running.logged("closed:").await;
    running.assert_locked().await;
    assert_eq!(running.count(UNLOCKED), 1);
    assert_eq!(Door::verdicts(&network, &id).await, ["monitoring-lost"]);
}

#[tokio::test]
async fn changes_of_the_validators_are_followed_and_outlast_a_power_cut() {
    let network = Network::local(&["alice", "bob"]).await;
    let board = Board::fit(&network);
    let mut running = board.run().await;
    pass(&network, &["//Alice", "//Bob"], "weight //Alice 100");
    running.logged("validators: set 1").await;
    drop(running);

    for weight in 101..106 {
        pass(&network, &["//Alice"], &format!("weight //Alice {weight}"));
    }
    pass(&network, &["//Alice"], "remove //Bob");
    let (running, id) = (board.run().await, board.door.order(&network));
    assert_eq!((running.count("validators: set 1 "), running.count("validators: set 7")), (0, 1));
    assert_eq!(board.visit(&id).text("outcome"), "success");
}

/// Makes `NAME.pem`, a P-256 key with its certificate, and yields the key's pin.
fn certify(network: &Network, name: &str) -> String {
    let script = format!(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=node \
         -keyout {name}.pem -out {name}.pem && openssl pkey -in {name}.pem -pubout -outform DER -out {name}.der"
    );
    succeed(Command::new("sh").args(["-c", &script]).current_dir(&network.folder));
    let key = fs::read(network.path(&format!("{name}.der"))).unwrap();
    hex::encode(&key[key.len() - 65..])
}

#[tokio::test]
async fn over_tls_only_the_endpoint_with_the_pinned_key_is_spoken_to() {
    let network = Network::dev().await;
    let mut board = Board::fit(&network);
    let [pin, other] = ["node", "other"].map(|name| certify(&network, name));
    let listen = "OPENSSL-LISTEN:0,bind=127.0.0.1,fork,nodelay,cert=node.pem,verify=0";
    let mut socat = Command::new("socat");
    socat.args(["-d", "-d", listen, &format!("TCP:{},nodelay", board.modem)]);
    let mut endpoint = Process::start(socat.current_dir(&network.folder), network.path("tls.log"));
    board.modem = endpoint.logged("listening on AF=2 ").await;

    board.set_up(&format!("node wss://localhost {other}\nsave"));
    let mut running = board.start("network");
    running.logged("the endpoint does not hold the pinned key").await;
    assert_eq!(running.count("ready:"), 0);
    drop(running);

    board.set_up(&format!("node wss://localhost {pin}\nsave"));
    let mut running = board.run().await;
    assert_eq!(board.visit(&board.door.order(&network)).text("outcome"), "success");
    running.assert_memory_is_left().await;
}
