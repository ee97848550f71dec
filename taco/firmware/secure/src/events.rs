//! The controller's events, as lines of the log.

use defmt::{info, warn, Display2Format as Text};
use taco_core::{
    controller::{Answer, Event},
    halt::Pace,
};
use tokoin_protocol::message::Verdict;

pub fn log(event: &Event) {
    match event {
        Event::Ready { block } => info!("ready: the registration is proved at block {}", block),
        Event::Validators { set, block } => {
            info!("validators: set {} decides the blocks after {}", set, block)
        }
        Event::Problem(problem) => warn!("problem: {}", Text(problem)),
        Event::Presented { block, .. } => info!("presented: proved at block {}", block),
        Event::Refused(refusal) => warn!("refused: {}", Text(refusal)),
        Event::Claimed { .. } => info!("claimed: the policy holds"),
        Event::Withdrawn => warn!("withdrawn: the chain dropped the visit before the claim"),
        Event::Unlocking { block } => info!("unlocking: the claim is final at block {}", block),
        Event::Unlock(Answer::Confirmed) => info!("unlocked: the pin is on"),
        Event::Unlock(_) => warn!("unlock-failed: the pin is not on"),
        Event::Step { index, .. } => info!("step: {} is done", index + 1),
        Event::Warning { left } => info!("warning: overtime in {} ms", left),
        Event::ShutTheDoor { left } => info!("warning: the door must be shut in {} ms", left),
        Event::Alert(breach) => warn!("alert: {}", Text(&Verdict::from(breach.violation).graded())),
        Event::Locked => info!("locked: the pin is off"),
        Event::LockFailed => warn!("lock-failed: the door may be unlocked"),
        // The board has a strike, and reads its contact from a pin.
        Event::Turned(_) | Event::BoltedOpen | Event::Unwatched => {}
        Event::OpenedWhileLocked { .. } => info!("opened: the door opened while locked"),
        Event::Incident(incident) => warn!("notice: {}", incident.name()),
        Event::Verdict { verdict, evidence, frames } => {
            let (verdict, evidence) = (verdict.graded(), format_args!("{evidence:#x}"));
            info!(
                "verdict: {} after {} frames, evidence {}",
                Text(&verdict),
                frames,
                Text(&evidence)
            )
        }
        Event::Closed { block } => info!("closed: the visit is closed as of block {}", block),
    }
}

pub fn log_pace(pace: Pace) {
    match pace {
        Pace::Halted { block } => warn!(
            "problem: no block after {} is proved: the chain has halted, or the door is cut off",
            block
        ),
        Pace::Resumed { block } => info!("resumed: block {} is proved", block),
    }
}
