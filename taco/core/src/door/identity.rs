//! The device's key and registration, and whether the ledger agrees with them.

use tokoin_protocol::{
    device::{Registration, SigningKey},
    hash_of,
    message::{Message, Nonce, Report, SignedMessage},
    notice::{Notice, SignedNotice, Word},
    record::{Description, Record, SignedDescription},
    terms::Judging,
    tokoin::VisitId,
    BoundedVec, Hash,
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
    pub described: Described,
}

/// What the ledger says of how this door judges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Described {
    Rightly,
    /// Holders see that it is not stated, so the door may open.
    NotAtAll,
    /// Holders see other terms than the door would judge them by.
    Wrongly {
        serial: u64,
    },
}

impl Described {
    pub fn of(held: Option<Description>, own: Judging) -> Self {
        match held {
            None => Described::NotAtAll,
            Some(held) if Judging::of(&held) == Some(own) => Described::Rightly,
            Some(held) => Described::Wrongly { serial: held.serial },
        }
    }

    pub fn is_wrong(self) -> bool {
        matches!(self, Described::Wrongly { .. })
    }

    pub fn next_serial(self) -> Option<u64> {
        match self {
            Described::Rightly => None,
            Described::NotAtAll => Some(0),
            Described::Wrongly { serial } => Some(serial.saturating_add(1)),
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

    pub fn sign_notice(&self, visit: VisitId, word: Word) -> SignedNotice {
        Notice { device: self.registration.device, visit, word }.sign(&self.genesis, &self.key)
    }

    pub fn describe(&self, serial: u64, judging: Judging) -> SignedDescription {
        let records = BoundedVec::truncate_from(Record::of(&judging).into_iter().collect());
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
