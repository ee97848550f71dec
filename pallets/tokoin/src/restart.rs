//! This pallet's part in the block that restarts a chain whose time ran ahead.
//!
//! A node runs it natively, perhaps on an earlier runtime's state. So it makes no storage item that
//! this state lacks.

use alloc::vec::Vec;

use tokoin_policy::Millis;
use tokoin_protocol::life_cycle::longest_visit;

use crate::{Config, Deadline, Deadlines, Due, Pallet, VisitDeadlines, Visits};

impl<T: Config> Pallet<T> {
    /// Refuses each presented tokoin in the next block, so that no door opens late, and treats each
    /// later claim as made at `now`. A visit would otherwise keep its door until the wrong date.
    pub fn set_time_back(now: Millis) {
        for (device, mut visit) in Vec::from_iter(Visits::<T>::iter()) {
            // Schedule the expiry again. The wrong date may have passed the expiry, which a visit
            // lets go by.
            if let Some(expiry) = visit.policy.expires_at() {
                Self::schedule(expiry, Due::Expiry(visit.id.tokoin.clone()));
            }
            let longest = longest_visit(&visit.policy);
            let latest = now.saturating_add(if visit.claim.is_some() { longest } else { 0 });
            if visit.deadline <= latest {
                continue;
            }
            let [old, new] =
                [visit.deadline, latest].map(|time| Deadline::new(time, Due::Visit(device)));
            if VisitDeadlines::<T>::take(&old).is_some() {
                VisitDeadlines::<T>::insert(&new, ());
            }
            Deadlines::<T>::remove(old);
            Deadlines::<T>::insert(new, ());
            visit.deadline = latest;
            Visits::<T>::insert(device, visit);
        }
    }
}
