//! Reads the fields of a sentence as integers. Floats would take much of a board's flash.

use core::iter::repeat;

use tokoin_policy::{Millis, Position};

use super::DAY;

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether each field is empty or a decimal number.
pub(super) fn are_numbers(fields: &[&str]) -> bool {
    let is_number = |text: &str| scaled(text.strip_prefix(['-', '+']).unwrap_or(text), 0).is_some();
    fields.iter().all(|text| text.is_empty() || is_number(text))
}

/// Whether the field is one of these letters.
pub(super) fn is_one_of(text: &str, letters: &[u8]) -> bool {
    matches!(text.as_bytes(), [letter] if letters.contains(letter))
}

/// `Some(None)` for an empty field, and `None` for one that `read` refuses.
pub(super) fn optional<T>(text: &str, read: fn(&str) -> Option<T>) -> Option<Option<T>> {
    if text.is_empty() {
        Some(None)
    } else {
        read(text).map(Some)
    }
}

/// `hhmmss.sss`, since midnight.
pub(super) fn time_of_day(text: &str) -> Option<Millis> {
    let (hours, rest) = leading(text, 2)?;
    let (minutes, seconds) = leading(rest, 2)?;
    let millis = scaled(seconds, 3)?;
    (hours < 24 && minutes < 60 && millis < 60_000)
        .then(|| (hours * 60 + minutes) * 60_000 + millis)
}

/// The start of the day `ddmmyy`, since 1970. The years run from 1983 to 2082.
pub(super) fn midnight(text: &str) -> Option<Millis> {
    let (day, rest) = leading(text, 2)?;
    let (month, rest) = leading(rest, 2)?;
    let (year, "") = leading(rest, 2)? else { return None };
    let years = if year < 83 { year + 30 } else { year - 70 };
    // In that span, every fourth year is a leap year.
    let lengths = [31, 28 + u8::from(year % 4 == 0), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..usize::try_from(month).ok()?)?.split_last()?;
    let before_month: u64 = earlier.iter().copied().map(u64::from).sum();
    let before_year = years * 365 + (years + 1) / 4;
    (1..=u64::from(*length)).contains(&day).then(|| (before_year + before_month + day - 1) * DAY)
}

/// `ddmm.mmm,N,dddmm.mmm,E`.
pub(super) fn position(fields: &[&str]) -> Option<Position> {
    let [lat, north @ ("N" | "S"), lon, east @ ("E" | "W")] = *fields else { return None };
    let (lat, lon) = (degrees_e7(lat, 2)?, degrees_e7(lon, 3)?);
    Some(Position {
        lat_e7: if north == "N" { lat } else { -lat },
        lon_e7: if east == "E" { lon } else { -lon },
    })
}

/// A length in units of `unit_cm`, rounded, and at least 1. Receivers write zero for "not known".
pub(super) fn centimetres(text: &str, unit_cm: u64) -> Option<u32> {
    let millionths = scaled(text, 6).filter(|millionths| *millionths > 0)?;
    let rounded = millionths.saturating_mul(unit_cm).saturating_add(500_000) / 1_000_000;
    Some(u32::try_from(rounded).unwrap_or(u32::MAX).max(1))
}

fn degrees_e7(text: &str, digits: usize) -> Option<i32> {
    let (degrees, minutes) = leading(text, digits)?;
    let fraction = scaled(minutes, 7)?.saturating_add(30) / 60;
    i32::try_from(degrees * 10_000_000 + fraction).ok()
}

/// The number in the first `digits` characters, and the rest.
fn leading(text: &str, digits: usize) -> Option<(u64, &str)> {
    let (number, rest) = text.split_at_checked(digits).filter(|(number, _)| is_digits(number))?;
    Some((scaled(number, 0)?, rest))
}

/// A decimal with no sign, times ten to the `places`. It rounds down and saturates.
fn scaled(text: &str, places: usize) -> Option<u64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let has_digits = !whole.is_empty() || !fraction.is_empty();
    let digits = whole.bytes().chain(fraction.bytes().chain(repeat(b'0')).take(places));
    let append = |sum: u64, digit| sum.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
    (has_digits && is_digits(whole) && is_digits(fraction)).then(|| digits.fold(0, append))
}
