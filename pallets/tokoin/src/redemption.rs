//! Redeem: the chain checks all that it can know, and hands the tokoin to the device.

use alloc::collections::BTreeMap;

use frame_support::{dispatch::DispatchResult, ensure};
use tokoin_policy::{Decision, Finding, Findings, Reason, Whereabouts};
use tokoin_protocol::{
    audit::Step,
    device::DeviceId,
    tokoin::{Credential, Refusal, State, TokoinId, Urpo, Visit, VisitId, CLAIM_WINDOW},
    AccountId,
};

use crate::{Config, Endings, Error, Pallet, Urpos, Visits};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_redeem(
        subject: AccountId,
        id: TokoinId,
        credentials: &[Credential],
    ) -> DispatchResult {
        // Only a holder's attempt is recorded, or anyone could fill another's trail.
        let refusal = match Urpos::<T>::get(&id) {
            Some(urpo) => {
                ensure!(urpo.holder == subject, Error::<T>::NotHolder);
                match Self::examine(&urpo, credentials) {
                    Ok((device, findings)) => return Self::present(urpo, device, findings),
                    Err(refusal) => refusal,
                }
            }
            None => {
                let ended = Endings::<T>::get(&id).ok_or(Error::<T>::UnknownTokoin)?;
                ensure!(ended.last_holder == subject, Error::<T>::NotHolder);
                Refusal::Ended(ended.ending)
            }
        };
        Self::record(&id, Step::Refused { subject, visit: None, refusal });
        Ok(())
    }

    fn examine(urpo: &Urpo, credentials: &[Credential]) -> Result<(DeviceId, Findings), Refusal> {
        ensure!(urpo.state == State::Held, Refusal::AlreadyRedeeming);
        let device =
            Self::device_for(&urpo.tokoin.owner, &urpo.policy).map_err(|_| Refusal::NotOffered)?;
        Self::check_overseers(&urpo.tokoin.owner, &urpo.policy)?;

        let mut shown = BTreeMap::new();
        for credential in credentials {
            match credential {
                Credential::WaitsUntil(time) => ensure!(Self::now() < *time, Refusal::Stale),
                Credential::Membership { group, witness } => {
                    shown.insert(*group, Self::membership(*group, &urpo.holder, witness));
                }
            }
        }
        let findings =
            Self::evaluate(&urpo.policy, &urpo.holder, Whereabouts::AskDevice, |group| {
                shown.get(&group).copied().unwrap_or(Finding::Unknown(Reason::NoWitness))
            });
        if let Decision::Deny { condition, reason } = urpo.policy.decide(&findings) {
            return Err(Refusal::Policy { condition, reason });
        }
        ensure!(!Visits::<T>::contains_key(device), Refusal::DeviceBusy);
        Ok((device, findings))
    }

    fn present(urpo: Urpo, device: DeviceId, findings: Findings) -> DispatchResult {
        let urpo =
            Self::succeed(urpo, |next| (next.state, next.device) = (State::Presented, device))?;
        let entry = Self::record(&urpo.tokoin, Step::Presented { subject: urpo.holder.clone() });
        let visit = Visit {
            urpo: urpo.hash(),
            id: VisitId { tokoin: urpo.tokoin, entry },
            subject: urpo.holder,
            policy: urpo.policy,
            findings,
            claim: None,
            deadline: Self::now().saturating_add(CLAIM_WINDOW),
        };
        Self::open_visit(&device, &visit);
        Ok(())
    }
}
