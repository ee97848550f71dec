//! The door's part of the paper's PolicyCheck: whether a visit's policy holds here.

use tokoin_policy::{Finding, Fix, Millis};
use tokoin_protocol::{
    device::{Registration, Zone},
    tokoin::Refusal,
};
use tokoin_seal::Grounds;

use super::unsealing::Presentation;

/// What an admitted visit rests on.
#[derive(Clone, Debug)]
pub(super) struct Admitted {
    pub zone: Option<Zone>,
    /// Its fix is `None` unless the policy asks: nobody need learn where the door is.
    pub grounds: Grounds,
}

impl Presentation {
    /// What the door knows at chain time `time`.
    pub fn grounds(&self, time: Millis, fix: Option<Fix>, presence: Finding) -> Grounds {
        Grounds { time, fix, presence, findings: self.visit.findings.clone() }
    }

    pub fn admit(
        &self,
        registration: &Registration,
        grounds: &Grounds,
    ) -> Result<Admitted, Refusal> {
        let (visit, policy) = (&self.visit, self.policy()?);
        let zone = registration.offer(policy).map_err(|_| Refusal::NotOffered)?.cloned();
        let fix = grounds.decide(policy, &visit.policy, &visit.subject)?;
        Ok(Admitted { zone, grounds: Grounds { fix, ..grounds.clone() } })
    }
}
