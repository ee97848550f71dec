//! A visit from presentation to its end.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use frame_support::{dispatch::DispatchResult, ensure, pallet_prelude::ConstU32, BoundedVec};
use pallet_registry::Pallet as Registry;
use scale_info::TypeInfo;
use tokoin_policy::{Condition, Decision, Finding, Fix, Reason, Whereabouts};
use tokoin_protocol::{
    audit::Step,
    device::DeviceId,
    message::{Nonce, Verdict, Violation},
    tokoin::{
        Ending, Refusal, State, UnattestedVisit, Urpo, Visit, VisitId, VERDICT_GRACE,
        VERDICT_MARGIN,
    },
    Hash,
};

use crate::{evaluation::ChainFacts, Config, Due, Error, Notes, Pallet, UnattestedVisits, Visits};

/// What the chain remembers of a visit, beside the [`Visit`] that its device proves.
#[derive(
    Default,
    Clone,
    Debug,
    PartialEq,
    Eq,
    Encode,
    Decode,
    DecodeWithMemTracking,
    MaxEncodedLen,
    TypeInfo,
)]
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
    /// The open visit that this tokoin is on.
    pub(crate) fn visit_of(urpo: &Urpo) -> Option<Visit> {
        Visits::<T>::get(urpo.device).filter(|visit| visit.id.tokoin == urpo.tokoin)
    }

    pub(crate) fn open_visit(device: &DeviceId, visit: &Visit) {
        Self::schedule(visit.deadline, Due::Visit(*device));
        Self::note_witnesses(device, visit);
        let removals = Self::removals(&visit.policy);
        Notes::<T>::insert(
            &visit.id,
            VisitNotes { removals, claim: visit.claim, alerts: BoundedVec::new() },
        );
        Visits::<T>::insert(device, visit);
    }

    /// Frees the device.
    pub(crate) fn close_visit(device: &DeviceId, visit: &Visit) -> VisitNotes {
        Self::cancel(visit.deadline, Due::Visit(*device));
        Self::forget_witnesses(device, visit);
        Visits::<T>::remove(device);
        Notes::<T>::take(&visit.id)
    }

    pub(crate) fn record_refusal(visit: Visit, refusal: Refusal) {
        Self::record(
            &visit.id.tokoin,
            Step::Refused { subject: visit.subject, visit: Some(visit.id.entry), refusal },
        );
    }

    /// Gives a presented tokoin back to its holder.
    pub(crate) fn refuse(device: &DeviceId, visit: Visit, refusal: Refusal) -> DispatchResult {
        let urpo = Self::live(&visit.id.tokoin)?;
        Self::close_visit(device, &visit);
        Self::record_refusal(visit, refusal);
        Self::settle(urpo, false)
    }

    /// Spends a use, and stores the nonce whose proof opens the door.
    pub(crate) fn claim(
        device: &DeviceId,
        mut visit: Visit,
        nonce: Nonce,
        fix: Option<Fix>,
    ) -> DispatchResult {
        if let Err(refusal) = Self::recheck(device, &visit, fix) {
            return Self::refuse(device, visit, refusal);
        }
        Self::succeed(Self::live(&visit.id.tokoin)?, |next| {
            next.state = State::InUse { revoked: false };
            next.uses_spent = next.uses_spent.saturating_add(1);
        })?;
        Self::record(&visit.id.tokoin, Step::Claimed { visit: visit.id.entry, fix });

        Self::close_visit(device, &visit);
        visit.claim = Some(nonce);
        visit.deadline =
            Self::now().saturating_add(visit.policy.visit_millis()).saturating_add(VERDICT_MARGIN);
        Self::open_visit(device, &visit);
        Ok(())
    }

    /// All that may have changed since the redemption, and the device's position.
    fn recheck(device: &DeviceId, visit: &Visit, fix: Option<Fix>) -> Result<(), Refusal> {
        let policy = &visit.policy;
        ensure!(Self::now() < visit.deadline, Refusal::NotClaimed);
        ensure!(Registry::<T>::is_active(&visit.subject), Refusal::SubjectSuspended);
        Self::check_overseers(&visit.id.tokoin.owner, policy)?;
        ensure!(
            Self::device_for(&visit.id.tokoin.owner, policy).ok() == Some(*device),
            Refusal::NotOffered
        );

        let findings = policy.evaluate(&ChainFacts {
            subject: &visit.subject,
            now: Self::now(),
            whereabouts: fix.map_or(Whereabouts::NoFix, Whereabouts::At),
            // Only the device can check a code, and by claiming it says that it has.
            presence: visit
                .door_code
                .map_or(Finding::Unknown(Reason::NoDoorCode), |_| Finding::True),
            membership: &Self::memberships_at_claim(device, visit),
            contract: &|contract| {
                policy.recorded(&visit.findings, &Condition::Contract(contract.clone()))
            },
        });
        match policy.decide(&findings) {
            Decision::Allow => Ok(()),
            Decision::Deny { condition, reason } => Err(Refusal::Policy { condition, reason }),
            Decision::Defer => Err(Refusal::NotClaimed),
        }
    }

    pub(crate) fn alert(visit: &VisitId, violation: Violation) -> DispatchResult {
        Notes::<T>::try_mutate(visit, |notes| notes.alerts.try_push(violation))
            .map_err(|_| Error::<T>::ReportOutOfTurn)?;
        Self::record(&visit.tokoin, Step::Alerted { visit: visit.entry, violation });
        Ok(())
    }

    pub(crate) fn attest(
        device: &DeviceId,
        visit: Visit,
        claim: Nonce,
        verdict: Verdict,
        evidence: Hash,
    ) -> DispatchResult {
        let urpo = Self::live(&visit.id.tokoin)?;
        let verdict = Self::close_visit(device, &visit).weigh(claim, verdict);
        Self::record(
            &urpo.tokoin,
            Step::Attested { visit: visit.id.entry, verdict, evidence, late: false },
        );
        Self::settle(urpo, verdict == Verdict::NotOpened && visit.claim.is_some())
    }

    /// Completes the record only: the tokoin has moved on, and its use stays spent.
    pub(crate) fn attest_late(visit: &VisitId, claim: Nonce, verdict: Verdict, evidence: Hash) {
        let verdict = Self::forget_unattested(visit).weigh(claim, verdict);
        Self::record(
            &visit.tokoin,
            Step::Attested { visit: visit.entry, verdict, evidence, late: true },
        );
    }

    pub(crate) fn forget_unattested(visit: &VisitId) -> VisitNotes {
        if let Some(unattested) = UnattestedVisits::<T>::take(visit) {
            Self::cancel(unattested.grace_until, Due::Grace(visit.clone()));
        }
        Notes::<T>::take(visit)
    }

    /// The deadline of the device's visit has passed.
    pub(crate) fn time_out(device: &DeviceId) -> DispatchResult {
        let visit = Visits::<T>::get(device).ok_or(Error::<T>::ReportOutOfTurn)?;
        if visit.claim.is_none() {
            return Self::refuse(device, visit, Refusal::NotClaimed);
        }
        let grace_until = visit.deadline.saturating_add(VERDICT_GRACE);
        let notes = Self::close_visit(device, &visit);
        Notes::<T>::insert(&visit.id, notes);
        UnattestedVisits::<T>::insert(&visit.id, UnattestedVisit { device: *device, grace_until });
        Self::schedule(grace_until, Due::Grace(visit.id.clone()));
        Self::record(&visit.id.tokoin, Step::Unattested { visit: visit.id.entry });
        Self::settle(Self::live(&visit.id.tokoin)?, false)
    }

    /// After a visit, ends the tokoin or gives it back to its holder.
    fn settle(urpo: Urpo, give_use_back: bool) -> DispatchResult {
        if urpo.state == (State::InUse { revoked: true }) {
            Self::end(urpo, Ending::Revoked)
        } else if urpo.uses_left() == 0 && !give_use_back {
            Self::end(urpo, Ending::Spent)
        } else if Self::has_run_out(&urpo.policy) {
            Self::end(urpo, Ending::Expired)
        } else {
            let uses_spent = urpo.uses_spent.saturating_sub(give_use_back.into());
            Self::succeed(urpo, |next| (next.state, next.uses_spent) = (State::Held, uses_spent))
                .map(drop)
        }
    }
}

impl VisitNotes {
    /// A device cannot take back an alert with a milder verdict, nor vouch for a claim that it has
    /// forgotten: that could give back a use that opened the door.
    fn weigh(&self, claim: Nonce, verdict: Verdict) -> Verdict {
        let forgotten =
            self.claim.filter(|taken| *taken != claim).map(|_| Violation::MonitoringLost);
        self.alerts
            .iter()
            .copied()
            .chain(forgotten)
            .map(Verdict::from)
            .fold(verdict, Verdict::or_graver)
    }
}
