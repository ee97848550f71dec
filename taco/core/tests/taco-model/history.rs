//! What has happened in a run, as an onlooker saw it. Only the properties read it.

use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::Step,
    message::{Report, Verdict},
    notice::{Incident, Word},
};

use crate::{chain::Call, setup::Entry, shared::Shared, withdrawal::Withdrawal};

#[derive(Clone, Default, PartialEq, Hash)]
pub struct History {
    pub visits: Vec<Visit>,
    withdrawals: Vec<Withdrawal>,
    /// Whether the chain has turned a redemption away with no record.
    pub is_redemption_dropped: bool,
    pub is_disk_lost: bool,
    /// Whether a resident was the last to move the bolt.
    pub is_turned_by_hand: bool,
    /// Whether a visit's order, and not a resident, was the last to withdraw it.
    pub is_opened_by_visit: bool,
    /// Whether the owner last heard `LockFailed`, and not `Locked`.
    pub is_lock_said_to_fail: bool,
    /// The last incident that the owner heard of.
    pub last_announced: Option<Shared<Incident>>,
    /// The last that the chain took.
    pub last_recorded: Option<Shared<Incident>>,
}

/// Times are the world's, whatever the door's timer says.
#[derive(Clone, Default, PartialEq, Hash)]
pub struct Visit {
    entry: Entry,
    pub waits_until: Millis,
    /// When the door last made a claim.
    pub claimed: Option<Millis>,
    pub is_claim_taken: bool,
    /// What took the right away before the chain took a claim.
    pub withdrawn_by: Option<Withdrawal>,
    pub unlocks: Vec<Unlock>,
    /// How often the lock withdrew the bolt for it.
    pub openings: u32,
    /// The different verdicts that the door has sent.
    pub verdicts_sent: Vec<Call>,
    pub verdicts_recorded: Vec<Shared<Verdict>>,
    pub was_unattested: bool,
    /// Whether the device was sold once the chain had stopped waiting for the verdict.
    pub is_sold_while_unattested: bool,
}

/// An order to unlock that has left the host.
#[derive(Clone, PartialEq, Hash)]
pub struct Unlock {
    pub time: Millis,
    /// `None` if the door had made no claim.
    pub since_claim: Option<Millis>,
    /// The last withdrawal before it.
    pub follows: Option<Withdrawal>,
}

impl History {
    /// A call that the chain took, and the trail's new entries from index `entry` on.
    pub fn note_call(&mut self, call: &Call, entry: Entry, steps: &[Step]) {
        if let Call::Withdraw(withdrawal) = call {
            self.note_withdrawal(*withdrawal);
        }
        if let Call::Notify(notice) = call {
            let Word::Incident { code, .. } = notice.word else {
                panic!("the door gives no other word")
            };
            self.last_recorded = Incident::of_code(code).map(Shared::new);
        }
        for step in steps {
            match (step, call) {
                (Step::Presented { .. }, &Call::Redeem { waits_until }) => {
                    let withdrawn_by = self.withdrawals.iter().copied().find(|it| it.is_lasting());
                    self.visits.push(Visit {
                        entry,
                        waits_until,
                        withdrawn_by,
                        ..Visit::default()
                    });
                }
                (Step::Claimed { visit, .. }, _) => self.visit(*visit).is_claim_taken = true,
                (Step::Unattested { visit }, _) => self.visit(*visit).was_unattested = true,
                (Step::Attested { visit, verdict, .. }, _) => {
                    self.visit(*visit).verdicts_recorded.push(Shared::new(*verdict))
                }
                _ => {}
            }
        }
    }

    fn note_withdrawal(&mut self, withdrawal: Withdrawal) {
        self.withdrawals.push(withdrawal);
        for visit in &mut self.visits {
            if withdrawal.stops_presented_visit() && !visit.is_claim_taken {
                visit.withdrawn_by.get_or_insert(withdrawal);
            }
            visit.is_sold_while_unattested |=
                withdrawal == Withdrawal::Sell && visit.was_unattested;
        }
    }

    pub fn has(&self, withdrawal: Withdrawal) -> bool {
        self.withdrawals.contains(&withdrawal)
    }

    /// The door has signed a message, which has yet to leave the host.
    pub fn note_written(&mut self, call: &Call, now: Millis) {
        if let Some((visit, Report::Claim { .. })) = call.report() {
            self.visit(visit).claimed = Some(now);
        }
    }

    pub fn note_sent(&mut self, call: &Call) {
        let Some((visit, Report::Verdict { .. })) = call.report() else { return };
        let sent = &mut self.visit(visit).verdicts_sent;
        if !sent.contains(call) {
            sent.push(call.clone());
        }
    }

    pub fn note_unlock(&mut self, visit: Entry, now: Millis) {
        let follows = self.withdrawals.last().copied();
        let visit = self.visit(visit);
        let since_claim = visit.claimed.map(|claimed| now - claimed);
        visit.unlocks.push(Unlock { time: now, since_claim, follows });
    }

    pub fn note_opening(&mut self, visit: Entry) {
        self.visit(visit).openings += 1;
        self.is_opened_by_visit = true;
    }

    pub fn note_turn(&mut self, is_bolted: bool) {
        self.is_turned_by_hand = true;
        self.is_opened_by_visit &= is_bolted;
    }

    /// Whether the owner's latest news is that the door may not be locked.
    pub fn is_owner_warned(&self) -> bool {
        self.is_lock_said_to_fail || is_alarming(&self.last_announced)
    }

    pub fn does_trail_warn(&self) -> bool {
        is_alarming(&self.last_recorded)
    }

    fn visit(&mut self, entry: Entry) -> &mut Visit {
        self.visits.iter_mut().find(|visit| visit.entry == entry).unwrap()
    }
}

impl Visit {
    pub fn ended_as(&self, verdict: Verdict) -> bool {
        self.verdicts_recorded.iter().any(|recorded| **recorded == verdict)
    }
}

fn is_alarming(incident: &Option<Shared<Incident>>) -> bool {
    incident.as_deref().is_some_and(|incident| *incident != Incident::Secured)
}
