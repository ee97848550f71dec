//! Opens what only this door can read of a visit: its sealed conditions, and its subject's code.

use tokoin_policy::Policy;
use tokoin_protocol::{
    seal::{Envelope, Seal, SealedVisit, SEAL_UNOPENED},
    tokoin::{Refusal, Visit},
    Hash,
};
use tokoin_seal::{ContentKey, Purpose, SealingSecret};

/// A presented visit, as far as the door can read it.
#[derive(Clone, Debug)]
pub(super) struct Presentation {
    /// With the subject's code in the clear, if it opens.
    pub visit: Visit,
    /// The content key and the whole policy, if it is sealed and opens.
    pub unsealed: Option<(ContentKey, Policy)>,
}

impl Presentation {
    pub fn open(
        mut visit: Visit,
        SealedVisit { sealed, code }: &SealedVisit,
        secret: &SealingSecret,
        genesis: &Hash,
    ) -> Self {
        let tokoin = &visit.id.tokoin;
        if let Some(code) = code {
            // One that does not open leaves a code that no door shows.
            let code = secret.open_code(&Purpose::code(genesis, tokoin, &visit.subject), code);
            visit.door_code = code.or(visit.door_code);
        }
        let unseal = |(seal, envelope): &(Seal, Envelope)| {
            let key = secret.open(genesis, &tokoin.owner, envelope)?;
            let policy = key.unseal(&visit.policy, seal)?;
            Some((key, policy))
        };
        let unsealed = sealed.as_ref().and_then(unseal);
        Presentation { visit, unsealed }
    }

    /// The policy to decide by. That is never the public part of a sealed one.
    pub fn policy(&self) -> Result<&Policy, Refusal> {
        match (&self.unsealed, self.visit.policy.seal()) {
            (Some((_, whole)), _) => Ok(whole),
            (None, None) => Ok(&self.visit.policy),
            (None, Some(_)) => Err(SEAL_UNOPENED),
        }
    }
}
