//! A scripted lock on the broker, which speaks as each preset's documentation says.

use std::{
    sync::{Arc, Mutex, MutexGuard},
    thread,
    time::{Duration, Instant},
};

use rumqttc::{Client, Connection, Event, Packet, Publish, QoS};

use crate::{broker::Broker, door::Door, program::eventually};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preset {
    Zigbee2mqtt,
    Nuki,
    Plain,
}

pub const PRESETS: [Preset; 3] = [Preset::Zigbee2mqtt, Preset::Nuki, Preset::Plain];

/// What the lock does when it is told to unlock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mood {
    #[default]
    Obeys,
    Jams,
    Ignores,
    /// Stays shut, and repeats what it said at an earlier unlock.
    Repeats,
    /// Stays shut while its bridge starts again with "unlocked" in its cache.
    Restarts,
    /// Obeys a little later. Another client's order is refused first, as on a Nuki.
    IsBusy,
    /// Obeys while its bridge says again that it is online, and repeats its cache.
    Reannounces,
}

#[derive(Default)]
pub struct State {
    pub mood: Mood,
    /// How long it takes to answer.
    pub lag: Duration,
    pub unlocked_at: Option<Instant>,
    /// True for each order to unlock, and false for each to lock.
    pub orders: Vec<bool>,
    pub is_connected: bool,
    pub jams_on_locking: bool,
    pub is_busy_for_one_lock: bool,
    /// It answers no question, and no order that changes nothing.
    pub tells_only_of_changes: bool,
    pub retains_nothing: bool,
    /// The `last_seen` of its bridge, if that is on. Each message of the lock advances it.
    pub last_seen: Option<u64>,
    /// While it is out of Wi-Fi with its connection up, what waits for it.
    pub backlog: Option<Vec<Publish>>,
    /// It drops out of Wi-Fi just before the next unlock.
    pub leaves_before_unlock: bool,
    is_stuck: bool,
}

#[derive(Clone)]
pub struct SmartLock {
    preset: Preset,
    client: Client,
    state: Arc<Mutex<State>>,
}

impl SmartLock {
    /// Connects to the broker, and makes itself the door's lock.
    pub fn fit(door: &Door, broker: &Broker, preset: Preset, keys: &str) -> Self {
        Self::fit_as(door, broker, preset, keys, |_| {})
    }

    pub fn fit_as(
        door: &Door,
        broker: &Broker,
        preset: Preset,
        keys: &str,
        set: fn(&mut State),
    ) -> Self {
        let (client, connection) = Client::new(broker.options("lock"), 64);
        let lock = SmartLock { preset, client, state: Arc::default() };
        set(&mut lock.state());
        let running = lock.clone();
        thread::spawn(move || running.run(connection));
        lock.await_connection();
        let name = format!("{preset:?}").to_lowercase();
        let mqtt = format!("mqtt = {{ preset = {name:?}, topic = {:?} }}", lock.topic(""));
        door.replace("lock", &format!("[lock]\n{mqtt}\n{keys}\n{}", broker.table()));
        lock
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn unlocks(&self) -> usize {
        self.state().orders.iter().filter(|unlocks| **unlocks).count()
    }

    /// The orders, with a run of the same as one. An order to lock also serves as a probe.
    pub fn turns(&self) -> Vec<bool> {
        let mut orders = self.state().orders.clone();
        orders.dedup();
        orders
    }

    /// Comes back into Wi-Fi, and does the first so many things that have waited.
    pub fn come_back(&self, heard: usize) {
        let backlog = self.state().backlog.take().unwrap();
        backlog.iter().take(heard).for_each(|message| self.hear(message));
    }

    pub fn is_locked(&self) -> bool {
        self.state().unlocked_at.is_none()
    }

    pub fn await_connection(&self) {
        eventually("the lock to connect", || self.state().is_connected);
    }

    /// As a resident does with the thumb turn.
    pub fn open_by_hand(&self) {
        self.state().unlocked_at = Some(Instant::now());
        self.report();
    }

    pub fn topic(&self, suffix: &str) -> String {
        let topics = ["zigbee2mqtt/hall/front door", "nuki/2BB28570", "home/lock"];
        format!("{}{suffix}", topics[self.preset as usize])
    }

    pub fn publish(&self, topic: &str, payload: &str) {
        self.client.try_publish(topic, QoS::AtMostOnce, true, payload).unwrap();
    }

    pub fn say(&self, suffix: &str, payload: &str) {
        let retain = suffix != "/commandResponse" && suffix != "/lockActionEvent";
        let retain = retain && !self.state().retains_nothing;
        self.client.try_publish(self.topic(suffix), QoS::AtMostOnce, retain, payload).ok();
    }

    /// Ends when the test has dropped its lock and its broker.
    fn run(self, mut connection: Connection) {
        for event in connection.iter() {
            match event {
                Ok(Event::Incoming(Packet::ConnAck(_))) => {
                    self.greet();
                    self.report();
                    self.client.try_subscribe(self.topic("/+"), QoS::ExactlyOnce).unwrap();
                }
                Ok(Event::Incoming(Packet::SubAck(_))) => self.state().is_connected = true,
                Ok(Event::Incoming(Packet::Publish(message))) => self.hear(&message),
                Ok(_) => {}
                Err(_) if Arc::strong_count(&self.state) == 1 => return,
                Err(_) => {
                    self.state().is_connected = false;
                    thread::sleep(Duration::from_millis(20));
                }
            }
        }
    }

    pub fn greet(&self) {
        match self.preset {
            Preset::Zigbee2mqtt => {
                self.publish("zigbee2mqtt/bridge/state", r#"{"state":"online"}"#)
            }
            Preset::Nuki => self.say("/connected", "true"),
            Preset::Plain => self.say("/availability", "online"),
        }
    }

    fn report(&self) {
        let place = if self.state().is_stuck { 2 } else { usize::from(!self.is_locked()) };
        self.state().last_seen.iter_mut().for_each(|time| *time += 1);
        self.report_as(place);
    }

    /// 0 is locked, 1 unlocked, and 2 stuck between.
    pub fn report_as(&self, place: usize) {
        match self.preset {
            Preset::Zigbee2mqtt => {
                let state = ["LOCK", "UNLOCK", "UNLOCK"][place];
                let bolt = ["locked", "unlocked", "not_fully_locked"][place];
                let seen = self.state().last_seen.map(|time| format!(r#","last_seen":{time}"#));
                let keys = format!(r#""lock_state":"{bolt}","state":"{state}""#);
                self.say("", &format!(r#"{{"battery":90,{keys}{}}}"#, seen.unwrap_or_default()));
            }
            Preset::Nuki => self.say("/state", ["1", "3", "254"][place]),
            Preset::Plain => self.say("/state", ["LOCKED", "UNLOCKED", "JAMMED"][place]),
        }
    }

    fn hear(&self, message: &Publish) {
        let suffix = message.topic.strip_prefix(&self.topic("")).unwrap();
        let order = match (self.preset, suffix, &message.payload[..]) {
            (Preset::Zigbee2mqtt, "/get", br#"{"state":""}"#) => None,
            (Preset::Zigbee2mqtt, "/set", br#"{"state":"UNLOCK"}"#)
            | (Preset::Nuki, "/unlock", b"true")
            | (Preset::Plain, "/command", b"UNLOCK") => Some(true),
            (Preset::Zigbee2mqtt, "/set", br#"{"state":"LOCK"}"#)
            | (Preset::Nuki, "/lock", b"true")
            | (Preset::Plain, "/command", b"LOCK") => Some(false),
            _ => return,
        };
        // A broker would queue any other for a lock that is away.
        assert_eq!(message.qos, QoS::AtMostOnce);
        let mut state = self.state();
        if order == Some(true) && std::mem::take(&mut state.leaves_before_unlock) {
            state.backlog = Some(Vec::new());
        }
        if let Some(backlog) = &mut state.backlog {
            return backlog.push(message.clone());
        }
        let (lag, answers) = (state.lag, !state.tells_only_of_changes);
        drop(state);
        thread::sleep(lag);
        match order {
            Some(unlocks) => self.obey(unlocks),
            None if answers => self.report(),
            None => {}
        }
    }

    fn obey(&self, unlocks: bool) {
        let (was_locked, mut state) = (self.is_locked() && !self.state().is_stuck, self.state());
        if !unlocks && !was_locked && std::mem::take(&mut state.is_busy_for_one_lock) {
            drop(state);
            return self.say("/commandResponse", "69");
        }
        let locking = if state.jams_on_locking && !was_locked { Mood::Jams } else { Mood::Obeys };
        let mood = if unlocks { state.mood } else { locking };
        state.orders.push(unlocks);
        state.is_stuck = mood == Mood::Jams;
        let opens = unlocks && matches!(mood, Mood::Obeys | Mood::Reannounces);
        state.unlocked_at = opens.then(Instant::now);
        if state.tells_only_of_changes && was_locked && !unlocks {
            return;
        }
        drop(state);
        match (mood, self.preset) {
            (Mood::Ignores, _) => {}
            (Mood::Repeats, Preset::Nuki) => {
                self.say("/lockActionEvent", "1,172,0,0,0");
                self.say("/commandResponse", "0");
            }
            (Mood::Repeats, _) => self.report_as(1),
            (Mood::Restarts, _) => {
                self.greet();
                (0..3).for_each(|_| self.report_as(1));
            }
            (Mood::Reannounces, _) => {
                self.greet();
                self.report_as(0);
                self.report();
            }
            (Mood::IsBusy, _) => {
                self.say("/commandResponse", "69");
                let lock = self.clone();
                thread::spawn(move || {
                    thread::sleep(Duration::from_millis(500));
                    lock.open_by_hand();
                });
            }
            (_, Preset::Nuki) => {
                self.say("/commandResponse", "0");
                if unlocks || !was_locked {
                    self.say("/state", if unlocks { "2" } else { "4" });
                    self.report();
                }
            }
            _ => self.report(),
        }
    }
}
