//! NMEA 0183 in, one reading for each of the receiver's measurements out.
//!
//! A receiver spreads one measurement over several sentences in an order of its own, so a reading
//! is complete only when a sentence with another time arrives.

mod field;
mod framing;
mod sentence;

use tokoin_policy::{Fix, Millis, Position};

use framing::Framer;
use sentence::{Place, Sentence};

/// A fix older than this is no fix.
pub const MAX_FIX_AGE: Millis = 10_000;
/// The length of a day.
pub const DAY: Millis = 24 * 60 * 60_000;

/// The error circle of a receiver that says nothing of its accuracy.
const UNSTATED_ACCURACY_CM: u32 = 2_500;

/// One measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// The uptime at which its first sentence arrived.
    pub received: Millis,
    /// The receiver's time since midnight UTC.
    pub time_of_day: Option<Millis>,
    /// The receiver's date and time. No policy uses it: receivers get the date wrong by 1,024 weeks.
    pub time: Option<Millis>,
    /// `None` if the receiver does not know where it is.
    pub fix: Option<Fix>,
}

impl Reading {
    /// The fix, unless it is stale.
    pub fn fix_at(&self, now: Millis) -> Option<Fix> {
        self.fix.filter(|_| now.saturating_sub(self.received) <= MAX_FIX_AGE)
    }
}

/// Reads a receiver's bytes, whatever noise is among them.
#[derive(Default)]
pub struct Reader {
    framer: Framer,
    epoch: Option<Epoch>,
    /// The last full time, which dates the sentences that carry no date.
    dated: Option<Millis>,
    /// The last stated accuracy and when it arrived. Some receivers state it only now and then.
    stated: Option<(Millis, u32)>,
}

/// What the sentences of one measurement have said so far.
#[derive(Default)]
struct Epoch {
    received: Millis,
    time_of_day: Option<Millis>,
    midnight: Option<Millis>,
    position: Option<Position>,
    void: bool,
    measured_cm: Option<u32>,
    diluted_cm: Option<u32>,
}

impl Reader {
    /// Takes one byte, and yields the reading that it completes.
    pub fn push(&mut self, now: Millis, byte: u8) -> Option<Reading> {
        let sentence = Sentence::parse(self.framer.push(byte)?)?;
        let goes_on = self.epoch.as_ref().is_some_and(|epoch| epoch.includes(&sentence));
        let mut complete = None;
        if !goes_on && sentence.place.is_some() {
            complete = self.finish();
            let time_of_day = sentence.time_of_day;
            self.epoch = Some(Epoch { received: now, time_of_day, ..Epoch::default() });
        }
        if let Some(epoch) = self.epoch.as_mut().filter(|_| goes_on || sentence.place.is_some()) {
            epoch.add(&sentence);
        }
        complete
    }

    /// Yields the last reading of an input that has ended.
    pub fn finish(&mut self) -> Option<Reading> {
        let epoch = self.epoch.take()?;
        if let Some(accuracy_cm) = epoch.measured_cm.or(epoch.diluted_cm) {
            self.stated = Some((epoch.received, accuracy_cm));
        }
        let accuracy_cm = (self.stated)
            .filter(|(at, _)| epoch.received.saturating_sub(*at) <= MAX_FIX_AGE)
            .map_or(UNSTATED_ACCURACY_CM, |(_, accuracy_cm)| accuracy_cm);
        let position = epoch.position.filter(|_| !epoch.void);

        let time = epoch.time_of_day.and_then(|time_of_day| match epoch.midnight {
            Some(midnight) => Some(midnight + time_of_day),
            None => self.dated.map(|last| nearest(time_of_day, last)),
        });
        // A receiver with no fix reports the date with which it left the factory.
        self.dated = time.filter(|_| position.is_some());

        Some(Reading {
            received: epoch.received,
            time_of_day: epoch.time_of_day,
            time,
            fix: position.map(|position| Fix { position, accuracy_cm }),
        })
    }
}

/// The moment with this time of day that is closest to `other`.
fn nearest(time_of_day: Millis, other: Millis) -> Millis {
    let ahead = (time_of_day + DAY - other % DAY) % DAY;
    (other + ahead).saturating_sub(if ahead > DAY / 2 { DAY } else { 0 })
}

impl Epoch {
    fn includes(&self, sentence: &Sentence) -> bool {
        match sentence.time_of_day {
            Some(time_of_day) => self.time_of_day == Some(time_of_day),
            None => sentence.place.is_none(),
        }
    }

    fn add(&mut self, sentence: &Sentence) {
        match sentence.place {
            Some(Place::At(position)) => self.position = Some(position),
            Some(Place::Void) => self.void = true,
            None => {}
        }
        self.midnight = sentence.midnight.or(self.midnight);
        self.measured_cm = self.measured_cm.max(sentence.measured_cm);
        self.diluted_cm = self.diluted_cm.max(sentence.diluted_cm);
    }
}
