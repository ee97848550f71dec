//! Counts redemptions for Prometheus, from the events of each new block.

use std::{error::Error, future::Future, sync::Arc};

use codec::DecodeAll;
use frame_system::EventRecord;
use futures::StreamExt;
use pallet_tokoin::Event;
use sc_client_api::{BlockchainEvents, StorageKey, StorageProvider};
use sp_io::hashing::twox_128;
use substrate_prometheus_endpoint::{register, CounterVec, Opts, PrometheusError, Registry, U64};
use tokoin_runtime::{Hash, RuntimeEvent};

use crate::client::Client;

/// Registers the counters, and returns the task that keeps them.
pub fn count(
    client: Arc<Client>,
    registry: &Registry,
) -> Result<impl Future<Output = ()>, PrometheusError> {
    let options = Opts::new("tokoin_redemptions_total", "Redemptions that have reached a stage");
    let stages = register(CounterVec::<U64>::new(options, &["stage"])?, registry)?;
    let [presented, refused, claimed, attested] =
        ["presented", "refused", "claimed", "attested"].map(|it| stages.with_label_values(&[it]));
    let mut blocks = client.import_notification_stream();
    let mut has_warned = false;
    Ok(async move {
        while let Some(block) = blocks.next().await {
            let records = events(&client, block.hash).unwrap_or_else(|error| {
                if !std::mem::replace(&mut has_warned, true) {
                    log::warn!("The metrics leave out blocks whose events this release cannot read: {error}");
                }
                Vec::new()
            });
            for record in records {
                match record.event {
                    RuntimeEvent::Tokoin(Event::Presented { .. }) => presented.inc(),
                    RuntimeEvent::Tokoin(Event::Refused { .. }) => refused.inc(),
                    RuntimeEvent::Tokoin(Event::Claimed { .. }) => claimed.inc(),
                    RuntimeEvent::Tokoin(Event::Attested { .. }) => attested.inc(),
                    _ => {}
                }
            }
        }
    })
}

fn events(
    client: &Client,
    block: Hash,
) -> Result<Vec<EventRecord<RuntimeEvent, Hash>>, Box<dyn Error>> {
    let key = StorageKey([twox_128(b"System"), twox_128(b"Events")].concat());
    let Some(stored) = client.storage(block, &key)? else { return Ok(Vec::new()) };
    Ok(DecodeAll::decode_all(&mut stored.0.as_slice())?)
}
