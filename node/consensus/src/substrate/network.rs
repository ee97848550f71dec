//! The notification protocol that carries consensus messages.

use std::sync::Arc;

use futures::StreamExt;
use sc_network::{
    config::{NonReservedPeerMode, SetConfig},
    multiaddr::Protocol,
    peer_store::PeerStoreProvider,
    service::traits::{NetworkService, NotificationEvent, ValidationResult},
    MessageSink, NetworkBackend, NotificationMetrics, NotificationService, PeerId, ProtocolName,
};
use sc_network_sync::{SyncEvent, SyncEventStream, SyncingService};
use tokio::sync::mpsc;
use tokoin_protocol::Hash;

use super::{backlog::Backlog, ChainBlock};
use crate::{message::MAX_MESSAGE_BYTES, LOG_TARGET};

pub enum Event {
    Connected(PeerId, Box<dyn MessageSink>),
    Disconnected(PeerId),
}

/// The protocol to add to the network's configuration, and the service for [`super::Params`].
pub fn notification_protocol<B: ChainBlock, Net: NetworkBackend<B, Hash>>(
    genesis: Hash,
    metrics: NotificationMetrics,
    peer_store: Arc<dyn PeerStoreProvider>,
) -> (Net::NotificationProtocolConfig, Box<dyn NotificationService>) {
    // No slots of its own: it follows block sync's peers, and so the operator's rules for them.
    let peers = SetConfig {
        in_peers: 0,
        out_peers: 0,
        reserved_nodes: Vec::new(),
        non_reserved_mode: NonReservedPeerMode::Deny,
    };
    let name = format!("/{genesis:x}/wbft/1").into();
    let limit = MAX_MESSAGE_BYTES as u64;
    Net::notification_config(name, Vec::new(), limit, None, peers, metrics, peer_store)
}

/// Passes the protocol's events and messages on, until either side stops.
pub async fn listen<B: ChainBlock>(
    notifications: Box<dyn NotificationService>,
    network: Arc<dyn NetworkService>,
    sync: Arc<SyncingService<B>>,
    events: mpsc::UnboundedSender<Event>,
    inbox: Arc<Backlog<PeerId>>,
) {
    let protocol = notifications.protocol().clone();
    tokio::select! {
        () = follow_sync_peers(protocol, network, sync) => {}
        () = forward(notifications, &events, &inbox) => {}
        () = events.closed() => {}
    }
}

async fn follow_sync_peers<B: ChainBlock>(
    protocol: ProtocolName,
    network: Arc<dyn NetworkService>,
    sync: Arc<SyncingService<B>>,
) {
    let mut changes = sync.event_stream("bft-peers");
    while let Some(change) = changes.next().await {
        let outcome = match change {
            SyncEvent::PeerConnected { peer_id, .. } => {
                let address = Protocol::P2p(peer_id.into()).into();
                network.add_peers_to_reserved_set(protocol.clone(), [address].into())
            }
            SyncEvent::PeerDisconnected(peer) => {
                network.remove_peers_from_reserved_set(protocol.clone(), vec![peer])
            }
        };
        if let Err(error) = outcome {
            log::warn!(target: LOG_TARGET, "cannot update the consensus peers: {error}");
        }
    }
}

/// Never waits for the driver: the network's own queue is shared by all peers and has no byte limit.
async fn forward(
    mut notifications: Box<dyn NotificationService>,
    events: &mpsc::UnboundedSender<Event>,
    inbox: &Backlog<PeerId>,
) {
    while let Some(event) = notifications.next_event().await {
        let event = match event {
            NotificationEvent::ValidateInboundSubstream { result_tx, .. } => {
                let _ = result_tx.send(ValidationResult::Accept);
                continue;
            }
            NotificationEvent::NotificationStreamOpened { peer, .. } => {
                let Some(sink) = notifications.message_sink(&peer) else { continue };
                Event::Connected(peer, sink)
            }
            NotificationEvent::NotificationStreamClosed { peer } => {
                inbox.forget(peer);
                Event::Disconnected(peer)
            }
            NotificationEvent::NotificationReceived { peer, notification } => {
                if !inbox.push(peer, notification) {
                    log::debug!(target: LOG_TARGET, "dropped a message from {peer}: too many wait");
                }
                continue;
            }
        };
        if events.send(event).is_err() {
            return;
        }
    }
}
