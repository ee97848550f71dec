//! Who is in a group, kept up with its log.

use std::{
    collections::{HashMap, VecDeque},
    iter::repeat_n,
};

use pallet_tokoin::index;
use schnellru::{ByLength, LruMap};
use tokoin_accumulator::{Changes, Element, Prime};
use tokoin_policy::GroupId;
use tokoin_protocol::{
    group::{Change, MAX_MEMBERS},
    storage, AccountId,
};

use crate::history::{Error, History};

/// The most changes that one turn reads, so that a long log holds up no other group.
const TURN: u32 = 2048;
/// How many of a group's latest changes are kept, to update older results with.
const RECENT: usize = 8192;
const MAX_GROUPS: u32 = 1024;
/// The most members and recent changes of all rolls together, at up to 200 bytes each.
const MAX_ENTRIES: usize = 3 * MAX_MEMBERS as usize;

/// The rolls of the groups that were last asked about.
pub struct Rolls(LruMap<GroupId, Roll>);

#[derive(Default)]
pub struct Roll {
    /// How much of the log this has seen.
    pub changes: u32,
    /// The members, with their repeats.
    pub size: usize,
    /// `None` while the roll is behind the chain.
    pub accumulator: Option<Element>,
    members: HashMap<AccountId, Member>,
    recent: VecDeque<Recent>,
}

#[derive(Clone)]
pub struct Member {
    pub prime: Prime,
    pub copies: usize,
}

enum Recent {
    Added(Prime),
    Removed(Member),
}

impl Rolls {
    pub fn new() -> Self {
        Rolls(LruMap::new(ByLength::new(MAX_GROUPS)))
    }

    /// Reads on in a group's log for one turn. `false` if the chain has no such group.
    pub fn advance(&mut self, history: &History, id: GroupId) -> Result<bool, Error> {
        let Some(group) = history.state(&storage::group(id))? else { return Ok(false) };
        let Some(roll) = self.0.get_or_insert(id, Roll::default) else { return Ok(false) };
        roll.accumulator = None;
        for change in roll.changes..group.changes.min(roll.changes.saturating_add(TURN)) {
            roll.apply(history.indexed(&index::group_change(id, change))?)?;
        }
        roll.accumulator = (roll.changes == group.changes).then_some(group.accumulator);

        let mut entries: usize = self.0.iter().map(|(_, roll)| roll.entries()).sum();
        while entries > MAX_ENTRIES && self.0.len() > 1 {
            entries -= self.0.pop_oldest().map_or(0, |(_, roll)| roll.entries());
        }
        Ok(true)
    }

    /// A roll that had reached the chain at its last turn.
    pub fn current(&self, id: GroupId) -> Option<&Roll> {
        self.0.peek(&id).filter(|roll| roll.accumulator.is_some())
    }
}

impl Roll {
    pub fn member(&self, account: &AccountId) -> Option<&Member> {
        self.members.get(account)
    }

    pub fn primes(&self) -> Vec<Prime> {
        self.members.values().flat_map(Member::primes).collect()
    }

    /// What happened after the log had this length, if that is recent.
    pub fn since(&self, changes: u32) -> Option<Changes> {
        let missed = self.changes.checked_sub(changes)? as usize;
        let mut since = Changes::default();
        for change in self.recent.range(self.recent.len().checked_sub(missed)?..) {
            match change {
                Recent::Added(prime) => since.added.push(prime.clone()),
                Recent::Removed(member) => since.removed.extend(member.primes()),
            }
        }
        Some(since)
    }

    fn apply(&mut self, change: Change) -> Result<(), Error> {
        let recent = match change {
            Change::Added { member, prime } => {
                let new = Member { prime: prime.clone(), copies: 0 };
                self.members.entry(member).or_insert(new).copies += 1;
                self.size += 1;
                Recent::Added(prime)
            }
            Change::Removed { member, .. } => {
                let member = self.members.remove(&member).ok_or(Error::Gap)?;
                self.size -= member.copies;
                Recent::Removed(member)
            }
        };
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(recent);
        self.changes += 1;
        Ok(())
    }

    /// By capacity, since a group that shrinks keeps its memory.
    fn entries(&self) -> usize {
        self.members.capacity() + self.recent.capacity()
    }
}

impl Member {
    fn primes(&self) -> impl Iterator<Item = Prime> {
        repeat_n(self.prime.clone(), self.copies)
    }
}
