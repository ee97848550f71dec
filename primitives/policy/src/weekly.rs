//! Windows that come back every week, by the wall clock of a zone.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

use crate::{
    evaluate::in_period,
    zone::{weekday, MINUTES_A_DAY},
    Finding, Millis, Reason, Zone,
};

/// All seven bits of [`Weekly::days`].
pub const EVERY_DAY: u8 = 0x7f;
/// The end of a window that lasts until midnight.
pub const SECONDS_A_DAY: u32 = MINUTES_A_DAY as u32 * 60;
const DAY: i64 = SECONDS_A_DAY as i64;

/// The same hours on some days of each week, within a period.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Weekly {
    pub from: Option<Millis>,
    pub until: Option<Millis>,
    /// The days on which a window starts: bit 0 is Monday.
    pub days: u8,
    /// Seconds after midnight on the wall clock, inclusive.
    pub start: u32,
    /// Likewise, exclusive. If it is before `start`, the window ends on the next day.
    pub end: u32,
    pub zone: Zone,
}

impl Weekly {
    pub(crate) fn evaluate(&self, now: Millis) -> Finding {
        let period = in_period(now, self.from, self.until);
        if period != Finding::True {
            return period;
        }
        let Some(offset) = self.zone.stretch_at(seconds(now) / 60).offset else {
            return Finding::Unknown(Reason::ZoneUnknown);
        };
        let wall = seconds(now) + offset * 60;
        match self.windows_near(wall).any(|(start, end)| (start..end).contains(&wall)) {
            true => Finding::True,
            false => Finding::False(Reason::OutsideHours),
        }
    }

    /// The first time after `now` at which a window starts or ends, or the clocks change.
    pub(crate) fn next_edge(&self, now: Millis) -> Option<Millis> {
        let stretch = self.zone.stretch_at(seconds(now) / 60);
        let of_window = stretch.offset.and_then(|offset| {
            let wall = seconds(now) + offset * 60;
            let mut edges = self.windows_near(wall).flat_map(<[i64; 2]>::from);
            edges.find(|edge| *edge > wall).map(|edge| edge - offset * 60)
        });
        let edge = of_window.into_iter().chain(stretch.end.map(|minute| minute * 60)).min()?;
        Millis::try_from(edge).ok()?.checked_mul(1000)
    }

    pub(crate) fn has_hours(&self) -> bool {
        (1..=EVERY_DAY).contains(&self.days)
            && self.start < SECONDS_A_DAY
            && self.end <= SECONDS_A_DAY
            && self.start != self.end
    }

    /// The windows that start from yesterday to a week ahead, in seconds on the wall clock.
    fn windows_near(&self, wall: i64) -> impl Iterator<Item = (i64, i64)> + '_ {
        let today = wall.div_euclid(DAY);
        let end = i64::from(self.end) + if self.end < self.start { DAY } else { 0 };
        (today - 1..=today + 7)
            .filter(|day| self.days >> weekday(*day) & 1 == 1)
            .map(move |day| (day * DAY + i64::from(self.start), day * DAY + end))
    }
}

fn seconds(time: Millis) -> i64 {
    (time / 1000).cast_signed()
}
