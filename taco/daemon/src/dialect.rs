//! The topics and words of each kind of MQTT lock and door contact.

use serde_json::Value;
use taco_core::{contact::Leaf, controller::Position};

use crate::battery::{Charge, Part};

pub const OFFLINE: &str = "it or its bridge is offline";
/// A Nuki's reply to an order while its motor runs.
pub const BUSY: u8 = 69;

#[derive(Clone)]
pub enum Dialect {
    Zigbee2mqtt { topic: String, base: String },
    Nuki { topic: String },
    Plain { topic: String },
}

/// How the bolt stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bolt {
    Locked,
    Unlocked,
    /// On its way, or stuck there.
    Halfway,
    Jammed,
    Uncalibrated,
    /// Moving, or in a state that has no meaning here.
    Unsure,
}

/// One thing that a message says.
pub enum News {
    /// `last_seen` is when the bridge last heard anything of the lock, if it is set to tell.
    Bolt {
        bolt: Bolt,
        last_seen: Option<Value>,
    },
    /// `None` from a contact that does not know.
    Leaf(Option<Leaf>),
    Tampered,
    /// Somebody has unlocked it, which its state may show only later.
    Key,
    Battery(Charge),
    Online(bool),
    /// A bridge that says that it is online goes on to repeat states from its cache.
    BridgeOnline(bool),
    /// The lock's code for some client's order, where 0 is success.
    Response(u8),
}

/// A topic and a payload.
pub type Message = (String, &'static str);

impl Dialect {
    pub fn topic(&self) -> &str {
        let (Dialect::Zigbee2mqtt { topic, .. }
        | Dialect::Nuki { topic }
        | Dialect::Plain { topic }) = self;
        topic
    }

    /// Whether a bridge stands before the device, and may repeat its cache at any time.
    pub fn has_bridge(&self) -> bool {
        matches!(self, Dialect::Zigbee2mqtt { .. })
    }

    pub fn subscriptions(&self, part: Part) -> Vec<String> {
        let under = |names: &[&str]| names.iter().map(|name| self.under(name)).collect();
        match (self, part) {
            (Dialect::Zigbee2mqtt { topic, base }, _) => {
                vec![format!("{base}/bridge/state"), self.under("availability"), topic.clone()]
            }
            (Dialect::Nuki { .. }, Part::Lock) => {
                under(&["connected", "state", "commandResponse", "batteryCritical"])
            }
            (Dialect::Nuki { .. }, Part::Contact) => {
                under(&["connected", "doorsensorState", "doorsensorBatteryCritical"])
            }
            (Dialect::Plain { .. }, _) => under(&["availability", "state", "battery"]),
        }
    }

    pub fn order(&self, unlocks: bool) -> Message {
        match (self, unlocks) {
            (Dialect::Zigbee2mqtt { .. }, true) => (self.under("set"), r#"{"state":"UNLOCK"}"#),
            (Dialect::Zigbee2mqtt { .. }, false) => (self.under("set"), r#"{"state":"LOCK"}"#),
            // A "simple action": the lock also pulls the latch if its door has a knob.
            (Dialect::Nuki { .. }, true) => (self.under("unlock"), "true"),
            (Dialect::Nuki { .. }, false) => (self.under("lock"), "true"),
            (Dialect::Plain { .. }, true) => (self.under("command"), "UNLOCK"),
            (Dialect::Plain { .. }, false) => (self.under("command"), "LOCK"),
        }
    }

    /// What makes a lock answer. One with no bridge takes no question, so it is told to lock, and
    /// only when it is locked already.
    pub fn probe(&self) -> Message {
        match self.has_bridge() {
            true => (self.under("get"), r#"{"state":""}"#),
            false => self.order(false),
        }
    }

    pub fn read(&self, part: Part, topic: &str, payload: &[u8]) -> Vec<News> {
        let Ok(text) = std::str::from_utf8(payload).map(str::trim) else { return Vec::new() };
        let bolt = |bolt| Some(News::Bolt { bolt, last_seen: None });
        let news = match (self, topic.strip_prefix(self.topic())) {
            // An empty message only clears what was retained.
            _ if text.is_empty() => None,
            (Dialect::Zigbee2mqtt { base, .. }, _) if topic == format!("{base}/bridge/state") => {
                Some(News::BridgeOnline(is_online(text)))
            }
            (Dialect::Zigbee2mqtt { .. }, Some("")) => return zigbee_state(part, text),
            (_, Some("/availability")) => Some(News::Online(is_online(text))),
            (_, Some("/connected")) => Some(News::Online(text == "true")),
            (_, Some("/battery" | "/batteryCritical" | "/doorsensorBatteryCritical")) => {
                Charge::of_text(text).map(News::Battery)
            }
            (_, Some("/commandResponse")) => text.parse().ok().map(News::Response),
            (_, Some("/doorsensorState")) => Some(nuki_leaf(text)),
            (Dialect::Nuki { .. }, Some("/state")) => bolt(nuki_bolt(text)),
            (Dialect::Plain { .. }, Some("/state")) if part == Part::Lock => bolt(plain_bolt(text)),
            (Dialect::Plain { .. }, Some("/state")) => Some(News::Leaf(plain_leaf(text))),
            _ => None,
        };
        news.into_iter().collect()
    }

    fn under(&self, name: &str) -> String {
        format!("{}/{name}", self.topic())
    }
}

impl Bolt {
    pub fn words(self) -> &'static str {
        match self {
            Bolt::Locked => "locked",
            Bolt::Unlocked => "unlocked",
            Bolt::Halfway => "not fully locked",
            Bolt::Jammed => "jammed",
            Bolt::Uncalibrated => "not calibrated",
            Bolt::Unsure => "neither locked nor unlocked",
        }
    }

    pub fn position(self) -> Position {
        match self {
            Bolt::Locked => Position::Locked,
            Bolt::Unlocked => Position::Unlocked,
            _ => Position::Between,
        }
    }
}

/// A Nuki's code for an order that failed, in words.
pub fn response_text(code: u8) -> String {
    let meaning = match code {
        66 => "the motor is blocked",
        68 => "the motor timed out",
        BUSY => "it is busy",
        71 => "it is not calibrated",
        _ => return format!("code {code}"),
    };
    format!("code {code}, {meaning}")
}

/// Zigbee2MQTT 1 sends the bare word.
fn is_online(text: &str) -> bool {
    let json = serde_json::from_str::<Value>(text).unwrap_or_default();
    json.get("state").and_then(Value::as_str).unwrap_or(text) == "online"
}

fn zigbee_state(part: Part, text: &str) -> Vec<News> {
    let state = serde_json::from_str::<Value>(text).unwrap_or_default();
    let flag = |key| state.get(key).and_then(Value::as_bool);
    let reading = match part {
        // Its `state` is `UNLOCK` for anything but locked, so only `lock_state` counts.
        Part::Lock => state.get("lock_state").and_then(Value::as_str).map(|word| News::Bolt {
            bolt: zigbee_bolt(word),
            last_seen: state.get("last_seen").filter(|time| !time.is_null()).cloned(),
        }),
        Part::Contact if flag("tamper") == Some(true) => Some(News::Tampered),
        Part::Contact => (flag("contact"))
            .map(|touches| News::Leaf(Some(if touches { Leaf::Closed } else { Leaf::Open }))),
    };
    let action = state.get("action").and_then(Value::as_str);
    let key = action.filter(|it| part == Part::Lock && it.ends_with("unlock")).map(|_| News::Key);
    reading.into_iter().chain(key).chain(Charge::of_zigbee(&state).map(News::Battery)).collect()
}

fn zigbee_bolt(word: &str) -> Bolt {
    match word {
        "locked" => Bolt::Locked,
        "unlocked" => Bolt::Unlocked,
        "not_fully_locked" => Bolt::Halfway,
        _ => Bolt::Unsure,
    }
}

fn nuki_bolt(text: &str) -> Bolt {
    match text {
        "0" => Bolt::Uncalibrated,
        "1" => Bolt::Locked,
        // Unlocked, unlatched, and unlocked for "lock 'n' go".
        "3" | "5" | "6" => Bolt::Unlocked,
        "254" => Bolt::Jammed,
        _ => Bolt::Unsure,
    }
}

fn nuki_leaf(text: &str) -> News {
    match text {
        "2" => News::Leaf(Some(Leaf::Closed)),
        "3" => News::Leaf(Some(Leaf::Open)),
        "240" => News::Tampered,
        _ => News::Leaf(None),
    }
}

fn plain_bolt(text: &str) -> Bolt {
    match text {
        "LOCKED" => Bolt::Locked,
        "UNLOCKED" => Bolt::Unlocked,
        "JAMMED" => Bolt::Jammed,
        _ => Bolt::Unsure,
    }
}

fn plain_leaf(text: &str) -> Option<Leaf> {
    match text {
        "OPEN" => Some(Leaf::Open),
        "CLOSED" => Some(Leaf::Closed),
        _ => None,
    }
}
