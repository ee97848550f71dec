//! How the consortium's motions reach the other pallets.

use frame_support::{dispatch::DispatchResult, traits::fungible::Mutate};
use tokoin_protocol::storage::quota::Quota;

use crate::{AccountId, Balance, Balances, Registry, Runtime};

impl pallet_consortium::Governed for Runtime {
    fn enrol(account: &AccountId) {
        Registry::activate(account);
    }

    fn set_default_quota(quota: Quota) {
        pallet_registry::DefaultQuota::<Runtime>::put(quota);
    }

    fn set_quota(account: &AccountId, quota: Option<Quota>) -> DispatchResult {
        Registry::set_quota(account, quota)
    }

    fn grant(account: &AccountId, amount: Balance) -> DispatchResult {
        Balances::mint_into(account, amount).map(drop)
    }
}
