//! A lock behind an MQTT broker.
//!
//! Its messages name no order, so an unlock is believed only as a change: the lock has just said
//! that it is locked, and after the order says that it is not.

mod dialect;
mod session;

use std::{future::Future, time::Duration};

use rand::{rngs::OsRng, Rng};
use tokio::{
    runtime::{Builder, Runtime},
    time::{interval, timeout_at, Instant},
};
use tokoin_protocol::hash_of;

pub use dialect::Dialect;

use self::{
    dialect::{Bolt, News},
    session::Session,
};
use super::{Fault, Lock, Opening};
use crate::endpoint::Endpoint;

/// How often a bridge is asked while the bolt moves, since not every lock reports by itself.
const ASK_AGAIN: Duration = Duration::from_secs(2);
/// The answer has to reach the controller before it stops waiting.
const MARGIN: Duration = Duration::from_millis(400);
const SILENT: &str = "it does not answer";
const OFFLINE: &str = "it or its bridge is offline";

pub struct MqttLock {
    line: Line,
    /// Made on the thread that uses it.
    runtime: Option<Runtime>,
    /// `Ok` from a check that found the bolt locked, until the next order.
    readiness: Result<(), String>,
}

struct Line {
    broker: Endpoint,
    dialect: Dialect,
    patience: Duration,
    /// The same for every order, also after a restart: a broker then closes the last connection
    /// before it takes the next, so an unlock that was held up on the way cannot follow a lock.
    client_id: String,
}

impl MqttLock {
    pub fn new(broker: &Endpoint, dialect: &Dialect, timeout: Duration) -> Self {
        let line = Line {
            broker: broker.clone(),
            dialect: dialect.clone(),
            patience: timeout.saturating_sub(MARGIN),
            client_id: client_id(hash_of(&dialect.topic()).to_low_u64_le()),
        };
        MqttLock { line, runtime: None, readiness: unchecked() }
    }

    fn run<T>(
        &mut self,
        job: impl AsyncFnOnce(&Line, Instant) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let runtime = match self.runtime.take() {
            Some(runtime) => runtime,
            None => (Builder::new_current_thread().enable_all().build())
                .map_err(|error| Fault::Failed(error.to_string()))?,
        };
        let deadline = Instant::now() + self.line.patience;
        self.runtime.insert(runtime).block_on(job(&self.line, deadline))
    }
}

impl Lock for MqttLock {
    /// Refuses nothing: a lock that is not ready is sent no unlock, and the visit is `not-opened`.
    fn check(&mut self) -> Result<(), Fault> {
        self.readiness = self.run(Line::prepare).map_err(|fault| fault.to_string());
        Ok(())
    }

    fn unlock(&mut self, opening: &Opening) -> Result<(), Fault> {
        std::mem::replace(&mut self.readiness, unchecked()).map_err(Fault::Failed)?;
        self.run(async |line, deadline| line.unlock(opening, deadline).await)
    }

    fn lock(&mut self) -> Result<(), Fault> {
        self.readiness = unchecked();
        self.run(Line::lock)
    }

    fn examine(&mut self) -> Result<String, Fault> {
        self.run(async |line, deadline| {
            // An id of its own leaves a running controller connected.
            let mut session = line.open(&client_id(OsRng.gen()), deadline).await?;
            Ok(format!("it says that it is {}", stance(&mut session, deadline).await?.words()))
        })
    }
}

impl Line {
    async fn open(&self, id: &str, deadline: Instant) -> Result<Session<'_>, Fault> {
        let opened = timeout_at(deadline, Session::open(&self.broker, id, &self.dialect)).await;
        (opened.unwrap_or_else(|_| Err(crate::broker::complaint(&self.broker, SILENT))))
            .map_err(Fault::Failed)
    }

    /// Locks a door that stands unlocked, whose old state could pass for a confirmation.
    async fn prepare(&self, deadline: Instant) -> Result<(), Fault> {
        let mut session = self.open(&self.client_id, deadline).await?;
        match stance(&mut session, deadline).await? {
            Bolt::Locked => Ok(()),
            _ => turn(&mut session, Bolt::Locked, deadline).await,
        }
    }

    async fn unlock(&self, opening: &Opening, deadline: Instant) -> Result<(), Fault> {
        let by = deadline.min(Instant::now() + opening.by.left());
        let mut session = self.open(&self.client_id, by).await?;
        if session.is_offline {
            return Err(Fault::Failed(OFFLINE.into()));
        }
        opening.check_time()?;
        turn(&mut session, Bolt::Unlocked, deadline).await
    }

    async fn lock(&self, deadline: Instant) -> Result<(), Fault> {
        let mut session = self.open(&self.client_id, deadline).await?;
        if session.is_offline {
            // Order it to lock anyway. That may be out of date, and an order to lock does no harm.
            session.send(self.dialect.order(false)).map_err(Fault::Unknown)?;
            by(deadline, session.catch_up()).await.map_err(Fault::Unknown)?;
            return Err(Fault::Unknown(OFFLINE.into()));
        }
        turn(&mut session, Bolt::Locked, deadline).await
    }
}

/// How the bolt stands now.
async fn stance(session: &mut Session<'_>, deadline: Instant) -> Result<Bolt, Fault> {
    let answer = async {
        if !session.is_offline {
            session.ask()?;
        }
        loop {
            match session.bolt {
                _ if session.is_offline => return Err(OFFLINE.into()),
                Some(bolt) => return Ok(bolt),
                // MQTT lets a broker send what it has retained after its answer to a later request.
                None => session.hear().await?,
            };
        }
    };
    by(deadline, answer).await.map_err(Fault::Failed)
}

/// Sends the order, and waits for the bolt to get there.
async fn turn(session: &mut Session<'_>, target: Bolt, deadline: Instant) -> Result<(), Fault> {
    session.send(session.dialect.order(target == Bolt::Unlocked)).map_err(Fault::Failed)?;
    match timeout_at(deadline, confirmation(session, target)).await {
        Ok(result) => result,
        Err(_) if session.bolt == Some(Bolt::Halfway) => Err(reported(Bolt::Halfway)),
        Err(_) => Err(Fault::Unknown(format!("it does not say that it is {}", target.words()))),
    }
}

async fn confirmation(session: &mut Session<'_>, target: Bolt) -> Result<(), Fault> {
    // A bridge may repeat its cache at any time, so it must say the same again when it is asked.
    let needed = if session.dialect.question().is_some() { 2 } else { 1 };
    let (mut reports, mut time_to_ask) = (0, interval(ASK_AGAIN));
    loop {
        let news = tokio::select! {
            news = session.next() => Some(news.map_err(Fault::Unknown)?),
            _ = time_to_ask.tick() => None,
        };
        match news {
            Some(News::Bolt(bolt)) if bolt == target => {
                reports += 1;
                if reports == needed {
                    return Ok(());
                }
                time_to_ask.reset_immediately();
            }
            Some(News::Bolt(Bolt::Jammed)) => return Err(reported(Bolt::Jammed)),
            Some(News::Bolt(_)) => reports = 0,
            // A bolt that is locked already reports no change.
            Some(News::Response(0)) if target == Bolt::Locked && session.bolt == Some(target) => {
                return Ok(());
            }
            Some(News::Response(code @ 1..)) => {
                return Err(Fault::Failed(format!("it refuses the order with code {code}")));
            }
            Some(_) => {}
            None => session.ask().map_err(Fault::Unknown)?,
        }
    }
}

async fn by<T>(
    deadline: Instant,
    job: impl Future<Output = Result<T, String>>,
) -> Result<T, String> {
    timeout_at(deadline, job).await.unwrap_or_else(|_| Err(SILENT.into()))
}

fn reported(bolt: Bolt) -> Fault {
    Fault::Failed(format!("it says that it is {}", bolt.words()))
}

fn unchecked() -> Result<(), String> {
    Err("it has not just said that it is locked".into())
}

fn client_id(number: u64) -> String {
    format!("taco{number:016x}")
}
