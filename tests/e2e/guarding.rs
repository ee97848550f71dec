//! The controller with real nodes: crashes, failover, evidence, and a web service as the resource.

use std::{fs, net::TcpListener, process::Command};

use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::{door::Door, network::*, process::*};

fn present(network: &Network, id: &str) {
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);
}

#[tokio::test]
async fn the_node_or_the_controller_dies_at_each_step_and_one_verdict_reaches_the_chain() {
    let mut network = Network::dev().await;
    let port = format!("--rpc-port={}", network.node("alice").url.rsplit(':').next().unwrap());
    let door = Door::fit_with(&network, "alice", |door| {
        door.set("speed", "3");
        door.set("unlock", r#"["sh", "-c", "echo unlocked >> lock.log; sleep 0.2"]"#);
    });
    for kills_node in [false, true] {
        for step in ["presented", "claimed", "unlocking", "unlocked", "verdict"] {
            let (id, mut taco, unlocks) = (door.order(&network), door.run().await, door.unlocks());
            let mut redeem =
                network.tokoin_command("alice", &format!("--key //Ferdie redeem {id}"));
            let _courier = Process::start(&mut redeem, network.path("courier.log"));
            taco.logged(&format!(r#""event":"{step}""#)).await;
            if kills_node {
                network.kill("alice");
                network.start("alice", &["--dev", &port]).await;
            } else {
                drop(taco);
                taco = door.run().await;
            }

            let verdicts = Door::verdicts(&network, &id).await;
            taco.terminate();
            let (opened, case) = (door.unlocks() - unlocks, format!("{step}, node: {kills_node}"));
            assert_eq!(verdicts.len(), 1, "{case}");
            assert!(opened <= usize::from(verdicts[0] != "not-opened"), "{case}: {verdicts:?}");
            let log = fs::read_to_string(door.folder.join("lock.log")).unwrap();
            assert_eq!(log.lines().last(), Some("locked"), "{case}");
        }
    }
}

#[tokio::test]
async fn a_verdict_in_the_workers_store_survives_a_crash_of_the_node() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let door = Door::fit_with(&network, "alice", |door| door.set("fps", "0.5"));
    let (id, mut taco) = (door.order(&network), door.run().await);
    present(&network, &id);
    taco.logged(r#""event":"unlocked""#).await;
    // The chain stops, and the controller hands its verdict to a node and is gone.
    network.kill("bob");
    taco.terminate();
    network.kill("alice");

    network.start_validator("alice").await;
    network.start_validator("bob").await;
    assert_eq!(Door::verdicts(&network, &id).await, ["monitoring-lost"]);
}

#[tokio::test]
async fn a_door_fails_over_and_its_evidence_is_verified_against_the_chain_and_offline() {
    let mut network = Network::local(&["alice", "bob"]).await;
    network.start("relay", &["--chain", "local"]).await;
    let door = Door::fit_with(&network, "relay", |door| {
        door.set("node", &format!("{:?}", ["relay", "bob"].map(|name| &network.node(name).url)));
        door.set("frames", "\"trespass\"");
        door.set("speed", "1000");
    });
    network.node("relay").reaches(&network.node("bob").transact().await).await;
    let _taco = door.run().await;
    succeed(&mut door.taco("doctor"));
    network.kill("relay");
    let (id, other) = (door.order(&network), door.order(&network));
    let visit = network.tokoin(&format!("--key //Ferdie redeem {id}"));
    assert_eq!(visit.exits(1)["outcome"], "over-privileged");

    let digest = visit.lines.iter().find_map(|line| line["evidence"].as_str()).unwrap();
    succeed(door.taco("export").arg(digest).arg(network.path("visit")));
    let audit =
        |words: &str| network.tokoin(&format!("audit {words} --checkpoint door/checkpoint.txt"));
    let proved = audit("--verify --evidence visit").exits(0)["evidence"].clone();
    assert_eq!((&proved["digest"], &proved["missing_pictures"]), (&json!(digest), &json!(0)));
    audit(&format!("{id} --export trail.json")).exits(0);
    assert_eq!(audit("--bundle trail.json --evidence visit").exits(0)["evidence"], proved);

    let error = |words: &str, status| audit(words).exits(status)["error"].to_string();
    assert!(error(&format!("{other} --verify --evidence visit"), 1).contains("no verdict"));
    assert!(error("--verify --evidence trail.json", 2).contains("no evidence bundle"));
    let mut bytes = fs::read(network.path("visit")).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    fs::write(network.path("visit"), bytes).unwrap();
    assert!(
        error("--verify --evidence visit", 1).contains("a picture that the evidence does not name")
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn a_pass_by_a_present_key_of_the_subject_gets_through_to_a_web_service() {
    let service = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let gate = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| {
        let path = door.folder.join("taco.toml");
        let config = fs::read_to_string(&path).unwrap();
        let upstream = service.local_addr().unwrap();
        let lock = format!("[lock.http]\nlisten = \"{gate}\"\nupstream = \"http://{upstream}\"");
        fs::write(path, format!("{}\n{lock}", config.split_once("zones").unwrap().0)).unwrap();
    });
    tokio::spawn(async move {
        while let Ok((mut stream, _)) = service.accept().await {
            if stream.read(&mut [0; 4096]).await.is_ok_and(|count| count > 0) {
                stream.write_all(b"HTTP/1.0 200 OK\r\n\r\nthe report").await.ok();
            }
        }
    });
    let mut taco = door.run().await;
    let id = Door::mint(&network, json!({ "how": { "within": "5m" } }));
    network.tokoin(&format!("--key //Eve pass {id}")).exits(1);
    network.tokoin(&format!("--key //Eve redeem {id} --no-wait")).exits(0);
    network.tokoin(&format!("--key //Ferdie pass {id}")).exits(1);

    let pass = network.tokoin(&format!("--key //Eve pass {id}")).text("pass");
    taco.logged(r#""event":"unlocked""#).await;
    let is_let_through = |pass: &str| {
        let mut curl = Command::new("curl");
        curl.args([
            "--silent",
            "--noproxy",
            "*",
            "--oauth2-bearer",
            pass,
            &format!("http://{gate}/"),
        ]);
        succeed(&mut curl) == "the report"
    };
    assert!(is_let_through(&pass));

    crate::keys::request_for_eve(&network, "phone --p256");
    let by_phone = || network.tokoin(&format!("--key phone --as //Eve pass {id}"));
    by_phone().exits(1);
    network.tokoin("--key //Eve account key add key.txt").exits(0);
    let by_phone = by_phone().text("pass");
    network.tokoin("--key //Eve account key remove //Eve").exits(0);
    eventually("the removal", async || (!is_let_through(&pass)).then_some(())).await;
    assert!(is_let_through(&by_phone));
}
