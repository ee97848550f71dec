//! Puts on chain the double signatures that consensus has seen.

use std::{collections::BTreeSet, error::Error, sync::Arc};

use codec::DecodeAll;
use pallet_consortium::EquivocationApi;
use sc_client_api::HeaderBackend;
use sc_transaction_pool_api::{TransactionPool, TransactionSource};
use sp_api::ProvideRuntimeApi;
use sp_runtime::OpaqueExtrinsic;
use tokio::sync::mpsc;
use tokoin_protocol::{
    finality::{Equivocation, ValidatorKey},
    Hash,
};

use crate::{client::Client, pool::Pool};

/// The most proofs that wait to be reported.
pub const QUEUE: usize = 128;

/// Runs until consensus stops. It calls the runtime, so spawn it as a blocking task.
pub async fn report(
    client: Arc<Client>,
    pool: Arc<Pool>,
    mut offences: mpsc::Receiver<(ValidatorKey, Equivocation)>,
) {
    let mut named = BTreeSet::new();
    while let Some((offender, proof)) = offences.recv().await {
        if named.insert(offender) {
            log::warn!(
                "Validator {:#x} signed twice at block {}; it lies, or its key runs on two nodes",
                Hash::from(offender),
                proof.height()
            );
        }
        // Only log a failure. The usual cause is that another node's report is in the pool already.
        if let Err(error) = submit(&client, &pool, proof).await {
            log::debug!(target: "bft", "did not report a double signature: {error}");
        }
    }
}

async fn submit(client: &Client, pool: &Pool, proof: Equivocation) -> Result<(), Box<dyn Error>> {
    let best = client.info().best_hash;
    let report = client.runtime_api().report_extrinsic(best, proof)?;
    let report = report.ok_or("the chain has a recent record of this validator")?;
    let report = OpaqueExtrinsic::decode_all(&mut report.as_slice())?;
    pool.submit_one(best, TransactionSource::Local, report).await?;
    Ok(())
}
