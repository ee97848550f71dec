//! A lock behind an MQTT broker.
//!
//! Most locks answer when they are probed, and get no unlock unless they just have. Some tell only
//! of changes, and cannot be probed. The first order to lock shows which kind this one is.

mod exchange;
mod habit;
mod sender;
mod tracker;

use std::{path::Path, time::Duration};

use rand::{rngs::OsRng, Rng};
use tokio::{
    runtime::{Builder, Runtime},
    time::{timeout_at, Instant},
};
use tokoin_protocol::hash_of;

use self::{
    exchange::{reported, Exchange, Progress, SILENT},
    habit::Habit,
    sender::Sender,
    tracker::Tracked,
};
use super::{Fault, Lock, Opening};
use crate::{
    config::MqttLock as Settings,
    dialect::{Bolt, Dialect, OFFLINE},
    endpoint::Endpoint,
    host::Inputs,
    mark::Mark,
};

/// The answer has to reach the controller before it stops waiting.
const MARGIN: Duration = Duration::from_millis(400);
/// How long a subject waits for a second test of a lock that has never answered.
const SECOND_TEST: Duration = Duration::from_secs(5);
/// One answer may be chance, as from a lock that has just connected.
const PROBES_TO_TELL: u8 = 2;

pub struct MqttLock {
    line: Line,
    /// Made on the thread that uses it.
    runtime: Option<Runtime>,
    /// `Ok` from the lock's last answer, until the next order.
    readiness: Result<(), String>,
    /// The count of its words when it last failed to lock.
    failed_after: Option<u64>,
    has_answered: Mark,
}

struct Line {
    broker: Endpoint,
    dialect: Dialect,
    patience: Duration,
    /// The same for every order, also after a restart: a broker then closes the last connection
    /// before it takes the next, so an unlock that was held up on the way cannot follow a lock.
    client_id: String,
    tracked: Tracked,
    habit: Habit,
    /// Whether it has been sent an unlock, and has not confirmed a lock since.
    is_in_doubt: bool,
}

impl MqttLock {
    pub fn new(
        broker: &Endpoint,
        settings: &Settings,
        timeout: Duration,
        state: &Path,
        inputs: Option<Inputs>,
    ) -> Self {
        let dialect = &settings.dialect;
        let has_answered = Mark::new(state, "answers", &dialect.topic());
        let line = Line {
            broker: broker.clone(),
            dialect: dialect.clone(),
            patience: timeout.saturating_sub(MARGIN),
            client_id: client_id(hash_of(&dialect.topic()).to_low_u64_le()),
            tracked: tracker::start(broker, dialect, inputs),
            habit: Habit::at_start(settings, &has_answered),
            is_in_doubt: false,
        };
        MqttLock { line, runtime: None, readiness: unchecked(), failed_after: None, has_answered }
    }

    fn run<T>(&mut self, job: impl AsyncFnOnce(&mut Line) -> Result<T, Fault>) -> Result<T, Fault> {
        let runtime = match self.runtime.take() {
            Some(runtime) => runtime,
            None => (Builder::new_current_thread().enable_all().build())
                .map_err(|error| Fault::Unsent(error.to_string()))?,
        };
        let habit = self.line.habit;
        let result = self.runtime.insert(runtime).block_on(job(&mut self.line));
        if habit != Habit::Answers && self.line.habit == Habit::Answers {
            // If it cannot be written, the next start tests the lock again.
            self.has_answered.set();
        }
        result
    }

    fn words(&self) -> u64 {
        self.line.tracked.known.borrow().words
    }
}

impl Lock for MqttLock {
    /// Refuses nothing: a lock that is not ready is sent no unlock, and the visit is `not-opened`.
    fn check(&mut self) -> Result<(), Fault> {
        // Spare the subject a probe of a lock that is known to be away. It is told to lock next.
        self.readiness = match self.failed_after == Some(self.words()) {
            true => unchecked(),
            false => self.run(Line::check).map_err(|fault| fault.to_string()),
        };
        Ok(())
    }

    fn unlock(&mut self, opening: &Opening) -> Result<(), Fault> {
        std::mem::replace(&mut self.readiness, unchecked()).map_err(Fault::Unsent)?;
        let result = self.run(async |line| line.unlock(opening).await);
        self.line.is_in_doubt |= !matches!(result, Err(Fault::Unsent(_)));
        result
    }

    fn lock(&mut self) -> Result<(), Fault> {
        let result = self.run(Line::lock);
        self.readiness =
            if matches!(result, Ok(()) | Err(Fault::Silent)) { Ok(()) } else { unchecked() };
        let is_unanswered = self.line.habit == Habit::Answers && self.readiness.is_err();
        self.failed_after = is_unanswered.then(|| self.words());
        self.line.is_in_doubt &= result.is_err();
        result
    }

    fn examine(&mut self) -> Result<String, Fault> {
        // An id of its own leaves a running controller connected.
        self.line.client_id = client_id(OsRng.gen());
        self.run(Line::examine)
    }
}

impl Line {
    /// Connects by `by`, for an exchange that may last the lock's whole time.
    async fn open(&mut self, by: Duration) -> Result<Exchange<'_>, Fault> {
        let (start, silent) = (Instant::now(), crate::broker::complaint(&self.broker, SILENT));
        let by = by.min(self.patience);
        let sender = timeout_at(start + by, Sender::connect(&self.broker, &self.client_id)).await;
        let sender = sender.unwrap_or(Err(silent)).map_err(Fault::Unsent)?;
        // Go on without the subscription if it is slow. An order to lock must still leave.
        let subscribed = self.tracked.known.wait_for(|known| known.link.is_ok());
        timeout_at(start + by / 2, subscribed).await.map(drop).ok();
        while self.tracked.said.try_recv().is_ok() {}
        let (dialect, tracked, deadline) =
            (&self.dialect, &mut self.tracked, start + self.patience);
        let bolt_before = tracked.known.borrow().bolt;
        Ok(Exchange {
            dialect,
            sender,
            tracked,
            deadline,
            bolt_before,
            ask_at: None,
            refusal: None,
        })
    }

    async fn check(&mut self) -> Result<(), Fault> {
        let (habit, can_ask) = (self.habit, self.dialect.has_bridge());
        let mut exchange = self.open(Duration::MAX).await?;
        let known = exchange.known();
        known.link.clone().map_err(Fault::Unsent)?;
        let can_probe = can_ask || known.bolt == Some(Bolt::Locked);
        match habit {
            Habit::Mute if known.words > 0 && can_probe => {
                exchange.deadline = exchange.deadline.min(Instant::now() + SECOND_TEST);
                let answers = exchange.answers(PROBES_TO_TELL).await?;
                self.habit = if answers { Habit::Answers } else { Habit::TellsOfChanges };
            }
            Habit::Mute | Habit::TellsOfChanges => {}
            // The controller locks it first, which shows whether it answers.
            _ if !can_probe => return Err(Fault::Unsent(NOT_READY.into())),
            _ if exchange.answers(1).await? => return Ok(()),
            _ if known.is_offline() => return Err(Fault::Unsent(OFFLINE.into())),
            _ => return Err(Fault::Unsent(SILENT.into())),
        }
        let is_online = self.tracked.known.borrow().seems_online();
        is_online.then_some(()).ok_or(Fault::Unsent(OFFLINE.into()))
    }

    async fn unlock(&mut self, opening: &Opening) -> Result<(), Fault> {
        // A bridge may repeat its cache at any time, so it must say the same again when it is asked.
        let repeats = u8::from(self.dialect.has_bridge() && self.habit == Habit::Answers);
        let mut exchange = self.open(opening.by.left()).await?;
        let known = exchange.known();
        known.link.clone().map_err(Fault::Unsent)?;
        if known.is_offline() {
            return Err(Fault::Unsent(OFFLINE.into()));
        } else if let Some(bolt) = known.bolt.filter(|bolt| *bolt != Bolt::Locked) {
            return Err(Fault::Unsent(reported(bolt).to_string()));
        }
        opening.check_time()?;
        exchange.send(exchange.dialect.order(true)).await?;
        let is_done = |it: Progress| it.has_changed && it.repeats >= repeats;
        let progress = exchange.follow(Bolt::Unlocked, repeats > 0, is_done).await?;
        is_done(progress).then_some(()).ok_or_else(|| exchange.failure(Bolt::Unlocked))
    }

    async fn lock(&mut self) -> Result<(), Fault> {
        let (habit, is_in_doubt, has_bridge) =
            (self.habit, self.is_in_doubt, self.dialect.has_bridge());
        let mut exchange = self.open(Duration::MAX).await?;
        let was_locked = exchange.known().bolt == Some(Bolt::Locked) && !is_in_doubt;
        exchange.send(exchange.dialect.order(false)).await?;
        let words = |it: Progress| it.repeats.saturating_add(it.has_changed.into());
        let is_done = |it: Progress| match habit {
            Habit::Untested => it.repeats >= PROBES_TO_TELL,
            Habit::Answers => words(it) > u8::from(has_bridge),
            _ => was_locked || it.has_changed || !has_bridge && it.repeats > 0,
        };
        let probes = habit == Habit::Untested || habit == Habit::Answers && has_bridge;
        let progress = exchange.follow(Bolt::Locked, probes, is_done).await?;
        let (known, failure) = (exchange.known(), exchange.failure(Bolt::Locked));
        let may_be_locked = known.seems_online() && matches!(known.bolt, None | Some(Bolt::Locked));
        self.habit = match habit {
            Habit::Untested if is_done(progress) => Habit::Answers,
            Habit::Untested if may_be_locked && known.words > 0 => Habit::TellsOfChanges,
            Habit::Untested if may_be_locked => Habit::Mute,
            habit => habit,
        };
        let is_trusted = !has_bridge || self.habit == Habit::Answers && !progress.is_cached;
        match self.habit {
            Habit::Answers if !is_done(progress) => Err(failure),
            _ if progress.has_changed || progress.repeats > 0 && is_trusted => Ok(()),
            _ if may_be_locked => Err(Fault::Silent),
            _ => Err(failure),
        }
    }

    /// Probes only where that cannot move the bolt.
    async fn examine(&mut self) -> Result<String, Fault> {
        let (habit, patience) = (self.habit, self.patience);
        let deadline = Instant::now() + patience;
        if !self.dialect.has_bridge() || habit == Habit::TellsOfChanges {
            // MQTT lets a broker send what it has retained after its answer to a later request.
            let stated = self.tracked.known.wait_for(|it| it.link.is_ok() && it.bolt.is_some());
            timeout_at(deadline, stated).await.map(drop).ok();
        }
        let is_locked = self.tracked.known.borrow().bolt == Some(Bolt::Locked);
        let probes = match self.dialect.has_bridge() {
            true => habit != Habit::TellsOfChanges,
            false => is_locked && habit == Habit::Answers,
        };
        let answers = probes && self.open(patience).await?.answers(1).await?;
        let known = self.tracked.known.borrow().clone();
        known.link.clone().map_err(Fault::Failed)?;
        let remark = match known.bolt {
            _ if known.is_offline() => return Err(Fault::Failed(OFFLINE.into())),
            None => return Err(Fault::Failed(UNHEARD.into())),
            Some(Bolt::Unsure) => return Err(Fault::Failed(UNSURE.into())),
            Some(bolt @ (Bolt::Jammed | Bolt::Uncalibrated | Bolt::Halfway)) => {
                return Err(reported(bolt))
            }
            Some(_) if probes && !answers => return Err(Fault::Failed(UNANSWERED.into())),
            Some(_) if !probes && habit == Habit::Answers => {
                "; lock it to test that it takes orders"
            }
            Some(_) => "",
        };
        let bolt = known.bolt.map_or("", Bolt::words);
        Ok(format!("it says that it is {bolt}{remark}{}", known.battery_remark))
    }
}

const NOT_READY: &str = "it has not just said that it is locked";
const UNANSWERED: &str =
    "it does not answer: see that it has power, and that it may take orders over \
    MQTT; for a lock that tells only of changes, set `lock.mqtt.answers = false`";
const UNSURE: &str = "it is moving, or gives its state in other words than `preset` expects";
const UNHEARD: &str = "it does not answer, and the broker retains no state of it: check `topic`, \
    and have its state retained, or turn it by hand during this test";

fn unchecked() -> Result<(), String> {
    Err(NOT_READY.into())
}

fn client_id(number: u64) -> String {
    format!("taco{number:016x}")
}
