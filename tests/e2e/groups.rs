use std::fs;

use codec::Decode;
use jsonrpsee::core::ClientError;
use serde_json::json;
use tokio::task::JoinSet;
use tokoin_accumulator::Removal;
use tokoin_client::Call;
use tokoin_policy::Reason;
use tokoin_protocol::{group::MAX_ASKED_AT_ONCE, rpc, tokoin::Refusal, AccountId};

use crate::{door::Door, network::*, process::*};

/// The id of the group that [`Door::fit`] makes, with //One and //Ferdie in it.
const COURIERS: u32 = 0;

fn staff(count: u32) -> Vec<AccountId> {
    (0..count).map(|number| tokoin_protocol::hash_of(&number).0.into()).collect()
}

fn write_roster(network: &Network, accounts: &[AccountId]) {
    let rows = (1..).zip(accounts).map(|(number, account)| format!("{number};{account}\r\n"));
    let text = format!("\u{feff}badge;address\r\n{}", String::from_iter(rows));
    fs::write(network.path("staff.csv"), text).unwrap();
}

fn additions(network: &Network) -> u64 {
    network.tokoin("group show couriers").exits(0)["additions"].as_u64().unwrap()
}

#[tokio::test]
async fn a_member_redeems_from_a_new_machine_after_a_thousand_missed_changes() {
    let mut network = Network::dev().await;
    let id = Door::fit(&network).order(&network);
    network.tokoin("group show couriers //Ferdie").exits(0);

    let staff = staff(990);
    write_roster(&network, &staff);
    let added = network.tokoin("--key //Dave group add couriers --roster staff.csv");
    assert_eq!(added.exits(0)["added"], json!(staff));
    for leaver in staff.iter().step_by(99) {
        network.tokoin(&format!("--key //Dave group remove couriers {leaver}")).exits(0);
    }

    // The node forgets its proofs too.
    network.terminate("alice");
    network.start("alice", &["--dev"]).await;
    let _ = fs::remove_dir_all(network.path("home"));
    let redeemed = network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait"));
    assert_eq!(redeemed.text("outcome"), "presented");
    network.tokoin(&format!("group show couriers {}", staff[99])).exits(1);

    // Few changes are applied to the witness that the node has kept. The client checks each.
    let change =
        |words: &str| network.tokoin(&format!("--key //Dave group {words}")).exits(0).clone();
    let is_member = || network.tokoin("group show couriers //Ferdie").lines[0]["member"].clone();
    change("add couriers //Bob");
    change("remove couriers //One");
    assert_eq!(is_member(), true);
    change("remove couriers //Ferdie");
    assert_eq!(is_member(), false);
    change("add couriers //Ferdie");
    assert_eq!(is_member(), true);
}

#[tokio::test]
async fn an_interrupted_roster_is_finished_by_running_it_again() {
    let network = Network::dev().await;
    let client = &network.node("alice").client;
    network.tokoin("--key //Dave group create couriers").exits(0);
    write_roster(&network, &staff(320));
    let words = "--key //Dave group add couriers --roster staff.csv";

    let mut first = command("tokoin");
    first.current_dir(&network.folder).args(["--url", &network.node("alice").url]);
    let first = Process::start(first.args(words.split(' ')), network.path("first.log"));
    let changes = async || client.group(COURIERS).await.unwrap().changes;
    eventually("some members", async || (changes().await > 32).then_some(())).await;
    assert_eq!(first.log(), "", "a progress bar is for a terminal");
    drop(first);
    // Its last transaction, if one is on its way, comes before this one.
    client.submit(&signer("//Dave"), &remark()).await.unwrap();

    let before = changes().await;
    assert!(before < 320);
    assert_eq!(network.tokoin(words).exits(0)["already"], before);
    assert_eq!(network.tokoin(words).exits(0)["added"], json!([]));
    assert_eq!(additions(&network), 320);
}

#[tokio::test]
async fn a_roster_waits_for_its_managers_quota() {
    let network = Network::dev().await;
    network.tokoin("--key //Dave group create couriers").exits(0);
    let quota = "quota //Dave --calls-per-minute 3000 --burst 60";
    network.tokoin(&format!("--key //Alice consortium propose {quota}")).exits(0);
    write_roster(&network, &staff(96));
    network.tokoin("--key //Dave group add couriers --roster staff.csv").exits(0);
    assert_eq!(additions(&network), 96);
}

#[tokio::test]
async fn a_member_is_presented_though_the_group_changes_while_their_call_waits() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let id = Door::fit(&network).order(&network).parse().unwrap();
    network.tokoin("--key //Dave group hand-over couriers //Ferdie").exits(0);
    network.kill("bob");
    let mut calls = JoinSet::new();
    let waiting = async |network: &Network, count| {
        let pending = network.node("alice").rpc("author_pendingExtrinsics", json!([])).await;
        (pending.unwrap().as_array().unwrap().len() == count).then_some(())
    };
    // One signer's calls keep their order: Ferdie, as the manager, adds and then redeems.
    let (alice, ferdie) = (network.node("alice").client.clone(), signer("//Ferdie"));
    calls.spawn(async move { alice.add_members(&ferdie, COURIERS, &staff(1)).await.is_ok() });
    eventually("the addition", async || waiting(&network, 1).await).await;
    let (alice, ferdie) = (network.node("alice").client.clone(), signer("//Ferdie"));
    calls.spawn(async move {
        // After its creation and its transfer, with no refusal.
        let visit = alice.redeem(&ferdie, &id, None).await.unwrap().visit();
        visit.is_some_and(|visit| visit.entry == 2)
    });
    eventually("the redemption", async || waiting(&network, 2).await).await;
    network.start_validator("bob").await;
    assert_eq!(calls.join_all().await, [true, true]);
}

#[tokio::test]
async fn a_group_that_is_handed_over_obeys_only_its_new_manager() {
    let network = Network::dev().await;
    let id = Door::fit(&network).order(&network);
    write_roster(&network, &staff(2));
    let refused = |words: &str, cause: &str| {
        let reply = network.tokoin(words);
        assert!(reply.exits(1).to_string().contains(cause), "{reply:?}");
    };

    refused("--key //Dave group hand-over couriers //Nobody", "not enrolled");
    let manager = network.tokoin("--key //Dave group hand-over couriers //Bob").text("manager");
    assert_eq!(manager, signer("//Bob").account().to_string());
    assert_eq!(network.tokoin("group show couriers").text("manager"), manager);
    for words in
        ["add couriers --roster staff.csv", "remove couriers //One", "hand-over couriers //Dave"]
    {
        refused(&format!("--key //Dave group {words}"), "only the group's manager");
    }
    assert_eq!(additions(&network), 2);

    network.tokoin("--key //Bob group remove couriers //Ferdie").exits(0);
    refused(&format!("--key //Ferdie redeem {id} --no-wait"), "member of the group");
    refused("--key //Bob group remove couriers //Ferdie", "not a member");
}

#[tokio::test]
async fn more_requests_than_the_node_queues_are_all_answered_while_the_group_is_managed() {
    let network = Network::dev().await;
    let (alice, manager, staff) = (network.node("alice"), signer("//Dave"), staff(100));
    network.tokoin("--key //Dave group create couriers").exits(0);
    write_roster(&network, &staff);
    network.tokoin("--key //Dave group add couriers --roster staff.csv").exits(0);

    let mut requests = JoinSet::new();
    for member in staff.clone() {
        let client = alice.client.clone();
        requests.spawn(async move { client.witness(COURIERS, &member).await });
    }
    alice.transact().await;
    assert!(requests.join_all().await.into_iter().all(|witness| witness.unwrap().is_some()));

    // Other software may add someone twice, and two removals may overtake each other.
    let twice = Call::new("Tokoin", "add_members", (COURIERS, &staff[..1]));
    alice.client.submit(&manager, &twice).await.unwrap();
    let remove = |index: usize| alice.client.remove_member(&manager, COURIERS, &staff[index]);
    tokio::try_join!(remove(0), remove(1)).unwrap();
    assert_eq!(alice.client.newcomers(COURIERS, &staff).await.unwrap(), staff[..2]);
    assert!(alice.client.witness(COURIERS, &staff[2]).await.unwrap().is_some());

    assert_eq!(alice.rpc(rpc::GROUP_HAS, json!([COURIERS, staff[2]])).await.unwrap(), "0x01");
    assert_eq!(alice.rpc(rpc::GROUP_HAS, json!([7, staff[2]])).await.unwrap(), "0x00");
    let crowd = vec![&staff[2]; MAX_ASKED_AT_ONCE + 1];
    let answer = alice.rpc(rpc::GROUP_HAS, json!([COURIERS, crowd])).await;
    assert!(
        matches!(answer, Err(ClientError::Call(error)) if error.message().contains("up to 1024"))
    );
}

#[tokio::test]
async fn members_redeem_and_are_removed_while_a_roster_of_5000_loads() {
    let network = Network::dev().await;
    let door = Door::fit_with(&network, "alice", |door| door.set("speed", "1000"));
    let _taco = door.run().await;
    let client = &network.node("alice").client;
    let changes = async || client.group(COURIERS).await.unwrap().changes;
    let remove = |account: &str| {
        network.tokoin(&format!("--key //Dave group remove couriers {account}")).exits(0);
        network.tokoin(&format!("group show couriers {account}")).exits(1);
    };

    let staff = staff(5_000);
    write_roster(&network, &staff);
    let mut load =
        network.tokoin_command("alice", "--key //Dave group add couriers --roster staff.csv");
    let mut load = Process::start(&mut load, network.path("load.log"));
    eventually("a thousand members", async || (changes().await > 1_000).then_some(())).await;

    let mut visits = 0;
    let loaded = loop {
        let id = door.order(&network);
        let redeemed = std::thread::scope(|threads| {
            threads.spawn(|| remove(&staff[visits].to_string()));
            network.tokoin(&format!("--key //Ferdie redeem {id}"))
        });
        assert_eq!(redeemed.text("outcome"), "success");
        assert_eq!(redeemed.events(), ["presented", "claimed", "attested"]);
        visits += 1;
        if let Some(status) = load.exit_status() {
            break status;
        }
    };
    assert!(loaded.success());
    assert_eq!(additions(&network), 5_002);

    let (courier, id) = (signer("//Ferdie"), door.order(&network).parse().unwrap());
    let kept = client.credentials(&courier.account(), &id, None).await.unwrap();
    remove("//Ferdie");
    let refusal = client.redeem_with(&courier, &id, &kept).await.unwrap().refusal();
    assert!(
        matches!(refusal, Some(Refusal::Policy { reason: Reason::BadWitness, .. })),
        "{refusal:?}"
    );
    assert_eq!(door.unlocks(), visits);
}

#[tokio::test]
async fn the_node_and_the_command_take_a_barred_account_for_no_member() {
    let network = Network::dev().await;
    let (alice, manager, staff) = (network.node("alice"), signer("//Dave"), staff(2));
    let group = |words: &str| network.tokoin(&format!("--key //Dave group {words}"));
    let standing = async |account: &AccountId| {
        let has = alice.rpc(rpc::GROUP_HAS, json!([COURIERS, account])).await.unwrap();
        let witness = alice.rpc(rpc::GROUP_WITNESS, json!([COURIERS, account])).await.unwrap();
        let shown = group(&format!("show couriers {account}")).lines.remove(0);
        assert_eq!([has == "0x01", !witness.is_null()], [shown["member"] == true; 2]);
        (shown["member"] == true, shown["barred"].as_u64().unwrap())
    };
    let [overtaken, repeated] = [&staff[0], &staff[1]];
    group("create couriers").exits(0);
    group(&format!("add couriers {overtaken}")).exits(0);

    let stale = alice.rpc(rpc::GROUP_REMOVAL, json!([COURIERS, overtaken])).await.unwrap();
    let stale = hex::decode(&stale.as_str().unwrap()[2..]).unwrap();
    let stale = Removal::decode(&mut &stale[..]).unwrap();
    for _ in 0..8 {
        let call = Call::new("Tokoin", "add_members", (COURIERS, vec![repeated; 32]));
        alice.client.submit(&manager, &call).await.unwrap();
    }
    let call = Call::new("Tokoin", "remove_member", (COURIERS, overtaken, stale));
    alice.client.submit(&manager, &call).await.unwrap();
    assert_eq!(standing(overtaken).await, (false, 1));
    assert_eq!(group(&format!("remove couriers {overtaken}")).exits(0)["barred"], false);
    assert_eq!(standing(overtaken).await, (false, 0));

    assert_eq!(group(&format!("remove couriers {repeated}")).exits(0)["barred"], true);
    assert_eq!(standing(repeated).await, (false, 1));
    group(&format!("remove couriers {repeated}")).exits(1);
    assert_eq!(group(&format!("add couriers {repeated}")).exits(0)["added"], json!([repeated]));
    assert_eq!(standing(repeated).await, (true, 0));
}
