//! Events, and the audit entries that they point to.

use std::collections::VecDeque;

use codec::Decode;
use subxt::{
    events::{Events, Phase},
    Metadata, SubstrateConfig,
};
use tokoin_protocol::{audit::Entry, tokoin::TokoinId};

use super::{Client, Heads};
use crate::{Error, Result};

/// An event of any pallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub pallet: String,
    pub name: String,
    /// The SCALE encoding of its fields.
    pub fields: Vec<u8>,
    /// The index in the block of the extrinsic that caused it.
    pub extrinsic: Option<u32>,
    /// The tokoin and the index of the audit entry that has the details.
    pub entry: Option<(TokoinId, u32)>,
}

/// An audit entry with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recorded {
    pub tokoin: TokoinId,
    pub index: u32,
    pub entry: Entry,
}

/// Yields the new audit entries of every tokoin, in the chain's order.
pub struct Watcher {
    client: Client,
    heads: Heads,
    read: u64,
    announced: u64,
    waiting: VecDeque<(TokoinId, u32)>,
}

impl Event {
    /// Whether this is that pallet's event of that name.
    pub fn is(&self, pallet: &str, name: &str) -> bool {
        self.pallet == pallet && self.name == name
    }

    /// The leading fields, as a value or a tuple.
    pub fn leading<T: Decode>(&self) -> Result<T> {
        T::decode(&mut self.fields.as_slice()).map_err(Error::bad_answer)
    }
}

impl Client {
    /// Starts to watch from the next block.
    pub async fn watch(&self) -> Result<Watcher> {
        let heads = self.heads().await?;
        let read = self.height().await?.into();
        Ok(Watcher { client: self.clone(), heads, read, announced: read, waiting: VecDeque::new() })
    }
}

impl Watcher {
    /// Waits for the next entry, for as long as the chain makes blocks.
    pub async fn next(&mut self) -> Result<Recorded> {
        let client = &self.client;
        loop {
            if let Some((tokoin, index)) = self.waiting.front() {
                let recorded = client.entry(tokoin, *index).await?;
                self.waiting.pop_front();
                return Ok(recorded);
            }
            while self.announced <= self.read {
                self.announced = client.next_head(&mut self.heads).await?;
            }
            let at = client.ask(client.chain.at_block(self.read + 1)).await?;
            let events = decode_events(&client.ask(at.events().fetch()).await?, at.metadata_ref())?;
            self.waiting.extend(events.into_iter().filter_map(|event| event.entry));
            self.read += 1;
        }
    }
}

pub(super) fn decode_events(
    events: &Events<SubstrateConfig>,
    metadata: &Metadata,
) -> Result<Vec<Event>> {
    let mut decoded = Vec::new();
    for raw in events.iter() {
        let raw = raw.map_err(Error::bad_answer)?;
        let mut event = Event {
            pallet: raw.pallet_name().into(),
            name: raw.event_name().into(),
            fields: raw.field_bytes().into(),
            extrinsic: match raw.phase() {
                Phase::ApplyExtrinsic(index) => Some(index),
                Phase::Initialization | Phase::Finalization => None,
            },
            entry: None,
        };
        // Known by its fields, not its name, so that a later runtime's new events count too.
        let variant = (metadata.pallet_by_event_index(raw.pallet_index()))
            .and_then(|pallet| pallet.event_variant_by_index(raw.event_index()));
        let fields = variant.into_iter().flat_map(|variant| &variant.fields);
        let leading = fields.take(2).filter_map(|field| field.name.as_deref());
        if event.pallet == "Tokoin" && leading.eq(["tokoin", "entry"]) {
            event.entry = Some(event.leading()?);
        }
        decoded.push(event);
    }
    Ok(decoded)
}
