//! The topics and words of each kind of MQTT lock.

use serde_json::Value;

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
    /// Moving, uncalibrated, or in a state that has no meaning here.
    Unsure,
}

/// What one message says.
pub enum News {
    Bolt(Bolt),
    Offline,
    /// The bridge has started, and will repeat states from its cache.
    Restarted,
    /// The lock's code for its last order, where 0 is success.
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

    pub fn subscriptions(&self) -> Vec<String> {
        let under = |names: &[&str]| names.iter().map(|name| self.under(name)).collect();
        match self {
            Dialect::Zigbee2mqtt { topic, base } => {
                vec![format!("{base}/bridge/state"), self.under("availability"), topic.clone()]
            }
            Dialect::Nuki { .. } => under(&["connected", "state", "commandResponse"]),
            Dialect::Plain { .. } => under(&["availability", "state"]),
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

    /// How to make a bridge ask the lock itself. A lock with no bridge has no cache to get past.
    pub fn question(&self) -> Option<Message> {
        matches!(self, Dialect::Zigbee2mqtt { .. }).then(|| (self.under("get"), r#"{"state":""}"#))
    }

    pub fn read(&self, topic: &str, payload: &[u8]) -> Option<News> {
        let text = std::str::from_utf8(payload).ok()?.trim();
        match (self, topic.strip_prefix(self.topic())) {
            (Dialect::Zigbee2mqtt { base, .. }, _) if topic == format!("{base}/bridge/state") => {
                Some(if is_online(text) { News::Restarted } else { News::Offline })
            }
            (Dialect::Zigbee2mqtt { .. }, Some("")) => zigbee_bolt(text).map(News::Bolt),
            (Dialect::Nuki { .. }, Some("/connected")) => (text != "true").then_some(News::Offline),
            (Dialect::Nuki { .. }, Some("/state")) => Some(News::Bolt(nuki_bolt(text))),
            (Dialect::Nuki { .. }, Some("/commandResponse")) => {
                text.parse().ok().map(News::Response)
            }
            (Dialect::Plain { .. }, Some("/state")) => Some(News::Bolt(plain_bolt(text))),
            (_, Some("/availability")) => (!is_online(text)).then_some(News::Offline),
            _ => None,
        }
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
            Bolt::Unsure => "neither locked nor unlocked",
        }
    }
}

/// Zigbee2MQTT 1 sends the bare word.
fn is_online(text: &str) -> bool {
    let json = serde_json::from_str::<Value>(text).unwrap_or_default();
    json.get("state").and_then(Value::as_str).unwrap_or(text) == "online"
}

/// Its `state` is `UNLOCK` for anything but locked, so only `lock_state` counts.
fn zigbee_bolt(text: &str) -> Option<Bolt> {
    Some(match serde_json::from_str::<Value>(text).ok()?.get("lock_state")?.as_str()? {
        "locked" => Bolt::Locked,
        "unlocked" => Bolt::Unlocked,
        "not_fully_locked" => Bolt::Halfway,
        _ => Bolt::Unsure,
    })
}

fn nuki_bolt(text: &str) -> Bolt {
    match text {
        "1" => Bolt::Locked,
        // Unlocked, unlatched, and unlocked for "lock 'n' go".
        "3" | "5" | "6" => Bolt::Unlocked,
        "254" => Bolt::Jammed,
        _ => Bolt::Unsure,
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
