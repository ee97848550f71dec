//! `[contact]`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{
    preset::Preset,
    values::{Between, Topic},
};
use crate::{dialect::Dialect, pin::Pin};

#[derive(Deserialize)]
#[serde(try_from = "ContactKeys")]
pub struct Contact {
    pub kind: ContactKind,
    pub held_seconds: Option<Between<1, 86_400>>,
}

pub enum ContactKind {
    Switch(Switch),
    Mqtt(Dialect),
}

#[derive(Clone)]
pub struct Switch {
    pub pin: Pin,
    pub is_high_when_open: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ContactKeys {
    file: Option<PathBuf>,
    line: Option<u32>,
    chip: Option<PathBuf>,
    open: Option<Between<0, 1>>,
    mqtt: Option<MqttKeys>,
    held_seconds: Option<Between<1, 86_400>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MqttKeys {
    preset: Preset,
    topic: Topic,
    base_topic: Option<Topic>,
}

impl Contact {
    pub(super) fn locate(&mut self, folder: &Path) {
        if let ContactKind::Switch(switch) = &mut self.kind {
            switch.pin.locate(folder);
        }
    }
}

impl TryFrom<ContactKeys> for Contact {
    type Error = &'static str;

    fn try_from(keys: ContactKeys) -> Result<Self, Self::Error> {
        let kind = match (keys.mqtt, keys.open, (keys.file, keys.line, keys.chip)) {
            (None, Some(open), (file, line, chip)) => {
                let pin = Pin::new(file, line, chip)?;
                ContactKind::Switch(Switch { pin, is_high_when_open: open.0 == 1 })
            }
            (None, None, _) => return Err("missing field `open`"),
            (Some(mqtt), None, (None, None, None)) => {
                ContactKind::Mqtt(mqtt.preset.dialect(mqtt.topic, mqtt.base_topic)?)
            }
            _ => return Err("[contact] takes either a pin and `open`, or `mqtt`"),
        };
        Ok(Contact { kind, held_seconds: keys.held_seconds })
    }
}
