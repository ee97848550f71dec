//! A policy for the times of one stay.

use tokoin_policy::{Condition, Millis, Policy, Topic};

use crate::{Error, Result};

/// The start and the end of a policy's `when`, if that is one period or one weekly window.
pub fn period_of(policy: &Policy) -> Option<(Option<Millis>, Option<Millis>)> {
    policy.clauses().find_map(|clause| match clause.condition {
        Condition::Period { from, until } => Some((*from, *until)),
        Condition::Weekly(weekly) => Some((weekly.from, weekly.until)),
        _ => None,
    })
}

/// Puts this start and end in the place of the policy's own. Weekly hours stay, and so does an end
/// for which none is given.
pub fn with_period(policy: &Policy, from: Option<Millis>, until: Option<Millis>) -> Result<Policy> {
    if from.or(until).is_none() {
        return Ok(policy.clone());
    }
    let is_period = |it: &Condition| matches!(it, Condition::Period { .. } | Condition::Weekly(_));
    let own = policy.clauses().find(|clause| is_period(clause.condition));
    let mut conditions = policy.conditions.to_vec();
    match own.and_then(|clause| conditions.get_mut(clause.index)) {
        Some(Condition::Period { from: start, until: end }) => {
            (*start, *end) = (from.or(*start), until.or(*end))
        }
        Some(Condition::Weekly(it)) => (it.from, it.until) = (from.or(it.from), until.or(it.until)),
        _ => {
            // A file has `when` after `who`.
            let later = policy.clauses().find(|clause| clause.topic() != Topic::Who);
            let place = later.map_or(conditions.len(), |clause| clause.index);
            conditions.insert(place, Condition::Period { from, until });
        }
    }
    let full = |_| Error::bad_input("the policy has no room for one more condition");
    let policy = Policy { conditions: conditions.try_into().map_err(full)?, ..policy.clone() };
    policy.check().map_err(Error::bad_input)?;
    Ok(policy)
}
