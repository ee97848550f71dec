//! Makes each call pass its limits and wait for its turn, then runs it where it may block.
//!
//! The server starts every call that a connection sends, at once, and keeps each reply until the
//! caller reads it. Short calls with long replies would take all its threads and all its memory.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
    time::Duration,
};

use futures::{
    future::{ready, BoxFuture},
    FutureExt,
};
use jsonrpsee::{
    core::{JsonRawValue, RegisterMethodError, RpcResult},
    server::RandomStringIdProvider,
    types::{Id, Params},
    ConnectionId, Extensions, MethodCallback, MethodResponse, Methods, ResponsePayload, RpcModule,
    SubscriptionState,
};
use parking_lot::Mutex;
use sc_rpc::DenyUnsafe;
use tokio::sync::{OwnedSemaphorePermit as Turn, Semaphore};

use super::{
    limits::{self, Pace},
    unavailable,
};
use crate::client::Client;

/// The most calls of one connection that run, or whose long reply it has no room for yet.
const PER_CONNECTION: usize = 16;
/// The most slow calls that run, of all connections together.
const SLOW: usize = 2;
/// The longest that a call waits for its turn.
const PATIENCE: Duration = Duration::from_secs(30);
/// A reply is long from this many bytes.
const LONG_REPLY: usize = 4096;
/// The characters in a subscription's id, as in Substrate.
const ID_LENGTH: usize = 16;

type Reply = BoxFuture<'static, MethodResponse>;

struct Queue {
    client: Arc<Client>,
    connections: Mutex<HashMap<ConnectionId, Weak<Semaphore>>>,
    slow: Arc<Semaphore>,
}

struct Call {
    method: &'static str,
    id: Id<'static>,
    params: Params<'static>,
    connection: ConnectionId,
    extensions: Extensions,
}

/// The same methods, behind one queue.
pub fn in_front_of(
    methods: &Methods,
    client: Arc<Client>,
) -> Result<RpcModule<()>, RegisterMethodError> {
    let slow = Arc::new(Semaphore::new(SLOW));
    let queue = Arc::new(Queue { client, connections: Mutex::default(), slow });
    let mut module = RpcModule::new(());
    for (name, callback) in methods.method_names().filter_map(|it| methods.method_with_name(it)) {
        module.verify_and_insert(name, queue.clone().wrap(name, callback.clone()))?;
    }
    Ok(module)
}

impl Queue {
    fn wrap(self: Arc<Self>, method: &'static str, callback: MethodCallback) -> MethodCallback {
        match callback {
            MethodCallback::Sync(run) => {
                let run =
                    MethodCallback::Async(Arc::new(move |id, params, _, room, extensions| {
                        ready(run(id, params, room, extensions)).boxed()
                    }));
                self.wrap(method, run)
            }
            MethodCallback::Async(run) => {
                MethodCallback::Async(Arc::new(move |id, params, connection, room, extensions| {
                    let (call, run) =
                        (Call { method, id, params, connection, extensions }, run.clone());
                    self.clone().answer(call, move |call| {
                        run(call.id, call.params, connection, room, call.extensions)
                    })
                }))
            }
            MethodCallback::Subscription(run) => {
                MethodCallback::Subscription(Arc::new(
                    move |id, params, sink, state, extensions| {
                        let SubscriptionState { conn_id, subscription_permit, .. } = state;
                        let (id, params, run) = (id.into_owned(), params.into_owned(), run.clone());
                        let call = Call { method, id, params, connection: conn_id, extensions };
                        self.clone().answer(call, move |call| {
                            // The server only lends its own provider, for no longer than it takes to get here.
                            let id_provider = &RandomStringIdProvider::new(ID_LENGTH);
                            let state =
                                SubscriptionState { conn_id, id_provider, subscription_permit };
                            run(call.id, call.params, sink, state, call.extensions)
                        })
                    },
                ))
            }
            // It would write bad parameters to the log, however long.
            MethodCallback::Unsubscription(run) => MethodCallback::Unsubscription(Arc::new(
                move |id, params, connection, room, extensions| {
                    if let Err(refusal) = limits::check_length(method, &params) {
                        return MethodResponse::error(id, refusal);
                    }
                    run(id, params, connection, room, extensions)
                },
            )),
        }
    }

    fn answer(
        self: Arc<Self>,
        call: Call,
        run: impl FnOnce(Call) -> Reply + Send + 'static,
    ) -> Reply {
        let id = call.id.clone();
        let refusal = |error| MethodResponse::error(id, error);
        self.admit(call, run).map(|reply| reply.unwrap_or_else(refusal)).boxed()
    }

    async fn admit(
        self: Arc<Self>,
        call: Call,
        run: impl FnOnce(Call) -> Reply + Send + 'static,
    ) -> RpcResult<MethodResponse> {
        limits::check_length(call.method, &call.params)?;
        let pace = limits::pace(call.method, &call.params);
        if pace == Pace::Immediate {
            return Ok(run(call).await);
        }
        let turns = tokio::time::timeout(PATIENCE, self.turns(call.connection, pace)).await;
        let (turn, slow_turn) =
            turns.ok().flatten().ok_or_else(|| unavailable("the node is busy; ask again"))?;

        let id = call.id.clone();
        let start = move || -> RpcResult<Reply> {
            let is_public = !matches!(call.extensions.get::<DenyUnsafe>(), Some(DenyUnsafe::No));
            limits::check_work(&self.client, call.method, &call.params, is_public)?;
            Ok(run(call))
        };
        // A task of its own keeps the turns until the work ends, even if the caller hangs up.
        let work = tokio::spawn(async move {
            let reply = tokio::task::spawn_blocking(start).await.map_err(unavailable)??.await;
            drop(slow_turn);
            Ok(keep_until_sent(turn, id, reply))
        });
        work.await.map_err(unavailable)?
    }

    async fn turns(&self, connection: ConnectionId, pace: Pace) -> Option<(Turn, Option<Turn>)> {
        let turn = self.share_of(connection).acquire_owned().await.ok()?;
        match pace {
            Pace::Slow => Some((turn, Some(self.slow.clone().acquire_owned().await.ok()?))),
            _ => Some((turn, None)),
        }
    }

    /// A connection is remembered only while it has calls under way.
    fn share_of(&self, connection: ConnectionId) -> Arc<Semaphore> {
        let mut connections = self.connections.lock();
        connections.get(&connection).and_then(Weak::upgrade).unwrap_or_else(|| {
            connections.retain(|_, share| share.strong_count() > 0);
            let share = Arc::new(Semaphore::new(PER_CONNECTION));
            connections.insert(connection, Arc::downgrade(&share));
            share
        })
    }
}

/// Ends the turn of a long reply once its connection has room for it. The server tells that only to
/// whoever wrote the reply, so this writes it again.
fn keep_until_sent(turn: Turn, id: Id, reply: MethodResponse) -> MethodResponse {
    #[derive(serde::Deserialize)]
    struct Success<'a> {
        #[serde(borrow)]
        result: &'a JsonRawValue,
    }

    let text = reply.as_result();
    if text.len() >= LONG_REPLY && reply.is_method_call() {
        if let Ok(Success { result }) = serde_json::from_str(text) {
            let (payload, sent) = ResponsePayload::success(result).notify_on_completion();
            tokio::spawn(sent.map(|_| drop(turn)));
            return MethodResponse::response(id, payload, usize::MAX);
        }
    }
    reply
}
