//! When to ask a node, and when to tell it again. Any request or answer may be lost.

use alloc::{boxed::Box, vec::Vec};

use tokoin_policy::Millis;
use tokoin_protocol::{
    message::{Report, SignedMessage},
    notice::SignedNotice,
    seal::SealedReport,
    BlockNumber,
};

use super::{description::Describing, Output};
use crate::door::Awaited;

/// How often to ask for a proof, and to tick, while the subject waits for the chain.
const EAGER: Millis = 10;
/// How often to ask for a proof otherwise. Hints make it sooner.
const PATIENT: Millis = 500;
/// How long a request for a proof may stay unanswered.
const PROOF_PATIENCE: Millis = 2_000;
/// How long to keep asking after a hint, which a node may send before the block is final.
const HURRY: Millis = 100;
const RESEND: Millis = 500;
/// How often an alert is sent. The node's refusal of a copy is the only sign that it is recorded.
const RESEND_ALERT: Millis = 100;
/// How long a verdict waits for the alerts before it, since the chain takes none after it.
const ALERT_HEAD_START: Millis = 1_000;

/// How long a node may take to show a message recorded. A claim has time for three such tries.
const RECORD_PATIENCE: Millis = 1_500;
/// How long a node may show no newer block. Even an idle chain makes one every 3 s.
const BLOCK_PATIENCE: Millis = 8_000;

/// The controller's traffic with its node.
pub(super) struct Link {
    pub poll: Poll,
    pub outbox: Outbox,
    pub describing: Describing,
    pub watchdog: NodeWatchdog,
}

impl Link {
    pub fn new(now: Millis) -> Self {
        Link {
            poll: Poll::default(),
            outbox: Outbox::default(),
            describing: Describing::default(),
            watchdog: NodeWatchdog::new(now),
        }
    }

    /// Goes on with another node.
    pub fn restart(&mut self, now: Millis) {
        self.watchdog = NodeWatchdog::new(now);
        self.outbox.send_again(now);
        self.describing = Describing::default();
        self.poll.hint(now);
    }

    pub fn tick_interval(&self, has_visit: bool) -> Millis {
        match has_visit || self.poll.is_hurried() {
            true => EAGER,
            false => PATIENT,
        }
    }

    /// Whether to ask now; if so, the request counts as sent.
    pub fn is_time_to_ask(&mut self, now: Millis, awaited: Option<Awaited>) -> bool {
        let interval = match awaited {
            _ if self.poll.is_hurried() => EAGER,
            Some(Awaited::Claim) => EAGER,
            Some(Awaited::End) => 10 * EAGER,
            None => PATIENT,
        };
        self.poll.take_turn(now, interval)
    }
}

/// Notices a node whose proofs are true, but which holds back blocks or messages.
pub(super) struct NodeWatchdog {
    block: BlockNumber,
    block_since: Millis,
    waiting_since: Option<Millis>,
}

impl NodeWatchdog {
    pub fn new(now: Millis) -> Self {
        NodeWatchdog { block: 0, block_since: now, waiting_since: None }
    }

    /// Whether the node has had its chance; if so, the next one's begins.
    pub fn is_failed(&mut self, now: Millis, block: BlockNumber, awaits_record: bool) -> bool {
        if core::mem::replace(&mut self.block, block) != block {
            self.block_since = now;
        }
        self.waiting_since = awaits_record.then(|| self.waiting_since.unwrap_or(now));
        let is_failed = now.saturating_sub(self.block_since) >= BLOCK_PATIENCE
            || self.waiting_since.is_some_and(|since| now.saturating_sub(since) >= RECORD_PATIENCE);
        if is_failed {
            (self.block_since, self.waiting_since) = (now, None);
        }
        is_failed
    }
}

/// Keeps one request for a proof, or for handovers, in flight.
#[derive(Default)]
pub(super) struct Poll {
    last: Option<Millis>,
    in_flight: bool,
    hinted: bool,
    hurry_until: Millis,
}

impl Poll {
    pub fn hint(&mut self, now: Millis) {
        self.hinted = true;
        self.hurry_until = now.saturating_add(HURRY);
    }

    /// Asks again with no pause.
    pub fn again(&mut self) {
        self.hinted = true;
    }

    /// Whether the last request was made soon after a hint.
    pub fn is_hurried(&self) -> bool {
        self.last.is_some_and(|last| last < self.hurry_until)
    }

    pub fn answered(&mut self) {
        self.in_flight = false;
    }

    fn take_turn(&mut self, now: Millis, interval: Millis) -> bool {
        let waited = |time| self.last.is_none_or(|last| now.saturating_sub(last) >= time);
        let is_due =
            if self.in_flight { waited(PROOF_PATIENCE) } else { self.hinted || waited(interval) };
        if is_due {
            (self.last, self.in_flight, self.hinted) = (Some(now), true, false);
        }
        is_due
    }
}

/// The messages about the present visit that the chain may not have yet: at most a verdict and one
/// alert of each kind.
#[derive(Default)]
pub(super) struct Outbox {
    messages: Vec<Outgoing>,
    /// The claim or refusal of a sealed tokoin, and when it is due.
    sealed: Option<(Box<SealedReport>, Millis)>,
    /// How far the visit has gone. No proof shows it recorded: it goes once to each node, and ahead
    /// of each copy of the verdict.
    progress: Option<Box<SignedNotice>>,
    is_progress_due: bool,
}

struct Outgoing {
    message: SignedMessage,
    written: Millis,
    due: Millis,
}

impl Outbox {
    pub fn add(&mut self, now: Millis, message: SignedMessage) {
        self.messages.push(Outgoing { message, written: now, due: now });
    }

    pub fn set_sealed(&mut self, now: Millis, report: Box<SealedReport>) {
        self.sealed = Some((report, now));
    }

    pub fn set_progress(&mut self, notice: SignedNotice) {
        (self.progress, self.is_progress_due) = (Some(Box::new(notice)), true);
    }

    pub fn clear(&mut self) {
        *self = Outbox::default();
    }

    pub fn send_again(&mut self, now: Millis) {
        self.messages.iter_mut().for_each(|outgoing| outgoing.due = now);
        self.sealed.iter_mut().for_each(|(_, due)| *due = now);
        self.is_progress_due = true;
    }

    /// Only a proof ends the sending of anything but an alert, which the verdict repeats anyway.
    pub fn rejected(&mut self, message: &SignedMessage) {
        self.messages.retain(|outgoing| !(outgoing.is_alert() && outgoing.message == *message));
    }

    /// What to send now.
    pub fn take_due(&mut self, now: Millis) -> impl Iterator<Item = Output> {
        let has_alerts = self.messages.iter().any(Outgoing::is_alert);
        let mut due = Vec::new();
        if let Some((report, next)) = self.sealed.as_mut().filter(|(_, next)| now >= *next) {
            *next = now.saturating_add(RESEND);
            due.push(Output::SubmitSealed(report.clone()));
        }
        for outgoing in self.messages.iter_mut().filter(|outgoing| now >= outgoing.due) {
            let is_young = now.saturating_sub(outgoing.written) < ALERT_HEAD_START;
            if has_alerts && is_young && !outgoing.is_alert() {
                continue;
            }
            let pause = if outgoing.is_alert() && is_young { RESEND_ALERT } else { RESEND };
            outgoing.due = now.saturating_add(pause);
            self.is_progress_due |= !outgoing.is_alert();
            due.push(Output::Submit(Box::new(outgoing.message.clone())));
        }
        let is_progress_due = core::mem::take(&mut self.is_progress_due);
        let progress = self.progress.as_ref().filter(|_| is_progress_due).cloned();
        progress.map(Output::Notify).into_iter().chain(due)
    }
}

impl Outgoing {
    fn is_alert(&self) -> bool {
        matches!(self.message.message.report, Report::Alert(_))
    }
}
