//! Creating, passing on, changing and finding tokoins.

use tokoin_client_core::listing::no_such_tokoin;
use tokoin_policy::{Policy, Position};
use tokoin_protocol::{
    storage,
    tokoin::{Ended, TokoinId, Urpo},
    AccountId,
};

use super::Client;
use crate::{Call, Error, Receipt, Result, Signer};

/// What the chain has of a tokoin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Live(Box<Urpo>),
    Ended(Ended),
}

impl Status {
    /// The holder, or the last one.
    pub fn holder(&self) -> &AccountId {
        match self {
            Status::Live(urpo) => &urpo.holder,
            Status::Ended(ended) => &ended.last_holder,
        }
    }
}

impl Client {
    /// Mints a tokoin for one of `owner`'s resources. The owner holds it at first.
    pub async fn create(&self, owner: &Signer, policy: &Policy) -> Result<(TokoinId, Receipt)> {
        let receipt = self.submit(owner, &Call::new("Tokoin", "create", policy)).await?;
        let created = receipt.events.iter().find(|event| event.is("Tokoin", "Created"));
        let created = created.ok_or_else(|| Error::bad_answer("it names no new tokoin"))?;
        Ok((created.leading()?, receipt))
    }

    /// Passes a tokoin on, and records `position` if there is one.
    pub async fn transfer(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        to: &AccountId,
        position: Option<Position>,
    ) -> Result<Receipt> {
        self.submit(holder, &Call::new("Tokoin", "transfer", (tokoin, to, position))).await
    }

    /// Replaces a tokoin's policy.
    pub async fn modify(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Tokoin", "modify", (tokoin, policy))).await
    }

    /// Ends a tokoin, whoever holds it.
    pub async fn revoke(&self, owner: &Signer, tokoin: &TokoinId) -> Result<Receipt> {
        self.submit(owner, &Call::new("Tokoin", "revoke", tokoin)).await
    }

    /// A tokoin's URPO, or how it ended.
    pub async fn status(&self, tokoin: &TokoinId) -> Result<Status> {
        // In this order, one that ends between the two reads is still found.
        if let Some(urpo) = self.read(&storage::urpo(tokoin)).await? {
            return Ok(Status::Live(Box::new(urpo)));
        }
        let ended = self.read(&storage::ended(tokoin)).await?;
        ended.map(Status::Ended).ok_or_else(|| no_such_tokoin(tokoin))
    }

    /// Every tokoin that `owner` has minted, oldest first.
    pub async fn minted(&self, owner: &AccountId) -> Result<impl Iterator<Item = TokoinId>> {
        let newest = self.read(&storage::minted(owner)).await?.unwrap_or(0);
        let owner = owner.clone();
        Ok((1..=newest).map(move |number| TokoinId { owner: owner.clone(), number }))
    }

    /// The live tokoins that `holder` holds, in the order of their ids.
    pub async fn holdings(&self, holder: &AccountId) -> Result<Vec<TokoinId>> {
        let keys = self.keys_under(&storage::holdings(holder), self.head().await?).await?;
        Ok(keys.into_iter().map(|(tokoin, _)| tokoin).collect())
    }
}
