//! Takes a device's description of itself with no signature of its owner, who could otherwise hold
//! back how the door judges.

use frame_support::{ensure, pallet_prelude::*};
use pallet_registry::{Devices, Pallet as Registry};
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::DeviceId,
    message::Rejection,
    record::{Description, SignedDescription},
};

use crate::{
    unsigned::{not_yet_valid, PRIORITY},
    Call, Config, DescribedUntil, Pallet,
};

/// Descriptions count against no quota. So a device sends at most this many at once,
pub const DESCRIPTION_BURST: u64 = 20;
/// and after that one in this time,
pub const DESCRIPTION_PAUSE: Millis = 5 * 60_000;
/// and each is at most this long.
pub const MAX_DESCRIPTION_BYTES: usize = 256;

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
        let debt = Self::description_debt(&description.device) + DESCRIPTION_PAUSE;
        DescribedUntil::<T>::insert(description.device, Self::now().saturating_add(debt));
        Registry::<T>::store_description(description)
    }

    /// How long the device's earlier descriptions still count against it.
    fn description_debt(device: &DeviceId) -> Millis {
        let debt = DescribedUntil::<T>::get(device).unwrap_or(0).saturating_sub(Self::now());
        // Only a restart that sets chain time back leaves more than a whole burst.
        Some(debt).filter(|debt| *debt <= DESCRIPTION_BURST * DESCRIPTION_PAUSE).unwrap_or(0)
    }

    /// Checks the turn first, so that junk costs no signature check.
    fn check_description(signed: &SignedDescription) -> Result<(), Rejection> {
        let SignedDescription { description, signature } = signed;
        let device = Devices::<T>::get(description.device).ok_or(Rejection::UnknownDevice)?;
        let debt = Self::description_debt(&description.device);
        ensure!(
            debt <= (DESCRIPTION_BURST - 1) * DESCRIPTION_PAUSE
                && description.encoded_size() <= MAX_DESCRIPTION_BYTES
                && Registry::<T>::is_active(&device.owner)
                && Registry::<T>::is_newer(description),
            Rejection::OutOfTurn
        );
        let key = Self::unbarred_key(&device)?;
        Self::check_signature(key, |genesis| description.payload(genesis), *signature)
    }
}
