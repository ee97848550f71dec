//! The life of one tokoin in plain Rust, written from the rules rather than from the pallet.

use sp_keyring::Sr25519Keyring as Person;
use tokoin_protocol::tokoin::{Ending, CLAIM_WINDOW, VERDICT_MARGIN};

use crate::door::VISIT_MILLIS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Held,
    Presented { deadline: u64 },
    InUse { deadline: u64, revoked: bool },
    Ended(Ending),
}

#[derive(Clone, Copy, Debug)]
pub struct Terms {
    pub uses: u32,
    pub transfers: Option<u32>,
    pub until: u64,
    pub only_for: Option<Person>,
}

#[derive(Clone, Debug)]
pub struct Coin {
    pub owner: Person,
    pub holder: Person,
    pub terms: Terms,
    pub spent: u32,
    pub phase: Phase,
    /// Whether it has an invitation that nobody has accepted.
    pub is_invited: bool,
}

/// Each operation returns whether its call succeeds.
impl Coin {
    pub fn is_at_door(&self) -> bool {
        matches!(self.phase, Phase::Presented { .. } | Phase::InUse { .. })
    }

    pub fn transfer(&mut self, by: Person, to: Person) -> bool {
        let allowed = self.phase == Phase::Held
            && by == self.holder
            && to != by
            && self.terms.transfers != Some(0);
        if allowed {
            self.holder = to;
            self.terms.transfers = self.terms.transfers.map(|left| left - 1);
        }
        allowed
    }

    pub fn give_back(&mut self, by: Person) -> bool {
        let allowed = self.phase == Phase::Held && by == self.holder && by != self.owner;
        if allowed {
            self.holder = self.owner;
            self.terms.transfers = self.terms.transfers.map(|left| left.saturating_sub(1));
        }
        allowed
    }

    pub fn accept(&mut self, guest: Person) -> bool {
        let allowed = self.is_invited && self.transfer(self.owner, guest);
        self.is_invited &= !allowed;
        allowed
    }

    pub fn modify(&mut self, by: Person, mut terms: Terms) -> bool {
        if self.is_invited && self.holder == self.owner {
            terms.transfers = terms.transfers.map(|left| left.max(1));
        }
        let unclaimed = matches!(self.phase, Phase::Held | Phase::Presented { .. });
        let allowed = unclaimed && by == self.owner && terms.uses > self.spent;
        if allowed {
            (self.terms, self.phase) = (terms, Phase::Held);
        }
        allowed
    }

    pub fn revoke(&mut self, by: Person) -> bool {
        self.phase = match self.phase {
            _ if by != self.owner => return false,
            Phase::Held | Phase::Presented { .. } => Phase::Ended(Ending::Revoked),
            Phase::InUse { deadline, revoked: false } => Phase::InUse { deadline, revoked: true },
            Phase::InUse { revoked: true, .. } | Phase::Ended(_) => return false,
        };
        true
    }

    pub fn redeem(&mut self, by: Person, door_is_free: bool, now: u64, waits: Option<u64>) -> bool {
        let is_subject = self.terms.only_for.is_none_or(|subject| subject == by);
        let window = waits.unwrap_or(CLAIM_WINDOW).min(CLAIM_WINDOW);
        let is_admitted = is_subject && door_is_free && window > 0;
        if by == self.holder && self.phase == Phase::Held && is_admitted {
            self.phase = Phase::Presented { deadline: now + window };
        }
        by == self.holder
    }

    pub fn claim(&mut self, now: u64) -> bool {
        let presented = matches!(self.phase, Phase::Presented { .. });
        if presented {
            self.spent += 1;
            self.phase =
                Phase::InUse { deadline: now + VISIT_MILLIS + VERDICT_MARGIN, revoked: false };
        }
        presented
    }

    pub fn refuse(&mut self) -> bool {
        let presented = matches!(self.phase, Phase::Presented { .. });
        if presented {
            self.phase = Phase::Held;
        }
        presented
    }

    pub fn verdict(&mut self, opened: bool, now: u64) -> bool {
        let Phase::InUse { revoked, .. } = self.phase else { return !opened && self.refuse() };
        self.spent -= u32::from(!opened);
        self.phase = match () {
            () if revoked => Phase::Ended(Ending::Revoked),
            () if self.spent == self.terms.uses => Phase::Ended(Ending::Spent),
            () if self.terms.until <= now => Phase::Ended(Ending::Expired),
            () => Phase::Held,
        };
        true
    }

    pub fn pass_time(&mut self, now: u64) {
        match self.phase {
            Phase::Presented { deadline } if deadline <= now => self.phase = Phase::Held,
            Phase::InUse { deadline, .. } if deadline <= now => drop(self.verdict(true, now)),
            _ => {}
        }
        if matches!(self.phase, Phase::Held | Phase::Presented { .. }) && self.terms.until <= now {
            self.phase = Phase::Ended(Ending::Expired);
        }
    }
}
