//! Keeps strangers and floods out of the pool, which on a chain without fees nothing else would.

use core::marker::PhantomData;

use codec::{Compact, Decode, DecodeWithMemTracking, Encode};
use frame_support::{
    dispatch::{DispatchInfo, DispatchResult, Pays, PostDispatchInfo},
    pallet_prelude::{
        Get, InvalidTransaction, TransactionPriority, TransactionSource, TransactionValidityError,
        ValidTransaction, Weight,
    },
    traits::OriginTrait,
    CloneNoBound, DebugNoBound, DefaultNoBound, EqNoBound, PartialEqNoBound,
};
use scale_info::TypeInfo;
use sp_runtime::{
    traits::{Dispatchable, Implication, TransactionExtension, ValidateResult},
    SaturatedConversion,
};
use tokoin_protocol::storage::quota::NOT_FOR_GUESTS;

use crate::{rate::Demand, Config, Lane, Metered, Pallet};

/// A revocation must not wait behind a backlog, nor be refused by a full pool.
const URGENT_PRIORITY: TransactionPriority = 1 << 8;

/// Refuses a signer who is no active participant or guest, with `BadSigner`. One who is over its
/// rate or length, or a guest with a call that is not for guests, gets a custom error. Charges every transaction to its signer, whether or not it
/// succeeds.
///
/// It encodes to no bytes, so a client that has never heard of it signs correctly. It reads the
/// nonce from the bytes that follow, so `CheckNonce` must be the next extension.
#[derive(CloneNoBound, DebugNoBound, DefaultNoBound, EqNoBound, PartialEqNoBound)]
#[derive(Encode, Decode, DecodeWithMemTracking, TypeInfo)]
#[scale_info(skip_type_params(T))]
pub struct CheckParticipant<T>(PhantomData<T>);

impl<T: Config + Send + Sync> TransactionExtension<T::RuntimeCall> for CheckParticipant<T>
where
    T::RuntimeCall: Metered + Dispatchable<Info = DispatchInfo, PostInfo = PostDispatchInfo>,
{
    const IDENTIFIER: &'static str = "CheckParticipant";
    type Implicit = ();
    type Val = Option<Demand>;
    type Pre = Option<Demand>;

    fn weight(&self, _: &T::RuntimeCall) -> Weight {
        // This includes the account's keys, which the check of its signature reads.
        T::DbWeight::get().reads_writes(6, 1)
    }

    fn validate(
        &self,
        origin: T::RuntimeOrigin,
        call: &T::RuntimeCall,
        info: &DispatchInfo,
        bytes: usize,
        _: (),
        following: &impl Implication,
        _: TransactionSource,
    ) -> ValidateResult<Self::Val, T::RuntimeCall> {
        let Some(signer) = origin.as_signer().cloned() else {
            return Ok((Default::default(), None, origin));
        };
        let host = match Pallet::<T>::is_active(&signer) {
            true => None,
            false if Pallet::<T>::may_visit(&signer) => {
                Some(call.host_of(&signer).ok_or(InvalidTransaction::Custom(NOT_FOR_GUESTS))?)
            }
            false => return Err(InvalidTransaction::BadSigner.into()),
        };
        let Compact(nonce) = (following.parts().explicit)
            .using_encoded(|mut extensions| Compact::<u64>::decode(&mut extensions))
            .map_err(|_| InvalidTransaction::Call)?;
        let next = frame_system::Pallet::<T>::account_nonce(&signer).saturated_into();
        let ahead = nonce.checked_sub(next).ok_or(InvalidTransaction::Stale)?;

        let demand =
            Demand { signer, host, lane: call.lane(), calls: call.calls(), bytes: bytes as u64 };
        Pallet::<T>::check_length(&demand, call)?;
        Pallet::<T>::check_rate(&demand, info.total_weight(), ahead)?;
        let priority = if demand.lane == Lane::Urgent { URGENT_PRIORITY } else { 0 };
        Ok((ValidTransaction { priority, ..Default::default() }, Some(demand), origin))
    }

    fn prepare(
        self,
        demand: Self::Val,
        _: &T::RuntimeOrigin,
        _: &T::RuntimeCall,
        _: &DispatchInfo,
        _: usize,
    ) -> Result<Self::Pre, TransactionValidityError> {
        Ok(demand)
    }

    /// Charges the weight that was used. An approved upgrade is free, as it would be of fees.
    fn post_dispatch_details(
        demand: Self::Pre,
        info: &DispatchInfo,
        used: &PostDispatchInfo,
        _: usize,
        _: &DispatchResult,
    ) -> Result<Weight, TransactionValidityError> {
        if let Some(demand) = demand.filter(|_| used.pays_fee == Pays::Yes) {
            Pallet::<T>::charge(&demand, used.calc_actual_weight(info));
        }
        Ok(Weight::zero())
    }
}
