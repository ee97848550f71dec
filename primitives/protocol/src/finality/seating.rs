//! When a change that the consortium has approved reaches the validator set.
//!
//! A new key or more weight is seated once that key is ready, which can only help the chain to run.
//! Removals and lower weights follow once the ready keys have a quorum in the set that is left.

use alloc::vec::Vec;

use tokoin_policy::Millis;

use super::{Readiness, Rules, SetId, Validator, ValidatorKey, ValidatorSet, MAX_VALIDATORS};
use crate::{AccountId, BoundedVec};

/// A member's account, consensus key and weight.
pub type Member = (AccountId, ValidatorKey, u32);

/// What the chain stores of its members and of the changes that wait.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Seating {
    /// Chain time.
    pub now: Millis,
    pub rules: Rules,
    /// The rules to which the chain switches once every validator has reported them.
    pub next_rules: Option<Rules>,
    /// The validators.
    pub members: Vec<Member>,
    /// The members as votes and rotations have left them.
    pub approved: Vec<Member>,
    pub reports: Vec<Readiness>,
}

/// A key whose report the chain waits for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Awaited {
    pub account: AccountId,
    pub key: ValidatorKey,
    /// The oldest rules that the report may name.
    pub rules: Rules,
}

impl ValidatorSet {
    /// The set of these members.
    pub fn of(id: SetId, members: &[Member]) -> Self {
        let validators = members.iter().map(|&(_, key, weight)| Validator { key, weight });
        ValidatorSet { id, validators: BoundedVec::truncate_from(validators.collect()) }
    }
}

impl Seating {
    /// The validators that no vote has removed, each with the weight that it keeps.
    pub fn staying(&self) -> Vec<Member> {
        self.less_losses(&self.members)
    }

    /// Each account whose seat is not as approved, with the key and weight that it is to have.
    pub fn changes(&self) -> Vec<(AccountId, Option<(ValidatorKey, u32)>)> {
        let changed = (self.approved.iter().filter(|member| !self.members.contains(member)))
            .map(|(account, key, weight)| (account.clone(), Some((*key, *weight))));
        let removed = (self.members.iter())
            .filter(|(account, ..)| find(&self.approved, account).is_none())
            .map(|(account, ..)| (account.clone(), None));
        changed.chain(removed).collect()
    }

    /// Whether no change of this account waits.
    pub fn is_seated(&self, account: &AccountId) -> bool {
        find(&self.members, account) == find(&self.approved, account)
    }

    /// The members after every change that the reports allow.
    pub fn next_members(&self) -> Vec<Member> {
        let mut gained = self.with_gains();
        let reduced = self.less_losses(&gained);
        // In a full set, a newcomer waits for the removal that makes room for it.
        gained.truncate(MAX_VALIDATORS as usize);
        if self.can_run(&reduced) {
            reduced
        } else {
            gained
        }
    }

    /// The next rules, if every validator has reported them.
    pub fn agreed_rules(&self) -> Option<Rules> {
        let all_know =
            |rules: &Rules| self.members.iter().all(|it| self.has_reported(&it.1, *rules));
        self.next_rules.filter(all_know)
    }

    /// The keys whose reports would bring a change nearer, each once.
    pub fn awaited(&self) -> Vec<Awaited> {
        let gained = self.with_gains();
        let mut needed: Vec<&Member> = Vec::new();
        for approved @ (account, key, weight) in &self.approved {
            let seat = find(&gained, account);
            needed.extend(seat.is_none_or(|seat| seat.1 != *key).then_some(approved));
            needed.extend(seat.filter(|seat| seat.2 < *weight));
        }
        let reduced = self.less_losses(&gained);
        if reduced != gained && !self.can_run(&reduced) {
            needed.extend(reduced.iter().filter(|(_, key, _)| !self.is_ready(key)));
        }

        let for_seats = needed.into_iter().map(|member| (member, self.rules));
        let for_rules = (self.members.iter())
            .filter_map(|member| Some((member, self.next_rules?)))
            .filter(|((_, key, _), rules)| !self.has_reported(key, *rules));
        let mut awaited: Vec<Awaited> = Vec::new();
        for ((account, key, _), rules) in for_seats.chain(for_rules) {
            if awaited.iter().all(|earlier| earlier.key != *key) {
                awaited.push(Awaited { account: account.clone(), key: *key, rules });
            }
        }
        awaited
    }

    /// The members, with each new key and raised weight that is ready.
    fn with_gains(&self) -> Vec<Member> {
        let mut members = self.members.clone();
        for approved @ (account, key, weight) in &self.approved {
            match members.iter_mut().find(|(seated, ..)| seated == account) {
                Some(seat) => {
                    if seat.1 != *key && self.is_ready(key) {
                        seat.1 = *key;
                    }
                    if seat.2 < *weight && self.is_ready(&seat.1) {
                        seat.2 = *weight;
                    }
                }
                None => members.extend(self.is_ready(key).then(|| approved.clone())),
            }
        }
        members
    }

    /// `members`, with every removal and every lower weight.
    fn less_losses(&self, members: &[Member]) -> Vec<Member> {
        let kept = |(account, key, weight): &Member| {
            Some((account.clone(), *key, find(&self.approved, account)?.2.min(*weight)))
        };
        members.iter().filter_map(kept).collect()
    }

    fn can_run(&self, members: &[Member]) -> bool {
        let ready = members.iter().filter(|(_, key, _)| self.is_ready(key));
        ValidatorSet::of(0, members).is_quorum(ready.map(|(.., weight)| u64::from(*weight)).sum())
    }

    /// A validator with a third of the weight needs no report: no block is final without its vote.
    fn is_ready(&self, key: &ValidatorKey) -> bool {
        let set = ValidatorSet::of(0, &self.members);
        let others = set.validators.iter().filter(|other| other.key != *key);
        !set.is_quorum(others.map(|other| u64::from(other.weight)).sum())
            || self.has_reported(key, self.rules)
    }

    fn has_reported(&self, key: &ValidatorKey, rules: Rules) -> bool {
        (self.reports.iter())
            .any(|report| report.key == *key && report.rules >= rules && report.is_fresh(self.now))
    }
}

fn find<'a>(members: &'a [Member], account: &AccountId) -> Option<&'a Member> {
    members.iter().find(|(member, ..)| member == account)
}
