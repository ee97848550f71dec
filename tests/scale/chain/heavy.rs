//! Blocks that are full of one slow call: additions to a group, or a contract that never returns.

use std::{fs, time::Instant};

use codec::{Compact, Encode};
use tokoin_accumulator::Prime;
use tokoin_client::{
    contracts::{Invocation, Target},
    Call, Client, Signer,
};
use tokoin_protocol::{
    group::{member_seed, MAX_ADDED_AT_ONCE},
    AccountId,
};

use super::{
    report::{Report, Samples},
    stages::Totals,
    start,
};
use crate::{network::*, process::repository};

/// The indices of `Tokoin.add_members` and `Contracts.call`, which stay as they are.
const ADD_MEMBERS: [u8; 2] = [12, 7];
const CALL_CONTRACT: [u8; 2] = [5, 6];
/// The search for a member's prime has no bound, so the slowest of this many stands for it.
const CANDIDATES: u8 = 100;
/// The selector of `new` in the contract `unruly`, and its `Act::Loop`.
const NEW_LOOP: [u8; 5] = [0x9b, 0xae, 0x9d, 0x5e, 4];
/// The gas of one call of it: 50 ms.
const GAS: u64 = 50_000_000_000;
const BLOCKS: usize = 10;

pub async fn full_blocks(validators: usize, report: &mut Report) {
    let (network, sender) = (start(validators).await, signer("//Eve"));
    let client = &network.node("alice").client;
    let (addition, spin) = (addition(client, &sender).await, spin(client, &sender).await);
    fill(&network, &sender, addition, "additions of 32 members", report).await;
    fill(&network, &sender, spin, "contract calls that loop for 50 ms of gas", report).await;
}

async fn addition(client: &Client, manager: &Signer) -> impl Encode {
    let (group, _) = client.create_group(manager, &"all".parse().unwrap()).await.unwrap();
    let search_time = |member: &AccountId| {
        let start = Instant::now();
        Prime::derive(member_seed(group, member).as_fixed_bytes());
        start.elapsed()
    };
    let slowest = (0..CANDIDATES).map(|byte| AccountId::new([byte; 32])).max_by_key(search_time);
    (ADD_MEMBERS, group, vec![slowest.unwrap(); MAX_ADDED_AT_ONCE as usize])
}

async fn spin(client: &Client, caller: &Signer) -> impl Encode {
    let code = fs::read(repository().join("ink-contracts/build/unruly.wasm")).unwrap();
    let target = Target::New { code, salt: [0; 32] };
    let deployment = Invocation { target, value: 0, input: NEW_LOOP.into() };
    let trial = client.dry_run(&caller.account(), &deployment).await.unwrap();
    client.invoke(caller, &deployment, &trial).await.unwrap();

    let question = (*b"tokn", 1_u8, (caller.account(), 1_u32), caller.account(), "", "", 0_u32);
    let (address, value) = ((0_u8, trial.contract), Compact(0_u128));
    let (gas, deposit) = ((Compact(GAS), Compact(1_u64 << 20)), None::<()>);
    (CALL_CONTRACT, address, value, gas, deposit, question.encode())
}

/// `force_batch` goes on after a call that runs out of gas.
async fn fill(
    network: &Network,
    sender: &Signer,
    call: impl Encode,
    what: &str,
    report: &mut Report,
) {
    let alice = network.node("alice");
    let batch = |calls| Call::new("Utility", "force_batch", vec![&call; calls]);
    let mut calls = 32;
    while alice.client.submit(sender, &batch(calls)).await.is_err() {
        calls -= 1;
    }
    let failed_rounds = async || alice.metrics().await["wbft_failed_rounds_total"];
    let (before, failed, mut samples) =
        (Totals::of(network).await, failed_rounds().await, Samples::default());
    for _ in 0..BLOCKS {
        samples.push(alice.client.submit(sender, &batch(calls)).await.unwrap().final_after);
    }
    report.latency(&format!("{calls} {what}, the most that fit"), &samples, None);
    report.add("failed rounds", failed_rounds().await - failed, "");
    before.report(network, BLOCKS, "block", report).await;
}
