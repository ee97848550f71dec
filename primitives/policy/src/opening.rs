//! When a policy can be true, as far as time alone decides.

use crate::{evaluate::in_period, Clause, Condition, Finding, Millis, Policy};

/// How many edges of windows a search passes before it gives up: several years of daily ones.
const MAX_EDGES: usize = 10_000;

impl Policy {
    /// The time from which the policy can never be true again.
    pub fn expires_at(&self) -> Option<Millis> {
        self.clauses().filter_map(|clause| clause.deadline()).min()
    }

    /// The first time from `now` on at which the policy can be true. Conditions that do not depend
    /// on time count as `findings` has them, and may yet help if they are unknown or missing.
    pub fn next_opening(&self, now: Millis, findings: &[Finding]) -> Option<Millis> {
        settle(now, |time| latest(self.clauses(), time, findings))
    }
}

impl Clause<'_> {
    /// Like [`Policy::next_opening`], for this clause alone. Under a `not`, it is when the clause
    /// can be false.
    pub fn next_opening(&self, now: Millis, findings: &[Finding]) -> Option<Millis> {
        settle(now, |time| self.not_before(time, findings))
    }

    /// Whether it helps the policy only if all of its operands do.
    pub(crate) fn needs_all(&self) -> bool {
        matches!(self.condition, Condition::Any { .. }) == self.negated
    }

    /// The period of a condition on time.
    pub(crate) fn period(&self) -> Option<(Option<Millis>, Option<Millis>)> {
        match self.condition {
            Condition::Period { from, until } => Some((*from, *until)),
            Condition::Weekly(weekly) => Some((weekly.from, weekly.until)),
            _ => None,
        }
    }

    /// The time from which it no longer helps.
    fn deadline(&self) -> Option<Millis> {
        let deadlines = self.operands().map(|operand| operand.deadline());
        match (self.condition, self.period()) {
            (_, Some((_, until))) if !self.negated => until,
            (Condition::Period { from, until: None }, _) => Some(from.unwrap_or(0)),
            _ if self.needs_all() => deadlines.flatten().min(),
            _ => deadlines.reduce(|a, b| Some(a?.max(b?))).flatten(),
        }
    }

    /// `time` if it can help then, and otherwise a later time before which it cannot.
    fn not_before(&self, time: Millis, findings: &[Finding]) -> Option<Millis> {
        let helps = |finding| matches!(finding, Finding::False(_)) == self.negated;
        let Some((from, until)) = self.period() else {
            return match (self.condition.arity(), self.finding(findings)) {
                (0, Finding::Unknown(_) | Finding::Deferred) => Some(time),
                (0, known) => helps(known).then_some(time),
                _ if self.needs_all() => latest(self.operands(), time, findings),
                _ => self.operands().filter_map(|each| each.not_before(time, findings)).min(),
            };
        };
        let period = in_period(time, from, until);
        let (finding, edge) = match self.condition {
            Condition::Weekly(weekly) if period == Finding::True => {
                (weekly.evaluate(time), weekly.next_edge(time))
            }
            _ => (period, None),
        };
        match helps(finding) && !matches!(finding, Finding::Unknown(_)) {
            true => Some(time),
            false => [from, until, edge].into_iter().flatten().filter(|edge| *edge > time).min(),
        }
    }
}

fn latest<'a>(
    mut clauses: impl Iterator<Item = Clause<'a>>,
    time: Millis,
    findings: &[Finding],
) -> Option<Millis> {
    clauses.try_fold(time, |latest, clause| Some(latest.max(clause.not_before(time, findings)?)))
}

/// Moves on to each lower bound until it stands still.
fn settle(mut time: Millis, not_before: impl Fn(Millis) -> Option<Millis>) -> Option<Millis> {
    for _ in 0..MAX_EDGES {
        match not_before(time)? {
            later if later > time => time = later,
            _ => return Some(time),
        }
    }
    None
}
