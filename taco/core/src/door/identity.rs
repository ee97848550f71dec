//! The device's key and registration, and whether the ledger agrees with them.

use tokoin_protocol::{
    device::{Registration, SigningKey},
    hash_of,
    message::{Message, Nonce, Report, SignedMessage},
    notice::{Notice, SignedNotice, Word},
    tokoin::VisitId,
    Hash,
};

use crate::{
    controller::Problem,
    evidence::{Evidence, Seal},
};

#[derive(Clone, Debug)]
pub(super) struct Identity {
    key: SigningKey,
    genesis: Hash,
    entropy: Hash,
    /// What the ledger must hold for this device, in any revision.
    pub registration: Registration,
    /// The revision that the ledger last held.
    pub revision: Option<u32>,
    /// Whether the ledger holds the registration now.
    pub is_registered: bool,
}

impl Identity {
    pub fn new(
        key: SigningKey,
        registration: Registration,
        genesis: Hash,
        entropy: [u8; 32],
    ) -> Self {
        let entropy = entropy.into();
        Identity { key, genesis, entropy, registration, revision: None, is_registered: false }
    }

    /// Takes the ledger's registration, and says what is wrong with it.
    pub fn compare(&mut self, held: Option<Registration>) -> Option<Problem> {
        let problem = match held {
            Some(held) => {
                (self.revision, self.registration.revision) = (Some(held.revision), held.revision);
                match held.key == self.registration.key {
                    true => (held != self.registration).then_some(Problem::OtherRegistration),
                    false => Some(Problem::Replaced),
                }
            }
            None if self.revision.is_some() => Some(Problem::Retired),
            None => Some(Problem::NotRegistered),
        };
        self.is_registered = problem.is_none();
        problem
    }

    pub fn draw_nonce(&mut self) -> Nonce {
        self.entropy = hash_of(&(b"taco/entropy", self.entropy));
        sp_crypto_hashing::blake2_128(self.entropy.as_bytes())
    }

    pub fn sign(&self, visit: VisitId, report: Report) -> SignedMessage {
        Message { device: self.registration.device, visit, report }.sign(&self.genesis, &self.key)
    }

    pub fn sign_notice(&self, visit: VisitId, word: Word) -> SignedNotice {
        Notice { device: self.registration.device, visit, word }.sign(&self.genesis, &self.key)
    }

    pub fn seal(&self, evidence: &Evidence) -> Seal {
        Seal::new(evidence, self.genesis, self.registration.device, &self.key)
    }
}
