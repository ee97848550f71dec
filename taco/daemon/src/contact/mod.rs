//! The door contact, on a pin or over MQTT.

mod mqtt;
mod switch;

use taco_core::contact::Leaf;

use crate::{
    config::{Config, ContactKind},
    failure::Result,
    host::Inputs,
    pin::Wire,
};

/// Sends readings several times a second, for as long as the controller runs.
pub fn start(config: &Config, inputs: Inputs) -> Result<()> {
    match config.contact.as_ref().map(|contact| &contact.kind) {
        Some(ContactKind::Switch(switch)) => switch::start(switch.clone(), inputs),
        Some(ContactKind::Mqtt(dialect)) => mqtt::start(config.broker()?, dialect, inputs),
        None => {}
    }
    Ok(())
}

/// One reading, and what else is worth saying of the contact. `None` for a door that has none.
pub async fn read(config: &Config) -> Option<Result<(Leaf, &'static str), String>> {
    Some(match &config.contact.as_ref()?.kind {
        ContactKind::Switch(it) => switch::read(it, &mut Wire::new(&it.pin)).map(|leaf| (leaf, "")),
        ContactKind::Mqtt(dialect) => mqtt::read(config.broker().ok()?, dialect).await,
    })
}
