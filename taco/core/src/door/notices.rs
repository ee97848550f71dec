//! The notices that the door owes the ledger. They go one at a time, each until it is proved.

use alloc::{boxed::Box, vec::Vec};

use codec::{Decode, Encode};
use tokoin_policy::Millis;
use tokoin_protocol::{
    notice::{Incident, IncidentCode, NoticeTally, SignedNotice, MAX_NOTICES, NOTICED_VISITS},
    tokoin::VisitId,
};

use super::{Door, Retries};
use crate::controller::{Event, Output, Problem};

/// The ledger takes no more than this.
const MAX_UNRECORDED: usize = MAX_NOTICES as usize * NOTICED_VISITS as usize;

/// What must outlast a restart, so that the trail learns how a visit left the door.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Notices {
    /// The visit that last unlocked, until nothing more can come of that.
    visit: Option<VisitId>,
    /// The last notice of that visit.
    last: Option<IncidentCode>,
    /// Whether its unlock went unconfirmed.
    is_unconfirmed: bool,
    /// Whether the door has stood open since that visit.
    is_held: bool,
    /// The visit before, if the door was not secured between the two.
    earlier: Option<VisitId>,
    unrecorded: Vec<(VisitId, IncidentCode)>,
}

/// The notice that is on its way.
#[derive(Clone, Debug)]
pub(super) struct Sent {
    signed: Box<SignedNotice>,
    retries: Retries,
}

impl Sent {
    pub fn is_awaited(&self) -> bool {
        self.retries.is_eager()
    }
}

impl Notices {
    /// Whether the door may still be unlocked from its last visit.
    pub fn is_alarming(&self) -> bool {
        self.earlier.is_some() || self.last_is_alarming()
    }

    fn last_is_alarming(&self) -> bool {
        self.last.is_some_and(|last| last != Incident::Secured.code())
    }

    pub(super) fn begin(&mut self, visit: &VisitId, is_unconfirmed: bool) {
        if self.visit.as_ref() != Some(visit) {
            if self.last_is_alarming() {
                self.earlier = self.visit.take();
            }
            (self.visit, self.last) = (Some(visit.clone()), None);
        }
        self.is_unconfirmed = is_unconfirmed;
    }

    /// Ends the visit's notices, unless the last is alarming. Says whether that changes what is stored.
    pub(super) fn finish(&mut self) -> bool {
        let before = self.to_store();
        if !self.is_alarming() {
            (self.visit, self.last, self.is_unconfirmed) = (None, None, false);
        }
        self.to_store() != before
    }

    pub(super) fn visit(&self) -> Option<&VisitId> {
        self.visit.as_ref()
    }

    /// Says whether that changes what is stored.
    pub(super) fn note_hold(&mut self, is_held: bool) -> bool {
        core::mem::replace(&mut self.is_held, is_held) != is_held
    }

    pub(super) fn is_held(&self) -> bool {
        self.is_held
    }

    pub(super) fn is_unconfirmed(&self) -> bool {
        self.is_unconfirmed
    }

    pub(super) fn is_recorded(&self) -> bool {
        self.unrecorded.is_empty()
    }

    /// Leaves out a visit of which there is nothing to tell. While it is open, it is stored anyway.
    pub(super) fn to_store(&self) -> Notices {
        let is_eventful =
            self.last.is_some() || self.is_unconfirmed || self.is_held || self.earlier.is_some();
        Notices { visit: self.visit.clone().filter(|_| is_eventful), ..self.clone() }
    }
}

impl Door {
    /// Tells the owner and the ledger, unless it is what they were last told of this visit.
    pub(super) fn give_notice(&mut self, incident: Incident) {
        let Some(visit) = self.notices.visit.clone() else { return };
        if self.notices.last.replace(incident.code()) != Some(incident.code()) {
            self.queue_notice(visit, incident);
        }
    }

    /// Takes back every alarming notice, if there is any.
    pub(super) fn give_notice_of_securing(&mut self) {
        if let Some(earlier) = self.notices.earlier.take() {
            self.queue_notice(earlier, Incident::Secured);
        }
        if self.notices.is_alarming() {
            self.give_notice(Incident::Secured);
        }
    }

    fn queue_notice(&mut self, visit: VisitId, incident: Incident) {
        let (notices, code) = (&mut self.notices, incident.code());
        if notices.unrecorded.len() == MAX_UNRECORDED {
            notices.unrecorded.remove(0);
        }
        notices.unrecorded.push((visit.clone(), code));
        // Tell first. After a crash in between, the owner is then told twice, and not never.
        self.output([Output::Event(Some(visit), Event::Incident(incident))]);
        self.store();
    }

    /// Drops the notices that the ledger has or will not take, and sends the next.
    pub(super) fn send_notice(&mut self, now: Millis, tallies: &[NoticeTally]) {
        let is_replaced = self.problem == Some(Problem::Replaced);
        while let Some((visit, code)) = self.notices.unrecorded.first().cloned() {
            let tally = tallies.iter().find(|tally| tally.visit == visit && !is_replaced);
            let Some(word) = tally.and_then(|tally| tally.next(code)) else {
                self.notices.unrecorded.remove(0);
                self.sent = None;
                self.store();
                continue;
            };
            self.sent
                .take_if(|it| it.signed.notice.word != word || it.signed.notice.visit != visit);
            let sent = self.sent.get_or_insert_with(|| Sent {
                signed: Box::new(self.identity.sign_notice(visit, word)),
                retries: Retries::default(),
            });
            if sent.retries.take_turn(now) {
                let signed = sent.signed.clone();
                self.output([Output::Notify(signed)]);
            }
            return;
        }
    }
}
