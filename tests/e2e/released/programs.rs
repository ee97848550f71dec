//! The newest release's own programs with this build's. `scripts/test released` builds them.

use std::{fs, path::PathBuf, process::Command};

use serde_json::json;
use tokoin_client::Call;
use tokoin_protocol::{
    finality::{Rules, NEWEST_RULES},
    AccountId,
};

use crate::{
    door::Door,
    founding::{field, new_member},
    governance::{pass, seated},
    network::*,
    process::*,
};

const VALIDATORS: [&str; 4] = ["alice", "bob", "charlie", "dave"];

fn release() -> PathBuf {
    std::env::var_os("TOKOIN_RELEASED").expect("run `scripts/test released`").into()
}

/// The same command, run by the release's program.
fn released(command: &Command) -> Command {
    let name = PathBuf::from(command.get_program());
    let mut old = Command::new(release().join("bin").join(name.file_name().unwrap()));
    old.args(command.get_args());
    old.envs(command.get_envs().filter_map(|(key, value)| Some((key, value?))));
    old.current_dir(command.get_current_dir().unwrap_or(repository()));
    old
}

fn old_tokoin(network: &Network, node: &str, words: &str) -> Reply {
    Reply::of(&mut released(&network.tokoin_command(node, words)))
}

async fn old_taco(door: &Door) -> Process {
    let mut taco = released(door.taco("run").arg("--json"));
    let mut taco = Process::start(&mut taco, door.folder.join("taco.log"));
    taco.logged(r#""event":"ready""#).await;
    taco
}

/// A whole delivery by the release's command, which then verifies its trail.
fn deliver(network: &Network, node: &str) {
    let old = |words: &str| old_tokoin(network, node, words);
    let id = old("--key //Eve create delivery.json").text("tokoin");
    old(&format!("--key //Eve transfer {id} //Ferdie")).exits(0);
    assert_eq!(old(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");
    let audit = old(&format!("audit {id} --verify --checkpoint door/checkpoint.txt"));
    assert_eq!(audit.exits(0)["verified"], true);
}

/// Makes more blocks than the total weight, so that each turn comes, the stopped validator's too.
async fn take_all_turns(network: &Network) {
    for node in network.nodes.values().cycle().take(12) {
        let receipt = node.transact().await;
        for other in network.nodes.values() {
            other.reaches(&receipt).await;
        }
    }
}

async fn rules(network: &Network) -> Rules {
    network.node("alice").client.chain_status().await.unwrap().rules
}

#[tokio::test]
#[ignore = "needs the release's programs"]
async fn validators_of_unequal_weight_are_upgraded_in_turn_and_the_rules_change_after_the_last() {
    let mut network = Network::new().await;
    let spec = ["build-spec", "--chain=local", "--raw", "--disable-default-bootnode"];
    let spec = succeed(&mut released(network.node_command().args(spec)));
    fs::write(network.path("chain.json"), spec).unwrap();
    let start = async |network: &mut Network, name, is_old| {
        let node = network.node_command();
        let node = if is_old { released(&node) } else { node };
        network.start_as(name, node, &["--chain=chain.json", &format!("--{name}")]).await;
    };
    for name in VALIDATORS {
        start(&mut network, name, true).await;
    }
    let door = Door::fit_with(&network, "dave", |_| ());
    let _taco = old_taco(&door).await;

    // Without Bob, Alice's 4 needs both Charlie and Dave, so old and new agree on each later round.
    for name in ["charlie", "alice", "bob"] {
        network.terminate(name);
        start(&mut network, name, false).await;
        network.terminate("bob");
        take_all_turns(&network).await;
        start(&mut network, "bob", name != "bob").await;
        deliver(&network, "dave");
    }

    let runtime = built_runtime().display().to_string();
    pass(&network, &["//Alice", "//Bob"], &format!("upgrade {runtime}"));
    old_tokoin(&network, "dave", &format!("--key //Eve consortium upgrade {runtime}")).exits(0);
    network.terminate("bob");
    take_all_turns(&network).await;
    start(&mut network, "bob", false).await;
    deliver(&network, "dave");
    assert_eq!(rules(&network).await, 1);

    network.terminate("dave");
    start(&mut network, "dave", false).await;
    let has_switched = async || (rules(&network).await == NEWEST_RULES).then_some(());
    eventually("the new rules", has_switched).await;
    network.terminate("bob");
    take_all_turns(&network).await;
    assert_eq!(network.tokoin("consortium show").exits(0)["equivocations"], json!([]));
}

/// Others use all that is new since the release.
async fn use_new_features(network: &Network, door: &Door) {
    crate::records::describe(network, door).await;

    // Each new way to mint, change and redeem, in trails that the release then verifies.
    let id = network.tokoin("--key //Eve create delivery.json --to //Ferdie").text("tokoin");
    network.tokoin(&format!("--key //Eve extend {id} --until 2047-01-01T00:00Z")).exits(0);
    let stale = format!("--key //Ferdie redeem {id} --terms 0x{}", "00".repeat(32));
    assert_eq!(network.tokoin(&stale).exits(1)["terms_changed"], true);
    assert_eq!(network.tokoin(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");

    // A guest, a manager and an added key, each with its own kind of signature or record.
    crate::keys::request_for_eve(network, "phone --p256");
    network.tokoin("--key //Eve account key add key.txt").exits(0);
    network.tokoin("--key phone --as //Eve manager set //Dave --door front-door").exits(0);
    crate::invitations::write_policy(
        network,
        "front-door",
        "unlock",
        serde_json::json!({ "uses": 2, "transfers": 0 }),
    );
    let link = network.tokoin("--key //Dave invite stay.json --owner //Eve").text("link");
    let id = network.tokoin(&format!("--key //guest accept {link}")).text("tokoin");
    assert_eq!(network.tokoin(&format!("--key //guest redeem {id}")).text("outcome"), "success");
    network.tokoin(&format!("--key //guest give-back {id}")).exits(0);

    // A sealed tokoin, while the door has a sealing key. The released controller never opens for it.
    let id = network.tokoin("--key //Eve create sealed.json --to //Ferdie").text("tokoin");
    assert_eq!(
        network.tokoin(&format!("--key //Ferdie redeem {id}")).exits(1)["outcome"],
        "not-opened"
    );
    old_tokoin(network, "alice", &format!("--key //Eve modify {id} delivery.json")).exits(1);
    old_tokoin(network, "alice", &format!("--key //Ferdie transfer {id} //Dave")).exits(0);
    old_tokoin(network, "alice", &format!("audit {id} --export sealed-trail.json")).exits(0);
    let genesis = network.node("alice").client.genesis();
    network.tokoin(&format!("audit --bundle sealed-trail.json --genesis {genesis:#x}")).exits(0);

    // A member whose node never runs stays pending.
    let entry = new_member(network, "absent", &format!("--account {}", signer("//Two").account()));
    let [key, proof] = ["consensus_key", "proof"].map(|name| field(&entry, name));
    let add = format!("add //Two --consensus-key {key} --proof {proof} --weight 6");
    pass(network, &["//Alice", "//Bob"], &add);

    // A new key and new weight count after their nodes' reports.
    network.tokoin_on("bob", "--key //Bob consortium rotate").exits(0);
    pass(network, &["//Alice", "//Bob"], "weight //Bob 5");
    seated(network, "//Bob").await;

    // A courier who was added too often to be taken out is barred.
    let (client, leaver) = (&network.node("alice").client, AccountId::new([9; 32]));
    for _ in 0..8 {
        let addition = Call::new("Tokoin", "add_members", (0_u32, vec![&leaver; 32]));
        client.submit(&signer("//Dave"), &addition).await.unwrap();
    }
    let removal = network.tokoin(&format!("--key //Dave group remove couriers {leaver}"));
    assert_eq!(removal.exits(0)["barred"], true);
}

#[tokio::test]
#[ignore = "needs the release's programs"]
async fn the_released_node_command_door_and_sdk_work_on_a_chain_that_uses_new_features() {
    let mut network = Network::local(&["alice", "bob"]).await;
    let spec = ["build-spec", "--chain=local", "--raw", "--disable-default-bootnode"];
    fs::write(network.path("chain.json"), succeed(network.node_command().args(spec))).unwrap();
    network.start_as("old", released(&network.node_command()), &["--chain=chain.json"]).await;
    let door = Door::fit(&network);
    let taco = old_taco(&door).await;
    use_new_features(&network, &door).await;

    for node in ["alice", "old"] {
        network.node(node).reaches(&network.node("alice").transact().await).await;
        deliver(&network, node);
        let old = |words: &str| old_tokoin(&network, node, words);
        crate::records::give_notice(&network, &door).await;
        old("audit --resource //Eve/front-door --verify").exits(0);
        assert_eq!(old("consortium show").exits(0)["total_weight"], 12);
        old("--key //Dave group add couriers //Charlie").exits(0);
        old("--key //Dave group remove couriers //Charlie").exits(0);
        old("group show couriers //Charlie").exits(1);
        old("group show couriers //Ferdie").exits(0);

        let script = repository().join("tests/polkadot-js/released-sdk.js");
        let sdk = release().join("source/clients/js/dist/index.js");
        succeed(Command::new("node").args([script, sdk]).arg(&network.node(node).url));
    }
    assert_eq!(door.unlocks(), 6);

    // A new controller keeps a tokoin, and tells how it judges and how far the visit went.
    let id = old_tokoin(&network, "old", "--key //Eve create delivery.json").text("tokoin");
    drop(taco);
    fs::remove_dir_all(door.folder.join("state")).unwrap();
    door.request(&network);
    network.tokoin("--key //Eve device replace front-door request.txt --keep-tokoins").exits(0);
    door.set("node", &format!("{:?}", network.node("old").url));
    let _taco = door.run().await;
    let old = |words: &str| old_tokoin(&network, "old", words);
    old(&format!("--key //Eve transfer {id} //Ferdie")).exits(0);
    assert_eq!(old(&format!("--key //Ferdie redeem {id}")).text("outcome"), "success");
    old("audit --resource //Eve/front-door --verify").exits(0);
}
