//! Keeps strangers out of the pool, which on a chain without fees nothing else would.

use core::marker::PhantomData;

use codec::{Decode, DecodeWithMemTracking, Encode};
use frame_support::{
    pallet_prelude::{Get, InvalidTransaction, TransactionSource, Weight},
    traits::OriginTrait,
    CloneNoBound, DebugNoBound, DefaultNoBound, EqNoBound, PartialEqNoBound,
};
use scale_info::TypeInfo;
use sp_runtime::{
    impl_tx_ext_default,
    traits::{DispatchInfoOf, Implication, TransactionExtension, ValidateResult},
};

use crate::{Config, Pallet};

/// Refuses a signer who is not an active participant, with `BadSigner`.
///
/// It encodes to no bytes, so a client that has never heard of it signs correctly.
#[derive(
    CloneNoBound,
    DebugNoBound,
    DefaultNoBound,
    EqNoBound,
    PartialEqNoBound,
    Encode,
    Decode,
    DecodeWithMemTracking,
    TypeInfo,
)]
#[scale_info(skip_type_params(T))]
pub struct CheckParticipant<T>(PhantomData<T>);

impl<T: Config + Send + Sync> TransactionExtension<T::RuntimeCall> for CheckParticipant<T> {
    const IDENTIFIER: &'static str = "CheckParticipant";
    type Implicit = ();
    type Val = ();
    type Pre = ();

    fn weight(&self, _: &T::RuntimeCall) -> Weight {
        T::DbWeight::get().reads(1)
    }

    fn validate(
        &self,
        origin: T::RuntimeOrigin,
        _: &T::RuntimeCall,
        _: &DispatchInfoOf<T::RuntimeCall>,
        _: usize,
        _: (),
        _: &impl Implication,
        _: TransactionSource,
    ) -> ValidateResult<(), T::RuntimeCall> {
        match origin.as_signer() {
            Some(signer) if !Pallet::<T>::is_active(signer) => {
                Err(InvalidTransaction::BadSigner.into())
            }
            _ => Ok((Default::default(), (), origin)),
        }
    }

    impl_tx_ext_default!(T::RuntimeCall; prepare);
}
