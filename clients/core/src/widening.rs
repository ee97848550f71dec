//! What a new policy allows that the one before it did not.
//!
//! It errs towards saying so: a clause counts as kept only if it can be shown to be.

use tokoin_policy::{
    reader::{describe_rule, duration, format_time},
    Clause, Condition, Millis, Policy, Rule, Weekly,
};
use tokoin_words::{what, Words};

type Period = (Option<Millis>, Option<Millis>);

/// In place of the widenings of a sealed policy that the user cannot read.
pub const UNKNOWN: &str = "unknown, since this key cannot read the sealed terms that it replaces";

/// One sentence for each widening. `old` is the URPO's, whose `transfers` are those that are left.
pub fn widenings(old: &Policy, new: &Policy, words: &Words) -> Vec<String> {
    let mut found = Vec::new();
    if old.what != new.what {
        found.push(format!("it is to {}, and was to {}", what(new), what(old)));
    }
    if new.uses > old.uses {
        found.push(format!("it allows {} uses in all, up from {}", new.uses, old.uses));
    }
    if let Some(left) = old.transfers.filter(|left| new.transfers.is_none_or(|it| it > *left)) {
        let allowed = new.transfers.map_or("have no limit".into(), |it| format!("go up to {it}"));
        found.push(format!("the holder can pass it on: its transfers left {allowed}, from {left}"));
    }
    let dropped = old.clauses().filter(|old| !new.clauses().any(|new| implies(new, *old)));
    found.extend(dropped.map(|clause| {
        let longer = new.clauses().find_map(|new| longer_period(clause, new));
        let longer = longer.or_else(|| {
            let other = new.clauses().find(|new| new.topic() == clause.topic());
            let other = other
                .filter(|new| !old.clauses().any(|old| implies(old, *new) && implies(*new, old)))?;
            let [before, after] = [clause, other].map(|it| words.condition(it));
            Some(format!("it no longer requires: {before}; only: {after}"))
        });
        longer.unwrap_or_else(|| format!("it no longer requires: {}", words.condition(clause)))
    }));
    if new.visit_millis() > old.visit_millis() {
        let [old, new] = [old, new].map(|it| duration((it.visit_millis() / 1000) as u32));
        found.push(format!("a visit may take {new}, up from {old}"));
    }
    let is_dropped = |it: &&Rule| !matches!(it, Rule::Within { .. }) && !new.how.contains(it);
    let dropped = old.how.iter().filter(is_dropped);
    found.extend(dropped.map(|rule| format!("it no longer requires: {}", describe_rule(rule))));
    found
}

/// Whether `old` is true whenever `new` is.
fn implies(new: Clause, old: Clause) -> bool {
    use Condition::*;

    match (new.condition, old.condition) {
        (_, All { .. }) => old.operands().all(|old| implies(new, old)),
        (Any { .. }, _) => new.operands().all(|new| implies(new, old)),
        (All { .. }, Any { .. }) if old.operands().any(|old| implies(new, old)) => true,
        (All { .. }, _) => new.operands().any(|new| implies(new, old)),
        (_, Any { .. }) => old.operands().any(|old| implies(new, old)),
        (Not, Not) => old.operands().zip(new.operands()).all(|(old, new)| implies(old, new)),
        (Circle { centre, radius_cm }, Circle { centre: before, radius_cm: most }) => {
            centre == before && radius_cm <= most
        }
        (new, old) => periods(new, old).map_or(new == old, |(new, old)| lies_within(new, old)),
    }
}

/// The periods of two conditions that differ in nothing else, or of which the first has more.
fn periods(new: &Condition, old: &Condition) -> Option<(Period, Period)> {
    let hours = |it: &Weekly| Weekly { from: None, until: None, days: 0, ..it.clone() };
    match (new, old) {
        (Condition::Weekly(new), Condition::Weekly(old)) => {
            let is_alike = hours(new) == hours(old) && new.days & !old.days == 0;
            is_alike.then_some(((new.from, new.until), (old.from, old.until)))
        }
        (
            Condition::Period { from, until } | Condition::Weekly(Weekly { from, until, .. }),
            Condition::Period { from: old_from, until: old_until },
        ) => Some(((*from, *until), (*old_from, *old_until))),
        _ => None,
    }
}

fn lies_within((from, until): Period, (old_from, old_until): Period) -> bool {
    from >= old_from && old_until.is_none_or(|end| until.is_some_and(|until| until <= end))
}

fn longer_period(old: Clause, new: Clause) -> Option<String> {
    let ((from, until), (old_from, old_until)) = periods(new.condition, old.condition)?;
    let earlier = old_from.filter(|_| from < old_from).map(|old| match from {
        Some(from) => {
            format!("it starts at {}, and did at {}", format_time(from), format_time(old))
        }
        None => format!("it has no start, and had one at {}", format_time(old)),
    });
    let later = old_until.filter(|old| until.is_none_or(|it| it > *old)).map(|old| match until {
        Some(until) => {
            format!("it lasts until {}, and did until {}", format_time(until), format_time(old))
        }
        None => format!("it has no end, and had one at {}", format_time(old)),
    });
    Some(Vec::from_iter(earlier.into_iter().chain(later)).join("; "))
}
