//! A tokoin's terms as the chain holds them now, and their record beside its trail.

use frame_support::dispatch::DispatchResult;
use pallet_registry::{Descriptions, Devices};
use tokoin_protocol::{
    terms::{RecordedTerms, Terms},
    tokoin::{TokoinId, Urpo},
};

use crate::{Config, Error, Pallet};

impl<T: Config> Pallet<T> {
    /// `None` if its device does not offer what its policy names.
    pub(crate) fn terms_of(urpo: &Urpo) -> Option<Terms> {
        let (device, description) =
            (Devices::<T>::get(urpo.device)?, Descriptions::<T>::get(urpo.device));
        Terms::of(&urpo.policy, &device, description.as_ref()).ok()
    }

    /// Records the terms of a policy that was just set, so that the trail shows any later change.
    pub(crate) fn record_terms(id: &TokoinId) -> DispatchResult {
        let terms = Self::terms_of(&Self::live(id)?).ok_or(Error::<T>::UnknownResource)?;
        Self::add_fact(id, &RecordedTerms { terms, named: None })
    }
}
