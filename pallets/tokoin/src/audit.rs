//! Writes each step of a tokoin to its trail, the node's index and the block's events at once.

use codec::Encode;
use frame_support::traits::Time;
use sp_runtime::{DispatchError, DispatchResult, SaturatedConversion};
use tokoin_policy::Millis;
use tokoin_protocol::{
    audit::{Entry, Step},
    record::{Fact, Record, TrailRecord},
    tokoin::{Ending, TokoinId},
    BlockNumber,
};

use crate::{
    index::{self, JournalLength},
    Config, Event, Pallet, TrailRecords, Trails,
};

impl<T: Config> Pallet<T> {
    pub(crate) fn now() -> Millis {
        T::Time::now()
    }

    pub(crate) fn block() -> BlockNumber {
        frame_system::Pallet::<T>::block_number().saturated_into()
    }

    pub(crate) fn record(tokoin: &TokoinId, step: Step) {
        let entry = Entry { block: Self::block(), time: Self::now(), step };
        let trail = Trails::<T>::get(tokoin);
        Trails::<T>::insert(tokoin, trail.advance(tokoin, &entry));
        sp_io::offchain_index::set(&index::audit_entry(tokoin, trail.entries), &entry.encode());
        let position = JournalLength::get();
        JournalLength::put(position.saturating_add(1));
        sp_io::offchain_index::set(&index::journal(position), &(tokoin, trail.entries).encode());
        Self::deposit_event(event_of(tokoin.clone(), trail.entries, entry.step));
    }

    pub(crate) fn add_fact(tokoin: &TokoinId, fact: &impl Fact) -> DispatchResult {
        let record = Record::of(fact).ok_or(DispatchError::Exhausted)?;
        Self::add_record(tokoin, record);
        Ok(())
    }

    /// Writes a record beside the tokoin's trail, after its newest entry.
    pub fn add_record(tokoin: &TokoinId, record: Record) {
        let entries = Trails::<T>::get(tokoin).entries;
        let record = TrailRecord { block: Self::block(), time: Self::now(), entries, record };
        let before = TrailRecords::<T>::get(tokoin);
        TrailRecords::<T>::insert(tokoin, record.extend(tokoin, before));
        sp_io::offchain_index::set(&index::trail_record(tokoin, before.entries), &record.encode());
    }
}

fn event_of<T: Config>(tokoin: TokoinId, entry: u32, step: Step) -> Event<T> {
    match step {
        Step::Created { .. } => Event::Created { tokoin, entry },
        Step::Transferred { from, to, .. } => Event::Transferred { tokoin, entry, from, to },
        Step::Modified { .. } => Event::Modified { tokoin, entry },
        Step::RevokedInUse => Event::Revoked { tokoin, entry, ended: false },
        Step::Presented { subject } => Event::Presented { tokoin, entry, subject },
        Step::Refused { subject, visit, refusal } => {
            Event::Refused { tokoin, entry, subject, visit, refusal }
        }
        Step::Claimed { visit, .. } => Event::Claimed { tokoin, entry, visit },
        Step::Alerted { visit, violation } => Event::Alerted { tokoin, entry, visit, violation },
        Step::Attested { visit, verdict, evidence, late } => {
            Event::Attested { tokoin, entry, visit, verdict, evidence, late }
        }
        Step::Unattested { visit } => Event::Unattested { tokoin, entry, visit },
        Step::Ended(Ending::Spent) => Event::Spent { tokoin, entry },
        Step::Ended(Ending::Revoked) => Event::Revoked { tokoin, entry, ended: true },
        Step::Ended(Ending::Expired) => Event::Expired { tokoin, entry },
    }
}
