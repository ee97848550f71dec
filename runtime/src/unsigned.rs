//! Extrinsics with no sender: inherents, device messages and nodes' reports.
//!
//! The SDK is moving these to version 5, which explorers and indexers cannot read yet. So the chain
//! takes both forms, and writes version 4. To move on, change [`extrinsic`] alone.

#![allow(deprecated, reason = "`ValidateUnsigned` is the only check of a version 4 extrinsic")]

use frame_support::{
    dispatch::{DispatchClass, GetDispatchInfo},
    pallet_prelude::*,
    traits::Authorize,
};

use crate::{RuntimeCall, System, UncheckedExtrinsic};

/// The first `spec_version` that checks bare extrinsics in a block.
pub const CHECKED_SINCE: u32 = 6;

/// The form in which this chain's nodes put a call with no sender into a block.
pub fn extrinsic(call: RuntimeCall) -> UncheckedExtrinsic {
    UncheckedExtrinsic::new_bare_legacy(call)
}

/// Whether the call carries its own authority, such as a device's signature.
pub fn is_authorized_call(call: &RuntimeCall) -> bool {
    // Leave out frame-system's own, by which anyone could supply an approved runtime at no cost.
    matches!(call, RuntimeCall::Tokoin(_) | RuntimeCall::Consortium(_))
        && call.weight_of_authorize() != Weight::zero()
}

/// Checks a bare extrinsic just as the same call is checked in a general transaction.
pub struct BareCalls;

impl ValidateUnsigned for BareCalls {
    type Call = RuntimeCall;

    fn validate_unsigned(source: TransactionSource, call: &RuntimeCall) -> TransactionValidity {
        let checked = is_authorized_call(call).then(|| call.authorize(source)).flatten();
        Ok(checked.ok_or(UnknownTransaction::NoUnsignedValidator)??.0)
    }

    fn pre_dispatch(call: &RuntimeCall) -> Result<(), TransactionValidityError> {
        let class = call.get_dispatch_info().class;
        if class != DispatchClass::Mandatory {
            Self::validate_unsigned(TransactionSource::InBlock, call)?;
            System::register_extra_weight_unchecked(call.weight_of_authorize(), class);
        }
        Ok(())
    }
}
