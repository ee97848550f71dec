//! Everyone who is told what happens at the door.

use std::{cell::Cell, collections::BTreeSet};

use serde_json::Value;
use taco_core::{
    controller::{Event, Sound},
    halt::Pace,
};
use tokoin_protocol::{
    device::DeviceId,
    tokoin::{Refusal, VisitId},
};

use super::Inputs;
use crate::{
    alarm::Alarm,
    battery::Part,
    config::Config,
    events::Log,
    failure::Result,
    home_assistant::HomeAssistant,
    output::{merged, Format},
    webhook::Webhook,
};

pub struct Notifier {
    pub log: Log,
    alarm: Option<Alarm>,
    webhook: Option<Webhook>,
    home: Option<HomeAssistant>,
    /// What a webhook's body says of the door, since one URL may serve several.
    door: Value,
    is_stuck: bool,
    disk_is_failing: Cell<bool>,
    low_batteries: BTreeSet<Part>,
}

impl Notifier {
    pub fn start(
        config: &Config,
        device: DeviceId,
        format: Format,
        inputs: &Inputs,
    ) -> Result<Self> {
        let resource = &config.resource.name;
        let home = config.mqtt.as_ref().and_then(|mqtt| {
            let prefix = &mqtt.discovery.as_ref()?.0;
            Some(HomeAssistant::start(&mqtt.broker, prefix, (device, resource), inputs.clone()))
        });
        Ok(Notifier {
            home: home.transpose()?,
            log: Log::start(format, device, resource, config.ledger()?.has_proofs()),
            alarm: Alarm::start(config, inputs.clone()),
            webhook: Webhook::start(config, inputs)?,
            door: serde_json::json!({ "device": format!("{device:#x}"), "resource": resource.to_string() }),
            is_stuck: false,
            disk_is_failing: Cell::new(false),
            low_batteries: BTreeSet::new(),
        })
    }

    /// `frame` names the frame that showed a violation.
    pub fn announce(&mut self, visit: Option<&VisitId>, event: &Event, frame: Option<&str>) {
        let line = self.log.event(visit, event, frame);
        let concerns_owner = match event {
            Event::Warning { .. } | Event::Alert(_) | Event::Verdict { .. } => true,
            Event::ShutTheDoor { .. } | Event::Incident(_) => true,
            Event::BoltedOpen | Event::Unwatched => true,
            // Only the owner can mend these.
            Event::Refused(
                Refusal::CameraUnavailable | Refusal::LockUnavailable | Refusal::StepsUnsupported,
            ) => true,
            Event::OpenedWhileLocked { is_certain } => *is_certain,
            // A stuck lock fails again and again; the owner hears of the first time, and the end.
            Event::LockFailed => !std::mem::replace(&mut self.is_stuck, true),
            Event::Locked => std::mem::take(&mut self.is_stuck),
            _ => false,
        };
        if concerns_owner {
            self.call_owner(line);
        }
        self.home.iter().for_each(|home| home.note(event));
    }

    pub fn announce_pace(&self, pace: Pace) {
        self.call_owner(self.log.pace(pace));
        self.home.iter().for_each(|home| home.note_pace(pace));
    }

    pub fn announce_battery(&mut self, part: Part, is_low: bool) {
        if is_low {
            self.low_batteries.insert(part);
            self.call_owner(self.log.low_battery(part));
        } else {
            self.low_batteries.remove(&part);
        }
        self.home.iter().for_each(|home| home.note_battery(!self.low_batteries.is_empty()));
    }

    /// The owner hears of the first fault since the disk last had room for a visit.
    pub fn announce_disk(&self, fault: String) {
        let line = self.log.disk(fault);
        if !self.disk_is_failing.replace(true) {
            self.call_owner(line);
        }
    }

    pub fn note_sound_disk(&self) {
        self.disk_is_failing.set(false);
    }

    pub fn announce_trimming(&self, visits: usize) {
        self.call_owner(self.log.trimmed(visits));
    }

    pub fn announce_tampering(&self) {
        self.call_owner(self.log.tampered());
    }

    pub fn sound(&self, sound: Sound) {
        self.alarm.iter().for_each(|alarm| alarm.make(sound));
        self.home.iter().for_each(|home| home.hear(sound));
    }

    pub fn stop(self) {
        drop(self.alarm);
        self.webhook.into_iter().for_each(Webhook::stop);
        self.log.stop();
    }

    fn call_owner(&self, line: Value) {
        if let Some(webhook) = &self.webhook {
            webhook.call(&merged(line, self.door.clone()));
        }
    }
}
