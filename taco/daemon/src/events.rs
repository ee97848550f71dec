//! The lines that `taco run` prints.

use std::{net::SocketAddr, time::Duration};

use serde_json::{json, Value};
use taco_core::{
    controller::{Answer, Event, Position, Problem},
    halt::Pace,
    light_client::Distrust,
};
use tokoin_policy::Name;
use tokoin_protocol::{
    device::DeviceId, finality::CertificateError, message::Verdict, notice::Incident,
    proof::ProofError, status::HALTED_AFTER, tokoin::VisitId, AccountId, BlockNumber,
};

use crate::{
    account::{self, tokoin_text},
    battery::Part,
    output::{fix_json, fix_text, merged, print_line, step_text, Format},
    worker::Queue,
};

/// Lines beyond these are dropped while nobody reads: a full pipe must not keep a door open.
const MAX_WAITING_LINES: usize = 1024;
const FLUSH_PATIENCE: Duration = Duration::from_secs(1);

pub struct Log {
    format: Format,
    device: DeviceId,
    resource: Name,
    /// The last visit that was claimed, and its subject.
    subject: Option<(VisitId, AccountId)>,
    /// Whether the ledger's state comes with proofs. The log must not say so otherwise.
    has_proofs: bool,
    lines: Queue,
}

impl Log {
    pub fn start(format: Format, device: DeviceId, resource: &Name, has_proofs: bool) -> Self {
        let lines = Queue::start(MAX_WAITING_LINES, |line| {
            print_line(&line);
        });
        let (resource, subject) = (resource.clone(), None);
        let log = Log { format, device, resource, subject, has_proofs, lines };
        log.write(None, "started", format!("device {device:#x}"), json!({ "device": hex(device) }));
        log
    }

    pub fn note_subject(&mut self, visit: &VisitId, subject: &AccountId) {
        self.subject = Some((visit.clone(), subject.clone()));
    }

    pub fn stop(self) {
        self.write(None, "stopped", "the controller no longer guards the door".into(), json!({}));
        self.lines.finish(FLUSH_PATIENCE);
    }

    pub fn problem(&self, text: String) {
        self.write(None, "problem", text, json!({}));
    }

    pub fn reached(&self, text: String) {
        self.write(None, "reached", text, json!({}));
    }

    pub fn page(&self, address: SocketAddr) {
        let text = format!("the door's code is at http://{address}/");
        self.write(None, "page", text, json!({ "address": address.to_string() }));
    }

    /// Yields the line as JSON.
    pub fn trimmed(&self, visits: usize) -> Value {
        let old = if visits == 1 { "1 old visit".into() } else { format!("{visits} old visits") };
        let text = format!("the evidence of {old} is deleted to make room");
        self.write(None, "trimmed", text, json!({ "visits": visits }))
    }

    /// Yields the line as JSON.
    pub fn low_battery(&self, part: Part) -> Value {
        let text = format!("the battery of the {} is low", part.name());
        self.write(None, "problem", text, json!({ "battery": part.name() }))
    }

    /// Yields the line as JSON.
    pub fn disk(&self, fault: String) -> Value {
        self.write(None, "problem", fault, json!({ "disk": true }))
    }

    /// Yields the line as JSON.
    pub fn tampered(&self) -> Value {
        let (name, text, keys) = intrusion("tampered", "the door contact has been tampered with");
        self.write(None, name, text, keys)
    }

    /// Yields the line as JSON. A halt is a `problem`, so that whatever watches for those sees it.
    pub fn pace(&self, pace: Pace) -> Value {
        match pace {
            Pace::Halted { block } => {
                let keys = json!({ "halted": true, "block": block });
                self.write(None, "problem", halt_text(block), keys)
            }
            Pace::Resumed { block } => {
                let text = format!("blocks come again: block {block} is proved");
                self.write(None, "resumed", text, json!({ "block": block }))
            }
        }
    }

    /// Yields the line as JSON. `frame` names the frame that showed a violation.
    pub fn event(&self, visit: Option<&VisitId>, event: &Event, frame: Option<&str>) -> Value {
        let plain = |name, text: &str| (name, text.to_owned(), json!({}));
        let (proved, proved_final) =
            if self.has_proofs { ("proved", "proved final") } else { ("seen", "seen") };
        let (name, text, keys) = match event {
            Event::Ready { block } => (
                "ready",
                format!("the registration is {proved} at block {block}"),
                json!({ "device": hex(self.device), "block": block }),
            ),
            Event::Validators { set, block } => (
                "validators",
                format!("set {set} decides the blocks after {block}"),
                json!({ "set": set, "block": block }),
            ),
            Event::Problem(problem) => plain("problem", &advice(problem, self.has_proofs)),
            Event::Presented { subject, block } => {
                let tokoin = visit.map(|visit| tokoin_text(&visit.tokoin)).unwrap_or_default();
                let subject = account::text(subject);
                (
                    "presented",
                    format!("{subject} redeems {tokoin}, {proved} at block {block}"),
                    json!({ "subject": subject, "block": block }),
                )
            }
            Event::Refused(reason) => {
                ("refused", reason.to_string(), json!({ "reason": reason.to_string() }))
            }
            Event::Claimed { fix } => {
                let place = fix.map(|fix| format!(" at {}", fix_text(&fix))).unwrap_or_default();
                let keys = json!({ "fix": fix.as_ref().map(fix_json) });
                ("claimed", format!("the policy holds{place}"), keys)
            }
            Event::Withdrawn => plain("withdrawn", "the chain dropped the visit before the claim"),
            Event::Unlocking { block } => {
                let text = format!("the claim is {proved_final} at block {block}");
                ("unlocking", text, json!({ "block": block }))
            }
            Event::Unlock(Answer::Confirmed) => plain("unlocked", "the lock confirms"),
            Event::Unlock(Answer::Failed | Answer::Unsent) => {
                plain("unlock-failed", "the bolt did not move")
            }
            Event::Unlock(Answer::Unknown | Answer::Silent) => {
                plain("unlock-unconfirmed", "the lock does not confirm")
            }
            Event::Step { index, step } => {
                let (number, step) = (index + 1, step_text(step));
                ("step", format!("{number}: {step}"), json!({ "number": number, "step": step }))
            }
            Event::Warning { left } => {
                let seconds = left.div_ceil(1000);
                ("warning", format!("overtime in {seconds} s"), json!({ "seconds": seconds }))
            }
            Event::ShutTheDoor { left } => {
                let seconds = left.div_ceil(1000);
                let text = format!("the door stands open, and must be shut within {seconds} s");
                ("warning", text, json!({ "seconds": seconds }))
            }
            Event::Alert(breach) => {
                let verdict = Verdict::from(breach.violation);
                let seen = frame.map(|frame| format!(" in frame {frame}")).unwrap_or_default();
                (
                    "alert",
                    format!("{}{seen}", verdict.graded()),
                    json!({ "violation": verdict.to_string(), "severity": verdict.severity_name(), "frame": frame }),
                )
            }
            Event::Locked => plain("locked", "by the lock's last word"),
            Event::LockFailed => plain("lock-failed", "the door may be unlocked"),
            Event::BoltedOpen => door_problem("bolted-open", "the bolt is out while the contact shows the door open: turn it back, and shut the door"),
            Event::Unwatched => door_problem("unwatched", "the contact failed while the door was unlocked, and may have missed it open: see that it is shut"),
            Event::Turned(position) => {
                let position = match position {
                    Position::Locked => "locked",
                    Position::Unlocked => "unlocked",
                    Position::Between => "between",
                };
                let text =
                    format!("the bolt has moved with no order from the controller: {position}");
                ("turned", text, json!({ "position": position }))
            }
            Event::OpenedWhileLocked { is_certain: true } => intrusion(
                "opened-while-locked",
                "the door opened while the lock said that it was locked",
            ),
            Event::OpenedWhileLocked { is_certain: false } => {
                plain("opened", "the door opened while locked: by a key, from inside, or by force")
            }
            Event::Incident(secured @ Incident::Secured) => plain("secured", &secured.to_string()),
            // An `alert`, so that whatever watches for those sees it.
            Event::Incident(incident) => {
                let keys = json!({ "violation": incident.name(), "severity": null, "frame": null });
                ("alert", incident.to_string(), keys)
            }
            Event::Verdict { verdict, evidence, frames } => (
                "verdict",
                format!("{} after {frames} frames, evidence {evidence:#x}", verdict.graded()),
                json!({
                    "verdict": verdict.to_string(),
                    "severity": verdict.severity_name(),
                    "evidence": hex(*evidence),
                    "frames": frames,
                }),
            ),
            Event::Closed { block } => (
                "closed",
                format!("the visit is closed as of block {block}"),
                json!({ "block": block }),
            ),
        };
        match name {
            "alert" => self.write_alert(visit, text, keys),
            _ => self.write(visit, name, text, keys),
        }
    }

    /// Names the door and the subject, since an alert is often read on its own.
    fn write_alert(&self, visit: Option<&VisitId>, text: String, keys: Value) -> Value {
        let subject = self.subject.as_ref().filter(|(claimed, _)| Some(claimed) == visit);
        let subject = subject.map(|(_, subject)| account::text(subject));
        let whose =
            subject.as_ref().map(|it| format!(", in the visit of {it}")).unwrap_or_default();
        let names = json!({ "resource": self.resource.to_string(), "subject": subject });
        let text = format!("{text} (at {}{whose})", self.resource);
        self.write(visit, "alert", text, merged(keys, names))
    }

    fn write(&self, visit: Option<&VisitId>, name: &str, text: String, keys: Value) -> Value {
        let time = format!("{:.3}", jiff::Timestamp::now());
        let line = format!("{time} {name:<9} {text}");
        let tokoin = visit.map(|visit| json!({ "tokoin": tokoin_text(&visit.tokoin) }));
        let keys = merged(keys, json!({ "event": name, "time": time, "text": text }));
        let keys = merged(keys, tokoin.unwrap_or_default());
        self.lines.offer(self.format.line(&line, &keys));
        keys
    }
}

fn door_problem(kind: &str, text: &str) -> (&'static str, String, Value) {
    ("problem", text.into(), json!({ "door": kind }))
}

/// It is a `problem`, since every `alert` names a tokoin.
fn intrusion(sign: &str, text: &str) -> (&'static str, String, Value) {
    ("problem", text.into(), json!({ "intrusion": sign }))
}

/// A problem, and what to do about it.
pub fn advice(problem: &Problem, has_proofs: bool) -> String {
    match problem {
        Problem::NotRegistered | Problem::OtherRegistration => {
            let accept =
                if has_proofs { "`tokoin device accept`" } else { "the client's `acceptDevice`" };
            format!("{problem}: run `taco init` and {accept}, or restart if that is done; a node that is catching up shows this too")
        }
        Problem::Retired | Problem::Replaced => format!(
            "{problem}; to start as a new device, move the state folder away and run `taco init`"
        ),
        Problem::Distrust(Distrust::Proof(ProofError::Certificate(
            CertificateError::TooLittleWeight { signed: 0, .. },
        ))) => format!(
            "{problem}; if the members say that they have restarted the chain without some \
             validators, give the controller a new checkpoint"
        ),
        _ => problem.to_string(),
    }
}

pub fn halt_text(block: BlockNumber) -> String {
    format!(
        "no block after {block} is proved for {} s: the chain has halted, or the door is cut off \
         from it; `tokoin status` tells which",
        HALTED_AFTER / 1000
    )
}

fn hex(hash: tokoin_protocol::Hash) -> String {
    format!("{hash:#x}")
}
