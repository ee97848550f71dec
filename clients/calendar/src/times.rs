//! Works out when an event starts and ends. As RFC 5545 says, a time that the clocks skip counts
//! by the earlier offset, and one that they repeat is the first.

use jiff::{
    civil::{Date, DateTime, Time},
    tz::{TimeZone, TimeZoneDatabase},
    Span, Zoned,
};
use windows_timezones::WindowsTimezone;

use crate::{
    events::Event,
    fault::Located,
    lines::{printable, Property},
    Flaw,
};

/// The hours of an all-day booking. `zone` is the door's, and also serves times that name none.
#[derive(Clone, Debug)]
pub struct Hours {
    pub check_in: Time,
    pub check_out: Time,
    pub zone: TimeZone,
}

#[derive(PartialEq)]
enum Moment {
    Day(Date),
    Exact(Zoned),
}

pub fn period(event: &Event, hours: &Hours) -> Result<(u64, u64), Located> {
    // Outlook may write whole days as midnight to midnight.
    let all_day = event.first("X-MICROSOFT-CDO-ALLDAYEVENT").is_some_and(|it| it.is("TRUE"));
    let moment = |it: &Property| Moment::read(it, all_day, hours).map_err(|flaw| (it.line, flaw));
    let first = event.need("DTSTART")?;
    let start = moment(first)?;
    let (line, end) = match (event.get("DTEND")?, event.get("DURATION")?) {
        (Some(last), None) => (last.line, moment(last)?),
        (last, Some(length)) => {
            let stated = last.map(moment).transpose()?;
            let end = length.value.parse().ok().and_then(|span| start.after(span));
            let end = end.filter(|end| stated.is_none_or(|stated| stated == *end));
            (length.line, end.ok_or((length.line, Flaw::Duration(length.text())))?)
        }
        (None, None) => match start {
            Moment::Day(day) => (first.line, Moment::Day(day.saturating_add(Span::new().days(1)))),
            Moment::Exact(_) => return Err((event.line, Flaw::Missing("DTEND or DURATION"))),
        },
    };
    let from = start.millis(hours.check_in, hours).ok_or((first.line, Flaw::OutOfRange))?;
    let until = end.millis(hours.check_out, hours).ok_or((line, Flaw::OutOfRange))?;
    if until <= from {
        return Err((line, Flaw::Backwards));
    }
    Ok((from, until))
}

impl Moment {
    fn read(property: &Property, all_day: bool, hours: &Hours) -> Result<Self, Flaw> {
        let bad = || Flaw::Time(property.text());
        let value = property.value.to_ascii_uppercase();
        let local = value.strip_suffix('Z').unwrap_or(&value);
        // The parser alone would take an offset, and drop it.
        let shape = local.replace(|c: char| c.is_ascii_digit(), "0");
        if !matches!(shape.as_str(), "00000000" | "00000000T000000") {
            return Err(bad());
        }
        let time: DateTime = local.parse().map_err(|_| bad())?;
        if !local.contains('T') || (all_day && time.time() == Time::midnight()) {
            return Ok(Self::Day(time.date()));
        }
        let zone = match &property.zone {
            _ if value.ends_with('Z') => TimeZone::UTC,
            Some(name) => zone(name).ok_or_else(|| Flaw::Zone(printable(name)))?,
            None => hours.zone.clone(),
        };
        time.to_zoned(zone).map(Self::Exact).map_err(|_| Flaw::OutOfRange)
    }

    fn after(&self, span: Span) -> Option<Self> {
        match self {
            Self::Day(day) => {
                let end = DateTime::from(*day).checked_add(span).ok()?;
                (end.time() == Time::midnight()).then_some(Self::Day(end.date()))
            }
            Self::Exact(time) => time.checked_add(span).ok().map(Self::Exact),
        }
    }

    fn millis(self, hour: Time, hours: &Hours) -> Option<u64> {
        let time = match self {
            Self::Day(day) => day.to_datetime(hour).to_zoned(hours.zone.clone()).ok()?,
            Self::Exact(time) => time,
        };
        time.timestamp().as_millisecond().try_into().ok()
    }
}

/// A zone by its IANA or Windows name.
fn zone(name: &str) -> Option<TimeZone> {
    let name = name.parse::<WindowsTimezone>().map_or(name, |windows| windows.tzdb_id());
    TimeZoneDatabase::bundled().get(name).ok().filter(|zone| !zone.is_unknown())
}
