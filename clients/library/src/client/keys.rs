//! An account's keys and guardians.

pub use tokoin_client_core::keys::Custody;
use tokoin_client_core::sealing::publishing;
use tokoin_protocol::{
    account::{consent_text, Guardians, KeyId, KeyRequest, Publication},
    AccountId,
};

use super::Client;
use crate::{Call, Receipt, Result, Signer};

impl Client {
    /// The signer's word that its key may sign for its account. See [`Signer::for_account`].
    pub async fn key_request(&self, new: &Signer) -> Result<KeyRequest> {
        let (account, sealing_key) = (new.account(), new.sealing_secret().key());
        let consent = new.sign_text(&consent_text(&self.genesis(), &account));
        let (serial, text) = publishing::request_text(self, &account, &sealing_key).await?;
        let signature = new.sign_text(&text);
        let publication = Publication { account: account.clone(), serial, sealing_key, signature };
        Ok(KeyRequest { account, consent, publication: Some(publication) })
    }

    /// Lets the key that made the request sign for the owner too. [`Client::share`] then lets it read.
    pub async fn add_key(&self, owner: &Signer, request: &KeyRequest) -> Result<Receipt> {
        let receipt =
            self.submit(owner, &Call::new("Registry", "add_key", &request.consent)).await?;
        if let Some(publication) = &request.publication {
            // If it has come too late, the key publishes another when it is first used.
            let _ = publishing::publish(self, publication).await;
        }
        Ok(receipt)
    }

    /// Stops a key from signing for the owner.
    pub async fn remove_key(&self, owner: &Signer, key: &KeyId) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "remove_key", key)).await
    }

    /// Names those who can give the owner a new key.
    pub async fn set_guardians(
        &self,
        owner: &Signer,
        guardians: Option<&Guardians>,
    ) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "set_guardians", guardians)).await
    }

    /// As a guardian, backs the key that made the request to replace all of its account's.
    pub async fn back_recovery(&self, guardian: &Signer, request: &KeyRequest) -> Result<Receipt> {
        let call = Call::new("Registry", "back_recovery", (&request.account, &request.consent));
        self.submit(guardian, &call).await
    }

    /// Keeps the owner's keys as they are.
    pub async fn cancel_recovery(&self, owner: &Signer) -> Result<Receipt> {
        self.submit(owner, &Call::new("Registry", "cancel_recovery", ())).await
    }

    /// An account's keys, and who can replace them.
    pub async fn custody(&self, account: &AccountId) -> Result<Custody> {
        tokoin_client_core::keys::custody(self, account).await
    }
}
