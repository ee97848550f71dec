//! What can be wrong with a feed, and with one of its events.

use crate::{MAX_BYTES, MAX_EVENTS, MAX_UID};

/// Why the whole feed is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("the calendar is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("the calendar has more than {MAX_EVENTS} events")]
    TooManyEvents,
    #[error("this is empty, not a calendar")]
    Blank,
    #[error("this is a web page, not a calendar: check the feed's address")]
    WebPage,
    #[error("this is UTF-16 text: save the calendar as UTF-8")]
    Utf16,
    #[error("line {line}: expected BEGIN:VCALENDAR, which starts a calendar")]
    NotCalendar { line: usize },
    #[error("line {line}: the calendar is cut short, with no END:VCALENDAR")]
    CutShort { line: usize },
    #[error("line {line}: the calendar is cut short in the middle of an event")]
    Unended { line: usize },
}

/// Why one event is unreadable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("the line is not of the form NAME:value")]
    Malformed,
    #[error("the event has no {0}")]
    Missing(&'static str),
    #[error("the event has {0} twice")]
    Twice(&'static str),
    #[error("the UID has control characters or more than {MAX_UID} bytes")]
    Uid,
    #[error("the event repeats ({0}): give each stay an event of its own")]
    Repeats(&'static str),
    #[error("`{0}` is not TENTATIVE, CONFIRMED or CANCELLED")]
    Status(String),
    #[error("`{0}` is not a date such as 20300131 or a time such as 20300131T150000")]
    Time(String),
    #[error("`{0}` is not a duration such as P3D, or does not fit the event's start and end")]
    Duration(String),
    #[error("the time zone `{0}` is unknown: use a name such as Europe/Lisbon")]
    Zone(String),
    #[error("the time is before 1970 or too far ahead")]
    OutOfRange,
    #[error("the stay does not end after it starts")]
    Backwards,
    #[error("the event at line {0} has the same UID, and says otherwise or is unreadable")]
    Conflict(usize),
}

/// A flaw and its line.
pub(crate) type Located = (usize, Flaw);
