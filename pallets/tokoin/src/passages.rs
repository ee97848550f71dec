//! Takes a device's word on how far its last claimed visit went, and records it beside the trail.

use codec::{Decode, Encode, MaxEncodedLen};
use frame_support::{dispatch::DispatchResult, ensure};
use scale_info::TypeInfo;
use tokoin_protocol::{
    device::DeviceId,
    message::Rejection,
    notice::{Notice, Word},
    passage::{Passage, RecordedPassage, RecordedUnlock},
    tokoin::VisitId,
};

use crate::{Config, Event, Pallet, Progresses};

/// A claimed visit whose passage is not recorded yet.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Progress {
    pub visit: VisitId,
    /// Whether its unlock is.
    pub is_unlocked: bool,
}

impl<T: Config> Pallet<T> {
    pub(crate) fn await_passage(device: &DeviceId, visit: &VisitId) {
        Progresses::<T>::insert(device, Progress { visit: visit.clone(), is_unlocked: false });
    }

    pub(crate) fn check_progress(notice: &Notice) -> Result<(), Rejection> {
        let progress = Progresses::<T>::get(notice.device).filter(|it| it.visit == notice.visit);
        let Progress { is_unlocked, .. } = progress.ok_or(Rejection::NoSuchVisit)?;
        ensure!(!(is_unlocked && notice.word == Word::Unlocked), Rejection::OutOfTurn);
        Ok(())
    }

    pub(crate) fn note_unlock(device: &DeviceId, id: VisitId) -> DispatchResult {
        Progresses::<T>::insert(device, Progress { visit: id.clone(), is_unlocked: true });
        let VisitId { tokoin, entry: visit } = id;
        Self::add_fact(&tokoin, &RecordedUnlock { visit })?;
        Self::deposit_event(Event::Unlocked { tokoin, visit });
        Ok(())
    }

    pub(crate) fn note_passage(device: &DeviceId, id: VisitId, passage: Passage) -> DispatchResult {
        Progresses::<T>::remove(device);
        let VisitId { tokoin, entry: visit } = id;
        Self::add_fact(&tokoin, &RecordedPassage { visit, passage })?;
        Self::deposit_event(Event::PassageNoted { tokoin, visit, passage });
        Ok(())
    }
}
