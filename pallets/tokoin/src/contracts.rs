//! Asking the contracts that a policy names.

use frame_support::weights::Weight;
use tokoin_policy::{Finding, Reason};
use tokoin_protocol::{tokoin::Urpo, AccountId};

use crate::{Config, Pallet};

/// The chain's contracts, as far as policies need them.
pub trait PolicyContracts {
    /// The most that one question costs.
    const WEIGHT_LIMIT: Weight;

    /// Whether a contract has this address.
    fn exists(contract: &AccountId) -> bool;

    /// What the contract says to the holder's redemption; `None` if it gives no answer.
    fn allows(contract: &AccountId, urpo: &Urpo) -> Option<bool>;
}

/// A chain without contracts.
impl PolicyContracts for () {
    const WEIGHT_LIMIT: Weight = Weight::zero();

    fn exists(_: &AccountId) -> bool {
        false
    }

    fn allows(_: &AccountId, _: &Urpo) -> Option<bool> {
        None
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn ask(contract: &AccountId, urpo: &Urpo) -> Finding {
        match T::Contracts::allows(contract, urpo) {
            Some(true) => Finding::True,
            Some(false) => Finding::False(Reason::ContractRefused),
            None => Finding::Unknown(Reason::ContractFailed),
        }
    }
}
