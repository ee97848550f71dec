//! How calls count against a quota on rate.

use alloc::{vec, vec::Vec};
use core::slice;

use pallet_registry::{Lane, Metered};
use pallet_tokoin::Holdings;
use tokoin_protocol::tokoin::TokoinId;

use crate::{AccountId, Runtime, RuntimeCall};

impl Metered for RuntimeCall {
    fn calls(&self) -> u64 {
        inside(self).map(Metered::calls).sum::<u64>().max(1)
    }

    fn lane(&self) -> Lane {
        use pallet_tokoin::Call as Tokoin;
        use {frame_system::Call as System, pallet_registry::Call as Registry};

        let is_urgent = match self {
            RuntimeCall::Tokoin(
                Tokoin::revoke { .. }
                | Tokoin::remove_member { .. }
                | Tokoin::cancel_invitation { .. }
                | Tokoin::withdraw_manager { .. },
            )
            | RuntimeCall::Registry(
                Registry::suspend { .. }
                | Registry::retire_device { .. }
                | Registry::replace_device { .. }
                | Registry::replace_device_keeping_tokoins { .. }
                | Registry::remove_key { .. }
                | Registry::cancel_recovery { .. }
                | Registry::set_enroller { budget: None, .. },
            )
            | RuntimeCall::Consortium(_)
            | RuntimeCall::System(System::apply_authorized_upgrade { .. }) => true,
            _ => {
                let mut lanes = inside(self).map(Metered::lane).peekable();
                lanes.peek().is_some() && lanes.all(|lane| lane == Lane::Urgent)
            }
        };
        if is_urgent {
            Lane::Urgent
        } else {
            Lane::Ordinary
        }
    }

    fn host_of(&self, guest: &AccountId) -> Option<AccountId> {
        use pallet_tokoin::Call::{
            give_back, redeem, redeem_on_terms, redeem_with_sealed_code, share,
        };

        let host =
            |id: &TokoinId| Holdings::<Runtime>::contains_key(guest, id).then(|| id.owner.clone());

        match self {
            RuntimeCall::Tokoin(
                redeem { id, .. }
                | redeem_on_terms { id, .. }
                | redeem_with_sealed_code { id, .. }
                | give_back { id },
            ) => host(id),
            RuntimeCall::Tokoin(share { envelopes }) => {
                let (first, _) = envelopes.first()?;
                host(first).filter(|_| envelopes.iter().all(|(id, _)| id == first))
            }
            // This takes the nonce of a redemption that is in doubt, and so withdraws it.
            RuntimeCall::System(frame_system::Call::remark { remark }) if remark.is_empty() => {
                Holdings::<Runtime>::iter_key_prefix(guest).next().map(|id| id.owner)
            }
            _ => None,
        }
    }

    fn runtimes(&self) -> Vec<&[u8]> {
        match self {
            RuntimeCall::System(frame_system::Call::apply_authorized_upgrade { code }) => {
                vec![code.as_slice()]
            }
            _ => inside(self).flat_map(Metered::runtimes).collect(),
        }
    }

    fn upgrade_bytes(&self) -> usize {
        match self {
            RuntimeCall::System(frame_system::Call::apply_authorized_upgrade { code }) => {
                code.len()
            }
            _ => 0,
        }
    }
}

/// The calls that this one holds. Decoding has already limited their depth.
fn inside(call: &RuntimeCall) -> impl Iterator<Item = &RuntimeCall> {
    use pallet_utility::Call::*;

    let (calls, last) = match call {
        RuntimeCall::Utility(batch { calls } | batch_all { calls } | force_batch { calls }) => {
            (calls.as_slice(), None)
        }
        RuntimeCall::Utility(
            as_derivative { call, .. }
            | dispatch_as { call, .. }
            | dispatch_as_fallible { call, .. }
            | with_weight { call, .. },
        ) => (slice::from_ref(&**call), None),
        RuntimeCall::Utility(if_else { main, fallback }) => {
            (slice::from_ref(&**main), Some(&**fallback))
        }
        _ => (&[][..], None),
    };
    calls.iter().chain(last)
}
