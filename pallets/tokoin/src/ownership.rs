//! Create, transfer, modify, revoke and expire.

use frame_support::{dispatch::DispatchResult, ensure};
use pallet_registry::Pallet as Registry;
use tokoin_policy::{Policy, Position};
use tokoin_protocol::{
    audit::Step,
    tokoin::{Ending, Refusal, State, TokoinId, Urpo},
    AccountId,
};

use crate::{Config, Error, Minted, Pallet, Urpos};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_create(owner: AccountId, policy: Policy) -> DispatchResult {
        let device = Self::admit(&owner, &policy)?;
        let number = Minted::<T>::get(&owner).checked_add(1).ok_or(Error::<T>::CounterFull)?;
        Minted::<T>::insert(&owner, number);

        let tokoin = TokoinId { owner: owner.clone(), number };
        let urpo = Urpo {
            tokoin,
            consumed: None,
            holder: owner,
            device,
            policy,
            uses_spent: 0,
            state: State::Held,
        };
        Self::issue(&urpo)?;
        Self::record(&urpo.tokoin, Step::Created { policy: urpo.policy });
        Ok(())
    }

    pub(crate) fn do_transfer(
        from: AccountId,
        id: TokoinId,
        to: AccountId,
        position: Option<Position>,
    ) -> DispatchResult {
        let urpo = Self::live(&id)?;
        ensure!(urpo.holder == from, Error::<T>::NotHolder);
        ensure!(urpo.state == State::Held, Error::<T>::BeingRedeemed);
        ensure!(!Self::has_run_out(&urpo.policy), Error::<T>::Expired);
        ensure!(urpo.policy.transfers != Some(0), Error::<T>::NoTransfersLeft);
        ensure!(to != from, Error::<T>::ReceiverIsHolder);
        ensure!(Registry::<T>::is_active(&to), Error::<T>::ReceiverNotParticipant);
        ensure!(position.is_none_or(|position| position.is_on_earth()), Error::<T>::BadPosition);

        Self::succeed(urpo, |next| {
            next.holder = to.clone();
            next.policy.transfers = next.policy.transfers.map(|left| left.saturating_sub(1));
        })?;
        Self::record(&id, Step::Transferred { from, to, position });
        Ok(())
    }

    pub(crate) fn do_modify(caller: AccountId, id: TokoinId, policy: Policy) -> DispatchResult {
        let urpo = Self::live(&id)?;
        ensure!(id.owner == caller, Error::<T>::NotOwner);
        ensure!(!matches!(urpo.state, State::InUse { .. }), Error::<T>::BeingRedeemed);
        ensure!(!Self::has_run_out(&urpo.policy), Error::<T>::Expired);
        let device = Self::admit(&caller, &policy)?;
        ensure!(policy.uses > urpo.uses_spent, Error::<T>::NoUsesLeft);

        if let Some(visit) = Self::visit_of(&urpo) {
            Self::close_visit(&urpo.device, &visit);
        }
        Self::succeed(urpo, |next| {
            (next.policy, next.device, next.state) = (policy.clone(), device, State::Held)
        })?;
        Self::record(&id, Step::Modified { policy });
        Ok(())
    }

    pub(crate) fn do_revoke(caller: AccountId, id: TokoinId) -> DispatchResult {
        let urpo = Self::live(&id)?;
        ensure!(id.owner == caller, Error::<T>::NotOwner);
        match urpo.state {
            State::Held | State::Presented => Self::withdraw_and_end(urpo, Ending::Revoked),
            State::InUse { revoked: true } => Err(Error::<T>::Revoked.into()),
            State::InUse { revoked: false } => {
                Self::succeed(urpo, |next| next.state = State::InUse { revoked: true })?;
                Self::record(&id, Step::RevokedInUse);
                Ok(())
            }
        }
    }

    pub(crate) fn expire(id: &TokoinId) -> DispatchResult {
        Self::end_if_retired(id)?;
        let Some(urpo) = Urpos::<T>::get(id) else { return Ok(()) };
        match urpo.state {
            State::Held | State::Presented => Self::withdraw_and_end(urpo, Ending::Expired),
            // The end of the visit looks at the time again.
            State::InUse { .. } => Ok(()),
        }
    }

    fn withdraw_and_end(urpo: Urpo, ending: Ending) -> DispatchResult {
        if let Some(visit) = Self::visit_of(&urpo) {
            Self::close_visit(&urpo.device, &visit);
            Self::record_refusal(visit, Refusal::Ended(ending));
        }
        Self::end(urpo, ending)
    }
}
