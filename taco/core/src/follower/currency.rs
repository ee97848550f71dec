//! Tells a current block from an old one, such as a node shows while it catches up.
//!
//! A block is recent if the host's date agrees with it. Where the date is wrong or missing, it is
//! recent if chain time keeps pace with the host's timer. No opening rests on either.

use tokoin_policy::Millis;
use tokoin_protocol::tokoin::CLAIM_WINDOW;

/// The least time over which the pace is taken. An idle chain makes a block every 3 s.
const SAMPLE: Millis = 5_000;

/// How old a block is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Age {
    /// It is recent, and was made since the host started.
    Current,
    /// It is at most [`CLAIM_WINDOW`] old.
    Recent,
    /// The host has no clock, and has not seen enough blocks.
    Unknown,
    /// The host's date disagrees with it.
    Suspect,
}

/// A block's time, and the uptime at which it was first seen.
#[derive(Clone, Copy)]
struct Sighting {
    time: Millis,
    at: Millis,
}

#[derive(Default)]
pub(super) struct Currency {
    /// The date at uptime zero.
    calendar: Option<Millis>,
    newest: Option<Millis>,
    sample_start: Option<Sighting>,
    last_recent: Option<Sighting>,
    /// The time of the first recent block.
    first_recent: Option<Millis>,
}

impl Currency {
    pub fn new(calendar: Option<Millis>) -> Self {
        Currency { calendar, ..Currency::default() }
    }

    /// Corrects the host's clock. A host with none has only a receiver's date, which is often years
    /// off, and must hold up no visit.
    pub fn learn_date(&mut self, now: Millis, date: Millis) {
        self.calendar = self.calendar.map(|_| date.saturating_sub(now));
    }

    /// Takes the time of the newest block.
    pub fn judge(&mut self, now: Millis, time: Millis) -> Age {
        let (seen, is_new) = (Sighting { time, at: now }, self.newest.replace(time) != Some(time));
        let is_dated_now = |zero: Millis| zero.saturating_add(now).abs_diff(time) <= CLAIM_WINDOW;
        let follows = |last: Sighting| {
            time.saturating_add(CLAIM_WINDOW)
                >= last.time.saturating_add(now.saturating_sub(last.at))
        };
        let keeps_pace = is_new && self.keeps_pace(seen);
        if keeps_pace || is_new && self.calendar.is_some_and(is_dated_now) {
            self.last_recent = Some(seen);
            self.first_recent.get_or_insert(time);
        }
        let is_recent =
            self.last_recent.is_some_and(follows) || self.calendar.is_some_and(is_dated_now);
        let is_since_start = self.calendar.is_some_and(|zero| is_dated_now(zero) && time >= zero)
            || self.first_recent.is_some_and(|first| time >= first.saturating_add(CLAIM_WINDOW));
        match self.calendar {
            _ if is_recent && is_since_start => Age::Current,
            _ if is_recent => Age::Recent,
            Some(_) => Age::Suspect,
            None => Age::Unknown,
        }
    }

    fn keeps_pace(&mut self, seen: Sighting) -> bool {
        let start = *self.sample_start.get_or_insert(seen);
        let waited = seen.at.saturating_sub(start.at);
        if waited < SAMPLE {
            return false;
        }
        self.sample_start = Some(seen);
        seen.time.saturating_sub(start.time).abs_diff(waited) <= waited / 2
    }
}
