//! The reader and the planner, on made-up feeds for a door in Berlin.
#![allow(clippy::unwrap_used)]

mod damage;
mod planning;
mod reading;
mod replanning;

use jiff::{civil::time, tz::TimeZone, Timestamp};
use tokoin_calendar::{read, Feed, Hours};

const SAMPLE: &str = include_str!("sample.ics");
const DATES: &str = "DTSTART;VALUE=DATE:20300610|DTEND;VALUE=DATE:20300614";

fn hours() -> Hours {
    let zone = TimeZone::get("Europe/Berlin").unwrap();
    Hours { check_in: time(15, 0, 0, 0), check_out: time(11, 0, 0, 0), zone }
}

/// A time in 2030, in UTC.
fn utc(time: &str) -> u64 {
    format!("2030-{time}Z").parse::<Timestamp>().unwrap().as_millisecond().try_into().unwrap()
}

/// A calendar of these events, in which `|` ends a line. The first begins at line 2.
fn calendar(events: &[&str]) -> String {
    let events: String = events.iter().map(|it| format!("BEGIN:VEVENT|{it}|END:VEVENT|")).collect();
    format!("BEGIN:VCALENDAR|{events}END:VCALENDAR|").replace('|', "\r\n")
}

fn feed(events: &[&str]) -> Feed {
    read(calendar(events).as_bytes(), &hours()).unwrap()
}
