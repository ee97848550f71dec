//! Which tokoin has taken the place of each one whose invitation was reissued.
//!
//! The chain does not link them. A reissue revokes and mints the same rules in one block.

use std::collections::BTreeMap;

use tokoin::{Client, Result};
use tokoin_policy::Policy;
use tokoin_protocol::{audit::Step, listing::Scope, tokoin::Ending, AccountId};

/// By their numbers.
pub async fn successors(client: &Client, owner: &AccountId) -> Result<BTreeMap<u32, u32>> {
    let mut pages = client.listing(&Scope::Account(owner.clone()));
    let (mut policies, mut successors) = (BTreeMap::<u32, Policy>::new(), BTreeMap::new());
    let (mut block, mut revoked) = (None, Vec::new());
    while let Some(page) = pages.next().await? {
        for it in page.into_iter().filter(|it| it.tokoin.owner == *owner) {
            if block.replace(it.entry.block) != Some(it.entry.block) {
                revoked.clear();
            }
            let number = it.tokoin.number;
            match it.entry.step {
                Step::Ended(Ending::Revoked) | Step::RevokedInUse => revoked.push(number),
                Step::Modified { policy } => drop(policies.insert(number, policy)),
                Step::Created { policy } => {
                    let is_same = |old: &Policy| {
                        (&old.what, &old.conditions) == (&policy.what, &policy.conditions)
                    };
                    if let Some(place) =
                        revoked.iter().position(|old| policies.get(old).is_some_and(is_same))
                    {
                        successors.insert(revoked.remove(place), number);
                    }
                    policies.insert(number, policy);
                }
                _ => {}
            }
        }
    }
    Ok(successors)
}
