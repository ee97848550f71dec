//! What may happen next, and what it takes of the bound.
//!
//! Steps that are due take no time, and come in any order. To let time pass before one is a fault.

use crate::{
    bound::Bound,
    chain::Call,
    lock::{Fate, Job},
    withdrawal::Withdrawal,
    world::{Action, World},
};

/// The most ticks that a run goes on for after the bound's last.
const CALM_TICKS: u8 = 12;

/// An action, and what it takes of the bound.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub action: Action,
    pub faults: u8,
    moves: u8,
}

impl World {
    pub fn choices(&self) -> Vec<Choice> {
        let cost = |faults, moves| move |action| Choice { action, faults, moves };
        if self.is_over() {
            return Vec::new();
        }
        if self.left.ticks == 0 {
            return vec![cost(0, 0)(self.due().into_iter().next().unwrap_or(Action::Tick))];
        }
        let mut choices = Vec::from_iter(self.due().into_iter().map(cost(0, 0)));
        if self.left.faults > 0 {
            choices.extend(self.host_faults().into_iter().map(cost(1, 0)));
        }
        // The host's work goes first. All else either commutes with it, or follows a pause.
        if self.host.is_busy() {
            return choices;
        }
        choices.extend(self.sequels().into_iter().map(cost(0, 0)));
        if self.left.faults > 0 {
            let faults = self.node_faults().into_iter().chain(self.lock_faults());
            choices.extend(faults.map(cost(1, 0)));
        }
        if self.left.moves > 0 {
            choices.extend(self.moves().into_iter().map(cost(0, 1)));
        }
        let delays = u8::from(self.is_node_behind() && !self.node.is_slow)
            + u8::from(self.is_lock_behind() && !self.lock.is_slow);
        if delays <= self.left.faults && !self.lock.must_unlock_now() {
            choices.push(cost(delays, 0)(Action::Tick));
        }
        choices
    }

    pub fn after(&self, Choice { action, faults, moves }: &Choice) -> World {
        let mut next = self.clone();
        next.left.faults -= faults;
        next.left.moves -= moves;
        if *action == Action::Tick {
            (next.node.is_slow, next.lock.is_slow) = (self.is_node_behind(), self.is_lock_behind());
        }
        next.apply(action);
        // A delay lasts until the part has caught up.
        next.node.is_slow = next.node.is_slow && next.is_node_behind();
        next.lock.is_slow = next.lock.is_slow && next.is_lock_behind();
        if next.left.ticks == 0 {
            next.left = Bound { faults: 0, moves: 0, ticks: 0 };
        }
        if next.left.faults == 0 {
            next.node.forget(next.host.process.as_ref().map_or(&[], |process| &process.outbox));
        }
        next
    }

    /// Whether the run has ended: with all at rest behind a locked door, or with its time used up.
    pub fn is_over(&self) -> bool {
        let is_at_rest =
            self.doorway.is_locked() && self.chain.visit().is_none() && self.host.is_at_rest();
        let is_spent = self.left.faults == 0 && self.left.moves == 0;
        (is_spent && is_at_rest || self.calm_ticks == CALM_TICKS)
            && self.due().is_empty()
            && self.lock.put_off.is_none()
    }

    /// What the parts do next if nothing more goes wrong. The lock's condition stays.
    pub fn due(&self) -> Vec<Action> {
        if self.host.is_busy() {
            return vec![Action::Work];
        }
        let mut due = Vec::from_iter(match self.host.process.as_ref().map(|it| it.pause) {
            None => Some(Action::Start),
            // A pause in which no time passes changes nothing.
            Some(None | Some(0)) => None,
            Some(Some(_)) => Some(Action::Resume),
        });
        due.extend(self.lock.next_job().map(|job| Action::Serve(job, self.usual_fate(job))));
        due.extend(self.lock.is_unheard.then_some(Action::HearLock));
        due.extend(self.node_steps());
        due.extend(self.lock.put_off.filter(|_| self.left.ticks == 0).map(|_| Action::UnlockLate));
        due
    }

    fn node_steps(&self) -> impl Iterator<Item = Action> + '_ {
        let due = self.passable().filter(|(_, is_due)| *is_due);
        (self.node.redemption.map(|_| Action::PassRedemption).into_iter())
            .chain(self.owes_proof().then_some(Action::ShowNewest))
            .chain(due.map(|(call, _)| Action::Pass(call.clone())))
    }

    fn usual_fate(&self, job: Job) -> Fate {
        match job {
            Job::Check(_) => Fate::Obeyed,
            Job::Lock { .. } | Job::Unlock { .. } => self.lock.condition,
        }
    }

    fn is_node_behind(&self) -> bool {
        self.node_steps().next().is_some()
    }

    fn is_lock_behind(&self) -> bool {
        self.lock.next_job().is_some()
    }

    /// What may follow from an earlier fault or move, at any time.
    fn sequels(&self) -> Vec<Action> {
        let troubled = self.lock.next_job().filter(|job| self.usual_fate(*job) != Fate::Obeyed);
        let sequels = [
            troubled.map(|job| Action::Serve(job, Fate::Obeyed)),
            self.lock.put_off.map(|_| Action::UnlockLate),
            self.can_shut().then_some(Action::ShutDoor),
        ];
        sequels.into_iter().flatten().collect()
    }

    fn moves(&self) -> Vec<Action> {
        let can_redeem = self.node.redemption.is_none() && self.chain.visit().is_none();
        let withdrawals = (Withdrawal::ALL.into_iter())
            .filter(|it| !self.history.has(*it) && self.would_take(&Call::Withdraw(*it)));
        let moves = [
            can_redeem.then_some(Action::Redeem),
            self.can_open().then_some(Action::OpenDoor),
            self.lock.kind.is_bolt().then_some(Action::TurnByHand),
        ];
        moves.into_iter().flatten().chain(withdrawals.map(Action::Withdraw)).collect()
    }

    fn host_faults(&self) -> Vec<Action> {
        match self.host.process {
            // No lock puts an order off for that long.
            None if self.lock.put_off.is_some() => Vec::new(),
            None => vec![Action::LongOutage],
            Some(_) if self.host.is_busy() => vec![Action::Crash, Action::LoseDisk, Action::Pause],
            Some(_) => vec![Action::Crash, Action::LoseDisk],
        }
    }

    fn node_faults(&self) -> Vec<Action> {
        let withdrawn = self.passable().filter(|(_, is_due)| !is_due);
        let mut faults = Vec::from_iter(withdrawn.map(|(it, _)| Action::Pass(it.clone())));
        let notice = self.node.notice.as_ref().filter(|notice| self.would_take(notice));
        faults.extend(notice.map(|_| Action::DropNotice));
        if self.is_asked_for_proof() {
            faults.extend(self.node.old_blocks().map(Action::ShowOld));
            faults.extend(self.node.forgery(self.seed).map(|_| Action::ShowForgery));
        }
        faults
    }

    fn lock_faults(&self) -> Vec<Action> {
        let reports = self.lock.kind.is_bolt();
        let mut faults =
            Vec::from_iter((reports && !self.lock.is_unheard).then_some(Action::LoseLock));
        let Some(job) = self.lock.next_job() else { return faults };
        let fates: &[Fate] = match job {
            Job::Check(_) => &[Fate::Failed, Fate::OrderLost],
            Job::Unlock { .. } if reports && self.lock.put_off.is_none() => {
                &[Fate::Failed, Fate::OrderLost, Fate::AnswerLost, Fate::PutOff]
            }
            _ => &[Fate::Failed, Fate::OrderLost, Fate::AnswerLost],
        };
        let unusual = fates.iter().filter(|fate| **fate != self.usual_fate(job));
        faults.extend(unusual.map(|fate| Action::Serve(job, *fate)));
        faults
    }
}
