//! The `preset` of a lock or a contact over MQTT.

use serde::Deserialize;

use super::values::Topic;
use crate::dialect::Dialect;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Preset {
    Zigbee2mqtt,
    Nuki,
    Plain,
}

impl Preset {
    pub fn dialect(
        self,
        Topic(topic): Topic,
        base: Option<Topic>,
    ) -> Result<Dialect, &'static str> {
        match (self, base) {
            (Preset::Zigbee2mqtt, base) => {
                let base = (base.map(|Topic(base)| base))
                    .or(topic.split_once('/').map(|(base, _)| base.into()))
                    .filter(|base| topic.starts_with(&format!("{base}/")))
                    .ok_or(
                        "`topic` is the base topic and the name, as in zigbee2mqtt/front-door",
                    )?;
                Ok(Dialect::Zigbee2mqtt { topic, base })
            }
            (Preset::Nuki, None) => Ok(Dialect::Nuki { topic }),
            (Preset::Plain, None) => Ok(Dialect::Plain { topic }),
            _ => Err("only the zigbee2mqtt preset takes `base_topic`"),
        }
    }
}
