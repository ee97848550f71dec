//! The limits that decoding does not enforce. The reader and the runtime both apply these.

use alloc::vec::Vec;
use core::mem::discriminant;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

use crate::{
    steps::check_steps, BadName, Clause, Condition, Millis, Policy, Ring, Rule, MAX_CONDITIONS,
    MAX_ENCODED_BYTES, MAX_VERTICES, MAX_VISIT_SECONDS,
};

/// The most visits that one tokoin allows.
pub const MAX_USES: u32 = 1_000_000;
/// The most groups in one policy: a redemption carries a witness for each.
pub const MAX_GROUPS: u32 = 8;
/// The most contracts in one policy: a redemption runs each.
pub const MAX_CONTRACTS: u32 = 4;
/// The deepest nesting of `all`, `any` and `not`.
pub const MAX_DEPTH: usize = 16;
/// The latest time in a policy: 9999-12-30T22:00Z.
pub const LAST_TIME: Millis = 253_402_207_200_000;
/// The smallest circle.
pub const MIN_RADIUS_CM: u32 = 100;
/// The largest circle, about a hemisphere.
pub const MAX_RADIUS_CM: u32 = 10_000 * 100_000;

/// Why no tokoin may carry a policy.
#[derive(thiserror::Error, Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub enum Flaw {
    #[codec(index = 0)]
    #[error("{}", BadName)]
    BadName,
    #[codec(index = 1)]
    #[error("`uses` must be from 1 to {MAX_USES}")]
    UsesOutOfRange,
    #[codec(index = 2)]
    #[error("the period is empty: `until` must be later than `from`")]
    EmptyPeriod,
    #[codec(index = 3)]
    #[error("a position must have a latitude within ±90 and a longitude within ±180")]
    OffEarth,
    #[codec(index = 4)]
    #[error("the radius must be from {} m to {} km", MIN_RADIUS_CM / 100, MAX_RADIUS_CM / 100_000)]
    RadiusOutOfRange,
    #[codec(index = 5)]
    #[error("`within` must be from 1 second to {} hours", MAX_VISIT_SECONDS / 3600)]
    WithinOutOfRange,
    #[codec(index = 6)]
    #[error("`how` has two rules of the same kind")]
    RepeatedRule,
    #[codec(index = 8)]
    #[error("a policy names at most {MAX_GROUPS} groups")]
    TooManyGroups,
    #[codec(index = 9)]
    #[error("the subject cannot be two different accounts: did you mean `any`?")]
    TwoAccounts,
    #[codec(index = 10)]
    #[error("an `all`, `any` or `not` lacks its operands")]
    MissingOperand,
    #[codec(index = 11)]
    #[error("`all`, `any` and `not` nest at most {MAX_DEPTH} deep")]
    TooDeep,
    #[codec(index = 12)]
    #[error("the policy takes more than {MAX_ENCODED_BYTES} bytes on chain")]
    TooLarge,
    #[codec(index = 13)]
    #[error("a policy's areas have at most {MAX_VERTICES} vertices in all")]
    TooManyVertices,
    #[codec(index = 14)]
    #[error("a policy names at most {MAX_CONTRACTS} contracts")]
    TooManyContracts,
    #[codec(index = 15)]
    #[error("this can never be true: nobody can show that they are not in a group")]
    NeverTrue,
    #[codec(index = 16)]
    #[error("a window needs a day, and a start that differs from its end")]
    EmptyWindow,
    #[codec(index = 17)]
    #[error("the zone's changes are out of order or out of range")]
    BadZone,
    #[codec(index = 18)]
    #[error("a ring needs three points that are not on one line, and edges shorter than 180°")]
    EmptyRing,
    #[codec(index = 19)]
    #[error("a ring cannot go round a pole: use a circle, or edges shorter than 180°")]
    RingRoundPole,
    #[codec(index = 20)]
    #[error("`steps` start with their only `unlock`, and have at most one `lock`")]
    BadSteps,
    #[codec(index = 21)]
    #[error("`presence` holds for the whole policy, and is given once")]
    MisplacedPresence,
    #[codec(index = 22)]
    #[error("a time must be from 1970 to 9999-12-30")]
    TimeOutOfRange,
    #[codec(index = 23)]
    #[error(
        "a policy has at most {MAX_CONDITIONS} conditions, counting each `all`, `any` and `not`"
    )]
    TooManyConditions,
}

impl From<BadName> for Flaw {
    fn from(_: BadName) -> Self {
        Flaw::BadName
    }
}

impl Policy {
    /// Checks a policy that came from outside.
    pub fn check(&self) -> Result<(), Flaw> {
        self.locate_flaw().map_err(|(flaw, _)| flaw)
    }

    /// The first flaw, and the index of the condition that has it if there is one.
    pub(crate) fn locate_flaw(&self) -> Result<(), (Flaw, Option<usize>)> {
        self.check_whole().map_err(|flaw| (flaw, None))?;
        let located = |(flaw, clause): (Flaw, Clause)| (flaw, Some(clause.index));
        self.clauses().try_for_each(|clause| clause.check(0)).map_err(located)?;
        self.check_possible().map_err(located)
    }

    fn check_whole(&self) -> Result<(), Flaw> {
        let areas = self.conditions.iter().filter_map(|condition| match condition {
            Condition::Area(area) => Some(area),
            _ => None,
        });
        let vertices = areas.flat_map(|area| area.rings()).map(|ring| ring.0.len());
        require(vertices.sum::<usize>() <= MAX_VERTICES as usize, Flaw::TooManyVertices)?;
        require(self.encoded_size() <= MAX_ENCODED_BYTES, Flaw::TooLarge)?;
        require(self.groups().count() <= MAX_GROUPS as usize, Flaw::TooManyGroups)?;
        require(self.contracts().count() <= MAX_CONTRACTS as usize, Flaw::TooManyContracts)?;
        let presences = self.conditions.iter().filter(|each| **each == Condition::Presence);
        require(presences.count() <= 1, Flaw::MisplacedPresence)?;

        self.what.resource.check()?;
        self.what.action.check()?;
        check_uses(self.uses)?;
        self.how.iter().try_for_each(Rule::check)?;
        let same_kind = |a: &Rule, b: &Rule| discriminant(a) == discriminant(b);
        require(!any_pair(&self.how, same_kind), Flaw::RepeatedRule)
    }

    /// Catches the common ways to write a policy that nothing satisfies.
    fn check_possible(&self) -> Result<(), (Flaw, Clause<'_>)> {
        if let Some(hopeless) = self.clauses().find_map(|clause| clause.hopeless_leaf()) {
            return Err((Flaw::NeverTrue, hopeless));
        }
        let (mut account, end) = (None, self.expires_at());
        let mut required: Vec<Clause> = self.clauses().collect();
        while let Some(clause) = required.pop() {
            match clause.condition {
                Condition::All { .. } => required.extend(clause.operands()),
                Condition::Account(named) if *account.get_or_insert(named) != named => {
                    return Err((Flaw::TwoAccounts, clause));
                }
                _ => {}
            }
            // Periods that do not overlap leave no time.
            let start = clause.period().and_then(|(from, _)| from);
            check_period(start, end).map_err(|flaw| (flaw, clause))?;
        }
        Ok(())
    }
}

impl<'a> Clause<'a> {
    fn check(self, depth: usize) -> Result<(), (Flaw, Clause<'a>)> {
        let is_nested_presence = *self.condition == Condition::Presence && depth > 0;
        require(depth <= MAX_DEPTH, Flaw::TooDeep)
            .and(require(!self.is_cut_short(), Flaw::MissingOperand))
            .and(require(!is_nested_presence, Flaw::MisplacedPresence))
            .and_then(|()| self.condition.check())
            .map_err(|flaw| (flaw, self))?;
        self.operands().try_for_each(|operand| operand.check(depth + 1))
    }

    /// Membership is true or unknown, never false. This is a group that would have to be false.
    fn hopeless_leaf(self) -> Option<Clause<'a>> {
        let mut leaves = self.operands().map(Clause::hopeless_leaf);
        match self.condition {
            Condition::Group(_) => self.negated.then_some(self),
            _ if self.needs_all() => leaves.find_map(|leaf| leaf),
            _ => leaves.reduce(|first, next| next.and(first)).flatten(),
        }
    }
}

impl Condition {
    /// Checks what it holds itself, and not its operands.
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        match self {
            Condition::Period { from, until } => check_period(*from, *until),
            Condition::Weekly(weekly) => {
                check_period(weekly.from, weekly.until)?;
                require(weekly.has_hours(), Flaw::EmptyWindow)?;
                require(weekly.zone.is_sound(), Flaw::BadZone)
            }
            Condition::Circle { centre, radius_cm } => {
                require(centre.is_on_earth(), Flaw::OffEarth)?;
                require((MIN_RADIUS_CM..=MAX_RADIUS_CM).contains(radius_cm), Flaw::RadiusOutOfRange)
            }
            Condition::Area(area) => {
                require(!area.0.is_empty(), Flaw::EmptyRing)?;
                area.rings().try_for_each(Ring::check)
            }
            Condition::Account(_)
            | Condition::Group(_)
            | Condition::Contract(_)
            | Condition::Presence
            | Condition::All { .. }
            | Condition::Any { .. }
            | Condition::Not => Ok(()),
        }
    }
}

impl Rule {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        match self {
            Rule::Within { seconds } => check_within(*seconds),
            Rule::StayIn(zone) => zone.check().map(drop).map_err(Flaw::from),
            Rule::Steps(steps) => check_steps(steps),
        }
    }
}

pub(crate) fn check_within(seconds: u32) -> Result<(), Flaw> {
    require((1..=MAX_VISIT_SECONDS).contains(&seconds), Flaw::WithinOutOfRange)
}

pub(crate) fn check_uses(uses: u32) -> Result<(), Flaw> {
    require((1..=MAX_USES).contains(&uses), Flaw::UsesOutOfRange)
}

fn check_period(from: Option<Millis>, until: Option<Millis>) -> Result<(), Flaw> {
    // Bound the times. No calendar can print a later time, so no file could say it.
    require([from, until].iter().flatten().all(|time| *time <= LAST_TIME), Flaw::TimeOutOfRange)?;
    require(until.is_none_or(|until| from.unwrap_or(0) < until), Flaw::EmptyPeriod)
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    holds.then_some(()).ok_or(flaw)
}

fn any_pair<T>(items: &[T], clash: impl Fn(&T, &T) -> bool) -> bool {
    items.iter().enumerate().any(|(index, a)| items.iter().take(index).any(|b| clash(a, b)))
}
