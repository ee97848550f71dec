//! Sealed tokoins: minting them, reading them, and sharing them with readers who lack a key.

use std::sync::Arc;

use tokoin_client_core::sealing::{self, publishing, Planned, Sealer, Trust};
pub use tokoin_client_core::sealing::{
    disclosure, sealed_refusal, Keyring, SealingSecret, Sharing, Unsealer, OTHER_CHAIN,
};
use tokoin_policy::Policy;
use tokoin_protocol::{account::Publication, bundle::Anchor, tokoin::TokoinId, AccountId};

use super::Client;
use crate::{Call, Error, Receipt, Recorded, Result, Signer};

/// How often a key tries to publish while others of its account do.
const PUBLICATION_ATTEMPTS: usize = 3;

impl From<Planned> for Call {
    fn from(Planned { call, arguments }: Planned) -> Self {
        Call::encoded("Tokoin", call, arguments)
    }
}

impl Client {
    /// The same connection, which seals only for readers that it proves from `anchor`. Without one,
    /// the anchor is the genesis hash that the node named.
    #[must_use]
    pub fn with_anchor(&self, anchor: Anchor) -> Self {
        Client { trust: Arc::new(Trust::new(anchor)), ..self.clone() }
    }

    /// What this client and its clones open sealed tokoins with.
    pub fn keyring(&self) -> &Keyring {
        &self.keyring
    }

    /// Opens all that this key can, from now on. A call that the key signs does so too, if it must.
    pub fn read_as(&self, signer: &Signer) {
        self.keyring.add(signer.sealing_secret(), Some(signer.key()));
    }

    /// The whole policy, of which this may be the public part. The refusal is `Sealed` if the keyring
    /// does not open it.
    pub async fn readable(&self, tokoin: &TokoinId, policy: &Policy) -> Result<Policy> {
        sealing::readable(self, &self.keyring, tokoin, policy).await
    }

    /// An entry with all of it that the keyring opens, such as the cause of a refusal.
    pub async fn explain(&self, recorded: Recorded) -> Result<Recorded> {
        sealing::explain(self, &self.keyring, recorded).await
    }

    /// As `owner` or its manager, mints a sealed tokoin, which `holder` holds at first.
    pub async fn create_sealed(
        &self,
        signer: &Signer,
        owner: &AccountId,
        policy: &Policy,
        holder: &AccountId,
    ) -> Result<(TokoinId, Receipt)> {
        self.mint(signer, &self.sealer(signer).create(owner, policy, holder).await?.into()).await
    }

    /// Lets others seal for this key, unless they can already or the account is not on the chain.
    /// Says whether it published anything.
    pub async fn publish_sealing_key(&self, signer: &Signer) -> Result<bool> {
        let (account, sealing_key) = (signer.account(), signer.sealing_secret().key());
        for _ in 0..PUBLICATION_ATTEMPTS {
            let due = publishing::due(self, (&account, &signer.key()), &sealing_key).await?;
            let Some((serial, text)) = due else { break };
            if !self.has_call("Tokoin", "publish_sealing_key").await? {
                break;
            }
            let (account, signature) = (account.clone(), signer.sign_text(&text));
            if publishing::publish(self, &Publication { account, serial, sealing_key, signature })
                .await?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Those of these accounts that cannot read a live sealed tokoin, since they had no sealing key.
    pub async fn unkeyed(
        &self,
        tokoin: &TokoinId,
        accounts: Vec<AccountId>,
    ) -> Result<Vec<AccountId>> {
        sealing::unkeyed(self, tokoin, accounts).await
    }

    /// The tokoins that the signer owns, manages or holds, and could share with a key that lacks them.
    pub async fn unshared(&self, signer: &Signer) -> Result<Vec<TokoinId>> {
        self.read_as(signer);
        sealing::lacking(self, &self.keyring, &signer.account()).await
    }

    /// Gives these tokoins' keys to their readers, and returns those of which it gave any.
    pub async fn share(
        &self,
        signer: &Signer,
        tokoins: &[TokoinId],
        sharing: Sharing,
    ) -> Result<Vec<TokoinId>> {
        let calls = self.sealer(signer).share(tokoins, sharing).await?;
        let mut shared = Vec::new();
        for call in calls {
            let events = match self.submit(signer, &call.into()).await {
                Err(Error::Refused { name, .. }) if name == "NothingShared" => continue,
                receipt => receipt?.events,
            };
            for event in events.iter().filter(|event| event.is("Tokoin", "Shared")) {
                shared.push(event.leading()?);
            }
        }
        shared.dedup();
        Ok(shared)
    }

    pub(super) fn sealer(&self, signer: &Signer) -> Sealer<'_, Client> {
        self.read_as(signer);
        Sealer::new(self, (&self.trust, &self.keyring), signer.account(), rand::random())
    }
}
