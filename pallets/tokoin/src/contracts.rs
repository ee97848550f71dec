//! Asking the contracts that a policy names. `ink-contracts/policy-contract` is the other end.

use alloc::vec::Vec;

use codec::{DecodeAll, Encode};
use frame_support::weights::Weight;
use tokoin_policy::Finding;
use tokoin_protocol::{tokoin::Urpo, AccountId, Version};

use crate::{Config, Pallet};

/// Names the message `PolicyContract::allows`.
const SELECTOR: [u8; 4] = *b"tokn";

/// The chain's contracts, as far as policies need them.
pub trait PolicyContracts {
    /// The most that one question costs.
    const WEIGHT_LIMIT: Weight;

    /// Whether a contract has this address.
    fn exists(contract: &AccountId) -> bool;

    /// What the contract returns for this input, unless it misbehaves. Changes nothing.
    fn query(contract: &AccountId, input: Vec<u8>) -> Option<Vec<u8>>;
}

impl<T: Config> Pallet<T> {
    pub(crate) fn ask(contract: &AccountId, urpo: &Urpo) -> Finding {
        let what = &urpo.policy.what;
        let request = (
            Version::<1>,
            &urpo.tokoin,
            &urpo.holder,
            &what.resource,
            &what.action,
            urpo.uses_spent,
        );
        let output = T::Contracts::query(contract, (SELECTOR, request).encode());
        // ink! wraps whatever a message returns in a `Result`.
        let answer = |bytes: Vec<u8>| Result::<bool, ()>::decode_all(&mut &bytes[..]).ok()?.ok();
        Finding::of_contract(output.and_then(answer))
    }
}
