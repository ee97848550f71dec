//! The chain in memory, served on loopback as a node serves it.

use std::sync::{
    atomic::{AtomicBool, Ordering},
    Arc, Mutex, MutexGuard,
};

use codec::DecodeAll;
use jsonrpsee::{
    server::{Server, SubscriptionMessage},
    types::ErrorObjectOwned,
    RpcModule,
};
use sp_core::bytes::{from_hex, to_hex};
use tokio::{
    net::{TcpListener, TcpStream},
    runtime::Runtime,
    sync::watch,
};
use tokoin_protocol::{message::SignedMessage, rpc};

use crate::chain::Chain;

pub struct Node {
    pub url: String,
    shared: Arc<Shared>,
    online: watch::Sender<bool>,
    _runtime: Runtime,
}

struct Shared {
    chain: Mutex<Chain>,
    blocks: watch::Sender<()>,
    proves: AtomicBool,
}

impl Node {
    pub fn start() -> Self {
        let chain = Mutex::new(Chain::new(jiff::Timestamp::now().as_millisecond() as u64));
        let shared =
            Arc::new(Shared { chain, blocks: watch::Sender::new(()), proves: true.into() });
        let online = watch::Sender::new(true);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .unwrap();
        let url = runtime.block_on(async {
            let server = Server::builder().build("127.0.0.1:0").await.unwrap();
            let behind = server.local_addr().unwrap();
            tokio::spawn(server.start(methods(shared.clone())).stopped());
            // The cable, which can be pulled while the port stays this test's.
            let cable = TcpListener::bind("127.0.0.1:0").await.unwrap();
            let url = format!("ws://{}", cable.local_addr().unwrap());
            tokio::spawn(relay(cable, behind, online.subscribe()));
            url
        });
        Node { url, shared, online, _runtime: runtime }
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
        self.online.send_replace(online);
    }

    pub fn set_proving(&self, proves: bool) {
        self.shared.proves.store(proves, Ordering::SeqCst);
    }
}

async fn relay(cable: TcpListener, server: std::net::SocketAddr, online: watch::Receiver<bool>) {
    while let Ok((mut near, _)) = cable.accept().await {
        let (mut far, mut online) = (TcpStream::connect(server).await.unwrap(), online.clone());
        near.set_nodelay(true).and(far.set_nodelay(true)).unwrap();
        tokio::spawn(async move {
            tokio::select! {
                biased;
                _ = online.wait_for(|online| !online) => {}
                _ = tokio::io::copy_bidirectional(&mut near, &mut far) => {}
            }
        });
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
    let submit = module.register_method(rpc::SUBMIT_DEVICE_MESSAGE, move |params, shared, _| {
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
