//! Redeeming a tokoin, and following the visit to its outcome.

use tokoin_policy::{Millis, Reason};
use tokoin_protocol::{
    audit::Step,
    message::Verdict,
    storage,
    tokoin::{Credential, Credentials, DoorCode, Refusal, TokoinId, VisitId, MAX_CREDENTIALS},
    AccountId,
};

use super::{tokoins::Status, Client};
use crate::{Call, Error, Follower, Receipt, Recorded, Result, Signer};

/// How long a redemption and its claim may take together, from the time of the newest block once
/// the witnesses are fetched. On an idle chain that time is a few seconds old.
const PATIENCE: Millis = 30_000;

/// How often to redeem again because a group changed meanwhile.
const RETRIES: usize = 3;

/// A redemption that the chain has recorded.
#[derive(Clone, Debug)]
pub struct Redemption {
    pub receipt: Receipt,
    /// Its entry: `Presented` or `Refused`.
    pub recorded: Recorded,
}

/// How a redemption ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// By the chain or by the device.
    Refused(Refusal),
    /// The owner modified the tokoin before the device claimed it.
    Withdrawn,
    Verdict(Verdict),
    /// The deadline passed with no verdict.
    Unattested,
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
        let attempt = async || {
            let credentials = self.credentials(&holder.account(), tokoin, code).await?;
            self.redeem_with(holder, tokoin, &credentials).await
        };
        let mut redemption = attempt().await?;
        for _ in 0..RETRIES {
            // Each witness was checked, so its group has changed since.
            let Step::Refused {
                refusal: Refusal::Policy { reason: Reason::BadWitness, .. }, ..
            } = redemption.recorded.entry.step
            else {
                break;
            };
            redemption = attempt().await?;
        }
        Ok(redemption)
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
        let urpo = self.read(&storage::urpo(tokoin)).await?;
        let groups = Vec::from_iter(urpo.iter().flat_map(|urpo| urpo.policy.groups()));
        let mut credentials = Vec::from_iter(code.map(Credential::DoorCode));
        for group in groups {
            let witness = self.witness(group, subject).await?;
            credentials.extend(witness.map(|witness| Credential::Membership { group, witness }));
        }
        let now = self.read(&storage::now()).await?.unwrap_or(0);
        credentials.push(Credential::WaitsUntil(now.saturating_add(PATIENCE)));
        credentials.try_into().map_err(|_| {
            Error::bad_input(format!("a redemption shows at most {MAX_CREDENTIALS} credentials"))
        })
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
        Ok(subject.0.sign(&taco_core::pass::payload(&self.genesis(), &visit.id)).0)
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
            let outcome = match recorded.entry.step {
                Step::Claimed { visit, .. } if visit == self.visit => None,
                Step::Alerted { visit, .. } if visit == self.visit => None,
                Step::RevokedInUse => None,
                Step::Refused { visit, refusal, .. } if visit == Some(self.visit) => {
                    Some(Outcome::Refused(refusal))
                }
                Step::Attested { visit, verdict, .. } if visit == self.visit => {
                    Some(Outcome::Verdict(verdict))
                }
                Step::Unattested { visit } if visit == self.visit => Some(Outcome::Unattested),
                // The chain takes no modification after the claim.
                Step::Modified { .. } => Some(Outcome::Withdrawn),
                Step::Ended(ending) => Some(Outcome::Refused(Refusal::Ended(ending))),
                _ => continue,
            };
            return Ok((recorded, outcome));
        }
    }
}
