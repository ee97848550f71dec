//! Trails and listings, by the page and by subscription.

use std::{sync::Arc, time::Duration};

use jsonrpsee::{
    core::{RpcResult, SubscriptionResult},
    types::Params,
    PendingSubscriptionSink, SubscriptionMessage, SubscriptionSink,
};
use sp_core::Bytes;
use tokio::sync::Semaphore;
use tokoin_protocol::{
    listing::{Scope, Selection},
    tokoin::TokoinId,
};

use super::{invalid, scale, unavailable};
use crate::history::{Error, History};

/// The pause before a subscription asks again for a page that could not be had just then.
const RETRY_PAUSE: Duration = Duration::from_millis(100);

/// Each may hold a page for a reader who has stopped, and asks the index after every block.
const MAX_SUBSCRIPTIONS: usize = 256;
static SEATS: Semaphore = Semaphore::const_new(MAX_SUBSCRIPTIONS);

pub fn trail(history: &History, params: Params) -> RpcResult<Option<Bytes>> {
    let (tokoin, from): (String, u32) = params.parse()?;
    let tokoin: TokoinId = tokoin.parse().map_err(invalid)?;
    let page = history.page(&Scope::Tokoin(tokoin).into(), from.into()).map_err(unavailable)?;
    Ok(Some(scale(Vec::from_iter(page.records.into_iter().map(|recorded| recorded.entry)))))
}

pub fn records(history: &History, params: Params) -> RpcResult<Option<Bytes>> {
    let (tokoin, from): (String, u32) = params.parse()?;
    let tokoin: TokoinId = tokoin.parse().map_err(invalid)?;
    Ok(Some(scale(history.trail_records(&tokoin, from).map_err(unavailable)?)))
}

pub fn listing(history: &History, params: Params) -> RpcResult<Option<Bytes>> {
    let (scope, from) = place(params)?;
    Ok(Some(scale(history.page(&scope, from).map_err(unavailable)?)))
}

pub async fn subscribe(
    history: Arc<History>,
    params: Params<'static>,
    pending: PendingSubscriptionSink,
) -> SubscriptionResult {
    let full = |_| unavailable(format!("the node serves {MAX_SUBSCRIPTIONS} audit subscriptions"));
    let admitted = place(params).and_then(|place| Ok((place, SEATS.try_acquire().map_err(full)?)));
    let ((scope, from), _seat) = match admitted {
        Ok(admitted) => admitted,
        Err(error) => {
            pending.reject(error).await;
            return Ok(());
        }
    };
    let sink = pending.accept().await?;
    tokio::select! {
        ended = send_pages(history, scope, from, &sink) => ended,
        () = sink.closed() => Ok(()),
    }
}

/// Every page is read from the index, so a slow reader only falls behind.
async fn send_pages(
    history: Arc<History>,
    scope: Selection,
    mut from: u64,
    sink: &SubscriptionSink,
) -> SubscriptionResult {
    let mut growth = history.growth();
    loop {
        let (history, scope) = (history.clone(), scope.clone());
        let page = match tokio::task::spawn_blocking(move || history.page(&scope, from)).await? {
            Err(Error::Behind | Error::Database(_)) => {
                tokio::time::sleep(RETRY_PAUSE).await;
                continue;
            }
            page => page?,
        };
        if !page.records.is_empty() {
            sink.send(SubscriptionMessage::from_json(&scale(&page))?).await?;
        }
        from = page.next();
        if from >= page.length {
            growth.changed().await?;
        }
    }
}

fn place(params: Params) -> RpcResult<(Selection, u64)> {
    let (scope, from): (String, u64) = params.parse()?;
    Ok((scope.parse().map_err(invalid)?, from))
}
