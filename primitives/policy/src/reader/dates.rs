//! Dates as people type them: with the year first, or with the month by name.

use jiff::civil::Date;

use super::{
    hours::parse_day,
    time::{split_while, BadTime},
};

const MONTHS: [&str; 12] = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
];
const SEPARATORS: [char; 5] = [' ', ',', '-', '/', '.'];

/// Why a time is refused, in more detail than the released [`BadTime`] has.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unread {
    #[error(transparent)]
    Bad(#[from] BadTime),
    #[error("the date needs a year of four digits")]
    NoYear,
    #[error("that date is a {}", .0.strftime("%A"))]
    OtherWeekday(Date),
}

impl From<Unread> for BadTime {
    fn from(unread: Unread) -> Self {
        match unread {
            Unread::Bad(cause) => cause,
            Unread::NoYear => BadTime::Malformed,
            Unread::OtherWeekday(_) => BadTime::NoSuchDay,
        }
    }
}

/// The date with which a text in capitals starts, and the rest. A weekday before it must fit.
pub(super) fn split_date(text: &str) -> Result<(Date, &str), Unread> {
    let (first, after) = word(text);
    let weekday = parse_day(first).ok();
    let text = if weekday.is_some() { after.trim_start_matches(SEPARATORS) } else { text };
    let (date, rest) = with_month_name(text).unwrap_or_else(|| Ok(in_digits(text)?))?;
    match weekday {
        Some(day) if day != date.weekday().to_monday_zero_offset() as usize => {
            Err(Unread::OtherWeekday(date))
        }
        _ => Ok((date, rest)),
    }
}

fn in_digits(text: &str) -> Result<(Date, &str), BadTime> {
    let (date, rest) = split_while(text, |c| c.is_ascii_digit() || "-/.".contains(c));
    let parts: Vec<&str> = date.split(['-', '/', '.']).collect();
    let [year, month, day] = parts[..] else { return Err(BadTime::Malformed) };
    match year.len() {
        1 | 2 => Err(BadTime::AmbiguousDate),
        4 => Ok((date_of(year, month.parse().map_err(|_| BadTime::Malformed)?, day)?, rest)),
        _ => Err(BadTime::Malformed),
    }
}

/// Reads `1 MAR 2027`, `MARCH 1ST, 2027` or `2027-MAR-01`. It is `None` if no month is named.
fn with_month_name(text: &str) -> Option<Result<(Date, &str), Unread>> {
    let (first, rest) = word(text);
    let (second, rest) = word(rest);
    let (third, rest) = word(rest);
    let (year, month, day) = match (month(first), month(second)) {
        (Some(month), _) => (third, month, second),
        (_, Some(month)) if first.len() == 4 => (first, month, third),
        (_, Some(month)) => (third, month, first),
        _ => return None,
    };
    // Refuse `2027 MAR 9:00` and `1 MAR 2027-09:00`. The time would pass for a day or an offset.
    let hides_time = rest.trim_start_matches([' ', ',']).starts_with([':', '-']);
    Some(match year.len() {
        4 if hides_time => Err(BadTime::Malformed.into()),
        4 => date_of(year, month, day).map(|date| (date, rest)).map_err(Unread::from),
        _ => Err(Unread::NoYear),
    })
}

/// The next run of letters or of digits, and the rest. It passes over the `ST OF` in `1ST OF MAY`.
fn word(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches(SEPARATORS);
    match split_while(text, |c| c.is_ascii_digit()) {
        ("", _) => split_while(text, |c| c.is_ascii_alphabetic()),
        (digits, rest) => {
            let ordinal = ["ST", "ND", "RD", "TH"].iter().find_map(|end| rest.strip_prefix(end));
            let rest = ordinal.unwrap_or(rest);
            (digits, rest.strip_prefix(" OF ").unwrap_or(rest))
        }
    }
}

fn month(word: &str) -> Option<i8> {
    let mut months = (1..).zip(MONTHS);
    months.find(|(_, name)| word.len() >= 3 && name.starts_with(word)).map(|(number, _)| number)
}

fn date_of(year: &str, month: i8, day: &str) -> Result<Date, BadTime> {
    let (Ok(year), Ok(day)) = (year.parse(), day.parse()) else { return Err(BadTime::Malformed) };
    Date::new(year, month, day).map_err(|_| BadTime::NoSuchDay)
}
