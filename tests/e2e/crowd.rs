//! Many participants, and the calls with which they fill a pool.

use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClientBuilder};
use serde_json::{json, Value};
use tokio::task::JoinSet;
use tokoin_client::{Call, Client, Signer};
use tokoin_policy::GroupId;
use tokoin_protocol::{group::MAX_ADDED_AT_ONCE, AccountId};

use crate::network::*;

/// The indices of `Registry.enrol`, which stay as they are.
const ENROL: [u8; 2] = [11, 0];
const BATCH: usize = 400;

/// A new participant for each seed.
pub async fn enrol(client: &Client, seeds: impl Iterator<Item = usize>) -> Vec<Signer> {
    let people = Vec::from_iter(seeds.map(|seed| signer(&format!("0x{seed:064x}"))));
    for calls in Vec::from_iter(people.iter().map(|it| (ENROL, it.account()))).chunks(BATCH) {
        client.submit(&signer("//Alice"), &Call::new("Utility", "batch_all", calls)).await.unwrap();
    }
    people
}

/// As many accounts as one call adds to a group. Each `number` gives others.
pub fn newcomers(number: u64) -> Vec<AccountId> {
    let account = |index: u32| {
        let mut bytes = [0; 32];
        bytes[..8].copy_from_slice(&number.to_le_bytes());
        bytes[8..12].copy_from_slice(&index.to_le_bytes());
        AccountId::new(bytes)
    };
    (0..MAX_ADDED_AT_ONCE).map(account).collect()
}

/// Spends each manager's first nonce on a group.
pub async fn found_groups(client: &Client, managers: &[Signer]) -> Vec<GroupId> {
    let mut calls = JoinSet::new();
    for (index, manager) in managers.iter().cloned().enumerate() {
        let (client, name) = (client.clone(), manager.account().to_string().parse().unwrap());
        calls.spawn(async move { (index, client.create_group(&manager, &name).await.unwrap().0) });
    }
    let mut groups = calls.join_all().await;
    groups.sort();
    groups.into_iter().map(|(_, group)| group).collect()
}

/// Signs `each` full additions for each new manager.
pub async fn additions(client: &Client, managers: &[Signer], each: u64) -> Vec<Vec<u8>> {
    let groups = found_groups(client, managers).await;
    let calls = (1..=each).flat_map(|nonce| {
        managers.iter().zip(&groups).map(move |(manager, group)| {
            (manager, nonce, Call::new("Tokoin", "add_members", (group, newcomers(nonce))))
        })
    });
    client.sign_all(Vec::from_iter(calls)).await.unwrap()
}

/// Signs `each` remarks for each new participant.
pub async fn remarks(client: &Client, people: &[Signer], each: u64) -> Vec<Vec<u8>> {
    let calls = (0..each).flat_map(|nonce| people.iter().map(move |by| (by, nonce, remark())));
    client.sign_all(Vec::from_iter(calls)).await.unwrap()
}

/// Submits them without waiting for a block. Yields how many the pool took.
pub async fn pour(node: &Node, transactions: &[Vec<u8>]) -> usize {
    let (socket, mut taken) = (WsClientBuilder::new().build(&node.url).await.unwrap(), 0);
    for bytes in transactions {
        let params = rpc_params![format!("0x{}", hex::encode(bytes))];
        let answer = socket.request::<Value, _>("author_submitExtrinsic", params).await;
        taken += usize::from(answer.is_ok());
    }
    taken
}

/// How many transactions are ready in the node's pool.
pub async fn pooled(node: &Node) -> usize {
    node.rpc("author_pendingExtrinsics", json!([])).await.unwrap().as_array().unwrap().len()
}
