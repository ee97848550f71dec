//! Which keys sign for an account, on the node's word.

use futures::future::try_join;
use tokoin_protocol::{
    account::{Guardians, KeyId, Keys, Recovery},
    storage, AccountId,
};

use crate::{node::read, storage::keys_under, Node, Result};

/// An account's keys, and who can replace them.
pub struct Custody {
    pub keys: Vec<KeyId>,
    pub guardians: Option<Guardians>,
    /// Each guardian that has backed a new key, with that key, until enough agree.
    pub backings: Vec<(AccountId, KeyId)>,
    /// One that has started, and is not due yet.
    pub recovery: Option<Recovery>,
}

/// The keys that sign for `account` now.
pub async fn signing<N: Node>(node: &N, account: &AccountId) -> Result<Vec<KeyId>, N::Error> {
    Ok(with_recovery(node, account).await?.0)
}

pub async fn custody<N: Node>(node: &N, account: &AccountId) -> Result<Custody, N::Error> {
    let (keys, recovery) = with_recovery(node, account).await?;
    let stored = (storage::account::guardians(account), storage::account::backings(account));
    let (guardians, backings) = try_join(read(node, &stored.0), read(node, &stored.1)).await?;
    Ok(Custody { keys, guardians, backings: backings.unwrap_or_default(), recovery })
}

/// The accounts that `key` signs for now. Its own address counts only if the chain knows that.
pub async fn accounts_of<N: Node>(node: &N, key: &KeyId) -> Result<Vec<AccountId>, N::Error> {
    let named = keys_under(node, &storage::account::key_accounts(key), None).await?;
    let mut candidates =
        Vec::from_iter(named.into_iter().map(|(account, _): (AccountId, _)| account));
    let own = (storage::account::is_suspended(key), storage::account::guest(key));
    let (standing, guest) = try_join(read(node, &own.0), read(node, &own.1)).await?;
    if (standing.is_some() || guest.is_some()) && !candidates.contains(key) {
        candidates.insert(0, key.clone());
    }
    let mut accounts = Vec::new();
    for account in candidates {
        if signing(node, &account).await?.contains(key) {
            accounts.push(account);
        }
    }
    Ok(accounts)
}

async fn with_recovery<N: Node>(
    node: &N,
    account: &AccountId,
) -> Result<(Vec<KeyId>, Option<Recovery>), N::Error> {
    let keys = (storage::account::keys(account), storage::now());
    let (stored, now) = try_join(read(node, &keys.0), read(node, &keys.1)).await?;
    let now = now.unwrap_or(0);
    let recovery = stored.as_ref().and_then(|it| it.recovery.clone()).filter(|it| now < it.at);
    Ok((Keys::at(stored, account, now), recovery))
}
