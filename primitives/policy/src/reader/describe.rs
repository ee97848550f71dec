//! A policy in plain words.

use jiff::SignedDuration;

use super::{
    format_time, format_time_in,
    hours::{day_list, format_clock},
};
use crate::{
    coordinates::Decimal, Area, Clause, Condition, GroupId, Millis, Name, Rule, Step, Weekly,
    SECONDS_A_DAY,
};

/// Gives the name of a group, if it is known.
pub type NameOf<'a> = &'a dyn Fn(GroupId) -> Option<Name>;

/// What must be true, such as `the subject is in the group couriers`. For an operator, it is the
/// words that lead to its operands.
pub fn describe(condition: &Condition, name_of: NameOf) -> String {
    match condition {
        Condition::Account(account) => format!("the subject is {account}"),
        Condition::Group(group) => match name_of(*group) {
            Some(name) => format!("the subject is in the group {name}"),
            None => format!("the subject is in group number {group}"),
        },
        Condition::Period { from, until } => match period(*from, *until, format_time) {
            Some(period) => format!("the time is {period}"),
            None => "any time".into(),
        },
        Condition::Weekly(weekly) => window(weekly),
        Condition::Circle { centre, radius_cm } => {
            format!("the device is within {} m of {centre}", Decimal::<2>((*radius_cm).into()))
        }
        Condition::Area(area) => polygons(area),
        Condition::Contract(contract) => format!("the contract {contract} says yes"),
        Condition::Presence => "the subject gives the code that the door shows".into(),
        Condition::All { .. } => "all of these".into(),
        Condition::Any { .. } => "any of these".into(),
        Condition::Not => "not this".into(),
    }
}

/// A whole clause on one line, such as `any of these (…; …)`.
pub fn describe_clause(clause: Clause, name_of: NameOf) -> String {
    let operands = Vec::from_iter(clause.operands().map(|each| describe_clause(each, name_of)));
    let own = describe(clause.condition, name_of);
    match operands.is_empty() {
        true => own,
        false => format!("{own} ({})", operands.join("; ")),
    }
}

/// What the subject must keep to, such as `the visit ends within 5m`.
pub fn describe_rule(rule: &Rule) -> String {
    match rule {
        Rule::Within { seconds } => format!("the visit ends within {}", duration(*seconds)),
        Rule::StayIn(zone) => format!("the subject stays in the zone {zone}"),
        Rule::Steps(steps) => Vec::from_iter(steps.iter().map(describe_step)).join(", then "),
    }
}

/// A length of time, such as `1h 30m`.
pub fn duration(seconds: u32) -> String {
    format!("{:#}", SignedDuration::from_secs(seconds.into()))
}

fn describe_step(step: &Step) -> String {
    match step {
        Step::Do(act) => act.word().into(),
        Step::Await { event, within_seconds } => {
            let limit = within_seconds.map(|seconds| format!(" within {}", duration(seconds)));
            format!("await {}{}", event.word(), limit.unwrap_or_default())
        }
    }
}

fn period(
    from: Option<Millis>,
    until: Option<Millis>,
    format: impl Fn(Millis) -> String,
) -> Option<String> {
    match (from.map(&format), until.map(&format)) {
        (Some(from), Some(until)) => Some(format!("from {from} until {until}")),
        (Some(from), None) => Some(format!("{from} or later")),
        (None, Some(until)) => Some(format!("before {until}")),
        (None, None) => None,
    }
}

fn window(weekly: &Weekly) -> String {
    let (start, end) = (format_clock(weekly.start), format_clock(weekly.end));
    let hours = match (weekly.start, weekly.end) {
        (0, SECONDS_A_DAY) => "all day".into(),
        _ if weekly.end < weekly.start => format!("from {start} to {end} the next day"),
        _ => format!("from {start} to {end}"),
    };
    let period = period(weekly.from, weekly.until, |time| format_time_in(time, &weekly.zone));
    let period = period.map(|period| format!(", and {period}"));
    let (days, zone) = (day_list(weekly.days), &weekly.zone.name);
    format!("the time in {zone} is {days} {hours}{}", period.unwrap_or_default())
}

fn polygons(area: &Area) -> String {
    let count = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    let holes = match area.0.iter().map(|polygon| polygon.holes.len()).sum() {
        0 => String::new(),
        holes => format!(", {}", count(holes, "hole")),
    };
    let corners = count(area.rings().map(|ring| ring.0.len()).sum(), "corner");
    let first = area.rings().find_map(|ring| ring.0.first());
    let first = first.map(|corner| format!(", the first at {corner}")).unwrap_or_default();
    format!(
        "the device is in an area of {}{holes} and {corners}{first}",
        count(area.0.len(), "polygon")
    )
}
