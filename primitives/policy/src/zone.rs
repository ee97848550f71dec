//! A time zone with no database: its known changes and then a yearly rule, as in a TZif file.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::{bounded::BoundedVec, ConstU32};

use crate::Name;

/// The most changes that a zone lists.
pub const MAX_ZONE_CHANGES: u32 = 512;
pub(crate) const MINUTES_A_DAY: i64 = 24 * 60;

/// What a zone's clocks show, from its first change on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Zone {
    /// The IANA name, for people. It decides nothing.
    pub name: Name,
    /// In order of time.
    pub changes: BoundedVec<ClockChange, ConstU32<MAX_ZONE_CHANGES>>,
    /// What happens every year after the last of `changes`, in the order of the year from March.
    pub yearly: Option<[YearlyChange; 2]>,
}

/// From this minute after 1970-01-01T00:00Z, the clocks are `offset_minutes` ahead of UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct ClockChange {
    pub minute: u32,
    pub offset_minutes: i16,
}

/// A change on the first `weekday` on or after a day of the year, all in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct YearlyChange {
    /// Counted from 1 March, so that a leap day moves nothing.
    pub earliest_day: u16,
    /// 0 is Monday.
    pub weekday: u8,
    pub minute_of_day: u16,
    pub offset_minutes: i16,
}

/// A stretch of time in which a zone's clocks do not change.
pub(crate) struct Stretch {
    /// `None` before the first change that the zone lists.
    pub offset: Option<i64>,
    /// The minute at which it ends.
    pub end: Option<i64>,
}

impl Zone {
    /// The stretch that holds this minute after 1970.
    pub(crate) fn stretch_at(&self, minute: i64) -> Stretch {
        let passed = self.changes.partition_point(|change| i64::from(change.minute) <= minute);
        let last = passed.checked_sub(1).and_then(|last| self.changes.get(last));
        let mut stretch = Stretch {
            offset: last.map(|change| change.offset_minutes.into()),
            end: self.changes.get(passed).map(|change| change.minute.into()),
        };
        let (Some(last), None, Some(yearly)) = (last, stretch.end, &self.yearly) else {
            return stretch;
        };
        // Try the neighbouring years too. The estimate of the year may be one off.
        let year = year_near(minute / MINUTES_A_DAY);
        let changes =
            (year - 2..=year + 2).flat_map(|year| yearly.map(|rule| (rule.at(year), rule)));
        for (at, rule) in changes.filter(|(at, _)| *at > last.minute.into()) {
            if at > minute {
                stretch.end = Some(at);
                break;
            }
            stretch.offset = Some(rule.offset_minutes.into());
        }
        stretch
    }

    pub(crate) fn is_sound(&self) -> bool {
        let within_a_day = |minutes: u16| i64::from(minutes) < MINUTES_A_DAY;
        let rule_is_sound = |rule: &YearlyChange| {
            rule.earliest_day < 365
                && rule.weekday < 7
                && within_a_day(rule.minute_of_day)
                && within_a_day(rule.offset_minutes.unsigned_abs())
        };
        self.name.check().is_ok()
            && !self.changes.is_empty()
            && self.changes.is_sorted_by(|a, b| a.minute < b.minute)
            && self.changes.iter().all(|change| within_a_day(change.offset_minutes.unsigned_abs()))
            && self.yearly.is_none_or(|[first, second]| {
                rule_is_sound(&first)
                    && rule_is_sound(&second)
                    && first.earliest_day + 7 <= second.earliest_day
                    && second.earliest_day + 7 <= first.earliest_day + 365
            })
    }
}

impl YearlyChange {
    /// The minute of the change in the year that starts with this March.
    pub(crate) fn at(&self, year: i64) -> i64 {
        let earliest = first_of_march(year) + i64::from(self.earliest_day);
        let day = earliest + (i64::from(self.weekday) - weekday(earliest)).rem_euclid(7);
        day * MINUTES_A_DAY + i64::from(self.minute_of_day)
    }
}

/// The weekday of this day after 1970-01-01, which was a Thursday. 0 is Monday.
pub(crate) fn weekday(day: i64) -> i64 {
    (day + 3).rem_euclid(7)
}

/// In days after 1970-01-01.
pub(crate) fn first_of_march(year: i64) -> i64 {
    const DAYS_BEFORE_1970: i64 = 719_468;
    365 * year + year / 4 - year / 100 + year / 400 - DAYS_BEFORE_1970
}

fn year_near(day: i64) -> i64 {
    const DAYS_IN_400_YEARS: i64 = 146_097;
    1970 + day * 400 / DAYS_IN_400_YEARS
}
