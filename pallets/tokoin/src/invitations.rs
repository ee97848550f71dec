//! Tokoins that their owner holds until somebody shows the secret of a link.

use alloc::vec::Vec;

use frame_support::{ensure, pallet_prelude::*};
use pallet_registry::Pallet as Registry;
use tokoin_protocol::{
    device::DeviceKey,
    invitation::{Acceptance, GuestReading, Invitation, InvitationId, MAX_INVITED},
    life_cycle::Operation,
    seal::SealingKey,
    tokoin::{State, TokoinId},
    AccountId,
};

use crate::{
    ownership::Receiver, seals::NewPolicy, weights, Config, Error, Event, InvitationReaders,
    Invitations, InvitedTokoins, Pallet,
};

impl<T: Config> Pallet<T> {
    pub(crate) fn do_invite(
        caller: AccountId,
        owner: AccountId,
        policies: impl IntoIterator<Item: Into<NewPolicy>>,
        key: DeviceKey,
        reader: Option<SealingKey>,
    ) -> DispatchResult {
        let mint = |policy| Self::do_create(&caller, &owner, policy, Receiver::Guest);
        let tokoins =
            policies.into_iter().map(Into::into).map(mint).collect::<Result<Vec<_>, _>>()?;
        let invitation = tokoins.first().ok_or(Error::<T>::EmptyInvitation)?.clone();
        tokoins.iter().for_each(|id| InvitedTokoins::<T>::insert(id, invitation.number));
        let tokoins = tokoins.len() as u32;
        Invitations::<T>::insert(&invitation, Invitation { key, tokoins, guest: None });
        InvitationReaders::<T>::set(&invitation, reader);
        Self::deposit_event(Event::Invited { invitation, tokoins });
        Ok(())
    }

    /// What a pool asks of an acceptance. It costs nobody's quota, so it must be sure to succeed.
    pub fn authorize_acceptance(
        acceptance: &Acceptance,
        reading: Option<&GuestReading>,
    ) -> TransactionValidityWithRefund {
        let Acceptance { invitation: id, guest, signature } = acceptance;
        let invitation = Invitations::<T>::get(id).ok_or(UnknownTransaction::CannotLookup)?;
        ensure!(invitation.guest.is_none(), InvalidTransaction::Stale);
        let payload = |genesis: &_| match reading {
            Some(reading) => reading.payload(genesis, id, guest),
            None => Acceptance::payload(genesis, id, guest),
        };
        Self::check_signature(invitation.key, payload, *signature)
            .map_err(|_| InvalidTransaction::BadProof)?;
        let may_enter = Registry::<T>::is_active(&id.owner) && !Registry::<T>::is_suspended(guest);
        ensure!(may_enter, InvalidTransaction::BadSigner);
        ensure!(Self::waiting(id, &invitation, guest).next().is_some(), InvalidTransaction::Stale);
        let validity = ValidTransaction::with_tag_prefix("tokoin/acceptance").and_provides(id);
        let unspent =
            weights::transfer::<T>() * u64::from(MAX_INVITED.saturating_sub(invitation.tokoins));
        Ok((validity.build()?, unspent))
    }

    /// Returns how many tokoins the invitation has.
    pub(crate) fn do_accept(
        Acceptance { invitation: id, guest, .. }: Acceptance,
        reading: Option<GuestReading>,
    ) -> Result<u32, DispatchError> {
        let invitation = Invitations::<T>::get(&id).ok_or(Error::<T>::UnknownInvitation)?;
        Registry::<T>::admit_guest(&guest);
        for tokoin in Vec::from_iter(Self::waiting(&id, &invitation, &guest)) {
            Self::apply(&tokoin, hand_to(&guest))?;
            if let Some(GuestReading { envelopes, .. }) = &reading {
                Self::add_guest_envelope(&Self::live(&tokoin)?, envelopes)?;
            }
        }
        InvitationReaders::<T>::set(&id, reading.map(|reading| reading.sealing_key));
        let tokoins = invitation.tokoins;
        Invitations::<T>::insert(&id, Invitation { guest: Some(guest.clone()), ..invitation });
        Self::deposit_event(Event::InvitationAccepted { invitation: id, guest });
        Ok(tokoins)
    }

    /// Returns how many tokoins the invitation has.
    pub(crate) fn do_cancel(caller: AccountId, id: InvitationId) -> Result<u32, DispatchError> {
        let invitation = Invitations::<T>::get(&id).ok_or(Error::<T>::UnknownInvitation)?;
        let is_revocable = |id: &TokoinId| {
            Self::live(id).is_ok_and(|urpo| urpo.state != State::InUse { revoked: true })
        };
        let live = Vec::from_iter(invitation.tokoins(&id).filter(is_revocable));
        ensure!(!live.is_empty(), Error::<T>::InvitationOver);
        live.into_iter().try_for_each(|tokoin| Self::do_revoke(caller.clone(), tokoin))?;
        Ok(invitation.tokoins)
    }

    /// Whether the tokoin is in an invitation that nobody has accepted.
    pub(crate) fn awaits_guest(id: &TokoinId) -> bool {
        let first = InvitedTokoins::<T>::get(id).map(|number| TokoinId { number, ..id.clone() });
        first.and_then(Invitations::<T>::get).is_some_and(|it| it.guest.is_none())
    }

    /// The tokoins that the owner still holds, and that can go to `guest`.
    fn waiting<'a>(
        id: &'a InvitationId,
        invitation: &Invitation,
        guest: &'a AccountId,
    ) -> impl Iterator<Item = TokoinId> + 'a {
        invitation.tokoins(id).filter(|tokoin| {
            Self::live(tokoin).is_ok_and(|urpo| urpo.holder == id.owner)
                && Self::plan(tokoin, hand_to(guest)).is_ok()
        })
    }
}

fn hand_to(guest: &AccountId) -> Operation {
    Operation::Transfer { to: guest.clone(), position: None }
}
