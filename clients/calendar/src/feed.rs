//! Reads a whole feed into at most one booking for each UID.

use std::{cmp::Reverse, collections::BTreeMap, fmt};

use crate::{
    booking::{booking, uid},
    events::{events, Event},
    lines::Property,
    Booking, Fault, Flaw, Hours, MAX_BYTES,
};

/// Both lists are in the feed's order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feed {
    pub bookings: Vec<Booking>,
    pub skipped: Vec<Skipped>,
}

/// An event that makes no booking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub uid: Option<String>,
    pub summary: String,
    /// The line at fault, or else that of its `BEGIN:VEVENT`.
    pub line: usize,
    pub reason: Skip,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Skip {
    #[error("the dates are blocked, not booked")]
    Blocked,
    #[error("the event at line {0} is a copy or a later version")]
    Superseded(usize),
    #[error(transparent)]
    Unreadable(Flaw),
}

pub fn read(bytes: &[u8], hours: &Hours) -> Result<Feed, Fault> {
    if bytes.len() > MAX_BYTES {
        return Err(Fault::TooLarge);
    }
    let mut feed = Feed::default();
    let mut versions = BTreeMap::<_, Vec<_>>::new();
    for event in events(bytes)? {
        match booking(&event, hours) {
            Ok(Some(it)) => {
                versions.entry(it.uid.clone()).or_default().push((sequence(&event), it));
            }
            Ok(None) => feed.skip(&event, event.line, Skip::Blocked),
            Err((line, flaw)) => feed.skip(&event, line, Skip::Unreadable(flaw)),
        }
    }
    let unreadable: BTreeMap<_, _> =
        feed.unreadable().filter_map(|it| Some((it.uid.clone()?, it.line))).collect();
    for (uid, versions) in versions {
        feed.choose(versions, unreadable.get(&uid).copied());
    }
    feed.bookings.sort_by_key(|it| it.line);
    feed.skipped.sort_by_key(|it| it.line);
    Ok(feed)
}

fn sequence(event: &Event) -> u64 {
    event.first("SEQUENCE").and_then(|it| it.value.parse().ok()).unwrap_or(0)
}

impl Feed {
    /// The skipped events that the owner should hear of.
    pub fn unreadable(&self) -> impl Iterator<Item = &Skipped> {
        self.skipped.iter().filter(|it| matches!(it.reason, Skip::Unreadable(_)))
    }

    fn skip(&mut self, event: &Event, line: usize, reason: Skip) {
        let summary = event.first("SUMMARY").map(Property::text).unwrap_or_default();
        self.skipped.push(Skipped { uid: uid(event).ok(), summary, line, reason });
    }

    /// Takes the highest SEQUENCE, unless its versions differ or any version is unreadable.
    fn choose(&mut self, mut versions: Vec<(u64, Booking)>, unreadable: Option<usize>) {
        versions.sort_by_key(|(sequence, _)| Reverse(*sequence));
        let mut versions = versions.into_iter();
        let Some((highest, best)) = versions.next() else { return };
        let terms = |it: &Booking| (it.from, it.until, it.kind, it.code.clone());
        let mut conflict = unreadable;
        for (sequence, other) in versions {
            if sequence < highest || terms(&other) == terms(&best) {
                self.discard(other, Skip::Superseded(best.line));
            } else {
                conflict = Some(other.line);
                self.discard(other, Skip::Unreadable(Flaw::Conflict(best.line)));
            }
        }
        match conflict {
            Some(line) => self.discard(best, Skip::Unreadable(Flaw::Conflict(line))),
            None => self.bookings.push(best),
        }
    }

    fn discard(&mut self, Booking { uid, summary, line, .. }: Booking, reason: Skip) {
        self.skipped.push(Skipped { uid: Some(uid), summary, line, reason });
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}", self.line)?;
        if !self.summary.is_empty() {
            write!(f, ", \"{}\"", self.summary)?;
        }
        if let Some(uid) = &self.uid {
            write!(f, " ({uid})")?;
        }
        write!(f, ": {}", self.reason)
    }
}
