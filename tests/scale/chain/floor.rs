//! The least time for a block of one transfer, from the cost of each thing that the protocol needs.

use std::{fs::File, io::Write, thread::available_parallelism, time::Instant};

use codec::Encode;
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClientBuilder};
use serde_json::{json, Value};
use tokoin_client::Receipt;
use tokoin_protocol::{proof::StateProof, storage};

use super::report::{Report, Samples};
use crate::network::*;

const TRIES: usize = 200;
/// Before the prevote, the precommit and the commit.
const SYNCS: f64 = 3.0;

async fn median(mut work: impl AsyncFnMut()) -> f64 {
    let mut samples = Samples::default();
    for _ in 0..TRIES {
        let start = Instant::now();
        work().await;
        samples.push(start.elapsed());
    }
    samples.percentile(50)
}

/// Runs the block again through the RPC, less a call that does nothing in the runtime.
async fn execution(node: &Node, proof: &StateProof) -> f64 {
    let hash = proof.header.hash();
    let block = node.rpc("chain_getBlock", json!([hash])).await.unwrap();
    let mut bytes = proof.header.encode();
    let extrinsics = block["block"]["extrinsics"].as_array().unwrap();
    assert_eq!(extrinsics.len(), 2, "the timestamp and the transfer");
    bytes.extend(codec::Compact(2_u32).encode());
    bytes.extend(extrinsics.iter().flat_map(|it| hex::decode(&it.as_str().unwrap()[2..]).unwrap()));

    let socket = WsClientBuilder::new().build(&node.url).await.unwrap();
    let time = async |method: &str, bytes: &[u8]| {
        let (data, parent) = (format!("0x{}", hex::encode(bytes)), proof.header.parent_hash);
        let call = || socket.request::<Value, _>("state_call", rpc_params![method, &data, parent]);
        median(async || drop(call().await.unwrap())).await
    };
    time("Core_execute_block", &bytes).await - time("Core_version", &[]).await
}

/// In milliseconds. `transfer` makes a block, which is the newest when it returns.
pub async fn measure(
    network: &Network,
    transfer: impl AsyncFn() -> Receipt,
    report: &mut Report,
) -> f64 {
    let (node, now) = (network.node("alice"), storage::now());
    let proof = loop {
        let (receipt, proof) = (transfer().await, node.client.prove(&[now.bytes()]).await.unwrap());
        if proof.header.hash() == receipt.block_hash {
            break proof;
        }
    };
    let execution = execution(node, &proof).await;

    let set = node.client.read(&storage::validators()).await.unwrap().unwrap();
    let (genesis, StateProof { header, certificate, .. }) = (node.client.genesis(), &proof);
    let (hash, quorum) = (header.hash(), certificate.precommits.len() as f64);
    let check = || certificate.verify(&genesis, &set, header.number, hash).unwrap();
    let signature = median(async || check()).await / quorum;

    let mut log = File::create(network.path("sync-probe")).unwrap();
    let sync =
        median(async || log.write_all(&[0; 256]).and_then(|()| log.sync_data()).unwrap()).await;

    let validators = network.nodes.len() as f64;
    // The proposal, and the others' share of a quorum of prevotes and of precommits.
    let signatures = if validators > 1.0 { 1.0 + 2.0 * (quorum - 1.0) } else { 0.0 };
    let crowding = (validators / available_parallelism().unwrap().get() as f64).max(1.0);
    let floor = (execution + signatures * signature + SYNCS * sync) * crowding;
    report.add("floor: one execution", execution, "ms");
    report.add(&format!("floor: a signature check, of {signatures}"), signature, "ms");
    report.add(&format!("floor: a log sync, of {SYNCS}"), sync, "ms");
    report.add(&format!("floor: their sum, times {crowding}"), floor, "ms");
    floor
}
