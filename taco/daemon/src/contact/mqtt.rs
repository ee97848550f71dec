//! A door contact behind an MQTT broker. It sleeps, and tells only of changes, so its last word
//! holds for as long as it and the broker are online.

use std::time::Duration;

use taco_core::contact::Leaf;
use tokio::{
    sync::mpsc,
    time::{interval, timeout, MissedTickBehavior},
};

use crate::{
    battery::{Battery, Part},
    dialect::{Dialect, News, OFFLINE},
    endpoint::Endpoint,
    host::{Input, Inputs},
    subscription::{self, Heard},
};

/// How often the controller is told that the last word still holds.
const REPEAT: Duration = Duration::from_millis(250);
/// How long a single reading may take.
const PATIENCE: Duration = Duration::from_secs(10);
const UNHEARD: &str = "it has not said how the door stands: check `topic`, and have its state \
    retained, or open the door once";

const MISSED: &str = "its bridge was away while the door was open, and may have missed it shut";

struct Sensor {
    dialect: Dialect,
    /// `None` until the first attempt to connect has ended.
    link: Option<Result<(), String>>,
    is_offline: bool,
    bridge_is_offline: bool,
    leaf: Result<Leaf, &'static str>,
    is_tampered: bool,
    /// Whether the door was open at an outage, and has not been heard to shut since.
    may_have_shut: bool,
    battery: Battery,
}

pub fn start(broker: &Endpoint, dialect: &Dialect, inputs: Inputs) {
    let (mut sensor, mut heard) = Sensor::listen(broker, dialect);
    tokio::spawn(async move {
        let (mut repeat, mut complaint) = (interval(REPEAT), None);
        repeat.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !inputs.is_closed() {
            let mut told = tokio::select! {
                // Give a change twice. The controller takes it for a bounce otherwise.
                Some(heard) = heard.recv() => {
                    let mut told = sensor.hear(heard);
                    told.push(Input::Contact(sensor.reading().ok()));
                    told
                }
                _ = repeat.tick() => Vec::new(),
            };
            let fault = sensor.reading().err().filter(|_| sensor.link.is_some());
            if std::mem::replace(&mut complaint, fault.clone()) != fault && !sensor.is_tampered {
                told.extend(
                    fault.map(|fault| Input::Problem(format!("the door contact: {fault}"))),
                );
            }
            for input in told.into_iter().chain([Input::Contact(sensor.reading().ok())]) {
                inputs.send(input).await.ok();
            }
        }
    });
}

pub async fn read(broker: &Endpoint, dialect: &Dialect) -> Result<(Leaf, &'static str), String> {
    let (mut sensor, mut heard) = Sensor::listen(broker, dialect);
    let listen = async {
        while let Some(heard) = heard.recv().await {
            sensor.hear(heard);
            if sensor.link.as_ref().is_some_and(|link| link.is_err() || sensor.leaf != Err(UNHEARD))
            {
                break;
            }
        }
    };
    timeout(PATIENCE, listen).await.ok();
    sensor.reading().map(|leaf| (leaf, sensor.battery.remark()))
}

impl Sensor {
    fn listen(broker: &Endpoint, dialect: &Dialect) -> (Self, mpsc::Receiver<Heard>) {
        let (sender, heard) = mpsc::channel(1);
        let topics = dialect.subscriptions(Part::Contact);
        subscription::start(broker, topics, async move |heard| sender.send(heard).await.is_ok());
        let sensor = Sensor {
            dialect: dialect.clone(),
            link: None,
            is_offline: false,
            bridge_is_offline: false,
            leaf: Err(UNHEARD),
            is_tampered: false,
            may_have_shut: false,
            battery: Battery::default(),
        };
        (sensor, heard)
    }

    fn reading(&self) -> Result<Leaf, String> {
        self.link.clone().unwrap_or(Err("the broker does not answer".into()))?;
        match self.is_offline || self.bridge_is_offline {
            true => Err(OFFLINE.into()),
            false if self.may_have_shut => Err(MISSED.into()),
            false => self.leaf.map_err(String::from),
        }
    }

    /// Yields what the owner should be told.
    fn hear(&mut self, heard: Heard) -> Vec<Input> {
        match heard {
            Heard::Connected => self.link = Some(Ok(())),
            Heard::Lost(cause) => {
                self.note_outage();
                // Forget its last word. The door may move unheard, and a retained state comes again.
                (self.link, self.leaf) = (Some(Err(cause)), Err(UNHEARD))
            }
            Heard::Message(message) => {
                let news = self.dialect.read(Part::Contact, &message.topic, &message.payload);
                return news.into_iter().filter_map(|it| self.take(it, message.retain)).collect();
            }
        }
        Vec::new()
    }

    /// A bridge drops a change that comes while it is away, and then repeats the old state.
    fn note_outage(&mut self) {
        self.may_have_shut |= self.dialect.has_bridge() && self.leaf == Ok(Leaf::Open);
    }

    fn take(&mut self, news: News, is_retained: bool) -> Option<Input> {
        match news {
            News::Leaf(leaf) => {
                let before = std::mem::replace(
                    &mut self.leaf,
                    leaf.ok_or("it does not know how the door stands"),
                );
                // A change beats a retained "offline", which a bridge may never take back.
                if !is_retained && before != self.leaf {
                    (self.is_offline, self.bridge_is_offline) = (false, false);
                }
                self.may_have_shut &= leaf != Some(Leaf::Closed);
                self.is_tampered = false;
            }
            News::Tampered => {
                self.leaf = Err("it has been tampered with");
                return (!std::mem::replace(&mut self.is_tampered, true))
                    .then_some(Input::Tampered);
            }
            News::Battery(charge) => {
                return self
                    .battery
                    .take(charge)
                    .map(|is_low| Input::Battery(Part::Contact, is_low))
            }
            News::Online(is_online) => self.is_offline = !is_online,
            News::BridgeOnline(true) => self.bridge_is_offline = false,
            News::BridgeOnline(false) => {
                self.note_outage();
                self.bridge_is_offline = true
            }
            News::Bolt { .. } | News::Key | News::Response(_) => {}
        }
        None
    }
}
