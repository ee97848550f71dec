//! The two contracts on a real node, as docs/contracts.md uses them.

use std::{fs, os::unix::fs::symlink, process::Command};

use serde_json::{json, Value};

use crate::{door::Door, network::*, process::*};

/// A chain with //Eve's door, and the contracts' files in its folder.
async fn network() -> Network {
    let network = Network::dev().await;
    Door::fit(&network);
    for folder in ["build", "metadata"] {
        symlink(repository().join("ink-contracts").join(folder), network.path(folder)).unwrap();
    }
    network
}

/// A tokoin that names the contract, in //Ferdie's hands.
fn issue(network: &Network, contract: &str) -> String {
    let what = json!({ "resource": "front-door", "action": "unlock" });
    let policy = json!({ "what": what, "if": { "contract": contract } });
    fs::write(network.path("policy.json"), policy.to_string()).unwrap();
    let id = network.tokoin("--key //Eve create policy.json").text("tokoin");
    network.tokoin(&format!("--key //Eve transfer {id} //Ferdie")).exits(0);
    id
}

fn redeem(network: &Network, id: &str) -> i32 {
    network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).status
}

#[track_caller]
fn says(text: &Value, part: &str) {
    assert!(text.as_str().unwrap().contains(part), "{text}");
}

#[track_caller]
fn was_refused_by_the_contract_and_then_presented(network: &Network, id: &str) {
    let trail = network.tokoin(&format!("audit {id}"));
    assert_eq!(trail.events()[..4], ["created", "transferred", "refused", "presented"]);
    says(&trail.lines[2]["text"], "the policy's contract says no");
}

#[tokio::test]
async fn a_renter_is_refused_until_they_pay_and_the_owner_takes_the_rent() {
    let network = network().await;
    let deploy = "--key //Eve contract deploy build/rental.contract resource=front-door price=2.5";
    let unfit = network.tokoin(&format!("{deploy} period=1h max_periods=24 places=0"));
    says(&unfit.exits(1)["error"], "There are 1 to 64 places");
    let rental =
        network.tokoin(&format!("{deploy} period=1h max_periods=24 places=1")).text("contract");
    let run = |key: &str, command: &str, rest: &str| {
        network
            .tokoin(&format!("--key {key} contract {command} metadata/rental.json {rental} {rest}"))
    };
    let id = issue(&network, &rental);
    assert_eq!(redeem(&network, &id), 1);

    says(&run("//Ferdie", "call", "rent 2 --value 2.5").exits(1)["error"], "{rent=5}");
    says(&run("//Ferdie", "call", "rent 2 --value 5000").exits(1)["error"], "balance");
    let rented = run("//Ferdie", "call", "rent 2 --value 5").exits(0)["events"][0].clone();
    assert_eq!((&rented["event"], &rented["fields"]["paid"]), (&json!("Rented"), &json!("5")));
    let leases = run("//Dave", "query", "leases");
    assert_eq!(leases.exits(0)["result"][0]["until"], rented["fields"]["until"]);
    assert_eq!(redeem(&network, &id), 0);
    was_refused_by_the_contract_and_then_presented(&network, &id);

    let balance = |who| network.tokoin(&format!("contract balance {who}")).text("balance");
    let before: f64 = balance("//Eve").parse().unwrap();
    says(&run("//Ferdie", "call", "withdraw").exits(1)["error"], "NotOwner");
    run("//Eve", "call", "withdraw").exits(0);
    assert!((balance("//Eve").parse::<f64>().unwrap() - before - 5.0).abs() < 1e-9);
    assert_eq!(balance("//Nobody"), "0");

    let nowhere = network.tokoin("contract query metadata/rental.json //Bob terms");
    says(&nowhere.exits(1)["error"], "no contract has this address");
    let other = network
        .tokoin(&format!("contract query metadata/approval.json {rental} tally {id} //Bob 1"));
    says(&other.exits(1)["error"], "is this its metadata?");
}

#[tokio::test]
async fn a_holder_is_refused_until_two_of_three_approve() {
    let network = network().await;
    let deploy = "contract deploy build/approval.contract //Alice,//Bob,//Charlie 2 1h";
    let approval = network.tokoin(&format!("--key //Eve {deploy}")).text("contract");
    let id = issue(&network, &approval);
    let call = |key: &str, message: &str| {
        let call = format!("contract call metadata/approval.json {approval} {message}");
        network.tokoin(&format!("--key {key} {call} {id} //Ferdie 1"))
    };

    says(&call("//Ferdie", "approve").exits(1)["error"], "Only a named approver");
    assert_eq!(call("//Alice", "approve").exits(0)["events"][0]["fields"]["tokoin"], id);
    call("//Bob", "approve").exits(0);
    call("//Bob", "withdraw").exits(0);
    assert_eq!(redeem(&network, &id), 1);
    call("//Charlie", "approve").exits(0);
    assert_eq!(redeem(&network, &id), 0);
    was_refused_by_the_contract_and_then_presented(&network, &id);
}

#[tokio::test]
async fn polkadot_js_deploys_and_calls_both_with_the_shipped_metadata() {
    let network = network().await;
    let mut node = Command::new("node");
    node.arg(repository().join("tests/polkadot-js/contracts.js"));
    succeed(node.env("TOKOIN_URL", &network.node("alice").url));
}
