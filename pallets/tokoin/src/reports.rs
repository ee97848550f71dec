//! Which device messages the chain takes. The pool, the node's inbox and the block all ask here.

use alloc::vec::Vec;

use frame_support::{ensure, pallet_prelude::*};
use pallet_registry::{Devices, Pallet as Registry};
use tokoin_protocol::{
    device::{DeviceId, DeviceKey, DeviceSignature, Registration},
    life_cycle::{Attestation, Operation},
    message::{Message, Rejection, Report, SignedMessage},
    record::claimed_hash,
    seal::{Note, RecordedNote, SealedReport},
    tokoin::VisitId,
    Hash,
};

use crate::{
    life_cycle::Change, unsigned::PRIORITY, Call, Config, Error, Pallet, RetiredVisitKeys, Trails,
    UnattestedVisits, VisitConditions, Visits,
};

sp_api::decl_runtime_apis! {
    /// Lets a node take a device's claim or refusal of a sealed tokoin.
    pub trait SealedReportApi {
        /// Offers the pool a report that the chain would take now. Needs the pool's extension.
        fn submit_sealed_report(signed: SealedReport) -> Result<(), Rejection>;
    }
}

impl<T: Config> Pallet<T> {
    /// See [`SealedReportApi::submit_sealed_report`]. The device sends it until it is recorded.
    pub fn submit_sealed_report(signed: SealedReport) -> Result<(), Rejection> {
        Self::check_sealed_report(&signed)?;
        Self::offer_to_pool(Call::report_sealed { signed: signed.into() });
        Ok(())
    }

    fn check_sealed_report(signed: &SealedReport) -> Result<(), Rejection> {
        let SealedReport { message, note, signature } = signed;
        let key = Self::reporting_key(&message.device, &message.visit)?;
        Self::check_turn(message, true).map(drop)?;
        Self::check_signature(key, |it| SealedReport::payload(message, note, it), *signature)
    }

    /// Checks the visit first, so that junk costs no signature check.
    pub fn check_message(signed: &SignedMessage) -> Result<(), Rejection> {
        let SignedMessage { message, signature } = signed;
        let key = Self::reporting_key(&message.device, &message.visit)?;
        Self::check_turn(message, false).map(drop)?;
        Self::check_signature(key, |genesis| message.payload(genesis), *signature)
    }

    /// The key with which the device speaks of this visit.
    pub(crate) fn reporting_key(
        device: &DeviceId,
        visit: &VisitId,
    ) -> Result<DeviceKey, Rejection> {
        match Devices::<T>::get(device) {
            Some(registration) => Self::unbarred_key(&registration),
            None => RetiredVisitKeys::<T>::get(visit).ok_or(Rejection::UnknownDevice),
        }
    }

    pub(crate) fn unbarred_key(device: &Registration) -> Result<DeviceKey, Rejection> {
        ensure!(!Registry::<T>::has_retired_key(device), Rejection::BadSignature);
        Ok(device.key)
    }

    pub(crate) fn check_signature(
        key: DeviceKey,
        payload: impl FnOnce(&Hash) -> Vec<u8>,
        signature: DeviceSignature,
    ) -> Result<(), Rejection> {
        let payload = payload(&Registry::<T>::genesis());
        let is_signed = tokoin_host::device::has_signed(key, &payload, signature);
        is_signed.then_some(()).ok_or(Rejection::BadSignature)
    }

    /// What the report would do, if it fits its visit now.
    pub(crate) fn check_turn(message: &Message, has_note: bool) -> Result<Change, Rejection> {
        let Message { device, visit: id, report } = message;
        let open = Visits::<T>::get(device).filter(|visit| visit.id == *id);
        let is_unattested =
            || UnattestedVisits::<T>::get(id).is_some_and(|it| it.device == *device);
        ensure!(open.is_some() || is_unattested(), Rejection::NoSuchVisit);

        // A door that cannot read a seal writes no note, so it never opens by the public part.
        let is_sealed = open.as_ref().is_some_and(|visit| visit.policy.seal().is_some());
        let is_in_form = match report {
            Report::Claim { fix, .. } => has_note == is_sealed && !(is_sealed && fix.is_some()),
            Report::Refuse(_) => is_sealed || !has_note,
            Report::Alert(_) | Report::Verdict { .. } => !has_note,
        };
        ensure!(is_in_form, Rejection::OutOfTurn);

        let operation = match (open, report.clone()) {
            (Some(visit), Report::Claim { nonce, urpo, fix }) => {
                let expected = claimed_hash(visit.urpo, &VisitConditions::<T>::get(device));
                (urpo == expected).then_some(Operation::Claim { nonce, fix })
            }
            (Some(_), Report::Refuse(refusal)) => Some(Operation::Refuse(refusal)),
            (Some(_), Report::Alert(violation)) => Some(Operation::Alert(violation)),
            (open, Report::Verdict { claim: nonce, verdict, evidence }) => {
                let attestation = Attestation { nonce, verdict, evidence };
                match open {
                    Some(_) => Some(Operation::Attest(attestation)),
                    None => Self::claim_of(id).map(|it| Operation::AttestLate(it, attestation)),
                }
            }
            (None, _) => None,
        };
        operation.and_then(|it| Self::plan(&id.tokoin, it).ok()).ok_or(Rejection::OutOfTurn)
    }

    /// What a pool asks of a message.
    pub fn authorize_report(signed: &SignedMessage) -> TransactionValidityWithRefund {
        Self::validity(&signed.message, Self::check_message(signed))
    }

    /// The same for a sealed one.
    pub fn authorize_sealed_report(signed: &SealedReport) -> TransactionValidityWithRefund {
        Self::validity(&signed.message, Self::check_sealed_report(signed))
    }

    fn validity(
        message: &Message,
        checked: Result<(), Rejection>,
    ) -> TransactionValidityWithRefund {
        let Message { visit, report, .. } = message;
        checked.map_err(|rejection| -> TransactionValidityError {
            // Call a message about a later entry unknown, not invalid. Gossip can outrun the block
            // that opens a visit, and a pool bans what it finds invalid.
            match visit.entry >= Trails::<T>::get(&visit.tokoin).entries {
                true => UnknownTransaction::Custom(rejection as u8).into(),
                false => InvalidTransaction::Custom(rejection as u8).into(),
            }
        })?;
        // An alert goes before the verdict that would close its visit.
        let priority = PRIORITY + u64::from(matches!(report, Report::Alert(_)));
        // Tag each by its visit and kind. Messages count against no quota, so a pool holds only
        // those that one visit could use.
        let turn = match report {
            Report::Claim { .. } => (0_u8, None),
            Report::Refuse(_) => (1, None),
            Report::Alert(violation) => (2, Some(violation)),
            Report::Verdict { .. } => (3, None),
        };
        let validity = ValidTransaction::with_tag_prefix("tokoin/report")
            .priority(priority)
            .and_provides((visit, turn))
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn do_report(message: Message, note: Option<Note>) -> DispatchResult {
        let tokoin = &message.visit.tokoin;
        let note = note.map(|note| RecordedNote { entry: Trails::<T>::get(tokoin).entries, note });
        Self::take_report(&message, note.is_some())?;
        note.map_or(Ok(()), |note| Self::add_fact(tokoin, &note))
    }

    fn take_report(message: &Message, has_note: bool) -> DispatchResult {
        let change =
            Self::check_turn(message, has_note).map_err(|_| Error::<T>::ReportOutOfTurn)?;
        if let Report::Claim { fix, .. } = message.report {
            let visit = Visits::<T>::get(message.device).ok_or(Error::<T>::ReportOutOfTurn)?;
            if let Err(refusal) = Self::recheck(&message.device, &visit, fix) {
                return Self::apply(&visit.id.tokoin, Operation::Refuse(refusal));
            }
        }
        Self::store(change)
    }
}
