//! The device's key and registration, and whether the ledger agrees with them.

use tokoin_protocol::{
    device::{Registration, SigningKey},
    hash_of,
    message::{Message, Nonce, Report, SignedMessage},
    notice::{Notice, SignedNotice, Word},
    record::{Description, Record, SignedDescription},
    seal::{SealedReport, SealedVisit, SealingKey},
    terms::Judging,
    tokoin::{Visit, VisitId},
    BoundedVec, Hash,
};
use tokoin_seal::{ContentKey, Grounds, SealingSecret, Topic};

use super::unsealing::Presentation;
use crate::{
    controller::Problem,
    evidence::{Evidence, Seal},
};

#[derive(Clone, Debug)]
pub(super) struct Identity {
    key: SigningKey,
    sealing_secret: SealingSecret,
    genesis: Hash,
    entropy: Hash,
    /// What the ledger must hold for this device, in any revision.
    pub registration: Registration,
    /// The revision that the ledger last held.
    pub revision: Option<u32>,
    /// Whether the ledger holds the registration now.
    pub is_registered: bool,
    pub described: Described,
}

/// What the ledger says of how this door judges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Described {
    Rightly,
    /// Holders see that it is not stated, so the door may open.
    NotAtAll,
    /// It has no sealing key of this door's, so nobody can seal for it yet.
    WithoutKey {
        serial: u64,
    },
    /// Holders see other terms than the door would judge them by.
    Wrongly {
        serial: u64,
    },
}

impl Described {
    pub fn of(held: Option<Description>, own: Judging, key: SealingKey) -> Self {
        match held {
            None => Described::NotAtAll,
            Some(held) if Judging::of(&held) != Some(own) => {
                Described::Wrongly { serial: held.serial }
            }
            Some(held) if SealingKey::of(&held) != Some(key) => {
                Described::WithoutKey { serial: held.serial }
            }
            Some(_) => Described::Rightly,
        }
    }

    pub fn is_wrong(self) -> bool {
        matches!(self, Described::Wrongly { .. })
    }

    pub fn next_serial(self) -> Option<u64> {
        match self {
            Described::Rightly => None,
            Described::NotAtAll => Some(0),
            Described::Wrongly { serial } | Described::WithoutKey { serial } => {
                Some(serial.saturating_add(1))
            }
        }
    }
}

impl Identity {
    pub fn new(
        key: SigningKey,
        registration: Registration,
        genesis: Hash,
        entropy: [u8; 32],
    ) -> Self {
        Identity {
            sealing_secret: SealingSecret::of_p256(&key),
            key,
            genesis,
            entropy: entropy.into(),
            registration,
            revision: None,
            is_registered: false,
            described: Described::NotAtAll,
        }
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

    pub fn sealing_key(&self) -> SealingKey {
        self.sealing_secret.key()
    }

    pub fn open(&self, visit: Visit, sealed: &SealedVisit) -> Presentation {
        Presentation::open(visit, sealed, &self.sealing_secret, &self.genesis)
    }

    /// Signs a report with a note of its grounds, which only the tokoin's readers can open.
    pub fn sign_sealed(
        &mut self,
        visit: VisitId,
        report: Report,
        key: &ContentKey,
        grounds: &Grounds,
    ) -> Option<SealedReport> {
        let [nonce @ .., _, _, _, _] = self.draw_nonce();
        let note = key.note(&Topic::Decision(&visit), grounds, nonce)?;
        let message = Message { device: self.registration.device, visit, report };
        Some(SealedReport::sign(message, note, &self.genesis, &self.key))
    }

    pub fn sign_notice(&self, visit: VisitId, word: Word) -> SignedNotice {
        Notice { device: self.registration.device, visit, word }.sign(&self.genesis, &self.key)
    }

    pub fn describe(&self, serial: u64, judging: Judging) -> SignedDescription {
        let records = Record::of(&judging).into_iter().chain(Record::of(&self.sealing_key()));
        let records = BoundedVec::truncate_from(records.collect());
        let description = Description { device: self.registration.device, serial, records };
        description.sign(&self.genesis, &self.key)
    }

    /// Whether the ledger agrees with the device, so that holders see the terms that it judges by.
    pub fn is_ready(&self) -> bool {
        self.is_registered && !self.described.is_wrong()
    }

    pub fn seal(&self, evidence: &Evidence) -> Seal {
        Seal::new(evidence, self.genesis, self.registration.device, &self.key)
    }
}
