//! What anyone who reaches a node's RPC can ask of it, and what it says of its health.

use std::fs;

use codec::DecodeAll;
use jsonrpsee::{
    core::{client::ClientT, params::ObjectParams, ClientError},
    types::error::{INVALID_PARAMS_CODE, TOO_BIG_BATCH_REQUEST_CODE},
    ws_client::WsClientBuilder,
};
use serde_json::{json, Value};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tokoin_protocol::{rpc, status::Status};

use crate::{network::*, process::*};

/// The key of the runtime, the largest value in any state.
const CODE: &str = "0x3a636f6465";
/// The prefix of the keys that [`write_large_spec`] adds, and the name of its child trie.
const MANY: &str = "0xeeee";

async fn send(node: &Node, head: &str, body: &str) -> TcpStream {
    let host = node.url.trim_start_matches("ws://");
    let mut socket = TcpStream::connect(host).await.unwrap();
    let request = format!("{head}\r\nHost: {host}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    socket.write_all(request.as_bytes()).await.unwrap();
    socket
}

/// The status and the body.
async fn http(node: &Node, request: &str, body: &str) -> (u16, String) {
    let head = format!("{request} HTTP/1.0\r\nContent-Type: application/json");
    let mut reply = String::new();
    send(node, &head, body).await.read_to_string(&mut reply).await.unwrap();
    (reply[9..12].parse().unwrap(), reply.split_once("\r\n\r\n").unwrap().1.into())
}

#[track_caller]
fn assert_refused(method: &str, answer: Result<Value, ClientError>, cause: &str) {
    let is_refused = matches!(&answer, Err(ClientError::Call(error))
        if error.code() == INVALID_PARAMS_CODE && error.message().contains(cause));
    assert!(is_refused, "{method} should say {cause:?}: {:.300}", format!("{answer:?}"));
}

/// The development chain with 10,001 more keys, and as many in a child trie, whose first value has 1,000 bytes.
fn write_large_spec(network: &Network) {
    let export = ["export-chain-spec", "--chain=dev", "--raw"];
    let mut spec: Value =
        serde_json::from_str(&succeed(network.node_command().args(export))).unwrap();
    let state = &mut spec["genesis"]["raw"];
    for number in 0..=10_000 {
        let key = format!("{MANY}{number:04x}");
        state["top"][&key] = json!("0x01");
        state["childrenDefault"][MANY][&key] = json!("0x01");
    }
    state["childrenDefault"][MANY][format!("{MANY}0000")] = json!(format!("0x{:02000}", 1));
    fs::write(network.path("large.json"), spec.to_string()).unwrap();
}

#[tokio::test]
async fn a_long_address_is_refused_unread() {
    let network = Network::dev().await;
    let (node, eve) = (network.node("alice"), signer("//Eve").account().to_string());
    node.transact().await;
    for method in ["system_accountNextIndex", "account_nextIndex"] {
        assert_eq!(node.rpc(method, json!([eve])).await.unwrap(), 1);
        for (length, cause) in [(200_000, "up to 16384 bytes"), (10_000, "not an SS58 address")] {
            assert_refused(method, node.rpc(method, json!(["z".repeat(length)])).await, cause);
        }
    }
}

#[tokio::test]
async fn a_public_node_refuses_work_that_outgrows_its_input() {
    let mut network = Network::new().await;
    write_large_spec(&network);
    let flags = ["--chain=large.json", "--state-pruning=archive", "--blocks-pruning=archive"];
    network.start("public", &[&flags[..], &["--rpc-methods=safe"]].concat()).await;
    let node = network.node("public");
    let block = node.rpc("chain_getBlockHash", json!([0])).await.unwrap();
    let child = format!("0x{}eeee", hex::encode(":child_storage:default:"));
    let (codes, long) = (vec![CODE; 100], "z".repeat(200_000));
    let (keys, large) = (vec!["0x00"; 10_001], vec![format!("{MANY}0000"); 9_000]);
    let items = vec![json!({ "key": CODE, "type": "hash" }); 10_001];

    let [values, count, scan, function] =
        ["bytes of values", "up to 10000 items", "more than 10000 keys", "runtime function"];
    for (method, params, cause) in [
        ("bitswap_v1_get", json!([long]), "up to 512 bytes"),
        ("state_getStorage", json!([long]), "up to 16384 bytes"),
        ("chain_unsubscribeNewHeads", json!([[long]]), "up to 16384 bytes"),
        (rpc::AUDIT_LISTING, json!([format!("account:{long}"), 0]), "up to 16384 bytes"),
        (rpc::GROUP_HAS, json!([0, [long]]), "up to 131072 bytes"),
        ("state_queryStorageAt", json!([codes]), values),
        ("state_getReadProof", json!([codes, block]), values),
        ("state_subscribeStorage", json!([codes]), values),
        ("childstate_getStorageEntries", json!([child, large]), values),
        ("state_getChildReadProof", json!([child, large]), values),
        ("state_queryStorageAt", json!([keys]), count),
        ("chain_getBlockHash", json!([vec![0; 10_001]]), count),
        ("chainHead_v1_storage", json!(["follower", block, items]), count),
        ("chainHead_v1_unpin", json!(["follower", vec![&block; 10_001]]), count),
        ("archive_v1_storage", json!([block, items]), count),
        ("childstate_getKeysPaged", json!([child, null, u32::MAX]), count),
        ("state_getKeys", json!(["0x"]), scan),
        ("state_getStorageSize", json!([MANY]), scan),
        ("childstate_getKeys", json!([child, "0x"]), scan),
        ("state_call", json!(["GenesisBuilder_build_state", "0x00"]), function),
        ("chainHead_v1_call", json!(["follower", block, "Core_execute_block", "0x"]), function),
        ("archive_v1_call", json!([block, "Core_execute_block", "0x"]), function),
        ("archive_v1_storageDiff", json!([block, []]), "does not compare states"),
    ] {
        assert_refused(method, node.rpc(method, params).await, cause);
    }
    let (socket, mut named) =
        (WsClientBuilder::new().build(&node.url).await.unwrap(), ObjectParams::new());
    named.insert("keys", &codes).unwrap();
    assert_refused("a named list", socket.request("state_queryStorageAt", named).await, values);
    let batch = vec![json!({ "jsonrpc": "2.0", "id": 0, "method": "system_name" }); 1025];
    let (_, reply) = http(node, "POST /", &json!(batch).to_string()).await;
    assert!(reply.contains(&TOO_BIG_BATCH_REQUEST_CODE.to_string()), "{reply:.300}");

    // What is within the limits is answered in full.
    let length = async |node: &Node, method, params| {
        node.rpc(method, params).await.unwrap().as_array().unwrap().len()
    };
    assert_eq!(length(node, "state_getKeys", json!([format!("{MANY}00")])).await, 256);
    assert_eq!(length(node, "chain_getBlockHash", json!([vec![0; 10_000]])).await, 10_000);
    assert_eq!(length(node, "childstate_getKeysPaged", json!([child, null, 10_000])).await, 10_000);
    let version = node.rpc("state_call", json!(["Core_version", "0x"])).await.unwrap();
    let archived = node.rpc("archive_v1_call", json!([block, "Core_version", "0x"])).await.unwrap();
    assert_eq!(archived["value"], version);

    network.terminate("public");
    network.start("public", &flags).await;
    assert_eq!(length(network.node("public"), "state_getKeys", json!([MANY])).await, 10_001);
}

#[tokio::test]
async fn a_caller_who_reads_no_replies_gets_few_and_holds_up_nobody() {
    const CALLS: usize = 300;
    let mut network = Network::new().await;
    network.start("alice", &["--dev", "--rpc-methods=safe", METRICS]).await;
    let node = network.node("alice");
    let upgrade = "GET / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
        Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
    let (mut socket, mut accepted) = (send(node, upgrade, "").await, Vec::new());
    while !accepted.ends_with(b"\r\n\r\n") {
        accepted.push(socket.read_u8().await.unwrap());
    }
    let call =
        json!({ "jsonrpc": "2.0", "id": 0, "method": "state_getStorageAt", "params": [CODE] });
    let call = call.to_string().into_bytes();
    // A text frame whose mask is zero.
    let frame = [vec![0x81, 0x80 | u8::try_from(call.len()).unwrap(), 0, 0, 0, 0], call].concat();
    socket.write_all(&frame.repeat(CALLS)).await.unwrap();

    let count = async |metric: &str| -> f64 {
        let is_ours = |name: &str| name.starts_with(metric) && name.contains("state_getStorageAt");
        node.metrics().await.iter().filter(|(name, _)| is_ours(name)).map(|(_, count)| count).sum()
    };
    let answered = async || {
        let all = count("substrate_rpc_calls_finished").await;
        let is_flooded = count("substrate_rpc_calls_started").await == CALLS as f64;
        (is_flooded && all >= 64.0).then_some(all)
    };
    eventually("the connection's buffer to fill", answered).await;
    assert_eq!(http(node, "GET /health", "").await.0, 200);
    node.transact().await;
    // The buffer holds 64, 16 wait for room in it, and the socket takes a few. Late refusals aside.
    let answered = count("substrate_rpc_calls_finished{is_error=\"false\"").await;
    assert!((64.0..100.0).contains(&answered), "{answered}");
}

#[tokio::test]
async fn a_node_is_alive_at_once_and_ready_only_when_blocks_come() {
    let mut network = Network::local(&["alice"]).await;
    let status = async |node: &Node| {
        let reply = node.rpc(rpc::STATUS, json!([])).await.ok()?;
        let bytes = hex::decode(&reply.as_str().unwrap()[2..]).unwrap();
        Some(Status::decode_all(&mut &bytes[..]).unwrap())
    };
    let alice = network.node("alice");
    let alone = eventually("a status", async || status(alice).await).await;
    assert_eq!((alone.height, alone.is_current()), (0, false), "{alone:?}");
    assert_eq!(http(alice, "GET /health/readiness", "").await.0, 500);
    let health = r#"{"peers":0,"isSyncing":true,"shouldHavePeers":true}"#;
    assert_eq!(http(alice, "GET /health", "").await, (200, health.into()));

    network.start_validator("bob").await;
    let alice = network.node("alice");
    let is_ready = async || (http(alice, "GET /health/readiness", "").await.0 == 200).then_some(());
    eventually("readiness", is_ready).await;
    let together = status(alice).await.unwrap();
    assert!(together.height > 0 && together.is_current(), "{together:?}");
}

#[tokio::test]
async fn a_command_with_a_mistyped_path_fails_and_makes_nothing() {
    let network = Network::new().await;
    for (words, cause) in [
        ("export-blocks --base-path=mistyped blocks.json", "there is no database at"),
        ("check-state --base-path=mistyped", "there is no database at"),
        ("import-blocks --base-path=new mistyped.json", "there is no file"),
    ] {
        let output = network.node_command().args(words.split(' ')).arg("--chain=dev").output();
        let output = output.unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && said.contains(cause), "{words}: {said}");
        assert_eq!(fs::read_dir(&network.folder).unwrap().count(), 0, "{words}");
    }
}
