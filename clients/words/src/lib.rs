//! Policies and audit entries as sentences and as JSON, so that the command and the JavaScript SDK
//! say the same. Their tests cover this crate.

mod audit;
pub mod json;
mod policy;
pub mod review;
pub mod terms;
pub mod told;

use std::collections::BTreeMap;

use tokoin_policy::{GroupId, Name};
use tokoin_protocol::AccountId;

pub use self::{
    audit::NO_VERDICT,
    policy::{moment, opened_json, warnings_json, what, OPENED},
};

/// The names of the groups that policies refer to.
pub type Groups = BTreeMap<GroupId, Name>;

/// The names by which the user knows accounts and groups.
#[derive(Default)]
pub struct Words {
    pub accounts: BTreeMap<AccountId, String>,
    pub groups: Groups,
    /// Words a sealed tokoin as a release that knows no seals does, and has written in its bundles.
    pub predates_seals: bool,
}

impl Words {
    pub fn of_groups(groups: Groups) -> Self {
        Words { groups, ..Words::default() }
    }

    pub fn account(&self, account: &AccountId) -> String {
        let address = account.to_string();
        match self.accounts.get(account) {
            Some(name) => format!("{name} ({address:.8}…)"),
            None => address,
        }
    }
}
