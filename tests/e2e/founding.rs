//! A chain founded as `docs/operating.md` tells.

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    process::{Command, Output},
};

use serde_json::json;
use tokoin_protocol::storage;

use crate::{network::*, process::*};

const HEAD: &str = "version = 1\nname = \"parcels\"\n";

fn node(network: &Network, words: &str) -> Output {
    network.node_command().args(words.split(' ')).output().unwrap()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

/// Makes the keys of `name`, leaves its phrase in `NAME.phrase`, and returns its entry.
pub fn new_member(network: &Network, name: &str, flags: &str) -> String {
    let made = node(network, format!("new-member {name} --keys {name}-keys {flags}").trim());
    assert!(made.status.success(), "{}", text(&made.stderr));
    let phrase = text(&made.stderr).lines().last().unwrap_or_default();
    fs::write(network.path(&format!("{name}.phrase")), phrase).unwrap();
    text(&made.stdout).into()
}

/// The text under `key` in an entry.
pub fn field<'a>(entry: &'a str, key: &str) -> &'a str {
    entry.split_once(&format!("{key} = \"")).unwrap().1.split_once('"').unwrap().0
}

/// Starts the validator whose keys [`new_member`] made.
pub async fn start_member(network: &mut Network, name: &'static str, chain: &str) {
    let flags = format!(
        "--chain {chain} --validator --keystore-path {name}-keys/keystore \
         --node-key-file {name}-keys/node-key"
    );
    network.start(name, &Vec::from_iter(flags.split(' '))).await;
}

fn new_chain(network: &Network, charter: &str) -> Output {
    fs::write(network.path("members.toml"), charter).unwrap();
    node(network, "new-chain members.toml")
}

#[tokio::test]
async fn members_found_a_chain_in_which_only_their_own_keys_have_power() {
    let mut network = Network::new().await;
    let names = ["acme", "bolt", "crate"];
    let entries = names.map(|name| new_member(&network, name, ""));
    let charter = format!("{HEAD}{}", entries.concat()).replacen("weight = 1", "weight = 2", 1);
    let made = new_chain(&network, &charter);
    assert!(text(&made.stderr).starts_with("warning: the chain stops whenever acme is down\n"));
    assert!(made.stdout == new_chain(&network, &charter).stdout, "anyone can repeat the spec");
    fs::write(network.path("chain.json"), &made.stdout).unwrap();

    for (name, entry) in names.into_iter().zip(&entries) {
        start_member(&mut network, name, "chain.json").await;
        let peer = field(entry, "address").rsplit('/').next().unwrap();
        assert!(network.node(name).address.ends_with(peer));
        let keys = network.path(&format!("{name}-keys"));
        assert_eq!(keys.metadata().unwrap().permissions().mode() & 0o077, 0);
        let account = network.tokoin(&format!("account import {name} {name}.phrase"));
        assert_eq!(account.text("address"), field(entry, "account"));
    }
    // Until the first block, the chain counts as halted.
    eventually("a block", async || (network.node("acme").height().await > 0).then_some(())).await;
    let shown = network.tokoin("consortium show").exits(0).clone();
    let genesis = format!("genesis {}\n", shown["genesis"].as_str().unwrap());
    assert!(text(&made.stderr).ends_with(&genesis));
    assert_eq!(shown["total_weight"], 4);
    let trial = new_chain(&network, &charter.replace("parcels", "trial"));
    assert!(trial.status.success() && !text(&trial.stderr).ends_with(&genesis));

    let acme = network.node("acme");
    let metadata = acme.rpc("state_getMetadata", json!([])).await.unwrap().to_string();
    let names_pallet = |name: &str| metadata.contains(&hex::encode(format!("pallet_{name}")));
    assert!(names_pallet("consortium") && !names_pallet("sudo"));
    network.tokoin("--key //Alice account enrol //Eve").exits(1);

    let may_act =
        |status| assert_eq!(network.tokoin("--key //Eve group create staff").status, status);
    may_act(1);
    network.tokoin("--key bolt account enrol //Eve").exits(0);
    network.tokoin("--key //Eve account enrol //Ferdie").exits(1);
    network.tokoin("--key crate account suspend //Eve").exits(0);
    may_act(1);
    network.tokoin("--key bolt account enrol //Eve").exits(0);
    may_act(0);
    let grant = network.tokoin("--key bolt consortium propose grant //Eve 5000000000000");
    assert_eq!(grant.text("result"), "open");
    assert_eq!(network.tokoin("--key acme consortium vote 1").text("result"), "passed");
    assert_ne!(network.tokoin("contract balance //Eve").text("balance"), "0");
}

#[tokio::test]
async fn a_chain_that_lost_every_database_goes_on_from_a_backup_and_its_logs() {
    let mut network = Network::new().await;
    let names = ["acme", "bolt"];
    let accounts = ["//Acme", "//Bolt"].map(|uri| format!("--account {}", signer(uri).account()));
    let entries = [0, 1].map(|at| new_member(&network, names[at], &accounts[at]));
    let spec = new_chain(&network, &format!("{HEAD}{}", entries.concat())).stdout;
    fs::write(network.path("chain.json"), spec).unwrap();
    let maintain = |network: &Network, name: &str, words: &str| {
        let done = node(network, &format!("{words} --chain chain.json --base-path {name}"));
        assert!(done.status.success(), "{}", text(&done.stderr));
    };
    let run = async |network: &mut Network| {
        for name in names {
            start_member(network, name, "chain.json").await;
        }
        network.node("acme").client.submit(&signer("//Acme"), &remark()).await.unwrap()
    };

    let backed_up = run(&mut network).await;
    for _ in 0..3 {
        network.node("acme").client.submit(&signer("//Acme"), &remark()).await.unwrap();
    }
    names.iter().for_each(|name| network.terminate(name));
    maintain(&network, "acme", "export-blocks --binary blocks.bin");
    let only_in_the_logs = run(&mut network).await;
    for name in names {
        network.terminate(name);
        maintain(&network, name, "purge-chain -y");
        // As with a long chain, the import itself prunes the first state.
        maintain(&network, name, "import-blocks --binary blocks.bin --state-pruning 1");
    }

    let new = run(&mut network).await;
    for receipt in [backed_up, only_in_the_logs, new] {
        network.node("bolt").reaches(&receipt).await;
    }
    let proof =
        network.node("bolt").rpc(tokoin_protocol::rpc::GENESIS_PROOF, serde_json::json!([])).await;
    assert!(proof.unwrap().is_string());
}

#[tokio::test]
async fn a_faulty_list_of_members_makes_no_spec_and_names_the_fault() {
    let network = Network::new().await;
    let [acme, bolt] = ["acme", "bolt"].map(|name| new_member(&network, name, ""));
    let [alice, twin] = [signer("//Alice").account().to_string(), field(&acme, "account").into()];
    let public = new_member(&network, "public", &format!("--account {alice}"));
    let twin = new_member(&network, "twin", &format!("--account {twin}"));
    let at_one_place = format!("{HEAD}{acme}{bolt}").replace("# address", "address");
    let swap = |key| format!("{HEAD}{}", acme.replace(field(&acme, key), field(&bolt, key)));
    let edit = |old, new| format!("{HEAD}{acme}").replace(old, new);

    for (charter, cause) in [
        (format!("{HEAD}{acme}{public}"), "member public: it has a development key"),
        (format!("{HEAD}{acme}{twin}"), "acme and twin have the same account"),
        (format!("{HEAD}{acme}{acme}"), "the same name"),
        (at_one_place, "acme and bolt have the same host and port"),
        (format!("{HEAD}{}", acme.repeat(129)), "list 1 to 128 members"),
        (HEAD.into(), "list 1 to 128 members"),
        (swap("consensus_key"), "member acme: `proof` is not"),
        (swap("account"), "member acme: `proof` is not"),
        (edit("weight = 1", "weight = 0"), "line 6: invalid value"),
        (edit("weight", "wieght"), "line 6: unknown field `wieght`"),
        (edit("proof = \"0x", "proof = \"0x00"), "128 hexadecimal digits"),
        (edit("# address = \"/dns/HOST", "address = \"HOST"), "line 10"),
        (edit("parcels", "../parcels"), "letters, digits and hyphens"),
        (edit("version = 1", "version = 2"), "reads version 1, not 2"),
        (" ".repeat(1 << 20), "larger than the limit"),
    ] {
        let refused = new_chain(&network, &charter);
        assert!(text(&refused.stderr).contains(cause), "{cause}: {}", text(&refused.stderr));
        assert!(!refused.status.success() && refused.stdout.is_empty());
    }

    let again = node(&network, "new-member acme --keys acme-keys");
    assert!(text(&again.stderr).contains("keys are never replaced"));
    assert_eq!(fs::read_to_string(network.path("acme-keys/member.toml")).unwrap(), acme);
}

#[tokio::test]
async fn a_members_address_becomes_a_boot_node() {
    let network = Network::new().await;
    let entry = new_member(&network, "acme", "--address /dns/acme.example/tcp/30333");
    let spec = new_chain(&network, &format!("{HEAD}{entry}")).stdout;
    let spec: serde_json::Value = serde_json::from_slice(&spec).unwrap();
    assert!(field(&entry, "address").starts_with("/dns/acme.example/tcp/30333/p2p/12D3"));
    assert_eq!(spec["bootNodes"], json!([field(&entry, "address")]));
    assert_eq!(spec["chainType"], "Live");
}

/// `founding-1` is what `new-member` wrote for the account `//Acme`, and a list with that entry.
#[tokio::test]
async fn keys_and_a_list_of_members_of_version_1_still_found_a_chain() {
    let mut network = Network::new().await;
    let recorded = repository().join("tests/e2e/founding-1/.");
    succeed(Command::new("cp").arg("-R").arg(recorded).arg(network.folder.path()));
    let spec = succeed(network.node_command().args(["new-chain", "members.toml"]));
    fs::write(network.path("chain.json"), spec).unwrap();
    start_member(&mut network, "acme", "chain.json").await;

    let entry = fs::read_to_string(network.path("acme-keys/member.toml")).unwrap();
    let acme = network.node("acme");
    assert!(acme.address.ends_with(field(&entry, "address").rsplit('/').next().unwrap()));
    acme.client.submit(&signer("//Acme"), &remark()).await.unwrap();
    let set = acme.client.read(&storage::validators()).await.unwrap().unwrap();
    assert_eq!(Vec::from_iter(set.validators.iter().map(|member| member.weight)), [3, 1]);
    assert_eq!(format!("0x{}", hex::encode(set.validators[0].key)), field(&entry, "consensus_key"));
}

/// Substrate checks the `Host` header unless every origin is allowed.
#[tokio::test]
async fn a_full_node_with_the_documented_flags_answers_under_any_name_but_keeps_its_keys() {
    const FLAGS: &str = "--rpc-cors all --rpc-methods safe";
    assert!(fs::read_to_string(repository().join("docs/operating.md")).unwrap().contains(FLAGS));
    let mut network = Network::new().await;
    network.start("plain", &["--chain", "local"]).await;
    network.start("open", &Vec::from_iter(format!("--chain local {FLAGS}").split(' '))).await;
    let ask = |name: &str, method: &str| {
        let request = json!({ "jsonrpc": "2.0", "id": 1, "method": method }).to_string();
        let mut curl = Command::new("curl");
        curl.args(["--silent", "--noproxy", "*", "--header", "Host: node.example"]);
        curl.args(["--header", "Content-Type: application/json", "--data", &request]);
        succeed(curl.arg(network.node(name).url.replace("ws:", "http:")))
    };
    assert!(ask("plain", "system_name").contains("Host header is not whitelisted"));
    assert!(ask("open", "system_name").contains("Tokoin Node"));
    assert!(ask("open", "author_rotateKeys").contains("unsafe"));
}
