//! Follows all that a lock says, and tells what it says now from what a broker or bridge has kept.

use std::time::Duration;

use serde_json::Value;
use taco_core::controller::BoltReport;
use tokio::{
    sync::{mpsc, watch},
    time::Instant,
};

use crate::{
    battery::{Battery, Part},
    dialect::{Bolt, Dialect, News},
    endpoint::Endpoint,
    host::{Input, Inputs},
    subscription::{self, Heard},
};

/// How long after saying that it is online a bridge is taken to be repeating its cache.
const REPLAY: Duration = Duration::from_secs(1);
/// A bridge that has restarted reads its cache from a disk, and repeats it only when it is fully up.
const START_UP: Duration = Duration::from_secs(60);
/// More than an order brings. Those that come between orders are dropped.
const MAX_WAITING: usize = 64;

/// What is known of the lock.
#[derive(Clone)]
pub struct Known {
    /// Whether the broker is heard.
    pub link: Result<(), String>,
    /// `None` until it has said either.
    lock_is_online: Option<bool>,
    bridge_is_online: Option<bool>,
    pub bolt: Option<Bolt>,
    /// How often it has said anything that was not kept from before.
    pub words: u64,
    pub battery_remark: &'static str,
}

/// What the lock says now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Said {
    Changed(Bolt),
    Repeated(Bolt),
    /// The bridge has heard from the lock, perhaps of something else, and repeats this from its cache.
    Alive(Bolt),
    /// Nothing that the bridge repeats counts until then.
    Replaying(Instant),
    Response(u8),
    Gone,
}

/// The end that an order reads.
pub struct Tracked {
    pub known: watch::Receiver<Known>,
    pub said: mpsc::Receiver<Said>,
}

struct Tracker {
    dialect: Dialect,
    known: Known,
    last_seen: Option<Value>,
    /// Until when the bridge repeats its cache, and whether it has read that from its disk.
    replay: Option<(Instant, bool)>,
    /// Until when the next state is taken for the first that a restarted bridge repeats.
    starting_until: Option<Instant>,
    battery: Battery,
    /// What the controller was last told.
    reported: Option<Bolt>,
    inputs: Option<Inputs>,
}

impl Known {
    pub fn is_offline(&self) -> bool {
        self.lock_is_online == Some(false) || self.bridge_is_online == Some(false)
    }

    /// Whether anything shows that somebody is behind the topic, and nothing that they are away.
    pub fn seems_online(&self) -> bool {
        let is_there =
            self.lock_is_online.or(self.bridge_is_online).is_some() || self.bolt.is_some();
        self.link.is_ok() && is_there && !self.is_offline()
    }
}

/// Tells the controller, if there is one, of each change before any order hears of it.
pub fn start(broker: &Endpoint, dialect: &Dialect, inputs: Option<Inputs>) -> Tracked {
    let known = Known {
        link: Err(crate::broker::complaint(broker, "it does not answer")),
        lock_is_online: None,
        bridge_is_online: None,
        bolt: None,
        words: 0,
        battery_remark: "",
    };
    let ((shared, shown), (says, said)) =
        (watch::channel(known.clone()), mpsc::channel(MAX_WAITING));
    let mut tracker = Tracker {
        dialect: dialect.clone(),
        known,
        last_seen: None,
        replay: None,
        starting_until: None,
        battery: Battery::default(),
        reported: None,
        inputs,
    };
    subscription::start(broker, dialect.subscriptions(Part::Lock), async move |heard| {
        let said = tracker.hear(heard).await;
        tracker.report(said).await;
        shared.send_replace(tracker.known.clone());
        said.map(|said| says.try_send(said));
        !says.is_closed()
    });
    Tracked { known: shown, said }
}

impl Tracker {
    async fn hear(&mut self, heard: Heard) -> Option<Said> {
        let message = match heard {
            Heard::Connected => {
                self.known.link = Ok(());
                return None;
            }
            Heard::Lost(cause) => {
                let was = std::mem::replace(&mut self.known.link, Err(cause));
                return was.is_ok().then_some(Said::Gone);
            }
            Heard::Message(message) => message,
        };
        let mut said = None;
        for news in self.dialect.read(Part::Lock, &message.topic, &message.payload) {
            if let News::Battery(charge) = news {
                let change = self.battery.take(charge);
                self.known.battery_remark = self.battery.remark();
                self.tell(change.map(|is_low| Input::Battery(Part::Lock, is_low))).await;
            }
            self.tell((matches!(news, News::Key) && !message.retain).then_some(Input::Key)).await;
            said = self.take(news, message.retain).or(said);
        }
        if !matches!(said, None | Some(Said::Gone | Said::Replaying(_))) {
            // A fresh word beats a retained "offline", which a bridge may never take back.
            for is_online in [&mut self.known.lock_is_online, &mut self.known.bridge_is_online] {
                *is_online = is_online.map(|_| true);
            }
            self.known.words += 1;
        }
        said
    }

    fn take(&mut self, news: News, is_retained: bool) -> Option<Said> {
        let said = match news {
            News::Bolt { bolt, last_seen } => self.take_bolt(bolt, last_seen, is_retained),
            News::Online(is_online) => {
                self.known.lock_is_online = Some(is_online);
                (!is_online).then_some(Said::Gone)
            }
            News::BridgeOnline(is_online) => {
                let was_down = self.known.bridge_is_online.replace(is_online) == Some(false);
                if is_online && !is_retained {
                    self.replay = Some((Instant::now() + REPLAY, was_down));
                    if was_down {
                        self.starting_until = Some(Instant::now() + START_UP);
                    }
                }
                (!is_online).then_some(Said::Gone)
            }
            News::Response(code) => Some(Said::Response(code)),
            News::Battery(_) | News::Key | News::Leaf(_) | News::Tampered => None,
        };
        said.filter(|_| !is_retained)
    }

    fn take_bolt(
        &mut self,
        bolt: Bolt,
        last_seen: Option<Value>,
        is_retained: bool,
    ) -> Option<Said> {
        let before = self.known.bolt.replace(bolt);
        let has_time = last_seen.is_some();
        let is_old =
            std::mem::replace(&mut self.last_seen, last_seen) == self.last_seen && has_time;
        if self.starting_until.take_if(|_| !is_retained).is_some_and(|until| Instant::now() < until)
        {
            self.replay = Some((Instant::now() + REPLAY, true));
        }
        let replay = self.replay.filter(|(until, _)| Instant::now() < *until);
        // A cache changes only when the lock does, unless it has just been read from a disk.
        let is_change = before.is_some_and(|before| before != bolt);
        match replay {
            _ if is_retained => None,
            Some((_, false)) | None if is_change => Some(Said::Changed(bolt)),
            Some((until, _)) => Some(Said::Replaying(until)),
            None if is_old => None,
            None if has_time => Some(Said::Alive(bolt)),
            None if before.is_none() && !self.dialect.has_bridge() => Some(Said::Changed(bolt)),
            None => Some(Said::Repeated(bolt)),
        }
    }

    async fn report(&mut self, said: Option<Said>) {
        let known = &self.known;
        let bolt = known.bolt.filter(|_| known.link.is_ok() && !known.is_offline());
        // Only a bridge repeats a state that the lock has not just given.
        let is_fresh = match said {
            Some(Said::Changed(_)) => true,
            Some(Said::Repeated(_)) => !self.dialect.has_bridge(),
            _ => false,
        };
        if std::mem::replace(&mut self.reported, bolt) != bolt || is_fresh {
            let report = bolt.map(|bolt| BoltReport { position: bolt.position(), is_fresh });
            self.tell(Some(Input::Bolt(report))).await;
        }
    }

    async fn tell(&self, input: Option<Input>) {
        if let Some((inputs, input)) = self.inputs.as_ref().zip(input) {
            inputs.send(input).await.ok();
        }
    }
}
