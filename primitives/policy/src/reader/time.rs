//! Times, zones and durations as people type them. What could mean two things is refused.

use jiff::{
    civil::{DateTime, Time},
    fmt::temporal::DateTimeParser,
    tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase},
    Span, SpanRelativeTo, Timestamp, Zoned,
};

use super::dates::{split_date, Unread};
use crate::{Millis, Zone};

/// The text does not name one instant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadTime {
    #[error("expected a time such as 2027-03-04T09:00Z or 2027-03-04 09:00-05:00")]
    Malformed,
    #[error("a date in digits must start with a year of four digits: write it as YYYY-MM-DD")]
    AmbiguousDate,
    #[error("the calendar has no such day")]
    NoSuchDay,
    #[error("the time of day must be from 00:00 to 23:59:59")]
    NoSuchTimeOfDay,
    #[error("the time needs an offset, such as Z or -05:00, or in a policy a `zone`")]
    NoZone,
    #[error("the zone's clocks skip this time: choose another, or add an offset")]
    Skipped,
    #[error("the zone's clocks show this time twice: add an offset to say which is meant")]
    Repeated,
    #[error("the time must be from 1970 to 9999-12-30")]
    OutOfRange,
}

/// How the hour of a time of day was typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// `5:00` or `11:00`, as people write either half of the day.
    Bare,
    /// `05:00`.
    Padded,
    /// `17:00` or `00:30`.
    TwentyFourHour,
    /// `5 am` or `noon`.
    Marked,
    /// `12 am` or `12 pm`, which people confuse.
    TwelveSharp,
}

/// An instant, and how it was typed.
pub(super) struct Moment {
    pub millis: Millis,
    pub local: Zoned,
    /// `None` for a date alone.
    pub spelling: Option<Spelling>,
    /// Whether the text names its own offset, and so ignores `zone`.
    pub has_offset: bool,
}

/// Reads a time that carries its offset, such as `2027-03-04T09:00-05:00`.
pub fn parse_time(text: &str) -> Result<Millis, BadTime> {
    Ok(parse_time_in(text, None)?.millis)
}

/// The time as RFC 3339, in UTC.
pub fn format_time(time: Millis) -> String {
    instant(time).map_or_else(|| format!("{time} ms after 1970"), |instant| instant.to_string())
}

/// The time as RFC 3339, as the zone's clocks show it.
pub fn format_time_in(time: Millis, zone: &Zone) -> String {
    let local = instant(time).and_then(|instant| {
        let minutes = zone.stretch_at(instant.as_second() / 60).offset?;
        let offset = Offset::from_seconds((minutes * 60).try_into().ok()?).ok()?;
        Some(instant.display_with_offset(offset).to_string())
    });
    local.unwrap_or_else(|| format_time(time))
}

pub(super) fn instant(time: Millis) -> Option<Timestamp> {
    Timestamp::from_millisecond(time.try_into().ok()?).ok()
}

/// Reads a time by its own offset if it has one, or else in `zone`.
pub(super) fn parse_time_in(text: &str, zone: Option<&TimeZone>) -> Result<Moment, Unread> {
    let text = normal(text);
    let (date, rest) = split_date(&text)?;
    let rest = rest.trim_start_matches([',', ' ']);
    let rest = rest.strip_prefix('T').or(rest.strip_prefix("AT ")).unwrap_or(rest).trim_start();

    let (clock, half, offset) = split_clock(rest);
    let whole_day = clock.is_empty() && half.is_empty();
    let (time, spelling) = (!whole_day).then(|| parse_clock(clock, half)).transpose()?.unzip();

    let zone = match offset {
        "" => zone.cloned().ok_or(BadTime::NoZone)?,
        "Z" | "UTC" => TimeZone::UTC,
        // Keep the name, for the warning about summer time.
        "GMT" => TimeZoneDatabase::bundled().get(offset).unwrap_or(TimeZone::UTC),
        _ => parse_offset(offset).ok_or(BadTime::Malformed)?,
    };
    let instant = in_zone(date.to_datetime(time.unwrap_or(Time::MIN)), &zone, whole_day)?;
    let millis = instant.as_millisecond().try_into().map_err(|_| BadTime::OutOfRange)?;
    Ok(Moment { millis, local: instant.to_zoned(zone), spelling, has_offset: !offset.is_empty() })
}

/// Reads a duration such as `5m`, `5 min`, `1h 30m` or `PT5M`.
pub fn parse_seconds(text: &str) -> Result<i64, &'static str> {
    (text.to_ascii_lowercase().parse::<Span>())
        .and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()))
        .ok()
        .filter(|duration| duration.subsec_nanos() == 0)
        .map(|duration| duration.as_secs())
        .ok_or(
            "expected hours, minutes or whole seconds with their unit, such as 90s, 5m or 1h 30m",
        )
}

/// Reads a time of day with no offset.
pub(super) fn parse_time_of_day(text: &str) -> Option<(Time, Spelling)> {
    match split_clock(&normal(text)) {
        (clock, half, "") => parse_clock(clock, half).ok(),
        _ => None,
    }
}

/// In capitals, with plain spaces, and with no points in `AM` and `PM`.
fn normal(text: &str) -> String {
    let text = text.trim().to_ascii_uppercase().replace(char::is_whitespace, " ");
    text.replace("A.M.", "AM").replace("P.M.", "PM")
}

/// The digits, `AM` or `PM` if either follows, and the rest.
fn split_clock(text: &str) -> (&str, &str, &str) {
    let (clock, rest) = split_while(text, |c| c.is_ascii_digit() || ":.".contains(c));
    match rest.trim_start().split_at_checked(2) {
        Some((half @ ("AM" | "PM"), rest)) => (clock, half, rest.trim_start()),
        _ => (clock, "", rest.trim_start()),
    }
}

pub(super) fn split_while(text: &str, keep: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !keep(c)).unwrap_or(text.len()))
}

/// Reads `-05:00`, `+0530` or `+01`.
pub(super) fn parse_offset(text: &str) -> Option<TimeZone> {
    let digits = text.strip_prefix(['+', '-'])?;
    let plain = digits.chars().all(|c| c.is_ascii_digit() || c == ':');
    DateTimeParser::new().parse_time_zone(text).ok().filter(|_| plain)
}

/// `half` is `AM`, `PM` or empty.
fn parse_clock(text: &str, half: &str) -> Result<(Time, Spelling), BadTime> {
    let (hour, rest) = match text.split_once(':') {
        Some(parts) => parts,
        None if !half.is_empty() => (text, "00"),
        None => return Err(BadTime::Malformed),
    };
    if rest.split(':').next().is_none_or(|minute| minute.len() != 2) {
        return Err(BadTime::Malformed);
    }
    let hour = match (hour.parse::<u8>().map_err(|_| BadTime::Malformed)?, half) {
        (hour, "") => hour,
        (hour @ 1..=12, "AM") => hour % 12,
        (hour @ 1..=12, _) => hour % 12 + 12,
        _ => return Err(BadTime::Malformed),
    };
    let time: Time = format!("T{hour:02}:{rest}").parse().map_err(|_| BadTime::NoSuchTimeOfDay)?;
    let spelling = match (half, hour) {
        ("", 0 | 13..) => Spelling::TwentyFourHour,
        ("", _) if text.starts_with('0') => Spelling::Padded,
        ("", _) => Spelling::Bare,
        (_, 0 | 12) if time.minute() == 0 => Spelling::TwelveSharp,
        _ => Spelling::Marked,
    };
    Ok((time, spelling))
}

/// A day has one start even where the clocks change at midnight.
fn in_zone(local: DateTime, zone: &TimeZone, whole_day: bool) -> Result<Timestamp, BadTime> {
    let candidates = zone.to_ambiguous_timestamp(local);
    match candidates.offset() {
        AmbiguousOffset::Gap { .. } if !whole_day => Err(BadTime::Skipped),
        AmbiguousOffset::Fold { .. } if !whole_day => Err(BadTime::Repeated),
        _ => candidates.compatible().map_err(|_| BadTime::OutOfRange),
    }
}
