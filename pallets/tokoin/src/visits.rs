//! The only writers of visits. They keep each one's deadline, notes and witnesses in step with it.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{pallet_prelude::ConstU32, BoundedVec};
use scale_info::TypeInfo;
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::DeviceId,
    life_cycle::{Admission, Claim},
    message::{Nonce, Violation},
    tokoin::{State, UnattestedVisit, Urpo, Visit, VisitId, VERDICT_GRACE},
};

use crate::{
    Config, Due, Error, Notes, Pallet, SealedVisits, UnattestedVisits, VisitConditions, Visits,
};

/// What the chain remembers of a visit, beside the [`Visit`] that its device proves.
#[derive(Default, Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct VisitNotes {
    /// How many removals the policy's groups had seen when the witnesses were checked. It decides
    /// the claim only for a witness that is not in `CheckedWitnesses`.
    pub removals: u64,
    /// The nonce of the claim, which an unattested visit still needs.
    pub claim: Option<Nonce>,
    /// The violations recorded so far, each once.
    pub alerts: BoundedVec<Violation, ConstU32<8>>,
}

impl<T: Config> Pallet<T> {
    /// The open visit that this tokoin is on, with its device.
    pub(crate) fn visit_of(urpo: &Urpo) -> Option<(DeviceId, Visit)> {
        let visit = (urpo.state != State::Held).then(|| Visits::<T>::get(urpo.device))??;
        (visit.id.tokoin == urpo.tokoin).then_some((urpo.device, visit))
    }

    /// The claim of an open or unattested visit.
    pub(crate) fn claim_of(visit: &VisitId) -> Option<Claim> {
        let VisitNotes { claim, alerts, .. } = Notes::<T>::get(visit);
        Some(Claim { visit: visit.entry, nonce: claim?, alerts: alerts.into() })
    }

    pub(crate) fn present(urpo: &Urpo, id: VisitId, admission: Admission) {
        let Admission { findings, door_code, deadline } = admission;
        let (subject, policy) = (urpo.holder.clone(), urpo.policy.clone());
        let visit = Visit {
            id,
            urpo: urpo.hash(),
            subject,
            policy,
            findings,
            door_code,
            claim: None,
            deadline,
        };
        Self::insert_visit(&urpo.device, &visit);
    }

    /// Stores the nonce whose proof opens the door.
    pub(crate) fn await_verdict(device: &DeviceId, visit: &Visit, nonce: Nonce, deadline: Millis) {
        Self::remove_visit(device, visit);
        Self::insert_visit(device, &Visit { claim: Some(nonce), deadline, ..visit.clone() });
        Self::await_notices(device, &visit.id);
        Self::await_passage(device, &visit.id);
    }

    pub(crate) fn note_alert(visit: &VisitId, violation: Violation) -> Result<(), Error<T>> {
        Notes::<T>::try_mutate(visit, |notes| notes.alerts.try_push(violation))
            .map_err(|_| Error::ReportOutOfTurn)
    }

    pub(crate) fn close_visit(device: &DeviceId, visit: &Visit) {
        Self::remove_visit(device, visit);
        VisitConditions::<T>::remove(device);
        SealedVisits::<T>::remove(device);
    }

    /// Stores the notes again, since closing the visit removed them.
    pub(crate) fn await_late_verdict(device: &DeviceId, visit: &Visit, claim: Claim) {
        let grace_until = visit.deadline.saturating_add(VERDICT_GRACE);
        let (claim, alerts) = (Some(claim.nonce), BoundedVec::truncate_from(claim.alerts));
        Notes::<T>::insert(&visit.id, VisitNotes { claim, alerts, ..Default::default() });
        UnattestedVisits::<T>::insert(&visit.id, UnattestedVisit { device: *device, grace_until });
        Self::schedule(grace_until, Due::Grace(visit.id.clone()));
    }

    pub(crate) fn forget_unattested(visit: &VisitId) {
        if let Some(unattested) = UnattestedVisits::<T>::take(visit) {
            Self::cancel(unattested.grace_until, Due::Grace(visit.clone()));
            Self::drop_retired_key(&unattested.device, visit);
        }
        Notes::<T>::remove(visit);
    }

    fn insert_visit(device: &DeviceId, visit: &Visit) {
        Self::schedule(visit.deadline, Due::Visit(*device));
        Self::note_witnesses(device, visit);
        let (removals, alerts) = (Self::removals(&visit.policy), BoundedVec::new());
        Notes::<T>::insert(&visit.id, VisitNotes { removals, claim: visit.claim, alerts });
        Visits::<T>::insert(device, visit);
    }

    fn remove_visit(device: &DeviceId, visit: &Visit) {
        Self::cancel(visit.deadline, Due::Visit(*device));
        Self::forget_witnesses(device, visit);
        Notes::<T>::remove(&visit.id);
        Visits::<T>::remove(device);
    }
}
