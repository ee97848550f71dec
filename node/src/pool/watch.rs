//! Ends the subscription of a transaction whose nonce another has taken.
//!
//! Substrate's pool removes such a one with no word, so a wallet would wait for ever.

use std::{pin::Pin, sync::Arc, time::Duration};

use futures::{stream, FutureExt, StreamExt};
use sc_client_api::HeaderBackend;
use sc_transaction_pool_api::{TransactionStatus, TransactionStatusStream};
use tokoin_runtime::Hash;

use super::upkeep::Upkeep;

const PERIOD: Duration = Duration::from_secs(1);

type Statuses = Pin<Box<TransactionStatusStream<Hash, Hash>>>;

pub fn until_gone(upkeep: Arc<Upkeep>, hash: Hash, statuses: Statuses) -> Statuses {
    let next = move |statuses: Option<Statuses>| {
        let upkeep = upkeep.clone();
        async move {
            let mut statuses = statuses?;
            let status = loop {
                if let Ok(status) = tokio::time::timeout(PERIOD, statuses.next()).await {
                    break Some(status);
                } else if !upkeep.holds(&hash) {
                    // Wait until the pool has seen the newest block. If a block took it, the pool
                    // will have said so by then.
                    upkeep.reaches(upkeep.client.info().finalized_hash).await;
                    break statuses.next().now_or_never();
                }
            };
            match status {
                Some(status) => Some((status?, Some(statuses))),
                None => Some((TransactionStatus::Invalid, None)),
            }
        }
    };
    stream::unfold(Some(statuses), next).boxed()
}
