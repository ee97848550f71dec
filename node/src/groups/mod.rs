//! Groups' members and witnesses, from each group's log.

use std::sync::Arc;

use jsonrpsee::{core::RpcResult, types::Params};
use pallet_tokoin::index;
use sp_core::Bytes;
use tokoin_accumulator::Prime;
use tokoin_policy::GroupId;
use tokoin_protocol::{group::Change, storage, AccountId};

use crate::{
    history::{Error, History},
    rpc::{invalid, scale, unavailable},
};

/// Serves the `tokoin_group…` methods.
pub struct Groups {
    history: Arc<History>,
}

/// One member's prime, and those of the whole group with their repeats.
struct Membership {
    member: Prime,
    group: Vec<Prime>,
}

impl Groups {
    pub fn new(history: Arc<History>) -> Self {
        Groups { history }
    }

    pub fn has(&self, params: Params) -> RpcResult<Option<Bytes>> {
        Ok(Some(scale(self.membership(params)?.is_some())))
    }

    pub fn witness(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let membership = self.membership(params)?;
        Ok(membership
            .and_then(|Membership { member, group }| tokoin_accumulator::witness(&group, &member))
            .map(scale))
    }

    pub fn removal(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let Some(Membership { member, group }) = self.membership(params)? else { return Ok(None) };
        let removal = tokoin_accumulator::removal(&group, &member);
        Ok(Some(scale(removal.ok_or_else(|| invalid("the member was added more than 255 times"))?)))
    }

    fn membership(&self, params: Params) -> RpcResult<Option<Membership>> {
        let (group, member): (GroupId, String) = params.parse()?;
        let member = tokoin_policy::parse_address(&member).map_err(invalid)?;
        self.replay(group, &member).map_err(unavailable)
    }

    /// `None` if `account` is not in the group.
    fn replay(&self, group: GroupId, account: &AccountId) -> Result<Option<Membership>, Error> {
        let changes = self.history.state(&storage::group(group))?.map_or(0, |group| group.changes);
        let mut members = Vec::new();
        for change in 0..changes {
            match self.history.indexed(&index::group_change(group, change))? {
                Change::Added { member, prime } => members.push((member, prime)),
                Change::Removed { member, .. } => members.retain(|(other, _)| *other != member),
            }
        }
        let member =
            members.iter().find(|(member, _)| member == account).map(|(_, prime)| prime.clone());
        Ok(member.map(|member| Membership {
            member,
            group: members.into_iter().map(|(_, prime)| prime).collect(),
        }))
    }
}
