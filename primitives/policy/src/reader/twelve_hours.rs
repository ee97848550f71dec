//! Warns of a time that looks twelve hours off, as `5:00` does for the end of a working day.

use super::{
    describe::duration,
    hours::{format_clock, seconds_of, Clock},
    time::{Moment, Spelling::*},
};
use crate::SECONDS_A_DAY;

const HOUR: u32 = 3600;
const HALF_A_DAY: u32 = SECONDS_A_DAY / 2;
/// Before this, a bare hour more likely means the afternoon.
const DAWN: u32 = 6 * HOUR;

/// The warning for a `between`.
pub(super) fn in_window(start: Clock, end: Clock) -> Option<String> {
    let (from, to) = (start.seconds, end.seconds);
    let is_overnight = to < from;
    let length = if is_overnight { to + SECONDS_A_DAY - from } else { to - from };
    let is_long = length > HALF_A_DAY;

    let doubts_end = match end.spelling {
        Bare => is_overnight,
        // 18:00 to 08:00 is a night, typed by someone who counts to 24.
        Padded => is_overnight && start.spelling != TwentyFourHour,
        TwelveSharp => true,
        TwentyFourHour | Marked => false,
    };
    let doubts_start = match start.spelling {
        // 9:00 to 9:30 pm is a long day, but 10:00 to 6 am is hardly one.
        Bare => is_overnight && end.spelling == Marked || from < DAWN,
        TwelveSharp => true,
        Padded | TwentyFourHour | Marked => false,
    };
    let meant = match is_long {
        true if doubts_end => (from, other_half(to)),
        true if doubts_start => (other_half(from), to),
        false if is_small_hour(start) && end.spelling == Bare => (other_half(from), other_half(to)),
        _ => return None,
    };
    Some(format!(
        r#"the window lasts {}, from {} to {}{}: did you mean ["{}", "{}"]? If not, write ["{}", "{}"]"#,
        duration(length),
        format_clock(from),
        format_clock(to),
        if is_overnight { " the next day" } else { "" },
        format_clock(meant.0),
        format_clock(if meant.1 == 0 { SECONDS_A_DAY } else { meant.1 }),
        beyond_doubt(from),
        beyond_doubt(to),
    ))
}

/// The warning for a `from` or an `until`.
pub(super) fn in_moment(key: &str, moment: &Moment) -> Option<String> {
    let clock = Clock { seconds: seconds_of(moment.local.time()), spelling: moment.spelling? };
    is_small_hour(clock).then(|| {
        let [typed, meant] = [clock.seconds, other_half(clock.seconds)].map(format_clock);
        format!("`{key}` is early in the morning: did you mean `{meant}`? If not, write `{typed}`")
    })
}

fn is_small_hour(clock: Clock) -> bool {
    clock.spelling == Bare && clock.seconds < DAWN
}

fn other_half(seconds: u32) -> u32 {
    (seconds + HALF_A_DAY) % SECONDS_A_DAY
}

/// A spelling of this time that draws no warning.
fn beyond_doubt(seconds: u32) -> String {
    let clock = format_clock(seconds);
    match seconds / HOUR {
        _ if seconds == HALF_A_DAY => "noon".into(),
        1..=11 => format!("{} am", clock.trim_start_matches('0')),
        12 => format!("{clock} pm"),
        _ => clock,
    }
}
