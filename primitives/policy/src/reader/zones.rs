//! From a zone of the database to the changes and yearly rule that a policy carries.

use jiff::{
    tz::{Offset, TimeZone},
    Timestamp,
};

use crate::{
    zone::{first_of_march, weekday, MINUTES_A_DAY},
    ClockChange, YearlyChange, Zone,
};

/// Changes before March of this year are left out. It is fixed, so that a file mints the same
/// policy on any day.
const FIRST_YEAR: i64 = 2020;
/// Years in which every zone follows its closing rule, and each date falls on each weekday.
const SETTLED_YEARS: std::ops::Range<i64> = 2101..2129;

/// `None` for a zone whose future follows no yearly rule.
pub(super) fn compile(source: &TimeZone) -> Option<Zone> {
    let mut changes = changes(source)?;
    let settled = changes.partition_point(|change| is_before(change, SETTLED_YEARS.start));
    let mut zone = Zone {
        name: source.iana_name()?.parse().ok()?,
        changes: Default::default(),
        yearly: yearly(changes.get(settled..)?),
    };

    // Drops each change that the rule gives from the one before it.
    while let [.., before, last] = changes[..] {
        zone.changes = vec![before].try_into().ok()?;
        let foretold = zone.stretch_at(before.minute.into()).end == Some(last.minute.into())
            && zone.stretch_at(last.minute.into()).offset == Some(last.offset_minutes.into());
        if !foretold {
            break;
        }
        changes.pop();
    }
    if changes.len() > settled {
        return None;
    }
    let past = changes.partition_point(|change| is_before(change, FIRST_YEAR));
    zone.changes = changes.split_off(past.saturating_sub(1)).try_into().ok()?;
    Some(zone)
}

/// The offset in 1970, and each change of it until the end of the settled years.
fn changes(source: &TimeZone) -> Option<Vec<ClockChange>> {
    let change = |time: Timestamp, offset: Offset| {
        Some(ClockChange {
            minute: (time.as_second() / 60).try_into().ok()?,
            offset_minutes: (offset.seconds() / 60).try_into().ok()?,
        })
    };
    let epoch = Timestamp::UNIX_EPOCH;
    let later = source.following(epoch).map_while(|next| change(next.timestamp(), next.offset()));
    let mut changes = vec![change(epoch, source.to_offset(epoch))?];
    changes.extend(later.take_while(|change| is_before(change, SETTLED_YEARS.end)));
    changes.dedup_by_key(|change| change.offset_minutes);
    Some(changes)
}

/// The rule that the changes of the settled years suggest, two to a year.
fn yearly(changes: &[ClockChange]) -> Option<[YearlyChange; 2]> {
    let earliest = |nth: usize| {
        let rules = SETTLED_YEARS.zip(changes.iter().skip(nth).step_by(2)).map(|(year, change)| {
            let minute = i64::from(change.minute);
            YearlyChange {
                earliest_day: (minute / MINUTES_A_DAY - first_of_march(year)) as u16,
                weekday: weekday(minute / MINUTES_A_DAY) as u8,
                minute_of_day: (minute % MINUTES_A_DAY) as u16,
                offset_minutes: change.offset_minutes,
            }
        });
        rules.min_by_key(|rule| rule.earliest_day)
    };
    Some([earliest(0)?, earliest(1)?])
}

/// Whether it comes before March of that year.
fn is_before(change: &ClockChange, year: i64) -> bool {
    i64::from(change.minute) < first_of_march(year) * MINUTES_A_DAY
}
