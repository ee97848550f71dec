//! Redeeming a tokoin, and following the visit to its outcome.

use tokoin_client_core::{
    redemption,
    visit::{self, role_of, Role},
};
use tokoin_protocol::{
    audit::Step,
    pass, storage,
    tokoin::{Credentials, DoorCode, Refusal, TokoinId, VisitId},
    AccountId,
};

use super::{tokoins::Status, Client};
use crate::{Call, Error, Follower, Outcome, Receipt, Recorded, Result, Signer};

/// A redemption that the chain has recorded.
#[derive(Clone, Debug)]
pub struct Redemption {
    pub receipt: Receipt,
    /// Its entry: `Presented` or `Refused`.
    pub recorded: Recorded,
}

/// Yields the entries of one visit that follow its presentation.
pub struct VisitFollower {
    trail: Follower,
    visit: u32,
}

impl Redemption {
    /// Why the chain did not present the tokoin, if it did not.
    pub fn refusal(&self) -> Option<Refusal> {
        match self.recorded.entry.step {
            Step::Refused { refusal, .. } => Some(refusal),
            _ => None,
        }
    }

    /// The visit, if the chain presented the tokoin.
    pub fn visit(&self) -> Option<VisitId> {
        let Recorded { tokoin, index, entry } = &self.recorded;
        matches!(entry.step, Step::Presented { .. })
            .then(|| VisitId { tokoin: tokoin.clone(), entry: *index })
    }
}

impl Client {
    /// Redeems with the witnesses that the policy needs, and the code that the door shows.
    ///
    /// A holder's refused attempt is recorded, so it is `Ok`; anyone else's is an error.
    pub async fn redeem(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
    ) -> Result<Redemption> {
        let mut retries = 0;
        loop {
            let credentials = self.credentials(&holder.account(), tokoin, code).await?;
            let attempt = self.redeem_with(holder, tokoin, &credentials).await?;
            match attempt.refusal().map(visit::code) {
                Some(code) if redemption::is_retried(&code, retries) => retries += 1,
                _ => return Ok(attempt),
            }
        }
    }

    /// Redeems with exactly these credentials.
    pub async fn redeem_with(
        &self,
        holder: &Signer,
        tokoin: &TokoinId,
        credentials: &Credentials,
    ) -> Result<Redemption> {
        let call = Call::new("Tokoin", "redeem", (tokoin, credentials));
        let receipt = self.submit(holder, &call).await?;
        let index = (receipt.events.iter())
            .filter(|event| event.name == "Presented" || event.name == "Refused")
            .find_map(|event| event.entry.as_ref().filter(|(id, _)| id == tokoin))
            .map(|(_, index)| *index)
            .ok_or_else(|| Error::bad_answer("the redemption left no audit entry"))?;
        Ok(Redemption { recorded: self.entry(tokoin, index).await?, receipt })
    }

    /// A checked witness for each of the policy's groups that has `subject` as a member, and the time
    /// after which the redemption must not open the door.
    pub async fn credentials(
        &self,
        subject: &AccountId,
        tokoin: &TokoinId,
        code: Option<DoorCode>,
    ) -> Result<Credentials> {
        Ok(redemption::credentials(self, subject, tokoin, code).await?.0)
    }

    /// The subject's pass to a guarded web service, for the visit that `tokoin` has open.
    pub async fn visit_pass(&self, subject: &Signer, tokoin: &TokoinId) -> Result<[u8; 64]> {
        let visit = match self.status(tokoin).await? {
            Status::Live(urpo) => self.read(&storage::visit(&urpo.device)).await?,
            Status::Ended(_) => None,
        };
        let visit = visit
            .filter(|visit| visit.id.tokoin == *tokoin && visit.subject == subject.account())
            .ok_or_else(|| Error::refused("NoVisit", "you have no visit open with this tokoin"))?;
        Ok(subject.0.sign(&pass::payload(&self.genesis(), &visit.id)).0)
    }

    /// Follows a visit from its presentation on.
    pub async fn follow_visit(&self, visit: &VisitId) -> Result<VisitFollower> {
        let trail = self.follow(&visit.tokoin, visit.entry.saturating_add(1)).await?;
        Ok(VisitFollower { trail, visit: visit.entry })
    }

    /// Waits for the end of a redemption.
    pub async fn outcome(&self, redemption: &Redemption) -> Result<Outcome> {
        let Some(visit) = redemption.visit() else {
            let neither = || Error::bad_answer("the tokoin was neither presented nor refused");
            return redemption.refusal().map(Outcome::Refused).ok_or_else(neither);
        };
        let mut visit = self.follow_visit(&visit).await?;
        loop {
            if let (_, Some(outcome)) = visit.next().await? {
                return Ok(outcome);
            }
        }
    }
}

impl VisitFollower {
    /// Waits for the visit's next entry. The last one comes with the outcome.
    pub async fn next(&mut self) -> Result<(Recorded, Option<Outcome>)> {
        loop {
            let recorded = self.trail.next().await?;
            match role_of(self.visit, recorded.index, &recorded.entry.step) {
                (Role::Unrelated, _) => {}
                (_, outcome) => return Ok((recorded, outcome)),
            }
        }
    }
}
