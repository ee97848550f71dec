//! The door's state for Home Assistant. Nothing is subscribed to, so it can command nothing.

use std::time::Duration;

use rumqttc::{Event as Traffic, LastWill, MqttOptions, Packet, QoS};
use serde::Serialize;
use serde_json::{json, Value};
use taco_core::{
    controller::{Answer, Event, Position, Sound},
    halt::Pace,
};
use tokio::sync::watch;
use tokoin_policy::Name;
use tokoin_protocol::{device::DeviceId, notice::Incident};

use crate::{
    broker,
    endpoint::Endpoint,
    failure::{Failure, Result},
    host::{Input, Inputs},
};

const RECONNECT_PAUSE: Duration = Duration::from_secs(2);

/// Each entity's component, key in [`State`], name and device class.
const ENTITIES: [(&str, &str, &str, Option<&str>); 6] = [
    ("sensor", "status", "Status", None),
    ("sensor", "verdict", "Last verdict", None),
    ("binary_sensor", "unlocked", "Lock", Some("lock")),
    ("binary_sensor", "alarm", "Alarm", Some("safety")),
    ("binary_sensor", "halted", "Chain", Some("problem")),
    ("binary_sensor", "battery_low", "Battery", Some("battery")),
];

#[derive(Clone, PartialEq, Serialize)]
struct State {
    status: &'static str,
    verdict: Option<String>,
    /// Unless the lock has confirmed that it is locked.
    unlocked: bool,
    alarm: bool,
    halted: bool,
    battery_low: bool,
}

pub struct HomeAssistant(watch::Sender<State>);

struct Publisher {
    broker: Endpoint,
    state_topic: String,
    /// What is published again on each connection, in case the broker has lost it.
    greeting: Vec<(String, String)>,
    inputs: Inputs,
}

impl HomeAssistant {
    pub fn start(
        broker: &Endpoint,
        prefix: &str,
        (device, resource): (DeviceId, &Name),
        inputs: Inputs,
    ) -> Result<Self> {
        // Name the topics by the device's id. The resource's name is the owner's text, and stays
        // out of topics.
        let id = format!("{:016x}", device.to_low_u64_be());
        let (state_topic, availability) =
            (format!("taco/{id}/state"), format!("taco/{id}/availability"));
        let discovery = ENTITIES.map(|(component, key, name, class)| {
            let template = match class {
                Some(_) => format!("{{{{ 'ON' if value_json.{key} else 'OFF' }}}}"),
                None => format!("{{{{ value_json.{key} }}}}"),
            };
            let mut config = json!({
                "name": name,
                "unique_id": format!("taco_{id}_{key}"),
                "state_topic": state_topic,
                "value_template": template,
                "availability_topic": availability,
                "device": { "identifiers": [format!("taco_{id}")], "name": resource.to_string(), "model": "TACO" },
            });
            if let (Value::Object(keys), Some(class)) = (&mut config, class) {
                keys.insert("device_class".into(), class.into());
            }
            (format!("{prefix}/{component}/taco_{id}/{key}/config"), config.to_string())
        });

        let mut options =
            broker::options(broker, &format!("tacoha{id}")).map_err(Failure::OutOfReach)?;
        options.set_last_will(LastWill::new(&availability, "offline", QoS::AtMostOnce, true));
        let greeting = discovery.into_iter().chain([(availability, "online".into())]).collect();
        let state = State {
            status: "starting",
            verdict: None,
            unlocked: true,
            alarm: false,
            halted: false,
            battery_low: false,
        };
        let (sender, state) = watch::channel(state);
        let publisher = Publisher { broker: broker.clone(), state_topic, greeting, inputs };
        tokio::spawn(publisher.keep_up(options, state));
        Ok(HomeAssistant(sender))
    }

    pub fn note(&self, event: &Event) {
        self.change(|state| match event {
            Event::Ready { .. } if state.status == "visit" => {}
            Event::Ready { .. } | Event::Closed { .. } | Event::Withdrawn => state.status = "ready",
            Event::Problem(_) if state.status != "visit" => state.status = "problem",
            Event::Presented { .. } => state.status = "visit",
            Event::Unlock(Answer::Unsent) => state.unlocked = false,
            Event::Unlocking { .. } | Event::Unlock(_) | Event::LockFailed => state.unlocked = true,
            Event::Turned(position) => state.unlocked = *position != Position::Locked,
            Event::Incident(Incident::LeftUnlocked | Incident::UnlockedLate) => {
                state.unlocked = true
            }
            Event::Locked => state.unlocked = false,
            Event::Verdict { verdict, .. } => state.verdict = Some(verdict.to_string()),
            _ => {}
        });
    }

    pub fn note_pace(&self, pace: Pace) {
        self.change(|state| state.halted = matches!(pace, Pace::Halted { .. }));
    }

    pub fn note_battery(&self, is_low: bool) {
        self.change(|state| state.battery_low = is_low);
    }

    pub fn hear(&self, sound: Sound) {
        self.change(|state| state.alarm = sound == Sound::Alarm);
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        self.0.send_if_modified(|state| {
            let before = state.clone();
            change(state);
            *state != before
        });
    }
}

impl State {
    /// A halt hides the status only while it lasts, since any other problem outlasts it.
    fn payload(&self) -> String {
        let status = if self.halted && self.status != "visit" { "problem" } else { self.status };
        json!(State { status, ..self.clone() }).to_string()
    }
}

impl Publisher {
    async fn keep_up(self, options: MqttOptions, mut state: watch::Receiver<State>) {
        let (client, mut events) = broker::client(options);
        let publish = |topic: &str, payload: &str| {
            client.try_publish(topic, QoS::AtMostOnce, true, payload).ok();
        };
        let (mut is_connected, mut has_told) = (false, false);
        loop {
            tokio::select! {
                biased;
                traffic = events.poll() => match traffic {
                    Ok(Traffic::Incoming(Packet::ConnAck(_))) => {
                        (is_connected, has_told) = (true, false);
                        self.greeting.iter().for_each(|(topic, payload)| publish(topic, payload));
                        state.mark_changed();
                    }
                    Ok(_) => {}
                    Err(error) => {
                        is_connected = false;
                        if !std::mem::replace(&mut has_told, true) {
                            let problem = broker::complaint(&self.broker, error);
                            self.inputs.try_send(Input::Problem(problem)).ok();
                        }
                        tokio::time::sleep(RECONNECT_PAUSE).await;
                    }
                },
                changed = state.changed(), if is_connected => match changed {
                    Ok(()) => publish(&self.state_topic, &state.borrow().payload()),
                    Err(_) => return,
                },
            }
        }
    }
}
