//! Takes a device's notices about its last claimed visits, and records them beside the trails.
//!
//! A device sends a notice until it sees it recorded, so the node keeps none in its inbox.

use frame_support::{ensure, pallet_prelude::*};
use tokoin_protocol::{
    device::DeviceId,
    message::Rejection,
    notice::{IncidentCode, Notice, NoticeTallies, NoticeTally, Noticed, SignedNotice, Word},
    tokoin::VisitId,
};

use crate::{
    unsigned::{not_yet_valid, PRIORITY},
    Call, Config, Error, Event, Notices, Pallet,
};

sp_api::decl_runtime_apis! {
    /// Lets a node take notices from devices.
    pub trait NoticeApi {
        /// Offers the pool a notice that the chain would take now. Needs the pool's extension.
        fn submit_notice(signed: SignedNotice) -> Result<(), Rejection>;
    }
}

impl<T: Config> Pallet<T> {
    /// See [`NoticeApi::submit_notice`].
    pub fn submit_notice(signed: SignedNotice) -> Result<(), Rejection> {
        Self::check_notice(&signed)?;
        Self::offer_to_pool(Call::notify { signed });
        Ok(())
    }

    /// What a pool asks of a notice.
    pub fn authorize_notice(signed: &SignedNotice) -> TransactionValidityWithRefund {
        Self::check_notice(signed).map_err(not_yet_valid)?;
        let Notice { visit, word, .. } = &signed.notice;
        // A notice goes before its visit's verdict, and before the claim that would end its turn.
        let (lead, turn) = match *word {
            Word::Incident { number, .. } => (1, (0_u8, number)),
            Word::Unlocked => (2, (1, 0)),
            Word::Passage(_) => (1, (2, 0)),
        };
        let validity = ValidTransaction::with_tag_prefix("tokoin/notice")
            .priority(PRIORITY + lead)
            .and_provides((visit, turn))
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn do_notify(notice: Notice) -> DispatchResult {
        Self::check_notice_turn(&notice).map_err(|_| Error::<T>::ReportOutOfTurn)?;
        match notice.word {
            Word::Incident { code, .. } => Self::note_incident(notice, code),
            Word::Unlocked => Self::note_unlock(&notice.device, notice.visit),
            Word::Passage(passage) => Self::note_passage(&notice.device, notice.visit, passage),
        }
    }

    fn note_incident(notice: Notice, code: IncidentCode) -> DispatchResult {
        let tallies = Self::tally(&notice, code).map_err(|_| Error::<T>::ReportOutOfTurn)?;
        let Notice { device, visit: VisitId { tokoin, entry: visit }, .. } = notice;
        Notices::<T>::insert(device, tallies);
        Self::add_fact(&tokoin, &Noticed { visit, code })?;
        Self::deposit_event(Event::Noticed { tokoin, visit, incident: code });
        Ok(())
    }

    /// Lets a visit that has just been claimed take notices, in place of the device's oldest.
    pub(crate) fn await_notices(device: &DeviceId, visit: &VisitId) {
        let tally = NoticeTally { visit: visit.clone(), count: 0, last: None };
        Notices::<T>::mutate(device, |tallies| {
            if tallies.is_full() {
                tallies.remove(0);
            }
            tallies.force_push(tally);
        });
    }

    /// Checks the visit first, so that junk costs no signature check.
    fn check_notice(SignedNotice { notice, signature }: &SignedNotice) -> Result<(), Rejection> {
        let key = Self::reporting_key(&notice.device, &notice.visit)?;
        Self::check_notice_turn(notice)?;
        Self::check_signature(key, |genesis| notice.payload(genesis), *signature)
    }

    fn check_notice_turn(notice: &Notice) -> Result<(), Rejection> {
        match notice.word {
            Word::Incident { code, .. } => Self::tally(notice, code).map(drop),
            Word::Unlocked | Word::Passage(_) => Self::check_progress(notice),
        }
    }

    /// The device's tallies with this incident counted, if it is its visit's next.
    fn tally(notice: &Notice, code: IncidentCode) -> Result<NoticeTallies, Rejection> {
        let mut tallies = Notices::<T>::get(notice.device);
        let tally = tallies.iter_mut().find(|tally| tally.visit == notice.visit);
        let tally = tally.ok_or(Rejection::NoSuchVisit)?;
        ensure!(tally.next(code) == Some(notice.word), Rejection::OutOfTurn);
        (tally.count, tally.last) = (tally.count.saturating_add(1), Some(code));
        Ok(tallies)
    }
}
