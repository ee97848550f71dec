//! One order or question, and what the lock says to it.
//!
//! No message names the order that it answers, and other clients give orders too. So only the
//! bolt's state decides, and an unlock is believed only as a change.

use std::{mem::take, time::Duration};

use tokio::time::{sleep_until, timeout_at, Instant};

use super::{
    sender::Sender,
    tracker::{Known, Said, Tracked},
};
use crate::{
    dialect::{response_text, Bolt, Dialect, Message, BUSY, OFFLINE},
    lock::Fault,
};

/// How often a bridge is asked while the bolt moves, since not every lock reports by itself.
const ASK_AGAIN: Duration = Duration::from_secs(2);
/// How soon after its reply a lock says that it has begun to move.
const STARTING: Duration = Duration::from_secs(1);
/// How long a lock that is busy gets before it is told again to lock.
const BUSY_PAUSE: Duration = Duration::from_secs(1);
pub const SILENT: &str = "it does not answer";

pub struct Exchange<'a> {
    pub dialect: &'a Dialect,
    pub sender: Sender<'a>,
    pub tracked: &'a mut Tracked,
    pub deadline: Instant,
    /// How it last stood when the exchange began.
    pub bolt_before: Option<Bolt>,
    /// When to probe next, if nothing comes before.
    pub ask_at: Option<Instant>,
    /// The last code for a failed order, which may be another client's.
    pub refusal: Option<u8>,
}

/// What the lock has said of the position that it was told to take.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub has_changed: bool,
    /// How often it has said so again, since it last said anything else.
    pub repeats: u8,
    /// Whether any of those may have come from a bridge's cache.
    pub is_cached: bool,
}

impl Exchange<'_> {
    pub fn known(&self) -> Known {
        self.tracked.known.borrow().clone()
    }

    pub async fn send(&mut self, message: Message) -> Result<(), Fault> {
        let sent = timeout_at(self.deadline, self.sender.send(message)).await;
        sent.unwrap_or_else(|_| Err(format!("the broker: {SILENT}"))).map_err(Fault::Unknown)
    }

    /// Says whether the lock gives any sign of life to so many probes in turn.
    pub async fn answers(&mut self, probes: u8) -> Result<bool, Fault> {
        for _ in 0..probes {
            self.ask_at = Some(Instant::now());
            if self.next().await?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Follows an order that has been sent, until `is_done` or the deadline. If `probes`, it asks
    /// again after each word that the bolt is at `target`.
    pub async fn follow(
        &mut self,
        target: Bolt,
        probes: bool,
        is_done: impl Fn(Progress) -> bool,
    ) -> Result<Progress, Fault> {
        let mut progress = Progress::default();
        self.ask_at = (probes && self.dialect.has_bridge()).then(Instant::now);
        // A lock drops an order that meets its motor running, as with an unlock that came just before.
        let mut may_be_unlocking =
            target == Bolt::Locked && self.bolt_before != Some(Bolt::Unlocked);
        while !is_done(progress) {
            let said = self.next().await?;
            if target == Bolt::Locked && said == Some(Said::Response(BUSY)) {
                sleep_until(self.deadline.min(Instant::now() + BUSY_PAUSE)).await;
                if self.known().bolt != Some(target) && Instant::now() < self.deadline {
                    self.send(self.dialect.order(false)).await?;
                }
            } else if said == Some(Said::Changed(Bolt::Unlocked)) && take(&mut may_be_unlocking) {
                self.send(self.dialect.order(false)).await?;
            }
            match said {
                None => break,
                Some(Said::Changed(bolt) | Said::Repeated(bolt))
                    if matches!(bolt, Bolt::Jammed | Bolt::Uncalibrated) =>
                {
                    return Err(reported(bolt));
                }
                Some(Said::Changed(bolt)) if bolt == target => {
                    progress = Progress { has_changed: true, ..Progress::default() }
                }
                // Take a first word for the change. A lock that tells only of changes has no other.
                Some(Said::Repeated(bolt) | Said::Alive(bolt))
                    if bolt == Bolt::Unlocked && bolt == target && self.bolt_before.is_none() =>
                {
                    progress.has_changed = true
                }
                Some(said @ (Said::Repeated(bolt) | Said::Alive(bolt))) if bolt == target => {
                    progress.repeats = progress.repeats.saturating_add(1);
                    progress.is_cached |= said == Said::Alive(bolt);
                }
                Some(Said::Changed(_) | Said::Repeated(_) | Said::Alive(_)) => {
                    progress = Progress::default();
                    continue;
                }
                // A bolt that is locked already reports no change.
                Some(Said::Response(0)) if target == Bolt::Locked && self.stays(target).await => {
                    progress.repeats = progress.repeats.saturating_add(1)
                }
                Some(_) => continue,
            }
            if probes {
                self.ask_at = Some(Instant::now());
            }
        }
        Ok(progress)
    }

    /// Why the bolt is not known to be at `target`, once the time is up.
    pub fn failure(&self, target: Bolt) -> Fault {
        let known = self.known();
        let cause = match (known.is_offline(), known.link, self.refusal) {
            _ if known.bolt == Some(Bolt::Halfway) => return reported(Bolt::Halfway),
            (_, Err(cause), _) => cause,
            (true, ..) => OFFLINE.into(),
            (.., Some(code)) => format!(
                "it does not say that it is {}, and has refused an order with {}",
                target.words(),
                response_text(code)
            ),
            _ => format!("it does not say that it is {}", target.words()),
        };
        Fault::Unknown(cause)
    }

    /// Whether the bolt is at `target` and does not start to move. The reply may have been to an
    /// unlock: another client's, or one of ours that was held up.
    async fn stays(&mut self, target: Bolt) -> bool {
        let moves = self.tracked.known.wait_for(|known| known.bolt != Some(target));
        timeout_at(self.deadline.min(Instant::now() + STARTING), moves).await.is_err()
    }

    /// The next sign of life, or `None` at the deadline. It sends each probe that falls due meanwhile.
    async fn next(&mut self) -> Result<Option<Said>, Fault> {
        let until = self.deadline;
        loop {
            let wake = self.ask_at.map_or(until, |at| at.min(until));
            match timeout_at(wake, self.tracked.said.recv()).await {
                Ok(None | Some(Said::Gone)) => {
                    return Err(Fault::Unknown(self.known().link.err().unwrap_or(OFFLINE.into())))
                }
                Ok(Some(Said::Replaying(over))) => self.ask_at = self.ask_at.map(|_| over),
                Ok(Some(said)) => {
                    if let Said::Response(code @ 1..) = said {
                        self.refusal = Some(code);
                    }
                    return Ok(Some(said));
                }
                Err(_) if wake == until => return Ok(None),
                Err(_) => {
                    self.ask_at = self.dialect.has_bridge().then(|| Instant::now() + ASK_AGAIN);
                    // A probe that the deadline cuts short only goes unanswered.
                    if let Ok(sent) =
                        timeout_at(until, self.sender.send(self.dialect.probe())).await
                    {
                        sent.map_err(Fault::Unknown)?;
                    }
                }
            }
        }
    }
}

pub fn reported(bolt: Bolt) -> Fault {
    Fault::Failed(format!("it says that it is {}", bolt.words()))
}
