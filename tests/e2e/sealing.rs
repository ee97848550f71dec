//! Sealed tokoins through the command, at a real door.

mod search;

use std::fs;

use serde_json::{json, Value};
use tokoin_client::Call;
use tokoin_protocol::tokoin::TokoinId;

use crate::{door::Door, keys::request_for_eve, network::*, process::*};

const LISBON: &str = "Europe/Lisbon";

fn hours() -> Value {
    json!({ "between": ["09:17", "16:53"], "zone": LISBON })
}

fn write(network: &Network, mut policy: Value, is_sealed: bool) {
    policy["what"] = json!({ "resource": "front-door", "action": "unlock" });
    policy["sealed"] = json!(is_sealed);
    fs::write(network.path("policy.json"), policy.to_string()).unwrap();
}

fn until(year: u32) -> Value {
    json!({ "when": { "until": format!("{year}-06-15T10:30Z") }, "uses": 5 })
}

async fn with_door() -> (Network, Door, Process) {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    let taco = door.run().await;
    (network, door, taco)
}

/// Runs the command on another machine, which has none of the others' keys.
fn elsewhere(network: &Network, words: &str) -> Reply {
    Reply::of(network.tokoin_command("alice", words).env("TOKOIN_HOME", network.path("elsewhere")))
}

fn reads(reply: &Reply, year: u32) -> bool {
    assert_eq!(reply.status, 0, "{}", reply.transcript);
    reply.transcript.contains(&format!("{year}-06-15"))
}

#[tokio::test]
async fn only_present_readers_read_and_a_modification_leaves_the_past_ones_behind() {
    let (network, _door, _taco) = with_door().await;
    write(&network, until(2041), false);
    assert!(network
        .tokoin("--key //Eve create policy.json")
        .transcript
        .contains("anybody can read"));
    write(&network, until(2041), true);
    let created = network.tokoin("--key //Eve create policy.json --to //Dave");
    assert!(!created.transcript.contains("warning:"), "{}", created.transcript);
    let id = created.text("tokoin");
    let show = |key: &str| network.tokoin(&format!("{key}show {id}"));
    let audit = |key: &str| network.tokoin(&format!("{key}audit {id} --verify"));

    let strangers = show("").exits(0)["policy"].clone();
    assert_eq!((&strangers["sealed"], &strangers["readable"]), (&json!(true), &json!(false)));
    assert!(
        strangers.to_string().contains("2041-07-01T00:00:00Z at the latest")
            && !reads(&show("--key //Bob "), 2041)
    );
    assert!(network.tokoin(&format!("show {id} --policy")).exits(1).to_string().contains("sealed"));
    assert_eq!(
        network.tokoin(&format!("--key //Dave show {id} --policy")).exits(0)["sealed"],
        true
    );
    assert!(reads(&network.tokoin("--key //Dave list"), 2041));

    request_for_eve(&network, "phone --p256");
    network.tokoin("--key //Eve account key add key.txt").exits(0);
    network.tokoin("--key //Eve manager set //Charlie --door front-door").exits(0);
    network.tokoin("--key //Eve manager set //Bob --door front-door --visits 3").exits(0);
    let phone = "--key phone --as //Eve ";
    let readers = [
        phone,
        "--key //Eve ",
        "--key //Charlie ",
        "--key //Dave ",
        "--key //Ferdie ",
        "--key //Bob ",
    ];
    assert_eq!(readers.map(|key| reads(&show(key), 2041)), [true, true, true, true, false, false]);

    network.tokoin(&format!("--key //Dave transfer {id} //Ferdie")).exits(0);
    network.tokoin(&format!("{phone}account key remove //Eve")).exits(0);
    write(&network, until(2042), false);
    let modified = network.tokoin(&format!("--key //Charlie modify {id} policy.json"));
    assert!(modified.exits(0)["widens"].to_string().contains("2042"), "{}", modified.transcript);
    assert_eq!(
        readers.map(|key| reads(&audit(key), 2042)),
        [true, false, true, false, true, false]
    );
    assert!(reads(&audit("--key //Dave "), 2041) && !reads(&audit("--key //Bob "), 2041));

    network.tokoin(&format!("{phone}extend {id} --until 2043-06-15T10:30Z")).exits(0);
    assert!(reads(&show("--key //Ferdie "), 2043) && !reads(&show(""), 2043));
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");
}

#[tokio::test]
async fn a_receiver_reads_at_once_if_their_key_was_ever_used_and_else_after_a_share() {
    let (network, _door, _taco) = with_door().await;
    let [known, new] = ["known", "new"].map(|name| {
        let address = elsewhere(&network, &format!("account new {name}")).text("address");
        network.tokoin(&format!("--key //Alice account enrol {address}")).exits(0);
        address
    });
    elsewhere(&network, "--key known group create mine").exits(0);
    write(&network, until(2041), true);
    let id = network.tokoin(&format!("--key //Eve create policy.json --to {known}")).text("tokoin");
    assert!(reads(&elsewhere(&network, &format!("--key known show {id}")), 2041));

    let other = network.tokoin("--key //Eve create policy.json --to //Dave").text("tokoin");
    let sent = network.tokoin(&format!("--key //Dave transfer {other} {new}"));
    assert!(sent.transcript.contains("cannot read its sealed terms yet"), "{}", sent.transcript);
    let show = |id: &str| elsewhere(&network, &format!("--key new show {id}"));
    assert!(show(&other).transcript.contains("tokoin share"));
    assert!(elsewhere(&network, "--key new share")
        .transcript
        .contains(&format!("cannot read {other}")));
    assert!(elsewhere(&network, &format!("--key new transfer {other} //Bob --position=1,2"))
        .exits(1)
        .to_string()
        .contains("sealed"));
    assert_eq!(
        elsewhere(&network, &format!("--key new redeem {other}")).text("outcome"),
        "success"
    );
    assert_eq!(
        network.tokoin(&format!("--key //Dave share {other}")).exits(0)["tokoins"],
        json!([other])
    );
    assert!(reads(&show(&other), 2041));

    // As plain polkadot.js would send it.
    let third: TokoinId =
        network.tokoin("--key //Eve create policy.json").text("tokoin").parse().unwrap();
    let to = tokoin_policy::parse_address(&new).unwrap();
    let plain = Call::new("Tokoin", "transfer", (&third, to, None::<()>));
    network.node("alice").client.submit(&signer("//Eve"), &plain).await.unwrap();
    assert!(!reads(&show(&third.to_string()), 2041));
    assert_eq!(network.tokoin("--key //Eve share").exits(0)["tokoins"], json!([third.to_string()]));
    assert!(reads(&show(&third.to_string()), 2041));
    assert_eq!(network.tokoin("--key //Eve share").exits(0)["tokoins"], json!([]));
}

#[tokio::test]
async fn a_guest_reads_by_the_link_and_keeps_reading_after_a_change() {
    let (network, _door, _taco) = with_door().await;
    write(&network, until(2041), true);
    let first = network.tokoin("--key //Eve invite policy.json").text("tokoin");
    let invited = network.tokoin(&format!("--key //Eve invitation reissue {first}"));
    let (id, link) = (invited.text("tokoin"), invited.text("link"));
    let extend = |year| {
        network
            .tokoin(&format!("--key //Eve extend {id} --until {year}-06-15T10:30Z"))
            .exits(0)
            .clone()
    };
    let preview = || elsewhere(&network, &format!("accept {link} --dry-run"));
    extend(2042);
    assert!(
        reads(&preview(), 2042) && !reads(&network.tokoin(&format!("invitation show {id}")), 2042)
    );

    elsewhere(&network, "account new guest").exits(0);
    elsewhere(&network, &format!("--key guest accept {link}")).exits(0);
    extend(2043);
    assert!(
        reads(&elsewhere(&network, &format!("--key guest show {id}")), 2043)
            && !reads(&preview(), 2043)
    );
    assert_eq!(elsewhere(&network, &format!("--key guest redeem {id}")).text("outcome"), "success");
}

#[tokio::test]
async fn a_sheet_and_a_calendar_seal_each_stay_and_double_none() {
    let (network, _door, _taco) = with_door().await;
    fs::write(network.path("people.csv"), "account,until\n//Dave,2041-06-15 10:30\n").unwrap();
    let sheet = |words: &str| {
        network.tokoin(&format!("--key //Eve {words} --csv people.csv --zone UTC")).text("result")
    };
    assert_eq!(
        ["create stay.json", "create stay.json", "revoke"].map(sheet),
        ["created", "exists", "revoked"]
    );

    let calendar = |end: &str| {
        fs::write(
            network.path("bookings.ics"),
            crate::bulk::calendar(&[("a", "20410610", end, "Reserved")]),
        )
        .unwrap();
        network.tokoin("--key //Eve calendar bookings.ics stay.json --zone UTC").text("result")
    };
    assert_eq!(
        ["20410612", "20410612", "20410615"].map(calendar),
        ["invited", "unchanged", "moved"]
    );
    assert!(reads(&network.tokoin("--key //Eve show //Eve/2"), 2041));
    assert!(!network.tokoin("audit --account //Eve").transcript.contains("2041-06"));
}

#[tokio::test]
async fn a_disclosure_shows_one_tokoins_terms_and_decisions_with_no_network() {
    let (mut network, door, taco) = with_door().await;
    write(&network, json!({ "when": { "from": "2041-06-15T10:30Z" } }), true);
    let id = network.tokoin("--key //Eve create policy.json --to //Ferdie").text("tokoin");
    let other = network.tokoin("--key //Eve create policy.json").text("tokoin");
    let early = network.tokoin(&format!("--key //Ferdie redeem {id}")).exits(1).clone();
    assert_eq!(early["reason"], "the policy's period has not begun");
    assert_eq!(early["next_opening"], "2041-06-15T10:30:00Z");
    assert_eq!(
        network.tokoin(&format!("audit {id}")).exits(0)["reason"],
        "the sealed terms do not allow it"
    );
    let history = network.tokoin("--key //Eve device history front-door --refused");
    assert!(history.transcript.contains("has not begun"), "{}", history.transcript);
    network.tokoin(&format!("--key //Eve modify {id} sealed.json")).exits(0);
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");

    network.tokoin(&format!("--key //Bob disclose {id}")).exits(1);
    network.tokoin(&format!("--key //Eve disclose {id} dispute.json")).exits(0);
    let others = network.tokoin(&format!("--key //Eve disclose {other}")).exits(0).clone();
    let mut commands = ["", " --checkpoint door/checkpoint.txt"].map(|flags| {
        network.tokoin_command("alice", &format!("audit --verify --disclosure dispute.json{flags}"))
    });
    drop((taco, door));
    network.kill("alice");
    for (command, trust) in commands.iter_mut().zip(["file", "checkpoint"]) {
        let audit = Reply::of(command);
        let last = audit.exits(0);
        assert_eq!((&last["trust"], &last["disclosure"]["decisions"]), (&json!(trust), &json!(2)));
        assert!(reads(&audit, 2041) && audit.lines.iter().any(|line| line["fix"].is_object()));
    }

    let file: Value =
        serde_json::from_slice(&fs::read(network.path("dispute.json")).unwrap()).unwrap();
    for (key, cause) in
        [("keys", "does not open"), ("proof", "not that of"), ("tokoin", "not that of")]
    {
        let mut mixed = file.clone();
        mixed[key] = others[key].clone();
        fs::write(network.path("dispute.json"), mixed.to_string()).unwrap();
        assert!(Reply::of(&mut commands[0]).exits(1).to_string().contains(cause), "{key}");
    }
}

#[tokio::test]
async fn a_disclosure_names_a_claim_that_the_terms_did_not_allow() {
    let (network, door, taco) = with_door().await;
    write(&network, json!({ "when": { "from": "2041-06-15T10:30Z" } }), true);
    let id = network.tokoin("--key //Eve create policy.json --to //Ferdie").text("tokoin");
    drop(taco);
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);

    // Whoever has the door's key claims all the same.
    let (node, secret) = (network.node("alice"), crate::records::secret_of(&door));
    let urpo = node.client.urpo(&id.parse().unwrap()).await.unwrap();
    let visit =
        node.client.read(&tokoin_protocol::storage::visit(&urpo.device)).await.unwrap().unwrap();
    let disclosed = network.tokoin(&format!("--key //Eve disclose {id}"));
    let key = hex::decode(&disclosed.exits(0)["keys"]["0"].as_str().unwrap()[2..]).unwrap();
    let time = node.client.read(&tokoin_protocol::storage::now()).await.unwrap().unwrap();
    let grounds = tokoin_seal::Grounds {
        time,
        fix: None,
        presence: tokoin_policy::Finding::True,
        findings: visit.findings,
    };
    let key = tokoin_seal::ContentKey::from_bytes(key.try_into().unwrap());
    let note = key.note(&tokoin_seal::Topic::Decision(&visit.id), &grounds, [0; 12]).unwrap();
    let report =
        tokoin_protocol::message::Report::Claim { nonce: [0; 16], urpo: visit.urpo, fix: None };
    let message =
        tokoin_protocol::message::Message { device: urpo.device, visit: visit.id, report };
    let signed =
        tokoin_protocol::seal::SealedReport::sign(message, note, &node.client.genesis(), &secret);
    node.rpc(
        "tokoin_submitDeviceMessage",
        json!([format!("0x{}", hex::encode(signed.to_message()))]),
    )
    .await
    .unwrap();
    eventually("the claim", async || {
        (network.tokoin(&format!("show {id}")).text("state") == "in-use").then_some(())
    })
    .await;

    network.tokoin(&format!("--key //Ferdie disclose {id} dispute.json")).exits(0);
    let audit = network.tokoin("audit --verify --disclosure dispute.json");
    assert!(
        audit.exits(1).to_string().contains("entry 3 of")
            && audit.transcript.contains("did not allow")
    );
}

#[tokio::test]
async fn a_new_controller_refuses_and_keeps_the_use_until_it_has_the_terms() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "10"));
    assert!(network
        .tokoin("--key //Eve create sealed.json")
        .exits(1)
        .to_string()
        .contains("start its controller"));
    let taco = door.run().await;
    let id = network.tokoin("--key //Eve create sealed.json --to //Ferdie").text("tokoin");
    drop(taco);
    fs::remove_dir_all(door.folder.join("state")).unwrap();
    door.request(&network);
    network.tokoin("--key //Eve device replace front-door request.txt --keep-tokoins").exits(0);
    let _taco = door.run().await;
    let has_key =
        || network.tokoin("--key //Eve device show front-door").exits(0)["sealing"] == true;
    eventually("its sealing key", async || has_key().then_some(())).await;

    let redeem = || network.tokoin(&format!("--key //Ferdie redeem {id}"));
    assert!(redeem().exits(1).to_string().contains("could not open the sealed terms; it can now"));
    assert_eq!((redeem().text("outcome"), door.unlocks()), ("success".into(), 1));
}

#[tokio::test]
async fn nothing_is_sealed_for_another_chain_than_the_trusted_one() {
    let (network, _door, _taco) = with_door().await;
    let create = |flags: &str| network.tokoin(&format!("--key //Eve create sealed.json{flags}"));
    let pin = fs::read_dir(network.path("home/chains-1")).unwrap().next().unwrap().unwrap().path();
    for remembered in [String::new(), format!("0x{}", "11".repeat(32))] {
        fs::write(&pin, remembered).unwrap();
        let refused = create("");
        assert!(refused.exits(1).to_string().contains("another chain"));
        assert!(refused.transcript.contains(pin.to_str().unwrap()));
    }
    create(" --trust 0x12").exits(2);
    create(" --trust door/checkpoint.txt").exits(0);
}

#[tokio::test]
async fn a_stay_that_expired_with_its_month_is_reissued_under_a_new_seal() {
    let mut network = Network::new().await;
    let mut node = network.node_command();
    node.env("LD_PRELOAD", "/usr/$LIB/faketime/libfaketimeMT.so.1");
    node.env("FAKETIME", "@2040-01-31 23:59:15").env("FAKETIME_DONT_FAKE_MONOTONIC", "1");
    node.env("TZ", "UTC");
    network.start_as("alice", node, &["--dev"]).await;
    let door = Door::fit(&network);
    let _taco = door.run().await;
    write(&network, json!({ "when": { "until": "2040-01-31T23:59:59Z" } }), true);
    let id = network.tokoin("--key //Eve create policy.json --to //Ferdie").text("tokoin");
    let has_expired =
        async || (network.tokoin(&format!("show {id}")).text("state") == "expired").then_some(());
    eventually("the expiry", has_expired).await;

    let extension = format!("--key //Eve extend {id} --until 2041-06-15T10:30Z");
    let new = network.tokoin(&extension).text("tokoin");
    let show = |key: &str| reads(&network.tokoin(&format!("{key}show {new}")), 2041);
    assert_eq!((new != id, show("--key //Ferdie "), show("")), (true, true, false));
}

#[tokio::test]
async fn a_key_that_guardians_have_restored_reads_once_a_holder_shares() {
    let (network, _door, _taco) = with_door().await;
    write(&network, until(2041), true);
    let id = network.tokoin("--key //Eve create policy.json --to //Ferdie").text("tokoin");
    let new = request_for_eve(&network, "new");
    network.tokoin("--key //Eve account recovery guardians //Dave --delay 1s").exits(0);
    network.tokoin("--key //Dave account recovery back key.txt").exits(0);
    let keys = || network.tokoin("account key list //Eve").exits(0)["keys"].clone();
    eventually("the recovery", async || (keys() == json!([new])).then_some(())).await;

    let show = || reads(&network.tokoin(&format!("--key new --as //Eve show {id}")), 2041);
    assert!(!show());
    network.tokoin("--key //Ferdie share").exits(0);
    assert!(show());
}

#[tokio::test]
async fn a_reader_sees_that_it_has_expired_before_the_chain_does() {
    let (network, _door, _taco) = with_door().await;
    let now = network.node("alice").client.read(&tokoin_protocol::storage::now()).await;
    let end = tokoin_policy::reader::format_time(now.unwrap().unwrap() + 15_000);
    write(&network, json!({ "when": { "until": end } }), true);
    let id = network.tokoin("--key //Eve create policy.json --to //Ferdie").text("tokoin");
    let state = || network.tokoin(&format!("--key //Ferdie show {id}")).text("state");
    eventually("the expiry", async || (state() == "expired").then_some(())).await;
    assert!(!network.tokoin("--key //Ferdie list").transcript.contains(&id));
    network.tokoin(&format!("--key //Ferdie redeem {id}")).exits(1);
}
