//! A period, or the weekly windows within one.

use jiff::tz::TimeZone;

use super::{
    error::Fault,
    fields::{Field, Object},
    hours::{parse_clock, parse_days},
    time::parse_time_in,
    zones,
};
use crate::{Condition, Weekly, EVERY_DAY, SECONDS_A_DAY};

pub(super) const KEYS: [&str; 5] = ["from", "until", "zone", "days", "between"];

pub(super) fn leaf(when: &Object, zone: Option<&TimeZone>) -> Result<Option<Condition>, Fault> {
    let time = |key| when.get(key).map(|time| time.parse(|text| parse_time_in(text, zone)));
    let (from, until) = (time("from").transpose()?, time("until").transpose()?);
    let period = Condition::Period { from, until };
    if let Some(until) = when.get("until") {
        period.check().map_err(|flaw| until.fault(flaw))?;
    }
    let Some(weekly) = when.get("between").or(when.get("days")) else {
        return Ok(from.or(until).map(|_| period));
    };

    let days = when.get("days").map_or(Ok(EVERY_DAY), days)?;
    let (start, end) = when.get("between").map_or(Ok((0, SECONDS_A_DAY)), between)?;
    let zone = zone.ok_or_else(|| {
        weekly.fault(r#"days and hours need a `zone`, such as "zone": "America/New_York""#)
    })?;
    let zone = zones::compile(zone)
        .ok_or_else(|| weekly.fault("a policy cannot hold this zone's rules"))?;
    Ok(Some(Condition::Weekly(Weekly { from, until, days, start, end, zone })))
}

fn days(field: Field) -> Result<u8, Fault> {
    let days = if field.text().is_ok() { vec![field] } else { field.list("days")? };
    days.iter().try_fold(0, |all, day| Ok(all | day.parse(parse_days)?))
}

fn between(field: Field) -> Result<(u32, u32), Fault> {
    let Ok(&[start, end]) = field.list("times").as_deref() else {
        return Err(
            field.fault(r#"`between` takes a start and an end, such as ["09:00", "17:00"]"#)
        );
    };
    match (start.parse(parse_clock)?, end.parse(parse_clock)?) {
        (SECONDS_A_DAY, _) => Err(start.fault("a window cannot start at 24:00: write 00:00")),
        (first, last) if first == last => Err(end.fault(
            "a window that ends when it starts could mean never or always: for whole days, leave `between` out",
        )),
        hours => Ok(hours),
    }
}
