//! The tree that a policy's flat list of conditions spells, operators first.
//!
//! A walk recurses at most once for each condition, and decoding bounds their number.

use core::iter;

use crate::{Condition, Policy};

/// One condition of a policy, with the operands that follow it.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    /// Its place among the policy's conditions, and so among their findings.
    pub index: usize,
    pub condition: &'a Condition,
    /// Whether an odd number of `not`s stands over it.
    pub negated: bool,
    conditions: &'a [Condition],
}

/// The key of the policy file that a clause belongs under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Who,
    When,
    Where,
    Presence,
    /// A contract, or a mix of the others.
    If,
}

impl Topic {
    /// In the order of a policy that was read from a file.
    pub const ALL: [Topic; 5] = [Topic::Who, Topic::When, Topic::Where, Topic::If, Topic::Presence];

    /// The key.
    pub fn key(self) -> &'static str {
        match self {
            Topic::Who => "who",
            Topic::When => "when",
            Topic::Where => "where",
            Topic::Presence => "presence",
            Topic::If => "if",
        }
    }
}

impl Condition {
    /// How many of the following clauses belong to it.
    pub(crate) fn arity(&self) -> usize {
        match self {
            Condition::All { operands } | Condition::Any { operands } => usize::from(*operands),
            Condition::Not => 1,
            _ => 0,
        }
    }
}

impl Policy {
    /// The outermost clauses, which must all be true.
    pub fn clauses(&self) -> impl Iterator<Item = Clause<'_>> + Clone {
        siblings(&self.conditions, 0, false)
    }
}

impl<'a> Clause<'a> {
    /// The clauses that an `all`, `any` or `not` joins; none for a leaf.
    pub fn operands(&self) -> impl Iterator<Item = Clause<'a>> + Clone {
        let negated = self.negated != matches!(self.condition, Condition::Not);
        siblings(self.conditions, self.index + 1, negated).take(self.condition.arity())
    }

    /// What its leaves are about.
    pub fn topic(&self) -> Topic {
        match self.condition {
            Condition::Account(_) | Condition::Group(_) => Topic::Who,
            Condition::Period { .. } | Condition::Weekly(_) => Topic::When,
            Condition::Circle { .. } | Condition::Area(_) => Topic::Where,
            Condition::Presence => Topic::Presence,
            Condition::Contract(_) => Topic::If,
            Condition::All { .. } | Condition::Any { .. } | Condition::Not => {
                (self.operands().map(|operand| operand.topic()))
                    .reduce(|a, b| if a == b { a } else { Topic::If })
                    .filter(|topic| *topic != Topic::Presence)
                    .unwrap_or(Topic::If)
            }
        }
    }

    /// Whether it is an operator with fewer operands than it announces, or with none.
    pub(crate) fn is_cut_short(&self) -> bool {
        let joins = matches!(
            self.condition,
            Condition::All { .. } | Condition::Any { .. } | Condition::Not
        );
        joins && self.operands().count() < self.condition.arity().max(1)
    }

    /// Its own condition, and those of its operands.
    pub(crate) fn conditions(&self) -> &'a [Condition] {
        self.conditions.get(self.index..self.end()).unwrap_or_default()
    }

    /// The index that follows its last operand.
    fn end(&self) -> usize {
        let (mut end, mut missing) = (self.index, 1);
        while let Some(condition) = self.conditions.get(end).filter(|_| missing > 0) {
            (end, missing) = (end + 1, missing - 1 + condition.arity());
        }
        end
    }
}

fn siblings(
    conditions: &[Condition],
    first: usize,
    negated: bool,
) -> impl Iterator<Item = Clause<'_>> + Clone {
    let at = move |index| {
        conditions.get(index).map(|condition| Clause { index, condition, negated, conditions })
    };
    iter::successors(at(first), move |clause| at(clause.end()))
}
