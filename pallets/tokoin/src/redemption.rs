//! Redeem: the chain checks all that it can know, and hands the tokoin to the device.

use alloc::collections::BTreeMap;

use frame_support::{dispatch::DispatchResult, ensure};
use sp_runtime::DispatchError;
use tokoin_accumulator::Element;
use tokoin_policy::{Decision, Finding, Findings, GroupId, Millis, Reason, Whereabouts};
use tokoin_protocol::{
    audit::Step,
    tokoin::{Credential, DoorCode, Refusal, State, TokoinId, Urpo, Visit, VisitId, CLAIM_WINDOW},
    AccountId,
};

use crate::{evaluation::ChainFacts, Config, Endings, Error, LateAttempts, Pallet, Urpos, Visits};

/// How many attempts to redeem an ended tokoin are recorded. Its owner could not stop any more.
pub const MAX_LATE_ATTEMPTS: u8 = 100;

/// What the chain hands to the device with a tokoin.
struct Admission {
    findings: Findings,
    door_code: Option<DoorCode>,
    /// The end of the claim window, or of the holder's wait if that comes first.
    deadline: Millis,
}

impl<T: Config> Pallet<T> {
    /// Returns how many contracts it may have asked.
    pub(crate) fn do_redeem(
        subject: AccountId,
        id: TokoinId,
        credentials: &[Credential],
    ) -> Result<usize, DispatchError> {
        let mut contracts = 0;
        // Only a holder's attempt is recorded, or anyone could fill another's trail.
        let refusal = match Urpos::<T>::get(&id) {
            Some(urpo) => {
                ensure!(urpo.holder == subject, Error::<T>::NotHolder);
                contracts = urpo.policy.contracts().count();
                match Self::examine(&urpo, credentials) {
                    Ok(admission) => return Self::present(urpo, admission).map(|()| contracts),
                    Err(refusal) => refusal,
                }
            }
            None => {
                let ended = Endings::<T>::get(&id).ok_or(Error::<T>::UnknownTokoin)?;
                ensure!(ended.last_holder == subject, Error::<T>::NotHolder);
                let attempts = LateAttempts::<T>::get(&id);
                ensure!(attempts < MAX_LATE_ATTEMPTS, Self::why_gone(&id));
                LateAttempts::<T>::insert(&id, attempts + 1);
                Refusal::Ended(ended.ending)
            }
        };
        Self::record(&id, Step::Refused { subject, visit: None, refusal });
        Ok(contracts)
    }

    fn examine(urpo: &Urpo, credentials: &[Credential]) -> Result<Admission, Refusal> {
        ensure!(urpo.state == State::Held, Refusal::AlreadyRedeeming);
        // Only the owner moves a tokoin to another device, so retiring one misses none that opens it.
        let guard = Self::device_for(&urpo.tokoin.owner, &urpo.policy);
        ensure!(guard.is_ok_and(|guard| guard == urpo.device), Refusal::NotOffered);
        Self::check_overseers(&urpo.tokoin.owner, &urpo.policy)?;

        let mut witnesses = BTreeMap::new();
        let mut door_code = None;
        let mut deadline = Self::now().saturating_add(CLAIM_WINDOW);
        for credential in credentials {
            match credential {
                Credential::WaitsUntil(time) => deadline = deadline.min(*time),
                Credential::Membership { group, witness } => {
                    witnesses.insert(*group, witness);
                }
                Credential::DoorCode(code) => door_code = Some(*code),
            }
        }
        ensure!(Self::now() < deadline, Refusal::Stale);
        let findings = Self::findings(urpo, &witnesses, door_code);
        if let Decision::Deny { condition, reason } = urpo.policy.decide(&findings) {
            return Err(Refusal::Policy { condition, reason });
        }
        ensure!(!Visits::<T>::contains_key(urpo.device), Refusal::DeviceBusy);
        Ok(Admission { findings, door_code, deadline })
    }

    /// Checks each witness and asks each contract once, however often the policy names it.
    fn findings(
        urpo: &Urpo,
        witnesses: &BTreeMap<GroupId, &Element>,
        door_code: Option<DoorCode>,
    ) -> Findings {
        let (policy, subject) = (&urpo.policy, &urpo.holder);
        let memberships: BTreeMap<_, _> = (policy.groups())
            .filter_map(|id| Some((id, Self::membership(id, subject, witnesses.get(&id)?))))
            .collect();
        let answers: BTreeMap<_, _> =
            policy.contracts().map(|contract| (contract, Self::ask(contract, urpo))).collect();
        policy.evaluate(&ChainFacts {
            subject,
            now: Self::now(),
            whereabouts: Whereabouts::AskDevice,
            presence: door_code.map_or(Finding::Unknown(Reason::NoDoorCode), |_| Finding::Deferred),
            membership: &|group| {
                memberships.get(&group).copied().unwrap_or(Finding::Unknown(Reason::NoWitness))
            },
            contract: &|contract| {
                answers.get(contract).copied().unwrap_or(Finding::Unknown(Reason::ContractFailed))
            },
        })
    }

    fn present(urpo: Urpo, admission: Admission) -> DispatchResult {
        let Admission { findings, door_code, deadline } = admission;
        let urpo = Self::succeed(urpo, |next| next.state = State::Presented)?;
        let entry = Self::record(&urpo.tokoin, Step::Presented { subject: urpo.holder.clone() });
        let visit = Visit {
            urpo: urpo.hash(),
            id: VisitId { tokoin: urpo.tokoin, entry },
            subject: urpo.holder,
            policy: urpo.policy,
            findings,
            door_code,
            claim: None,
            deadline,
        };
        Self::open_visit(&urpo.device, &visit);
        Ok(())
    }
}
