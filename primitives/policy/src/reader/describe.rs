//! A policy in plain words.

use jiff::SignedDuration;

use super::format_time;
use crate::{coordinates::Decimal, Condition, GroupId, Name, Rule};

/// What must be true, such as `the subject is in the group couriers`. A group for which `name_of`
/// has no name is called by its id.
pub fn describe(condition: &Condition, name_of: impl FnOnce(GroupId) -> Option<Name>) -> String {
    match condition {
        Condition::Account(account) => format!("the subject is {account}"),
        Condition::Group(group) => match name_of(*group) {
            Some(name) => format!("the subject is in the group {name}"),
            None => format!("the subject is in group number {group}"),
        },
        Condition::Period { from, until } => {
            match (from.map(format_time), until.map(format_time)) {
                (Some(from), Some(until)) => format!("the time is from {from} until {until}"),
                (Some(from), None) => format!("the time is {from} or later"),
                (None, Some(until)) => format!("the time is before {until}"),
                (None, None) => "any time".into(),
            }
        }
        Condition::Circle { centre, radius_cm } => {
            format!("the device is within {} m of {centre}", Decimal::<2>((*radius_cm).into()))
        }
    }
}

/// What the subject must keep to, such as `the visit ends within 5m`.
pub fn describe_rule(rule: &Rule) -> String {
    match rule {
        Rule::Within { seconds } => {
            format!("the visit ends within {:#}", SignedDuration::from_secs((*seconds).into()))
        }
        Rule::StayIn(zone) => format!("the subject stays in the zone {zone}"),
    }
}
