//! Events, and the audit entries that they point to.

use codec::Decode;
use subxt::{
    events::{Events, Phase},
    Metadata, SubstrateConfig,
};
use tokoin_protocol::tokoin::TokoinId;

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
