//! Takes a device's description of itself with no signature of its owner, who could otherwise hold
//! back how the door judges.

use frame_support::{ensure, pallet_prelude::*};
use pallet_registry::{Devices, Pallet as Registry};
use tokoin_policy::Millis;
use tokoin_protocol::{
    message::Rejection,
    record::{Description, SignedDescription},
};

use crate::{
    unsigned::{not_yet_valid, PRIORITY},
    Call, Config, DescribedAt, Pallet,
};

/// The least time between two descriptions of one device, which count against no quota.
pub const DESCRIPTION_PAUSE: Millis = 5_000;

sp_api::decl_runtime_apis! {
    /// Lets a node take descriptions from devices.
    pub trait DescriptionApi {
        /// Offers the pool a description that the chain would take now. Needs the pool's extension.
        fn submit_description(signed: SignedDescription) -> Result<(), Rejection>;
    }
}

impl<T: Config> Pallet<T> {
    /// See [`DescriptionApi::submit_description`].
    pub fn submit_description(signed: SignedDescription) -> Result<(), Rejection> {
        Self::check_description(&signed)?;
        Self::offer_to_pool(Call::describe { signed });
        Ok(())
    }

    /// What a pool asks of a description.
    pub fn authorize_description(signed: &SignedDescription) -> TransactionValidityWithRefund {
        Self::check_description(signed).map_err(not_yet_valid)?;
        let validity = ValidTransaction::with_tag_prefix("tokoin/description")
            .priority(PRIORITY - 1)
            .and_provides(signed.description.device)
            .build()?;
        Ok((validity, Weight::zero()))
    }

    pub(crate) fn do_describe(description: Description) -> DispatchResult {
        DescribedAt::<T>::insert(description.device, Self::now());
        Registry::<T>::store_description(description)
    }

    /// Checks the turn first, so that junk costs no signature check.
    fn check_description(signed: &SignedDescription) -> Result<(), Rejection> {
        let SignedDescription { description, signature } = signed;
        let device = Devices::<T>::get(description.device).ok_or(Rejection::UnknownDevice)?;
        // A restart can set chain time back.
        let has_paused = DescribedAt::<T>::get(description.device)
            .is_none_or(|last| Self::now().abs_diff(last) >= DESCRIPTION_PAUSE);
        ensure!(has_paused && Registry::<T>::is_newer(description), Rejection::OutOfTurn);
        Self::check_signature(&device, |genesis| description.payload(genesis), *signature)
    }
}
