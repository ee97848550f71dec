//! Creating, passing on, changing and finding tokoins.

use tokoin_client_core::{
    extension::{self, Extension},
    listing::no_such_tokoin,
    storage::{keys_under, read_all},
};
use tokoin_policy::{Millis, Policy, Position};
use tokoin_protocol::{
    storage,
    tokoin::{Ended, Refusal, TokoinId, Urpo},
    AccountId, Hash,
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
        self.mint(owner, &Call::new("Tokoin", "create", policy)).await
    }

    /// Mints a tokoin that `holder` holds at first, with all of the policy's transfers left.
    pub async fn create_for(
        &self,
        owner: &Signer,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<(TokoinId, Receipt)> {
        self.mint(owner, &Call::new("Tokoin", "create_for", (policy, holder))).await
    }

    /// Makes a tokoin last until then, and changes nothing else. One that has just expired is
    /// reissued to its last holder, and then the id is that of the new one.
    pub async fn extend(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        until: Millis,
    ) -> Result<(TokoinId, Receipt)> {
        let mut attempts = 1;
        loop {
            self.read_as(owner);
            let done = match extension::plan(self, &self.keyring, tokoin, until).await? {
                Extension::Modify { policy, urpo, seal } => {
                    let receipt =
                        self.modify_seen(owner, tokoin, &policy, urpo, seal.is_some()).await;
                    receipt.map(|receipt| (tokoin.clone(), receipt))
                }
                Extension::Reissue { policy, seal: None } => {
                    self.mint(owner, &Call::new("Tokoin", "reissue", (tokoin, policy))).await
                }
                Extension::Reissue { policy, seal: Some(seal) } => {
                    let call = self.sealer(owner).reissue(tokoin, &policy, seal).await?;
                    self.mint(owner, &call.into()).await
                }
            };
            match done {
                Err(Error::Refused { name, .. }) if extension::is_retried(&name, attempts) => {
                    attempts += 1
                }
                done => return done,
            }
        }
    }

    pub(super) async fn mint(&self, owner: &Signer, call: &Call) -> Result<(TokoinId, Receipt)> {
        let receipt = self.submit(owner, call).await?;
        let created = receipt.events.iter().find(|event| event.is("Tokoin", "Created"));
        let created = created.ok_or_else(|| Error::bad_answer("it names no new tokoin"))?;
        Ok((created.leading()?, receipt))
    }

    /// Passes a tokoin on, and records `position` if there is one. Under a seal, the receiver gets
    /// its key, and the position is sealed too.
    pub async fn transfer(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        to: &AccountId,
        position: Option<Position>,
    ) -> Result<Receipt> {
        if !self.is_sealed(tokoin).await? {
            return self
                .submit(holder, &Call::new("Tokoin", "transfer", (tokoin, to, position)))
                .await;
        }
        let mut attempts = 1;
        loop {
            let call = self.sealer(holder).transfer(tokoin, to, position).await?;
            match self.submit(holder, &call.into()).await {
                Err(Error::Refused { name, .. }) if extension::is_read_again(&name, attempts) => {
                    attempts += 1
                }
                done => return done,
            }
        }
    }

    /// One that is not live is refused here. A failed call would still publish its position or policy.
    async fn is_sealed(&self, tokoin: &TokoinId) -> Result<bool> {
        match self.urpo(tokoin).await {
            Err(Error::Refused { name, .. }) if name == "NoSuchTokoin" => {
                Err(Error::refused("UnknownTokoin", format!("there is no tokoin {tokoin}")))
            }
            urpo => Ok(urpo?.policy.seal().is_some()),
        }
    }

    /// Hands a tokoin to its owner, also if it has no transfers left.
    pub async fn give_back(&self, holder: &Signer, tokoin: &TokoinId) -> Result<Receipt> {
        self.submit(holder, &Call::new("Tokoin", "give_back", tokoin)).await
    }

    /// Replaces a tokoin's policy. A sealed tokoin stays sealed.
    pub async fn modify(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
    ) -> Result<Receipt> {
        match self.is_sealed(tokoin).await? {
            true => Ok(self.replace_policy(owner, tokoin, policy).await?.1),
            false => self.submit(owner, &Call::new("Tokoin", "modify", (tokoin, policy))).await,
        }
    }

    /// The same, and returns the very policy that it replaced, with the transfers that were left.
    pub async fn replace_policy(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
    ) -> Result<(Policy, Receipt)> {
        self.replace(owner, tokoin, policy, false).await
    }

    /// The same, and it seals a tokoin that was plain.
    pub async fn replace_policy_sealed(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
    ) -> Result<(Policy, Receipt)> {
        self.replace(owner, tokoin, policy, true).await
    }

    async fn replace(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
        seals: bool,
    ) -> Result<(Policy, Receipt)> {
        let (is_checked, mut attempts) = (self.has_call("Tokoin", "modify_if_unchanged").await?, 1);
        loop {
            let urpo = self.urpo(tokoin).await?;
            let seals = seals || urpo.policy.seal().is_some();
            let done = match is_checked || seals {
                true => self.modify_seen(owner, tokoin, policy, urpo.hash(), seals).await,
                false => self.submit(owner, &Call::new("Tokoin", "modify", (tokoin, policy))).await,
            };
            match done {
                Err(Error::Refused { name, .. }) if extension::is_read_again(&name, attempts) => {
                    attempts += 1
                }
                done => return Ok((urpo.policy, done?)),
            }
        }
    }

    /// Replaces the policy only if the URPO still has this hash. Otherwise the refusal is `Changed`.
    pub async fn modify_if_unchanged(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
        urpo: Hash,
    ) -> Result<Receipt> {
        self.modify_seen(owner, tokoin, policy, urpo, self.is_sealed(tokoin).await?).await
    }

    /// The same for a policy that was made from this URPO's. If that is sealed, so is the new one,
    /// whatever the node says meanwhile.
    pub async fn modify_from(
        &self,
        owner: &Signer,
        urpo: &Urpo,
        policy: &Policy,
    ) -> Result<Receipt> {
        let seals = urpo.policy.seal().is_some();
        self.modify_seen(owner, &urpo.tokoin, policy, urpo.hash(), seals).await
    }

    async fn modify_seen(
        &self,
        owner: &Signer,
        tokoin: &TokoinId,
        policy: &Policy,
        urpo: Hash,
        seals: bool,
    ) -> Result<Receipt> {
        let call = match seals {
            true => self.sealer(owner).modify(tokoin, policy, urpo).await?.into(),
            false => Call::new("Tokoin", "modify_if_unchanged", (tokoin, policy, urpo)),
        };
        self.submit(owner, &call).await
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

    /// The same for many, in few requests.
    pub async fn statuses(&self, tokoins: &[TokoinId]) -> Result<Vec<Status>> {
        let urpos = read_all(self, &Vec::from_iter(tokoins.iter().map(storage::urpo))).await?;
        let endings = read_all(self, &Vec::from_iter(tokoins.iter().map(storage::ended))).await?;
        let statuses = tokoins.iter().zip(urpos).zip(endings).map(|((tokoin, urpo), ended)| {
            let live = urpo.map(|urpo| Status::Live(urpo.into()));
            ended.map(Status::Ended).or(live).ok_or_else(|| no_such_tokoin(tokoin))
        });
        statuses.collect()
    }

    /// A live tokoin's URPO. For an ended one, the refusal is named as the chain names it.
    pub async fn urpo(&self, tokoin: &TokoinId) -> Result<Urpo> {
        match self.status(tokoin).await? {
            Status::Live(urpo) => Ok(*urpo),
            Status::Ended(Ended { ending, .. }) => {
                Err(Error::refused(&format!("{ending:?}"), Refusal::Ended(ending)))
            }
        }
    }

    /// Every tokoin that `owner` has minted, oldest first.
    pub async fn minted(&self, owner: &AccountId) -> Result<impl Iterator<Item = TokoinId>> {
        let newest = self.read(&storage::minted(owner)).await?.unwrap_or(0);
        let owner = owner.clone();
        Ok((1..=newest).map(move |number| TokoinId { owner: owner.clone(), number }))
    }

    /// The live tokoins that `holder` holds, in the order of their ids.
    pub async fn holdings(&self, holder: &AccountId) -> Result<Vec<TokoinId>> {
        let keys = keys_under(self, &storage::holdings(holder), Some(self.head().await?)).await?;
        Ok(keys.into_iter().map(|(tokoin, _)| tokoin).collect())
    }
}
