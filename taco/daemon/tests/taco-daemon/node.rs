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
use tokio::{sync::watch, task::JoinSet};
use tokoin_protocol::{
    message::SignedMessage, notice::SignedNotice, record::SignedDescription, rpc,
};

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
    proof_lag: Mutex<Duration>,
    /// How long a message takes to be recorded; `None` if it never is.
    lag: Mutex<Option<Duration>>,
    /// The last message that was not recorded for that reason.
    swallowed: Mutex<Option<SignedMessage>>,
}

impl Node {
    pub fn start() -> Self {
        let shared = Arc::new(Shared {
            chain: Mutex::new(Chain::new(jiff::Timestamp::now().as_millisecond() as u64)),
            blocks: watch::Sender::new(()),
            proves: true.into(),
            proof_lag: Mutex::default(),
            lag: Mutex::new(Some(Duration::ZERO)),
            swallowed: Mutex::default(),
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

    pub fn set_proof_lag(&self, lag: Duration) {
        *self.shared.proof_lag.lock().unwrap() = lag;
    }

    pub fn set_lag(&self, lag: Option<Duration>) {
        *self.shared.lag.lock().unwrap() = lag;
    }

    pub fn has_swallowed(&self) -> bool {
        self.shared.swallowed.lock().unwrap().is_some()
    }

    /// Records that message after all, and later ones at once.
    pub fn record_swallowed(&self) {
        let message = self.shared.swallowed.lock().unwrap().take().unwrap();
        self.change(|chain| chain.submit(&message).unwrap());
        self.set_lag(Some(Duration::ZERO));
    }

    /// Makes empty blocks, as a chain does that has not halted, until the result is dropped.
    pub fn make_blocks(&self) -> JoinSet<()> {
        let (shared, mut task) = (self.shared.clone(), JoinSet::new());
        let make = async move {
            loop {
                shared.chain.lock().unwrap().advance(250);
                tokio::time::sleep(Duration::from_millis(250)).await;
            }
        };
        task.spawn_on(make, RUNTIME.handle());
        task
    }

    /// Another way to this node, which stands for another node of the same chain.
    pub fn twin(&self) -> Cable {
        Cable::to(End::Tcp(self.cable.address))
    }
}

fn methods(shared: Arc<Shared>) -> RpcModule<Shared> {
    let error = |code, text: String| ErrorObjectOwned::owned(code, text, None::<()>);
    let mut module = RpcModule::from_arc(shared);
    let prove = module.register_blocking_method(rpc::PROVE, move |params, shared, _| {
        let lag = *shared.proof_lag.lock().unwrap();
        std::thread::sleep(lag);
        if !shared.proves.load(Ordering::SeqCst) {
            return Err(error(rpc::UNAVAILABLE, "no block is final yet".into()));
        }
        let keys: Vec<_> =
            params.one::<Vec<String>>()?.iter().map(|key| from_hex(key).unwrap()).collect();
        Ok(to_hex(&shared.chain.lock().unwrap().prove(&keys), false))
    });
    prove.unwrap();
    let genesis = module.register_method("chain_getBlockHash", |params, shared, _| {
        assert_eq!(params.one::<u32>().unwrap(), 0);
        format!("{:#x}", shared.chain.lock().unwrap().genesis)
    });
    genesis.unwrap();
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
            let message = from_hex(&params.one::<String>()?).unwrap();
            if let Some(signed) = SignedDescription::from_message(&message) {
                let taken = shared.chain.lock().unwrap().describe(&signed);
                return taken.map_err(|rejection| error(rpc::REJECTED, rejection.to_string()));
            }
            if let Ok(notice) = SignedNotice::decode_all(&mut &message[..]) {
                let taken = shared.chain.lock().unwrap().notify(&notice);
                shared.blocks.send_replace(());
                return taken.map_err(|rejection| error(rpc::REJECTED, rejection.to_string()));
            }
            let message = SignedMessage::decode_all(&mut &message[..]).unwrap();
            let Some(lag) = *shared.lag.lock().unwrap() else {
                *shared.swallowed.lock().unwrap() = Some(message);
                return Ok(());
            };
            std::thread::sleep(lag);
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
