//! A period, or the weekly windows within one.

use jiff::{civil::Time, tz::TimeZone, SignedDuration};

use super::{
    error::Fault,
    fields::{Field, Object},
    hours::{parse_clock, parse_days},
    time::{parse_time_in, Moment, Spelling},
    twelve_hours,
    warning::Doubt,
    zone_names::{self, parse_zone},
    zones,
};
use crate::{Condition, Millis, Weekly, EVERY_DAY, SECONDS_A_DAY};

pub(super) const KEYS: [&str; 5] = ["from", "until", "zone", "days", "between"];

/// A zone, and where the file names it.
pub(super) struct GivenZone<'a> {
    zone: TimeZone,
    field: Field<'a>,
}

impl<'a> GivenZone<'a> {
    pub fn read(field: Field<'a>) -> Result<Self, Fault> {
        Ok(GivenZone { zone: field.parse(parse_zone)?, field })
    }
}

pub(super) fn leaf(
    when: &Object,
    zone: Option<&GivenZone>,
    doubts: &mut Vec<Doubt>,
) -> Result<Option<Condition>, Fault> {
    let weekly = when.get("between").or(when.get("days"));
    // Give this warning first. A zone gets only one, and this one says more than a period's.
    if let (Some(_), Some(GivenZone { zone, field })) = (weekly, zone) {
        doubts.extend(zone_names::fixed_offset(zone).map(|message| field.doubt(message)));
    }
    let from = time(when, "from", zone, doubts)?;
    let until = time(when, "until", zone, doubts)?;
    let period = Condition::Period { from, until };
    if let Some(until) = when.get("until") {
        period.check().map_err(|flaw| until.fault(flaw))?;
    }
    let Some(weekly) = weekly else {
        return Ok(from.or(until).map(|_| period));
    };

    let days = when.get("days").map_or(Ok(EVERY_DAY), days)?;
    let (start, end) =
        when.get("between").map_or(Ok((0, SECONDS_A_DAY)), |hours| between(hours, doubts))?;
    let GivenZone { zone, .. } = zone.ok_or_else(|| {
        weekly.fault(r#"days and hours need a `zone`, such as "zone": "America/New_York""#)
    })?;
    let zone = zones::compile(zone)
        .ok_or_else(|| weekly.fault("a policy cannot hold this zone's rules"))?;
    Ok(Some(Condition::Weekly(Weekly { from, until, days, start, end, zone })))
}

/// Reads `from` or `until`.
fn time(
    when: &Object,
    key: &str,
    zone: Option<&GivenZone>,
    doubts: &mut Vec<Doubt>,
) -> Result<Option<Millis>, Fault> {
    let Some(field) = when.get(key) else { return Ok(None) };
    let moment = field.parse(|text| parse_time_in(text, zone.map(|given| &given.zone)))?;
    let doubt = match moment.spelling {
        None if key == "until" => day_left_out("has no time of day", &moment),
        Some(Spelling::TwelveSharp) if key == "until" && moment.local.time() == Time::MIN => {
            day_left_out("is the midnight that starts its day", &moment)
        }
        _ => twelve_hours::in_moment(key, &moment),
    };
    doubts.extend(doubt.map(|message| field.doubt(message)));

    let names_zone = zone.filter(|_| !moment.has_offset).map_or(field, |given| given.field);
    doubts.extend(zone_names::in_summer(&moment.local).map(|message| names_zone.doubt(message)));
    Ok(Some(moment.millis))
}

/// The warning for an `until` with no time, or at `12 am`. It is `None` only at the calendar's end.
fn day_left_out(cause: &str, Moment { local, .. }: &Moment) -> Option<String> {
    let last = local.checked_sub(SignedDuration::from_secs(1)).ok()?;
    let next = local.tomorrow().and_then(|next| next.start_of_day()).ok()?;
    let [with, without] = [&next, local].map(|end| end.strftime("%Y-%m-%dT%H:%M%:z"));
    Some(format!(
        "`until` {cause}, so the period's last moment is {}, and {} is left out: \
         write `{with}` to include that day, or `{without}` to leave it out",
        last.strftime("%H:%M:%S on %-d %B %Y"),
        local.strftime("%-d %B"),
    ))
}

fn days(field: Field) -> Result<u8, Fault> {
    let days = if field.text().is_ok() { vec![field] } else { field.list("days")? };
    days.iter().try_fold(0, |all, day| Ok(all | day.parse(parse_days)?))
}

fn between(field: Field, doubts: &mut Vec<Doubt>) -> Result<(u32, u32), Fault> {
    let Ok(&[start, end]) = field.list("times").as_deref() else {
        return Err(
            field.fault(r#"`between` takes a start and an end, such as ["09:00", "17:00"]"#)
        );
    };
    let (opens, closes) = (start.parse(parse_clock)?, end.parse(parse_clock)?);
    doubts.extend(twelve_hours::in_window(opens, closes).map(|message| field.doubt(message)));
    match (opens.seconds, closes.seconds) {
        (SECONDS_A_DAY, _) => Err(start.fault("a window cannot start at 24:00: write 00:00")),
        (first, last) if first == last => Err(end.fault(
            "a window that ends when it starts could mean never or always: for whole days, leave `between` out",
        )),
        hours => Ok(hours),
    }
}
