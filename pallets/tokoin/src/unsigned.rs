//! What the calls with no sender have in common.

use frame_support::pallet_prelude::*;
use frame_system::{
    offchain::{CreateAuthorizedTransaction, SubmitTransaction},
    pallet_prelude::*,
};
use tokoin_protocol::message::Rejection;

use crate::{Call, Config, Pallet};

/// Device messages go ahead of all calls: someone is waiting at a door.
pub(crate) const PRIORITY: TransactionPriority = 1 << 32;

/// The runtime authorises such a call alike in a general transaction and in a bare extrinsic.
pub(crate) fn ensure_no_sender<T: Config>(origin: OriginFor<T>) -> DispatchResult {
    Ok(ensure_none(origin.clone()).or_else(|_| ensure_authorized(origin))?)
}

/// Calls all but a bad signature unknown, not invalid. Gossip can outrun the block that a message
/// rests on, and a pool bans what it finds invalid.
pub(crate) fn not_yet_valid(rejection: Rejection) -> TransactionValidityError {
    match rejection {
        Rejection::BadSignature => InvalidTransaction::Custom(rejection as u8).into(),
        _ => UnknownTransaction::Custom(rejection as u8).into(),
    }
}

impl<T: Config> Pallet<T> {
    /// Ignores a failure. The pool refuses one that it already has, and devices send again.
    pub(crate) fn offer_to_pool(call: Call<T>) {
        let transaction =
            <T as CreateAuthorizedTransaction<Call<T>>>::create_authorized_transaction(call.into());
        let _ = SubmitTransaction::<T, Call<T>>::submit_transaction(transaction);
    }
}
