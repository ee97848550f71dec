//! The order in which waiting transactions enter blocks: weighted fair queueing among senders.
//!
//! A virtual clock advances by each served transaction's weight, shared among the senders that wait.
//! A transaction is due at the virtual time at which it would be done if they were all served at once.
//! So a light call passes any backlog of other senders, and a heavy one still gets its turn.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    time::Duration,
};

use tokoin_protocol::AccountId;

/// An urgent transaction is due this much earlier. With no limit to that, a sender could take its
/// whole backlog to the front by ending it with a revocation.
const HEAD_START: Duration = Duration::from_millis(500);
/// A weight counts for at most this much: no block holds more.
const MAX_WEIGHT: Duration = Duration::from_secs(2);

/// Which transactions go first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Urgency {
    /// It has no sender, and the chain takes only as many as it has use for. It goes before all others.
    Unsigned,
    /// Somebody waits for it. It takes its sender's earlier transactions along.
    Urgent,
    Ordinary,
}

/// What the node knows of a transaction without running it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Appraisal {
    pub sender: Option<AccountId>,
    pub urgency: Urgency,
    pub weight: Duration,
}

pub struct FairQueue<Id> {
    now: Duration,
    senders: u32,
    /// Each waiting transaction, and when it is due.
    waiting: HashMap<Id, (Appraisal, Duration)>,
    /// The senders that were served before they were due. Until then they count as waiting.
    ahead: HashMap<AccountId, Duration>,
}

impl<Id> Default for FairQueue<Id> {
    fn default() -> Self {
        FairQueue { now: HEAD_START, senders: 0, waiting: HashMap::new(), ahead: HashMap::new() }
    }
}

impl<Id: Clone + Eq + Hash> FairQueue<Id> {
    /// Sorts all that wait, and drops repeats. Each sender's stay in the order in which they are given.
    pub fn sort<T>(
        &mut self,
        transactions: impl Iterator<Item = (Id, T)>,
        appraise: impl Fn(&T) -> Appraisal,
    ) -> Vec<(Id, T)> {
        let mut known = std::mem::take(&mut self.waiting);
        let mut last_due = self.ahead.clone();
        let mut queue = Vec::new();
        for (id, transaction) in transactions {
            if self.waiting.contains_key(&id) {
                continue;
            }
            let (appraisal, due) = known.remove(&id).unwrap_or_else(|| {
                let appraisal = appraise(&transaction);
                let before = appraisal.sender.as_ref().and_then(|sender| last_due.get(sender));
                let start = self.now.max(before.copied().unwrap_or_default());
                let due = start + appraisal.weight.min(MAX_WEIGHT);
                (appraisal, due)
            });
            last_due.extend(appraisal.sender.clone().map(|sender| (sender, due)));
            let place = match appraisal.urgency {
                Urgency::Unsigned => Duration::ZERO,
                Urgency::Urgent => due - HEAD_START,
                Urgency::Ordinary => due,
            };
            queue.push((place, appraisal.sender.clone(), id.clone(), transaction));
            self.waiting.insert(id, (appraisal, due));
        }
        self.senders = last_due.len().try_into().unwrap_or(u32::MAX);

        // None goes later than its sender's next.
        let mut next_place = HashMap::new();
        for (place, sender, ..) in queue.iter_mut().rev() {
            if let Some(sender) = sender.take() {
                let next = next_place.entry(sender).or_insert(*place);
                *next = (*place).min(*next);
                *place = *next;
            }
        }
        queue.sort_by_key(|(place, ..)| *place);
        queue.into_iter().map(|(.., id, transaction)| (id, transaction)).collect()
    }

    /// The sender of a transaction of the last [`Self::sort`].
    pub fn sender(&self, id: &Id) -> Option<&AccountId> {
        self.waiting.get(id)?.0.sender.as_ref()
    }

    /// Notes the transactions of a new block, whoever built it.
    pub fn serve(&mut self, block: &HashSet<Id>) {
        let mut weight = Duration::ZERO;
        for (appraisal, due) in block.iter().filter_map(|id| self.waiting.remove(id)) {
            weight += appraisal.weight.min(MAX_WEIGHT);
            if let Some(sender) = appraisal.sender {
                let ahead = self.ahead.entry(sender).or_default();
                *ahead = due.max(*ahead);
            }
        }
        self.now += weight / self.senders.max(1);
        // With nobody left waiting, nobody was served at another's cost.
        self.ahead.retain(|_, due| *due > self.now && !self.waiting.is_empty());
    }
}
