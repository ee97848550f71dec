//! Compares the stays that have invitations with a feed. Dates alone never show that two UIDs are
//! one guest, since another guest may book the dates that the first gave up.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Booking, Feed, Kind};

const DAY: u64 = 24 * 60 * 60 * 1000;

/// A booking that has an invitation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stay {
    pub uid: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    pub from: u64,
    pub until: u64,
}

impl From<&Booking> for Stay {
    fn from(it: &Booking) -> Self {
        Self { uid: it.uid.clone(), code: it.code.clone(), from: it.from, until: it.until }
    }
}

/// `stay` is an index into the stays that [`plan`] was given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Invite(Booking),
    /// The times or the UID changed. The guest keeps the invitation.
    Move {
        stay: usize,
        booking: Booking,
    },
    Revoke {
        stay: usize,
        reason: Revoked,
    },
    /// The booking needs the owner's word.
    Confirm(Booking),
    /// The booking vanished, but its invitation stands.
    Keep {
        stay: usize,
        reason: Kept,
    },
    /// The stay is over.
    Forget {
        stay: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Revoked {
    #[error("the booking is cancelled")]
    Cancelled,
    #[error("the booking is no longer in the calendar")]
    Vanished,
    #[error("the booking now ends in the past")]
    EndedEarly,
    #[error("the event is now another reservation")]
    Replaced,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Kept {
    #[error("the calendar is empty")]
    EmptyFeed,
    #[error("the unreadable event at line {line} may be this booking")]
    Unreadable { line: usize },
    #[error("the stay has begun")]
    Running,
    #[error("it may go on as {uid}: confirm that booking only if the guest is the same")]
    MayContinue { uid: String },
}

/// The changes to stays in their order, then the new bookings in the feed's. `confirmed` has the
/// UIDs for which the owner now answers a [`Change::Confirm`].
pub fn plan(stays: &[Stay], feed: &Feed, confirmed: &[String], now: u64) -> Vec<Change> {
    let (taken, doubted) = Default::default();
    let mut planner = Planner { stays, feed, confirmed, now, taken, doubted };
    let mut changes: Vec<_> =
        stays.iter().enumerate().filter_map(|(stay, old)| planner.review(stay, old)).collect();
    for booking in planner.current().filter(|it| !planner.taken.contains(it.uid.as_str())) {
        changes.push(if planner.sure(booking) && !planner.doubted.contains(booking.uid.as_str()) {
            Change::Invite(booking.clone())
        } else {
            Change::Confirm(booking.clone())
        });
    }
    changes
}

struct Planner<'a> {
    stays: &'a [Stay],
    feed: &'a Feed,
    confirmed: &'a [String],
    now: u64,
    /// The UIDs of the bookings that have a stay.
    taken: BTreeSet<&'a str>,
    /// The UIDs of those that may continue one.
    doubted: BTreeSet<&'a str>,
}

impl<'a> Planner<'a> {
    fn review(&mut self, stay: usize, old: &Stay) -> Option<Change> {
        if let Some(booking) = self.feed.bookings.iter().find(|it| it.uid == old.uid) {
            return self.follow(stay, old, booking);
        }
        let unreadable = self.feed.unreadable().find(|it| it.uid.as_ref() == Some(&old.uid));
        let keep = |reason| Some(Change::Keep { stay, reason });
        if unreadable.is_none() {
            if let Some(booking) = self.same_reservation(old) {
                return self.follow(stay, old, booking);
            }
            match self.same_start(old) {
                Some(it) if self.confirmed.contains(&it.uid) => return self.follow(stay, old, it),
                Some(it) => {
                    self.doubted.insert(&it.uid);
                    return keep(Kept::MayContinue { uid: it.uid.clone() });
                }
                None => {}
            }
        }
        match unreadable.or_else(|| self.feed.unreadable().find(|it| it.uid.is_none())) {
            _ if old.until <= self.now => Some(Change::Forget { stay }),
            Some(event) => keep(Kept::Unreadable { line: event.line }),
            None if *self.feed == Feed::default() => keep(Kept::EmptyFeed),
            None if self.runs(old) => keep(Kept::Running),
            None => Some(Change::Revoke { stay, reason: Revoked::Vanished }),
        }
    }

    /// Brings a stay in step with its booking.
    fn follow(&mut self, stay: usize, old: &Stay, new: &'a Booking) -> Option<Change> {
        let over = old.until <= self.now;
        let ended = match new.kind {
            Kind::Cancelled => Some(Revoked::Cancelled),
            _ if other_reservation(old, new) => Some(Revoked::Replaced),
            _ if new.until <= self.now => Some(Revoked::EndedEarly),
            _ => None,
        };
        if over && (ended.is_some() || new.from >= old.until) {
            return Some(Change::Forget { stay });
        }
        if let Some(reason) = ended {
            return Some(Change::Revoke { stay, reason });
        }
        self.taken.insert(&new.uid);
        // A feed of closed dates may drop the nights that have passed. Do not lock the guest out
        // until today's check-in.
        let trimmed = new.kind == Kind::Unsure
            && self.runs(old)
            && (old.from..old.until.min(self.now.saturating_add(DAY))).contains(&new.from);
        let from = if trimmed { old.from } else { new.from };
        ((&new.uid, from, new.until) != (&old.uid, old.from, old.until))
            .then(|| Change::Move { stay, booking: Booking { from, ..new.clone() } })
    }

    /// The booking with the stay's reservation code under a new UID.
    fn same_reservation(&self, old: &Stay) -> Option<&'a Booking> {
        old.code.as_ref()?;
        self.current().find(|it| it.code == old.code && self.sure(it) && self.free(it))
    }

    /// The booking that may extend a running stay: it is new, and nothing else starts with them.
    fn same_start(&self, old: &Stay) -> Option<&'a Booking> {
        only(self.stays.iter().filter(|it| it.from == old.from)).filter(|it| self.runs(it))?;
        only(self.current().filter(|it| it.from == old.from))
            .filter(|it| !other_reservation(old, it) && !self.shares_code(it) && self.free(it))
    }

    fn shares_code(&self, booking: &Booking) -> bool {
        booking.code.is_some()
            && (self.stays.iter().any(|stay| stay.code == booking.code)
                || self.current().any(|it| it.code == booking.code && it.uid != booking.uid))
    }

    fn current(&self) -> impl Iterator<Item = &'a Booking> {
        let now = self.now;
        self.feed.bookings.iter().filter(move |it| it.kind != Kind::Cancelled && it.until > now)
    }

    fn free(&self, booking: &Booking) -> bool {
        !self.taken.contains(booking.uid.as_str())
            && self.stays.iter().all(|stay| stay.uid != booking.uid)
    }

    fn sure(&self, booking: &Booking) -> bool {
        booking.kind == Kind::Confirmed || self.confirmed.contains(&booking.uid)
    }

    fn runs(&self, stay: &Stay) -> bool {
        (stay.from..stay.until).contains(&self.now)
    }
}

fn other_reservation(old: &Stay, new: &Booking) -> bool {
    matches!((&old.code, &new.code), (Some(old), Some(new)) if old != new)
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
