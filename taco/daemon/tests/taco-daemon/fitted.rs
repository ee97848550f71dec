//! A running door with a scripted lock on a real broker, and an owner who takes its calls.

use tokoin_protocol::{message::Verdict, notice::Incident};

use crate::{
    broker::Broker,
    door::{Daemon, Door},
    owner::Owner,
    program::eventually,
    smart_lock::{Preset, SmartLock, State},
};

/// What a door is fitted with, before its daemon starts.
pub struct Parts {
    pub door: Door,
    pub lock: SmartLock,
    pub broker: Broker,
}

pub struct Fitted {
    pub daemon: Daemon,
    pub door: Door,
    pub lock: SmartLock,
    pub broker: Broker,
    owner: Owner,
}

impl Parts {
    pub fn new(preset: Preset, set: fn(&mut State)) -> Self {
        let (door, broker) = (Door::new(), Broker::start());
        let keys = "timeout_seconds = 4\nopen_seconds = 1";
        let lock = SmartLock::fit_as(&door, &broker, preset, keys, set);
        Parts { door, lock, broker }
    }

    pub fn start(self) -> Fitted {
        let Parts { door, lock, broker } = self;
        let owner = Owner::of(&door);
        door.register();
        Fitted { daemon: door.start(), door, lock, broker, owner }
    }
}

impl Fitted {
    pub fn new(preset: Preset) -> Self {
        Self::with(preset, |_| {})
    }

    pub fn with(preset: Preset, set: fn(&mut State)) -> Self {
        let mut fitted = Parts::new(preset, set).start();
        fitted.daemon.until("locked");
        fitted
    }

    pub fn visit(&mut self) -> Verdict {
        self.door.redeem();
        self.verdict()
    }

    pub fn verdict(&mut self) -> Verdict {
        self.daemon.until("closed");
        *self.door.node.chain().verdicts().last().unwrap()
    }

    #[track_caller]
    pub fn until_called(&self, key: &str, value: &str) {
        self.owner.until_called(key, value);
    }

    #[track_caller]
    pub fn until_noticed(&self, incidents: &[Incident]) {
        eventually("the notices", || self.door.node.chain().noticed.len() >= incidents.len());
        assert_eq!(self.door.node.chain().noticed, incidents);
    }

    /// How many events of this name have been read.
    pub fn count(&self, event: &str) -> usize {
        self.daemon.seen.iter().filter(|line| line["event"] == event).count()
    }
}
