//! Tokoins that go to whoever first opens a link.

use tokoin_client_core::invitation;
pub use tokoin_client_core::invitation::{at_doors, Link, Standing};
use tokoin_policy::Policy;
use tokoin_protocol::{
    invitation::{InvitationId, InvitationSecret},
    seal::SealingKey,
    tokoin::TokoinId,
    AccountId,
};

use super::Client;
use crate::{Call, Receipt, Result, Signer};

/// A fresh secret for a link.
pub fn new_secret() -> InvitationSecret {
    InvitationSecret(rand::random())
}

fn inviting(owner: &AccountId, policies: &[Policy], secret: InvitationSecret) -> Call {
    Call::new("Tokoin", "invite", (owner, policies, secret.key()))
}

impl Client {
    /// As `owner` or its manager, mints a tokoin for each policy, which `secret` gives to a guest.
    pub async fn invite(
        &self,
        inviter: &Signer,
        owner: &AccountId,
        policies: &[Policy],
        secret: InvitationSecret,
    ) -> Result<(Link, Receipt)> {
        let (invitation, receipt) = self.mint(inviter, &inviting(owner, policies, secret)).await?;
        Ok((Link { invitation, secret }, receipt))
    }

    /// The same under seals, which the link opens.
    pub async fn invite_sealed(
        &self,
        inviter: &Signer,
        owner: &AccountId,
        policies: &[Policy],
        secret: InvitationSecret,
    ) -> Result<(Link, Receipt)> {
        let call = self.sealer(inviter).invite(owner, policies, &secret).await?;
        let (invitation, receipt) = self.mint(inviter, &call.into()).await?;
        Ok((Link { invitation, secret }, receipt))
    }

    /// Binds an invitation to `guest`, who need not be enrolled or sign. It then reads sealed terms
    /// with `sealing_key`.
    pub async fn accept_invitation(
        &self,
        link: &Link,
        guest: &AccountId,
        sealing_key: Option<SealingKey>,
    ) -> Result<Standing> {
        invitation::accept(self, link, guest, sealing_key.map(|key| (key, rand::random()))).await
    }

    /// How the invitation that has this tokoin stands.
    pub async fn invitation(&self, tokoin: &TokoinId) -> Result<(InvitationId, Standing)> {
        Standing::read(self, tokoin).await
    }

    /// Revokes all its tokoins, accepted or not.
    pub async fn cancel_invitation(&self, inviter: &Signer, id: &InvitationId) -> Result<Receipt> {
        self.submit(inviter, &Call::new("Tokoin", "cancel_invitation", id)).await
    }

    /// Cancels the invitation that has this tokoin and invites to what was left of it, or does neither.
    pub async fn reissue_invitation(
        &self,
        inviter: &Signer,
        tokoin: &TokoinId,
    ) -> Result<(Link, Receipt)> {
        let ((id, standing), secret) = (self.invitation(tokoin).await?, new_secret());
        let cancel = Call::new("Tokoin", "cancel_invitation", &id);
        self.read_as(inviter);
        let invite = match standing.remainder(self, (&self.trust, &self.keyring)).await? {
            (rest, true) => self.sealer(inviter).invite(&id.owner, &rest, &secret).await?.into(),
            (rest, false) => inviting(&id.owner, &rest, secret),
        };
        let both = self.all_or_none(&[cancel, invite]).await?;
        let (invitation, receipt) = self.mint(inviter, &both).await?;
        Ok((Link { invitation, secret }, receipt))
    }
}
