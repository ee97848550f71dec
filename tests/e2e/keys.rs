//! Several keys to an account, its recovery, and enrolment by a key that is no member's.

use std::{fs, process::Command};

use serde_json::json;

use crate::{door::Door, network::*, process::*};

/// Makes a stored key, and writes its request to sign for Eve.
pub fn request_for_eve(network: &Network, new: &str) -> String {
    let address = network.tokoin(&format!("account new {new}")).text("address");
    let name = new.split(' ').next().unwrap();
    let request = network.tokoin(&format!("--key {name} --as //Eve account key request"));
    fs::write(network.path("key.txt"), request.text("ticket")).unwrap();
    address
}

#[tokio::test]
async fn a_second_key_removes_the_first_and_the_door_opens_as_before() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    let (_taco, id) = (door.run().await, door.order(&network));
    let phone = request_for_eve(&network, "phone --p256");
    let by_phone = |words: &str| network.tokoin(&format!("--key phone --as //Eve {words}"));
    assert!(by_phone("create delivery.json").exits(1).to_string().contains("never added"));
    network.tokoin("--key //Dave account key add key.txt").exits(1);
    network.tokoin("--key //Eve account key add key.txt").exits(0);

    assert!(network.tokoin("--key phone create delivery.json").transcript.contains("--as ACCOUNT"));
    assert_eq!(by_phone("account key remove //Eve").exits(0)["keys"], json!([phone]));
    let by_old_key = network.tokoin(&format!("--key //Eve revoke {id}"));
    assert!(by_old_key.exits(1).to_string().contains("it was removed"));
    assert!(by_phone("account key remove phone").exits(1).to_string().contains("last key"));
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");
    let next = by_phone("create delivery.json").text("tokoin");
    assert_eq!(next.split('/').next(), id.split('/').next());
}

#[tokio::test]
async fn guardians_restore_an_account_unless_a_key_cancels() {
    let network = Network::dev().await;
    let new = request_for_eve(&network, "new");
    let name_and_back = |delay: &str| {
        let naming =
            format!("--key //Eve account recovery guardians //Dave //Ferdie --delay {delay}");
        assert_eq!(network.tokoin(&naming).exits(0)["guardians"]["threshold"], 2);
        let back = |by: &str| network.tokoin(&format!("--key {by} account recovery back key.txt"));
        back("//Alice").exits(1);
        assert_eq!(back("//Dave").exits(0)["backings"][0]["key"], new);
        back("//Ferdie").exits(0).clone()
    };
    assert_eq!(name_and_back("3d")["recovery"]["key"], new);
    assert_eq!(
        network.tokoin("--key //Eve account recovery cancel").exits(0)["recovery"],
        json!(null)
    );

    name_and_back("1s");
    let keys = || network.tokoin("account key list //Eve").exits(0)["keys"].clone();
    eventually("the recovery", async || (keys() == json!([new])).then_some(())).await;
    network.tokoin("--key new --as //Eve group create family").exits(0);
    network.tokoin("--key //Eve account recovery cancel").exits(1);
}

#[tokio::test]
async fn an_enroller_admits_a_key_from_openssl_and_raises_its_quota() {
    let network = Network::dev().await;
    let openssl = |words: &str| {
        succeed(Command::new("openssl").current_dir(network.path("")).args(words.split(' ')))
    };
    openssl("ecparam -name prime256v1 -genkey -out sec1.pem");
    openssl("pkey -in sec1.pem -out pkcs8.pem");
    openssl("ecparam -name secp384r1 -genkey -out other.pem");
    let address = network.tokoin("account import customer sec1.pem").text("address");
    assert_eq!(network.tokoin("account import again pkcs8.pem").text("address"), address);
    assert!(network
        .tokoin("account import other other.pem")
        .exits(2)
        .to_string()
        .contains("P-256"));

    network.tokoin("--key //Alice account enroller set //desk --budget 2").exits(0);
    network.tokoin("--key //desk account enrol customer").exits(0);
    network.tokoin("--key customer group create family").exits(0);
    let too_few = network.tokoin("--key //desk account raise customer --devices 1");
    assert!(too_few.exits(1).to_string().contains("100000"), "{too_few:?}");
    network.tokoin("--key //desk account raise customer --devices 100001").exits(0);
    assert_eq!(network.tokoin("account quota customer").exits(0)["quota"]["devices"], 100_001);
    assert!(network
        .tokoin("--key //desk account enrol //next")
        .exits(1)
        .to_string()
        .contains("budget"));
    network.tokoin("--key //desk account raise customer --reset").exits(0);
    assert_eq!(network.tokoin("account enroller show //desk").exits(0)["budget"], 1);
}

#[tokio::test]
async fn a_door_changes_hands_and_opens_for_its_buyer_alone() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    let old = door.order(&network);
    fs::remove_dir_all(door.folder.join("state")).unwrap();
    door.set("owner", &format!("{:?}", signer("//Dave").account().to_string()));
    door.request(&network);

    let take_over = || network.tokoin("--key //Dave device take-over //Eve front-door request.txt");
    assert!(take_over().exits(1).to_string().contains("not offered"));
    let offer = network.tokoin("--key //Eve device offer front-door //Dave");
    assert_eq!(offer.exits(0)["tokoins"][0]["tokoin"], old);
    take_over().exits(0);
    let _taco = door.run().await;
    assert_eq!(network.tokoin(&format!("show {old}")).text("state"), "revoked");
    let new = network.tokoin("--key //Dave create delivery.json --to //Ferdie").text("tokoin");
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {new}")).text("outcome"), "success");
}
