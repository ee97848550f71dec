//! Managers, who mint, modify and revoke for an owner.

use tokoin_client_core::storage::{keys_under, read_all};
use tokoin_policy::Policy;
use tokoin_protocol::{mandate::Mandate, storage::account as storage, tokoin::TokoinId, AccountId};

use super::Client;
use crate::{Call, Receipt, Result, Signer};

impl Client {
    /// Gives `manager` this mandate, in place of any earlier one.
    pub async fn set_manager(
        &self,
        owner: &Signer,
        manager: &AccountId,
        mandate: &Mandate,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Tokoin", "set_manager", (manager, mandate))).await
    }

    /// As either of the two, ends a mandate.
    pub async fn withdraw_manager(
        &self,
        signer: &Signer,
        owner: &AccountId,
        manager: &AccountId,
    ) -> Result<Receipt> {
        self.submit(signer, &Call::new("Tokoin", "withdraw_manager", (owner, manager))).await
    }

    /// Mints a tokoin of `owner`, which `holder` holds at first.
    pub async fn create_as_manager(
        &self,
        manager: &Signer,
        owner: &AccountId,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<(TokoinId, Receipt)> {
        self.mint(manager, &Call::new("Tokoin", "create_as_manager", (owner, policy, holder))).await
    }

    /// An owner's managers.
    pub async fn managers(&self, owner: &AccountId) -> Result<Vec<(AccountId, Mandate)>> {
        self.read_map(&storage::mandates(owner)).await
    }

    /// The owners for whom `manager` acts.
    pub async fn managed(&self, manager: &AccountId) -> Result<Vec<(AccountId, Mandate)>> {
        let owners: Vec<(AccountId, _)> =
            keys_under(self, &storage::managed_owners(manager), None).await?;
        let keys = Vec::from_iter(owners.iter().map(|(owner, _)| storage::mandate(owner, manager)));
        let mandates = owners.into_iter().zip(read_all(self, &keys).await?);
        Ok(mandates.filter_map(|((owner, _), mandate)| Some((owner, mandate?))).collect())
    }

    /// The live tokoins of `owner` that `manager` has minted.
    pub async fn minted_by(&self, owner: &AccountId, manager: &AccountId) -> Result<Vec<TokoinId>> {
        let ids = Vec::from_iter(self.minted(owner).await?);
        let minters = read_all(self, &Vec::from_iter(ids.iter().map(storage::minter))).await?;
        let minted = ids.into_iter().zip(minters).filter(|(_, it)| it.as_ref() == Some(manager));
        Ok(minted.map(|(id, _)| id).collect())
    }
}
