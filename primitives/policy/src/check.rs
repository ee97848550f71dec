//! The limits that decoding does not enforce. The reader and the runtime both apply these.

use core::mem::discriminant;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;

use crate::{BadName, Condition, Millis, Policy, Rule, MAX_VISIT_SECONDS};

/// The most visits that one tokoin allows.
pub const MAX_USES: u32 = 1_000_000;
/// The most groups in one policy: a redemption carries a witness for each.
pub const MAX_GROUPS: u32 = 8;
/// The smallest circle.
pub const MIN_RADIUS_CM: u32 = 100;
/// The largest circle, about a hemisphere.
pub const MAX_RADIUS_CM: u32 = 10_000 * 100_000;

/// Why no tokoin may carry a policy.
#[derive(
    thiserror::Error,
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Encode,
    Decode,
    DecodeWithMemTracking,
    MaxEncodedLen,
    TypeInfo,
)]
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
    #[error("the circle's centre must have a latitude within ±90 and a longitude within ±180")]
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
    #[codec(index = 7)]
    #[error("the same condition is given twice")]
    RepeatedCondition,
    #[codec(index = 8)]
    #[error("a policy names at most {MAX_GROUPS} groups")]
    TooManyGroups,
    #[codec(index = 9)]
    #[error("the subject cannot be two different accounts")]
    TwoAccounts,
}

impl From<BadName> for Flaw {
    fn from(_: BadName) -> Self {
        Flaw::BadName
    }
}

impl Policy {
    /// Checks a policy that came from outside.
    pub fn check(&self) -> Result<(), Flaw> {
        self.what.resource.check()?;
        self.what.action.check()?;
        check_uses(self.uses)?;
        self.conditions.iter().try_for_each(Condition::check)?;
        self.how.iter().try_for_each(Rule::check)?;

        let same_kind = |a: &Rule, b: &Rule| discriminant(a) == discriminant(b);
        require(!any_pair(&self.how, same_kind), Flaw::RepeatedRule)?;
        require(!any_pair(&self.conditions, Condition::eq), Flaw::RepeatedCondition)?;
        require(self.groups().count() <= MAX_GROUPS as usize, Flaw::TooManyGroups)?;

        let accounts = self.conditions.iter().filter(|c| matches!(c, Condition::Account(_)));
        require(accounts.count() <= 1, Flaw::TwoAccounts)?;

        // Periods that do not overlap leave no time either.
        let starts = self.conditions.iter().filter_map(|condition| match condition {
            Condition::Period { from, .. } => *from,
            _ => None,
        });
        check_period(starts.max(), self.expires_at())
    }
}

impl Condition {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        match self {
            Condition::Account(_) | Condition::Group(_) => Ok(()),
            Condition::Period { from, until } => check_period(*from, *until),
            Condition::Circle { centre, radius_cm } => {
                require(centre.is_on_earth(), Flaw::OffEarth)?;
                require((MIN_RADIUS_CM..=MAX_RADIUS_CM).contains(radius_cm), Flaw::RadiusOutOfRange)
            }
        }
    }
}

impl Rule {
    pub(crate) fn check(&self) -> Result<(), Flaw> {
        match self {
            Rule::Within { seconds } => {
                require((1..=MAX_VISIT_SECONDS).contains(seconds), Flaw::WithinOutOfRange)
            }
            Rule::StayIn(zone) => zone.check().map(drop).map_err(Flaw::from),
        }
    }
}

pub(crate) fn check_uses(uses: u32) -> Result<(), Flaw> {
    require((1..=MAX_USES).contains(&uses), Flaw::UsesOutOfRange)
}

fn check_period(from: Option<Millis>, until: Option<Millis>) -> Result<(), Flaw> {
    require(until.is_none_or(|until| from.unwrap_or(0) < until), Flaw::EmptyPeriod)
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    holds.then_some(()).ok_or(flaw)
}

fn any_pair<T>(items: &[T], clash: impl Fn(&T, &T) -> bool) -> bool {
    items.iter().enumerate().any(|(index, a)| items.iter().take(index).any(|b| clash(a, b)))
}
