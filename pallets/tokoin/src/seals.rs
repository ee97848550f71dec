//! Keeps each sealed tokoin's seal and envelopes: in the state while they count, and beside its trail
//! for ever. The chain cannot open an envelope, so it only bounds who may add one.

use alloc::{collections::BTreeMap, vec::Vec};

use frame_support::{ensure, pallet_prelude::*};
use pallet_registry::{Descriptions, Pallet as Registry};
use tokoin_policy::Policy;
use tokoin_protocol::{
    account::Publication,
    seal::{
        Envelope, Envelopes, Note, Reader, RecordedNote, SealId, Sealed, SealedPolicy, SealedVisit,
        SealingKey, Wrapped, MAX_ENVELOPES, MAX_SEALING_KEYS,
    },
    tokoin::{TokoinId, Urpo},
    AccountId,
};

use crate::{
    Config, Error, Event, Pallet, SealEnvelopes, SealedVisits, Seals, TrailRecords, Trails, Urpos,
};

/// A tokoin with this many records takes no envelope of a past seal, so that its proof stays small.
const MAX_RECORDS_FOR_PAST: u32 = 4096;

/// A policy that a call sets, with its seal if it has one.
pub(crate) struct NewPolicy {
    pub policy: Policy,
    pub sealed: Option<Sealed>,
}

impl From<Policy> for NewPolicy {
    fn from(policy: Policy) -> Self {
        NewPolicy { policy, sealed: None }
    }
}

impl From<SealedPolicy> for NewPolicy {
    fn from(SealedPolicy { public_part, sealed }: SealedPolicy) -> Self {
        NewPolicy { policy: public_part, sealed: Some(sealed) }
    }
}

impl<T: Config> Pallet<T> {
    /// Refuses a public part without its seal, which would drop the hidden times and places.
    pub(crate) fn check_seal(author: &AccountId, new: &NewPolicy) -> Result<(), Error<T>> {
        let Some(Sealed { seal, envelopes }) = &new.sealed else {
            return new.policy.seal().map_or(Ok(()), |_| Err(Error::SealMissing));
        };
        let id = seal.id();
        let is_sound = new.policy.seal() == Some(id)
            && seal.author == *author
            && seal.is_padded()
            && envelopes.iter().all(|envelope| envelope.seal == id);
        is_sound.then_some(()).ok_or(Error::BadSeal)
    }

    /// Stores the seal of a policy that was just set.
    pub(crate) fn store_seal(id: &TokoinId, sealed: Option<Sealed>) -> DispatchResult {
        let Some(sealed) = sealed else { return Ok(()) };
        sealed.seal.parts().iter().try_for_each(|part| Self::add_fact(id, part))?;
        sealed.envelopes.iter().try_for_each(|envelope| Self::add_fact(id, envelope))?;
        Seals::<T>::insert(id, sealed.seal);
        SealEnvelopes::<T>::insert(id, sealed.envelopes);
        Ok(())
    }

    pub(crate) fn do_transfer_sealed(
        caller: AccountId,
        id: TokoinId,
        to: AccountId,
        (seal, envelopes): (SealId, Vec<Envelope>),
        note: Note,
    ) -> DispatchResult {
        let entry = Trails::<T>::get(&id).entries;
        Self::do_transfer(caller.clone(), id.clone(), to, None)?;
        let urpo = Self::live(&id)?;
        ensure!(urpo.policy.seal() == Some(seal), Error::<T>::Changed);
        Self::add_fact(&id, &RecordedNote { entry, note })?;
        Self::add_envelopes(&caller, &urpo, envelopes).map(drop)
    }

    /// Passes over an envelope that has come too late, so that one tokoin's change fails no other's.
    pub(crate) fn do_share(
        caller: AccountId,
        envelopes: Vec<(TokoinId, Envelope)>,
    ) -> DispatchResult {
        let mut is_any_taken = false;
        for of_one in envelopes.chunk_by(|(one, _), (other, _)| one == other) {
            let Some((id, _)) = of_one.first() else { continue };
            let envelopes = of_one.iter().map(|(_, envelope)| envelope.clone());
            if Self::share_one(&caller, id, envelopes.collect())? {
                Self::deposit_event(Event::Shared { tokoin: id.clone() });
                is_any_taken = true;
            }
        }
        Ok(is_any_taken.then_some(()).ok_or(Error::<T>::NothingShared)?)
    }

    fn share_one(
        caller: &AccountId,
        id: &TokoinId,
        envelopes: Vec<Envelope>,
    ) -> Result<bool, DispatchError> {
        let (urpo, own) = (Urpos::<T>::get(id), Reader::Account(caller.clone()));
        let seal = urpo.as_ref().and_then(|urpo| urpo.policy.seal());
        let (present, mut past): (Vec<_>, _) =
            envelopes.into_iter().partition(|envelope| Some(envelope.seal) == seal);
        // An owner's new key also gets the earlier terms, which only the trail still has.
        let records = TrailRecords::<T>::get(id).entries;
        past.retain(|it| it.reader == own && *caller == id.owner && Trails::<T>::contains_key(id));
        past.truncate(MAX_RECORDS_FOR_PAST.saturating_sub(records) as usize);
        past.iter().try_for_each(|envelope| Self::add_fact(id, envelope))?;
        let has_envelope = |it: Envelopes| it.iter().any(|it| it.reader == own);
        let may_add = |urpo: &Urpo| {
            Self::is_reader(urpo, &own) || SealEnvelopes::<T>::get(id).is_some_and(has_envelope)
        };
        let is_added = match urpo.filter(may_add) {
            Some(urpo) => Self::add_envelopes(caller, &urpo, present)?,
            None => false,
        };
        Ok(is_added || !past.is_empty())
    }

    fn add_envelopes(
        caller: &AccountId,
        urpo: &Urpo,
        new: Vec<Envelope>,
    ) -> Result<bool, DispatchError> {
        Self::take_envelopes((caller, Self::in_charge(caller, &urpo.tokoin).is_ok()), urpo, new)
    }

    /// A guest has signed nothing, so it has a holder's rights at most, and only for itself.
    pub(crate) fn add_guest_envelope(urpo: &Urpo, offered: &[Envelope]) -> DispatchResult {
        let own = Reader::Account(urpo.holder.clone());
        let is_its = |it: &&Envelope| Some(it.seal) == urpo.policy.seal() && it.reader == own;
        let envelope = Vec::from_iter(offered.iter().find(is_its).cloned());
        Self::take_envelopes((&urpo.holder, false), urpo, envelope).map(drop)
    }

    /// Takes those that are for the present seal and a present reader, and says whether any was.
    /// A holder replaces none and leaves half of the others' room, so it cannot shut anybody out.
    fn take_envelopes(
        (caller, is_in_charge): (&AccountId, bool),
        urpo: &Urpo,
        new: Vec<Envelope>,
    ) -> Result<bool, DispatchError> {
        let (id, own) = (&urpo.tokoin, Reader::Account(caller.clone()));
        let Some(envelopes) = SealEnvelopes::<T>::get(id) else { return Ok(false) };
        let (mut kept, mut is_any_taken) = (envelopes.into_inner(), false);
        let mut known = BTreeMap::new();
        let mut is_reader = |reader: &Reader| {
            *known.entry(reader.encode()).or_insert_with(|| Self::is_reader(urpo, reader))
        };
        // The sender keeps its own, so that it can still serve a receiver who has no key yet.
        kept.retain(|it| it.reader == own || is_reader(&it.reader));
        for envelope in new {
            let reader = &envelope.reader;
            if Some(envelope.seal) != urpo.policy.seal() || !is_reader(reader) {
                continue;
            }
            let its_own = || (0..).zip(&kept).filter(|(_, it)| it.reader == *reader);
            let parts = match reader {
                Reader::Account(it) if *it == urpo.holder => 1,
                Reader::Link if !is_in_charge => continue,
                _ => 2 - usize::from(is_in_charge),
            };
            let is_full = its_own().count() >= MAX_SEALING_KEYS as usize / parts
                || kept.len() >= MAX_ENVELOPES as usize / parts;
            let same = its_own().find(|(_, it)| it.to == envelope.to);
            if same.is_some() || is_full {
                let Some((place, _)) = same.or(its_own().next()).filter(|_| is_in_charge) else {
                    continue;
                };
                kept.remove(place);
            }
            Self::add_fact(id, &envelope)?;
            kept.push(envelope);
            is_any_taken = true;
        }
        let envelopes: Envelopes = kept.try_into().map_err(|_| Error::<T>::TooManyReaders)?;
        SealEnvelopes::<T>::insert(id, envelopes);
        Ok(is_any_taken)
    }

    fn is_reader(urpo: &Urpo, reader: &Reader) -> bool {
        match reader {
            Reader::Account(it) => *it == urpo.holder || Self::check_charge(it, urpo).is_ok(),
            Reader::Door | Reader::Link => true,
        }
    }

    /// What a pool asks of a sealing key.
    pub fn authorize_publication(publication: &Publication) -> TransactionValidityWithRefund {
        Registry::<T>::check_publication(publication)?;
        let validity = ValidTransaction::with_tag_prefix("tokoin/sealing-key")
            .and_provides((&publication.account, publication.serial));
        Ok((validity.build()?, Weight::zero()))
    }

    /// Gives the device what it alone can read of a visit that has just opened.
    pub(crate) fn seal_visit(urpo: &Urpo, code: Option<Wrapped>) {
        let sealed = urpo.policy.seal().and_then(|_| {
            let to = SealingKey::of(&Descriptions::<T>::get(urpo.device)?)?.digest();
            let is_its = |it: &Envelope| it.reader == Reader::Door && it.to == to;
            let envelope = SealEnvelopes::<T>::get(&urpo.tokoin)?.into_iter().find(is_its)?;
            Some((Seals::<T>::get(&urpo.tokoin)?, envelope))
        });
        if sealed.is_some() || code.is_some() {
            SealedVisits::<T>::insert(urpo.device, SealedVisit { sealed, code });
        }
    }
}
