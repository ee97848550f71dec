//! The chain's part of the paper's PolicyCheck: all that it can know at a redemption, and again at
//! the claim.

use alloc::collections::BTreeMap;

use frame_support::{
    dispatch::{DispatchResult, DispatchResultWithPostInfo},
    ensure,
};
use pallet_registry::Pallet as Registry;
use tokoin_accumulator::Element;
use tokoin_policy::{Condition, Decision, Finding, Findings, Fix, GroupId, Reason, Whereabouts};
use tokoin_protocol::{
    device::DeviceId,
    life_cycle::{Admission, Operation},
    seal::Wrapped,
    terms::RecordedTerms,
    tokoin::{Credential, DoorCode, Refusal, State, TokoinId, Urpo, Visit, CLAIM_WINDOW},
    AccountId, Hash,
};

use crate::{
    evaluation::ChainFacts, redemption_with, Config, Endings, Error, Event, Extras, Pallet, Urpos,
    Visits,
};

impl<T: Config> Pallet<T> {
    /// `named` is the digest of the terms that the holder saw.
    pub(crate) fn do_redeem(
        subject: AccountId,
        id: TokoinId,
        credentials: &[Credential],
        named: Option<Hash>,
        code: Option<Wrapped>,
    ) -> DispatchResultWithPostInfo {
        Self::follow_retirement(&id)?;
        let visit_timed_out = Self::time_out_if_overdue(&id)?;
        // Only a holder's attempt is recorded, or anyone could fill another's trail.
        let contracts_asked = match Urpos::<T>::get(&id) {
            Some(urpo) => {
                ensure!(urpo.holder == subject, Error::<T>::NotHolder);
                Self::redeem_live(&urpo, credentials, named, code)?;
                urpo.policy.contracts().count()
            }
            None => {
                let ended = Endings::<T>::get(&id).ok_or(Error::<T>::UnknownTokoin)?;
                ensure!(ended.last_holder == subject, Error::<T>::NotHolder);
                Self::count_late_attempt(&id)?;
                Self::apply(&id, Operation::Redeem(Err(Refusal::Ended(ended.ending))))?;
                0
            }
        };
        let extras = Extras { contracts_asked, visit_timed_out };
        Ok(Some(redemption_with::<T>(credentials, extras)).into())
    }

    fn redeem_live(
        urpo: &Urpo,
        credentials: &[Credential],
        named: Option<Hash>,
        code: Option<Wrapped>,
    ) -> DispatchResult {
        let id = &urpo.tokoin;
        let terms = Self::terms_of(urpo).map(|terms| RecordedTerms { terms, named });
        let changed = terms.as_ref().filter(|it| urpo.state == State::Held && it.is_disagreement());
        let checked = match changed {
            // `Refusal` is released, and this is its word for "redeem again".
            Some(_) => Err(Refusal::Stale),
            None => Self::examine(urpo, credentials),
        };
        let is_presented = checked.is_ok();
        Self::check_refusals(id, is_presented)?;
        Self::apply(id, Operation::Redeem(checked))?;
        if is_presented {
            Self::seal_visit(urpo, code);
        }
        if let Some(changed) = changed {
            let (tokoin, terms) = (id.clone(), changed.terms.digest());
            Self::deposit_event(Event::TermsChanged { tokoin, terms });
        }
        match &terms {
            Some(terms) if is_presented || changed.is_some() => Self::add_fact(id, terms),
            _ => Ok(()),
        }
    }

    fn examine(urpo: &Urpo, credentials: &[Credential]) -> Result<Admission, Refusal> {
        // Ask no contract for a tokoin that the life cycle refuses anyway.
        ensure!(urpo.state == State::Held, Refusal::AlreadyRedeeming);
        // Refuse if the resource now has another device. Otherwise retiring that device would miss
        // this tokoin.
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

    /// All that may have changed since the redemption, and the device's position.
    pub(crate) fn recheck(
        device: &DeviceId,
        visit: &Visit,
        fix: Option<Fix>,
    ) -> Result<(), Refusal> {
        let policy = &visit.policy;
        ensure!(Self::now() < visit.deadline, Refusal::NotClaimed);
        ensure!(Registry::<T>::may_visit(&visit.subject), Refusal::SubjectSuspended);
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
        // Under a seal the chain cannot tell whether the door relied on a membership that has ended.
        let mut answers = policy.conditions.iter().zip(visit.findings.iter().zip(&findings));
        let lost = answers.position(|(condition, (before, now))| {
            matches!(condition, Condition::Group(_)) && before != now
        });
        if let Some(index) = lost.filter(|_| policy.seal().is_some()) {
            return Err(Refusal::Policy { condition: index as u8, reason: Reason::BadWitness });
        }
        match policy.decide(&findings) {
            Decision::Allow => Ok(()),
            Decision::Deny { condition, reason } => Err(Refusal::Policy { condition, reason }),
            Decision::Defer => Err(Refusal::NotClaimed),
        }
    }
}
