//! Takes a device's notices about its last claimed visits, and records them beside the trails.
//!
//! A device sends a notice until it sees it recorded, so the node keeps none in its inbox.

use frame_support::{ensure, pallet_prelude::*};
use frame_system::offchain::{CreateAuthorizedTransaction, SubmitTransaction};
use pallet_registry::Devices;
use tokoin_protocol::{
    device::DeviceId,
    message::Rejection,
    notice::{Notice, NoticeTallies, NoticeTally, Noticed, SignedNotice, Word},
    record::Record,
    tokoin::VisitId,
};

use crate::{reports::PRIORITY, Call, Config, Error, Event, Notices, Pallet};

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
        let call = Call::<T>::notify { signed }.into();
        let call = <T as CreateAuthorizedTransaction<Call<T>>>::create_authorized_transaction(call);
        // Ignore a failure. The pool refuses one that it already has.
        let _ = SubmitTransaction::<T, Call<T>>::submit_transaction(call);
        Ok(())
    }

    /// What a pool asks of a notice.
    pub fn authorize_notice(signed: &SignedNotice) -> TransactionValidityWithRefund {
        // Call it unknown, not invalid. Gossip can outrun the block that took the notice before it,
        // and a pool bans what it finds invalid.
        Self::check_notice(signed).map_err(|rejection| -> TransactionValidityError {
            match rejection {
                Rejection::BadSignature => InvalidTransaction::Custom(rejection as u8).into(),
                _ => UnknownTransaction::Custom(rejection as u8).into(),
            }
        })?;
        let Notice { visit, word: Word::Incident { number, .. }, .. } = &signed.notice;
        // A notice goes before the claim that would end its visit's turn.
        let validity = ValidTransaction::with_tag_prefix("tokoin/notice")
            .priority(PRIORITY + 1)
            .and_provides((visit, number))
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn do_notify(notice: Notice) -> DispatchResult {
        let tallies = Self::tally(&notice).map_err(|_| Error::<T>::ReportOutOfTurn)?;
        let Notice { device, visit: VisitId { tokoin, entry: visit }, word } = notice;
        let Word::Incident { code, .. } = word;
        let record = Record::of(&Noticed { visit, code }).ok_or(Error::<T>::ReportOutOfTurn)?;
        Notices::<T>::insert(device, tallies);
        Self::add_record(&tokoin, record);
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
        let device = Devices::<T>::get(notice.device).ok_or(Rejection::UnknownDevice)?;
        Self::tally(notice)?;
        Self::check_signature(&device, |genesis| notice.payload(genesis), *signature)
    }

    /// The device's tallies with this notice counted, if it is its visit's next.
    fn tally(notice: &Notice) -> Result<NoticeTallies, Rejection> {
        let mut tallies = Notices::<T>::get(notice.device);
        let tally = tallies.iter_mut().find(|tally| tally.visit == notice.visit);
        let (tally, Word::Incident { code, .. }) =
            (tally.ok_or(Rejection::NoSuchVisit)?, notice.word);
        ensure!(tally.next(code) == Some(notice.word), Rejection::OutOfTurn);
        (tally.count, tally.last) = (tally.count.saturating_add(1), Some(code));
        Ok(tallies)
    }
}
