//! What the controller needs of a lock, and the kinds that there are.

mod commands;
mod gate;
mod gpio;
mod mqtt;

use std::time::Duration;

use tokio::sync::watch;
use tokoin_protocol::AccountId;

use crate::{
    config::{Config, LockKind},
    failure::Result,
    host::{Deadline, Inputs},
    pin::Wire,
    subject_keys::SubjectKeys,
};

/// A bolt that can be moved. Calls come one at a time on a thread that may block, and each returns
/// within the configured timeout. No order may take effect after a later one.
pub trait Lock: Send {
    /// Comes before each claim. A fault refuses the visit.
    fn check(&mut self) -> Result<(), Fault>;
    /// `Ok` only once the lock has confirmed this very order.
    fn unlock(&mut self, opening: &Opening) -> Result<(), Fault>;
    /// Likewise. It is also called on a lock that is locked.
    fn lock(&mut self) -> Result<(), Fault>;
    /// What can be learnt of the lock without moving it, in words.
    fn examine(&mut self) -> Result<String, Fault>;
    /// Where to tell a lock that checks passes which keys sign for the subject.
    fn subject_keys(&self) -> Option<watch::Sender<SubjectKeys>> {
        None
    }
}

/// An order to unlock.
#[derive(Clone)]
pub struct Opening {
    /// If it cannot be sent by then, it must not be sent.
    pub by: Deadline,
    pub subject: AccountId,
    /// What the subject signs to be known in this visit.
    pub pass_payload: Vec<u8>,
}

/// An order was not confirmed.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The bolt certainly did not open. After `unlock`, this gives the holder the use back.
    #[error("{0}")]
    Failed(String),
    /// Likewise, and the order did not even leave.
    #[error("{0}")]
    Unsent(String),
    /// The lock has the order, tells only of changes, and has told of none.
    #[error("it tells of no change")]
    Silent,
    /// It may have moved.
    #[error("{0}")]
    Unknown(String),
}

impl Opening {
    pub fn check_time(&self) -> Result<(), Fault> {
        (!self.by.left().is_zero())
            .then_some(())
            .ok_or_else(|| Fault::Unsent("the order to unlock came too late to send".into()))
    }
}

/// The configured lock. Nothing is opened, bound or moved before its first order. One that
/// reports by itself does so to `inputs`.
pub fn of(config: &Config, inputs: Option<Inputs>) -> Result<Box<dyn Lock>> {
    let timeout = Duration::from_millis(config.lock.timeout);
    Ok(match &config.lock.kind {
        LockKind::Commands { unlock, lock, check } => Box::new(commands::CommandLock {
            unlock: unlock.clone(),
            lock: lock.clone(),
            check: check.clone(),
            folder: config.folder.clone(),
            timeout,
        }),
        LockKind::Gpio(relay) => Box::new(gpio::GpioLock {
            wire: Wire::new(&relay.pin),
            is_active_low: relay.is_active_low,
        }),
        LockKind::Mqtt(settings) => Box::new(mqtt::MqttLock::new(
            config.broker()?,
            settings,
            timeout,
            &config.state,
            inputs,
        )),
        LockKind::Http(gate) => Box::new(gate::Gate::new(gate, timeout)?),
    })
}
