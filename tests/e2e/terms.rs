//! What a holder is shown, what a door's change does to its tokoins, and how far a visit went.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{json, Value};

use crate::{delivery::redeem, door::Door, network::*, process::*};

/// Has the door ask for these zones, and leaves its request in `request.txt`.
fn request_zones(network: &Network, door: &Door, zones: &str) {
    door.set("zones", zones);
    door.request(network);
}

fn show(network: &Network, id: &str) -> Value {
    network.tokoin(&format!("show {id}")).exits(0).clone()
}

/// Each listed tokoin with its fate.
fn fates(reply: &Reply) -> Value {
    let tokoins = reply.exits(0)["tokoins"].as_array().unwrap().iter();
    tokoins.map(|it| json!([it["tokoin"], it["fate"]])).collect()
}

async fn described(network: &Network, id: &str) -> Value {
    let terms =
        async || Some(show(network, id)["terms"].take()).filter(|it| !it["method"].is_null());
    eventually("the door's description", terms).await
}

#[tokio::test]
async fn a_zone_that_is_shrunk_refuses_the_terms_that_the_holder_saw_and_is_drawn_on_the_evidence()
{
    let network = Network::dev().await;
    let door = Door::fit(&network);
    let taco = door.run().await;
    let id = door.order(&network);
    let seen = described(&network, &id).await;
    assert_eq!((&seen["zone"]["x1"], &seen["method"]), (&json!(170), &json!("change-detection")));
    assert_eq!((&seen["seconds"]["within"], &seen["seconds"]["open"]), (&json!(300), &json!(30)));

    taco.terminate();
    request_zones(&network, &door, "{ mud-area = [0, 0, 60, 240] }");
    let accepted = network.tokoin("--key //Eve device accept request.txt");
    assert_eq!(fates(&accepted), json!([[id, "changed"]]));
    let _taco = door.run().await;

    let refused = redeem(&network, &format!("{id} --terms {}", seen["digest"].as_str().unwrap()));
    assert_eq!(refused.lines[0]["reason"], refused.exits(1)["reason"]);
    let refused = refused.exits(1);
    let shrunk = "the zone was mud-area: 0,0,170,240, and is mud-area: 0,0,60,240";
    assert_eq!(show(&network, &id)["changes"], json!([shrunk]));
    assert_eq!((&refused["outcome"], &refused["terms_changed"]), (&json!("refused"), &json!(true)));
    assert_eq!((&refused["terms"]["zone"]["x1"], door.unlocks()), (&json!(60), 0));

    let visit = redeem(&network, &id);
    assert_eq!(visit.exits(1)["outcome"], "over-privileged");
    assert_eq!(visit.exits(1)["terms"], refused["terms"]);
    let digest = visit.lines.iter().find_map(|line| line["evidence"].as_str()).unwrap();
    let (bundle, pictures) = (network.path("visit.bundle"), network.path("pictures"));
    succeed(door.taco("export").arg(digest).arg(&bundle));
    let mut evidence = command("taco");
    evidence.args(["evidence", "--json"]).arg(&bundle).arg("--pictures").arg(&pictures);
    let evidence: Value = serde_json::from_str(&succeed(&mut evidence)).unwrap();
    assert_eq!(evidence["zone"], refused["terms"]["zone"]);
    assert!(pictures.join("violation-1-zone.jpg").exists());
}

#[tokio::test]
async fn redeem_says_unlocked_while_the_door_is_open_and_then_that_nobody_opened_it() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| {
        let path = door.folder.join("taco.toml");
        let config = fs::read_to_string(&path).unwrap();
        let (start, lock) = (config.find("[camera]").unwrap(), config.find("[lock]").unwrap());
        let contact = "[contact]\nfile = \"contact\"\nopen = 1\n";
        fs::write(
            path,
            [&config[..start], contact, &config[lock..], "open_seconds = 3600\n"].concat(),
        )
        .unwrap();
        fs::write(door.folder.join("contact"), "0").unwrap();
        door.set("zones", "{}");
    });
    let taco = door.run().await;

    // This visit lasts an hour, unless the controller stops.
    let id = Door::mint(&network, json!({}));
    let mut redeem = network.tokoin_command("alice", &format!("--key //Eve redeem {id}"));
    let mut redeem = redeem.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(redeem.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains(r#""stage":"unlocked""#)));
    assert_eq!((&show(&network, &id)["state"], door.unlocks()), (&json!("in-use"), 1));
    taco.terminate();
    redeem.wait().unwrap();

    let _taco = door.run().await;
    let id = Door::mint(&network, json!({ "how": { "within": "1s" } }));
    let visit = network.tokoin(&format!("--key //Eve redeem {id}"));
    assert_eq!([visit.text("outcome"), visit.text("reached")], ["success", "unlocked"]);
    assert_eq!(visit.text("reason"), "the door was unlocked, but nobody opened it");
}

#[tokio::test]
async fn a_renamed_zone_is_said_to_strand_its_tokoins_and_they_then_show_it() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    door.run().await.terminate();
    let (id, _unzoned) = (door.order(&network), Door::mint(&network, json!({})));
    request_zones(&network, &door, "{ porch = [0, 0, 170, 240] }");

    let accept =
        |flag: &str| network.tokoin(&format!("--key //Eve device accept request.txt{flag}"));
    assert_eq!(fates(&accept(" --dry-run")), json!([[id, "stranded"]]));
    assert_eq!(show(&network, &id)["stranded"], Value::Null);
    assert_eq!(fates(&accept("")), json!([[id, "stranded"]]));
    assert_eq!(show(&network, &id)["stranded"], "`front-door` has no zone `mud-area`");
}

#[tokio::test]
async fn a_new_controller_opens_for_the_tokoins_that_its_owner_keeps() {
    let network = Network::dev().await;
    let door = Door::fit(&network);
    let id = door.order(&network);
    fs::remove_dir_all(door.folder.join("state")).unwrap();
    door.request(&network);

    let device = |words: &str| fates(&network.tokoin(&format!("--key //Eve device {words}")));
    assert_eq!(device("retire front-door --dry-run"), json!([[id, "ended"]]));
    assert_eq!(device("replace front-door request.txt --dry-run"), json!([[id, "ended"]]));
    assert_eq!(device("replace front-door request.txt --keep-tokoins"), json!([[id, "changed"]]));
    let _taco = door.run().await;
    let listed = network.tokoin("--key //Eve device list");
    assert_eq!(
        (listed.lines.len(), &listed.exits(0)["device"]),
        (1, &show(&network, &id)["device"])
    );
    assert_eq!(redeem(&network, &id).text("reached"), "entered");
    assert_eq!(network.tokoin(&format!("audit {id} --verify")).exits(0)["legal"], true);
}
