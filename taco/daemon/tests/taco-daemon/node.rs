//! The chain in memory, served on loopback as a node serves it.

use std::{
    sync::{
        atomic::{AtomicBool, Ordering},
        Arc, Mutex, MutexGuard,
    },
    time::Duration,
};

use codec::DecodeAll;
use jsonrpsee::{
    server::{Server, ServerHandle, SubscriptionMessage},
    types::ErrorObjectOwned,
    RpcModule,
};
use sp_core::bytes::{from_hex, to_hex};
use tokio::sync::watch;
use tokoin_protocol::{message::SignedMessage, rpc};

use crate::{
    cable::{Cable, End, RUNTIME},
    chain::Chain,
};

pub struct Node {
    pub url: String,
    pub cable: Cable,
    shared: Arc<Shared>,
    _server: ServerHandle,
}

struct Shared {
    chain: Mutex<Chain>,
    blocks: watch::Sender<()>,
    proves: AtomicBool,
    /// How long a message takes to be recorded; `None` if it never is.
    lag: Mutex<Option<Duration>>,
}

impl Node {
    pub fn start() -> Self {
        let shared = Arc::new(Shared {
            chain: Mutex::new(Chain::new(jiff::Timestamp::now().as_millisecond() as u64)),
            blocks: watch::Sender::new(()),
            proves: true.into(),
            lag: Mutex::new(Some(Duration::ZERO)),
        });
        let (address, server) = RUNTIME.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.unwrap();
            (server.local_addr().unwrap(), server.start(methods(shared.clone())))
        });
        let cable = Cable::to(End::Tcp(address));
        Node { url: format!("ws://{}", cable.address), cable, shared, _server: server }
    }

    pub fn chain(&self) -> MutexGuard<'_, Chain> {
        self.shared.chain.lock().unwrap()
    }

    /// Changes the chain, and tells subscribers.
    pub fn change(&self, change: impl FnOnce(&mut Chain)) {
        change(&mut self.chain());
        self.shared.blocks.send_replace(());
    }

    pub fn set_online(&self, online: bool) {
        self.cable.set_plugged(online);
    }

    pub fn set_proving(&self, proves: bool) {
        self.shared.proves.store(proves, Ordering::SeqCst);
    }

    pub fn set_lag(&self, lag: Option<Duration>) {
        *self.shared.lag.lock().unwrap() = lag;
    }
}

fn methods(shared: Arc<Shared>) -> RpcModule<Shared> {
    let error = |code, text: String| ErrorObjectOwned::owned(code, text, None::<()>);
    let mut module = RpcModule::from_arc(shared);
    let prove = module.register_method(rpc::PROVE, move |params, shared, _| {
        if !shared.proves.load(Ordering::SeqCst) {
            return Err(error(rpc::UNAVAILABLE, "no block is final yet".into()));
        }
        let keys: Vec<_> =
            params.one::<Vec<String>>()?.iter().map(|key| from_hex(key).unwrap()).collect();
        Ok(to_hex(&shared.chain.lock().unwrap().prove(&keys), false))
    });
    prove.unwrap();
    let handovers = module.register_method(rpc::HANDOVERS, move |params, shared, _| {
        let chain = shared.chain.lock().unwrap();
        if chain.handovers.len() < chain.set as usize {
            return Err(error(rpc::UNAVAILABLE, "those blocks are pruned".into()));
        }
        Ok(to_hex(&chain.handovers_from(params.one()?), false))
    });
    handovers.unwrap();
    let submit =
        module.register_blocking_method(rpc::SUBMIT_DEVICE_MESSAGE, move |params, shared, _| {
            let Some(lag) = *shared.lag.lock().unwrap() else { return Ok(()) };
            std::thread::sleep(lag);
            let message = from_hex(&params.one::<String>()?).unwrap();
            let message = SignedMessage::decode_all(&mut &message[..]).unwrap();
            let taken = shared.chain.lock().unwrap().submit(&message);
            taken.map_err(|rejection| error(rpc::REJECTED, rejection.to_string()))?;
            shared.blocks.send_replace(());
            Ok::<_, ErrorObjectOwned>(())
        });
    submit.unwrap();
    let subscribe = module.register_subscription(
        "state_subscribeStorage",
        "state_storage",
        "state_unsubscribeStorage",
        |params, pending, shared, _| async move {
            assert_eq!(params.one::<Vec<String>>().unwrap().len(), 1);
            let (mut blocks, sink) = (shared.blocks.subscribe(), pending.accept().await?);
            while blocks.changed().await.is_ok() {
                sink.send(SubscriptionMessage::from_json(&serde_json::json!({ "changes": [] }))?)
                    .await?;
            }
            jsonrpsee::core::SubscriptionResult::Ok(())
        },
    );
    subscribe.unwrap();
    module
}
