//! Days of the week and times of day, as people type them and as they are printed.

use jiff::civil::Time;

use super::{
    error::closest,
    time::{parse_time_of_day, Spelling},
};
use crate::{EVERY_DAY, SECONDS_A_DAY};

const DAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const WEEKEND: u8 = 0b110_0000;

/// Reads `mon`, `Monday`, `MON`, `tues`, or a range such as `mon-fri`, as bits from Monday up.
pub(super) fn parse_days(text: &str) -> Result<u8, String> {
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    let (first, last) = (parse_day(first)?, parse_day(last)?);
    Ok((0..=(last + 7 - first) % 7).fold(0, |days, step| days | 1 << ((first + step) % 7)))
}

/// Reads one day, as its number from Monday up.
pub(super) fn parse_day(text: &str) -> Result<usize, String> {
    let text = text.trim().trim_end_matches('.').to_lowercase();
    let starts = |day: &&str| text.len() >= 3 && day.to_lowercase().starts_with(&text);
    DAYS.iter().position(starts).ok_or_else(|| {
        let spellings = DAYS.map(str::to_lowercase).into_iter().chain(day_words(EVERY_DAY));
        match closest(&text, spellings) {
            Some(meant) => format!("no such day: did you mean `{meant}`?"),
            None => "expected a day such as `mon`, or a range such as `mon-fri`".into(),
        }
    })
}

/// A time of day, and how it was typed.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// After midnight.
    pub seconds: u32,
    pub spelling: Spelling,
}

/// Reads `9:00`, `17:30:15`, `5 pm`, `noon`, `midnight` or `24:00`.
pub(super) fn parse_clock(text: &str) -> Result<Clock, &'static str> {
    let (seconds, spelling) = match text.to_ascii_lowercase().as_str() {
        "24:00" | "24:00:00" => (SECONDS_A_DAY, Spelling::TwentyFourHour),
        "midnight" => (0, Spelling::Marked),
        "noon" => (SECONDS_A_DAY / 2, Spelling::Marked),
        _ => (parse_time_of_day(text).filter(|(time, _)| time.subsec_nanosecond() == 0))
            .map(|(time, spelling)| (seconds_of(time), spelling))
            .ok_or(
                "expected a time of day from 00:00 to 24:00, such as 09:00 or 5:30 pm, with no offset",
            )?,
    };
    Ok(Clock { seconds, spelling })
}

pub(super) fn seconds_of(time: Time) -> u32 {
    time.duration_since(Time::MIN).as_secs() as u32
}

pub(super) fn format_clock(seconds: u32) -> String {
    let (hour, minute) = (seconds / 3600, seconds / 60 % 60);
    match seconds % 60 {
        0 => format!("{hour:02}:{minute:02}"),
        second => format!("{hour:02}:{minute:02}:{second:02}"),
    }
}

/// The days as a policy file has them.
pub(super) fn day_words(days: u8) -> impl Iterator<Item = String> {
    day_names(days).map(|day| format!("{day:.3}").to_lowercase())
}

/// The days as a sentence has them.
pub(super) fn day_list(days: u8) -> String {
    match (days, Vec::from_iter(day_names(days)).as_slice()) {
        (EVERY_DAY, _) => "any day".into(),
        _ if days == EVERY_DAY - WEEKEND => "Monday to Friday".into(),
        (_, [others @ .., last]) if !others.is_empty() => {
            format!("{} or {last}", others.join(", "))
        }
        (_, names) => names.concat(),
    }
}

fn day_names(days: u8) -> impl Iterator<Item = &'static str> {
    (0..).zip(DAYS).filter(move |(bit, _)| days >> bit & 1 == 1).map(|(_, day)| day)
}
