//! A policy as the file that mints it.

use std::fmt::Display;

use serde_json::Value;

use super::{
    describe::duration,
    hours::{day_words, format_clock},
    time::{format_time, format_time_in},
};
use crate::{
    coordinates::Decimal, Area, Clause, Condition, GroupId, Millis, Name, Policy, Ring, Rule, Step,
    Topic, SECONDS_A_DAY,
};

type Member = (&'static str, String);
type GroupName<'a> = &'a dyn Fn(GroupId) -> Name;

/// The file of a checked policy. If the policy was read from a file, this one reads as the same.
pub fn write(policy: &Policy, name_of: GroupName) -> String {
    write_file(policy, false, name_of)
}

/// The same for a policy that may be sealed.
pub fn write_file(policy: &Policy, is_sealed: bool, name_of: GroupName) -> String {
    let what = [("resource", text(&policy.what.resource)), ("action", text(&policy.what.action))];
    let mut file = vec![("what", object(what))];

    let mut clauses =
        policy.clauses().filter(|clause| clause.topic() != Topic::Presence).peekable();
    for topic in [Topic::Who, Topic::When, Topic::Where] {
        let clause = clauses.next_if(|clause| clause.topic() == topic);
        file.extend(clause.map(|clause| (topic.key(), condition(clause, name_of))));
    }
    file.extend(match Vec::from_iter(clauses).as_slice() {
        [] => None,
        [only] if !matches!(only.condition, Condition::All { .. }) => {
            Some(("if", mixed(*only, name_of)))
        }
        rest => {
            Some(("if", object([("all", lines(rest.iter().map(|each| mixed(*each, name_of))))])))
        }
    });
    file.extend(policy.asks_for_presence().then(|| ("presence", "true".into())));

    file.extend((!policy.how.is_empty()).then(|| ("how", object(policy.how.iter().map(rule)))));
    file.push(("uses", policy.uses.to_string()));
    file.extend(policy.transfers.map(|left| ("transfers", left.to_string())));
    file.extend(is_sealed.then(|| ("sealed", "true".into())));
    block('{', file.into_iter().map(member), '}')
}

/// A clause under `if`.
fn mixed(clause: Clause, name_of: GroupName) -> String {
    match clause.topic() {
        Topic::If => condition(clause, name_of),
        topic => object([(topic.key(), condition(clause, name_of))]),
    }
}

/// A clause under the key of its topic.
fn condition(clause: Clause, name_of: GroupName) -> String {
    let write_operand = if clause.topic() == Topic::If { mixed } else { condition };
    let operands = clause.operands().map(|operand| write_operand(operand, name_of));
    object(match clause.condition {
        Condition::All { .. } => vec![("all", lines(operands))],
        Condition::Any { .. } => vec![("any", lines(operands))],
        Condition::Not => vec![("not", operands.collect())],
        Condition::Account(account) => vec![("account", text(account))],
        Condition::Group(group) => vec![("group", text(name_of(*group)))],
        Condition::Contract(contract) => vec![("contract", text(contract))],
        Condition::Presence => vec![("presence", "true".into())],
        Condition::Period { from: None, until: None } => period(Some(0), None, format_time),
        Condition::Period { from, until } => period(*from, *until, format_time),
        Condition::Weekly(weekly) => {
            let mut when =
                period(weekly.from, weekly.until, |time| format_time_in(time, &weekly.zone));
            when.push(("zone", text(&weekly.zone.name)));
            when.push(("days", list(day_words(weekly.days).map(text))));
            let hours =
                Some([weekly.start, weekly.end]).filter(|hours| *hours != [0, SECONDS_A_DAY]);
            when.extend(hours.map(|hours| ("between", list(hours.map(format_clock).map(text)))));
            when
        }
        Condition::Circle { centre, radius_cm } => {
            let radius = ("radius_m", Decimal::<2>((*radius_cm).into()).to_string());
            let circle = [("lat", degrees(centre.lat_e7)), ("lon", degrees(centre.lon_e7)), radius];
            vec![("circle", object(circle))]
        }
        Condition::Area(area) => vec![("geojson", geojson(area))],
    })
}

fn period(
    from: Option<Millis>,
    until: Option<Millis>,
    format: impl Fn(Millis) -> String,
) -> Vec<Member> {
    let ends = [("from", from), ("until", until)].into_iter();
    ends.filter_map(|(key, time)| Some((key, text(format(time?))))).collect()
}

fn geojson(area: &Area) -> String {
    let ring = |Ring(vertices): &Ring| {
        let closed = vertices.iter().chain(vertices.first());
        list(closed.map(|vertex| list([vertex.lon_e7, vertex.lat_e7].map(degrees))))
    };
    let polygons = lines(area.0.iter().map(|polygon| list(polygon.rings().map(ring))));
    object([("type", text("MultiPolygon")), ("coordinates", polygons)])
}

fn rule(rule: &Rule) -> Member {
    let within = |seconds| ("within", text(duration(seconds)));
    let step = |step: &Step| match *step {
        Step::Do(act) => object([("do", text(act.word()))]),
        Step::Await { event, within_seconds } => {
            object([("await", text(event.word()))].into_iter().chain(within_seconds.map(within)))
        }
    };
    match rule {
        Rule::Within { seconds } => within(*seconds),
        Rule::StayIn(zone) => ("stay_in", text(zone)),
        Rule::Steps(steps) => ("steps", lines(steps.iter().map(step))),
    }
}

fn text(text: impl Display) -> String {
    Value::String(text.to_string()).to_string()
}

fn degrees(e7: i32) -> String {
    Decimal::<7>(e7.into()).to_string()
}

fn member((key, value): Member) -> String {
    format!("\"{key}\": {value}")
}

fn object(members: impl IntoIterator<Item = Member>) -> String {
    format!("{{ {} }}", Vec::from_iter(members.into_iter().map(member)).join(", "))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// A list with an item to a line.
fn lines(items: impl Iterator<Item = String>) -> String {
    block('[', items, ']')
}

fn block(open: char, items: impl Iterator<Item = String>, close: char) -> String {
    format!("{open}\n  {}\n{close}", Vec::from_iter(items).join(",\n").replace('\n', "\n  "))
}
