//! A registered door, and shorthand for the steps of a tokoin.

use sp_keyring::Sr25519Keyring::{self as Person, *};
use sp_runtime::transaction_validity::TransactionValidityError;
use tokoin_policy::{Condition, Fix, Name, Policy, Rule, What};
use tokoin_protocol::{
    device::{DeviceId, DeviceKey, Registration, Resource, SigningKey, Zone},
    message::{Message, Report, SignedMessage, Verdict},
    storage,
    tokoin::{Credential, Ending, Refusal, TokoinId, Urpo, Visit},
    BoundedVec, Hash,
};

use crate::chain::*;

pub const OWNER: Person = Eve;
pub const COURIER: Person = Ferdie;
pub const VISIT_MILLIS: u64 = 60_000;

const NONCE: [u8; 16] = [3; 16];

pub struct Door {
    pub owner: Person,
    pub secret: SigningKey,
    pub id: DeviceId,
}

pub fn name(text: &str) -> Name {
    text.parse().unwrap()
}

pub fn list<T, S: sp_core::Get<u32>>(items: impl IntoIterator<Item = T>) -> BoundedVec<T, S> {
    BoundedVec::truncate_from(items.into_iter().collect())
}

pub fn policy(conditions: impl IntoIterator<Item = Condition>) -> Policy {
    Policy {
        what: What { resource: name("front-door"), action: name("unlock") },
        conditions: list(conditions),
        how: list([Rule::Within { seconds: 60 }, Rule::StayIn(name("mud-area"))]),
        uses: 1,
        transfers: None,
    }
}

pub fn until(millis_from_now: u64) -> Condition {
    Condition::Period { from: None, until: Some(now() + millis_from_now) }
}

pub fn verdict(verdict: Verdict) -> Report {
    Report::Verdict { claim: NONCE, verdict, evidence: Hash::repeat_byte(0xee) }
}

pub fn transfer(id: &TokoinId, to: Person) -> Call {
    Call::transfer { id: id.clone(), to: to.to_account_id(), position: None }
}

pub fn redemption(id: &TokoinId) -> Call {
    Call::redeem { id: id.clone(), credentials: list([]) }
}

pub fn revoke(id: &TokoinId) {
    send(OWNER, Call::revoke { id: id.clone() }).unwrap();
}

/// A tokoin of [`OWNER`] in the hands of [`COURIER`].
pub fn issue(policy: Policy) -> TokoinId {
    send(OWNER, Call::create { policy }).unwrap();
    let owner = OWNER.to_account_id();
    let id = TokoinId { number: read(storage::minted(&owner)).unwrap(), owner };
    send(OWNER, transfer(&id, COURIER)).unwrap();
    id
}

pub fn redeem_with(
    id: &TokoinId,
    credentials: impl IntoIterator<Item = Credential>,
) -> Result<(), Refusal> {
    send(COURIER, Call::redeem { id: id.clone(), credentials: list(credentials) }).unwrap();
    last_refusal().map_or(Ok(()), Err)
}

pub fn redeem(id: &TokoinId) -> Result<(), Refusal> {
    redeem_with(id, [])
}

/// The cause, if the newest event is a refusal.
pub fn last_refusal() -> Option<Refusal> {
    match events().pop() {
        Some(Event::Refused { refusal, .. }) => Some(refusal),
        _ => None,
    }
}

pub fn urpo(id: &TokoinId) -> Urpo {
    read(storage::urpo(id)).unwrap()
}

pub fn ending(id: &TokoinId) -> Option<Ending> {
    read(storage::ended(id)).map(|ended| ended.ending)
}

impl Door {
    pub fn unregistered(owner: Person, seed: u8) -> Door {
        let secret = SigningKey::from_slice(&[seed; 32]).unwrap();
        Door { owner, id: DeviceKey::of(&secret).first_id(), secret }
    }

    pub fn of(owner: Person) -> Door {
        let door = Door::unregistered(owner, owner as u8 + 1);
        send(owner, door.request(door.registration())).unwrap();
        door
    }

    pub fn registration(&self) -> Registration {
        let zones = list([Zone { name: name("mud-area"), x0: 0, y0: 0, x1: 100, y1: 100 }]);
        Registration {
            device: self.id,
            owner: self.owner.to_account_id(),
            revision: 0,
            key: DeviceKey::of(&self.secret),
            resources: list([Resource {
                name: name("front-door"),
                actions: list([name("unlock")]),
                zones,
            }]),
            pattern_digest: Some(Hash::repeat_byte(1)),
        }
    }

    pub fn request(&self, registration: Registration) -> RegistryCall {
        RegistryCall::register_device { request: registration.sign(&GENESIS, &self.secret) }
    }

    pub fn visit(&self) -> Option<Visit> {
        read(storage::visit(&self.id))
    }

    /// About the open visit.
    pub fn message(&self, report: Report) -> Message {
        Message { device: self.id, visit: self.visit().unwrap().id, report }
    }

    pub fn sign(&self, report: Report) -> SignedMessage {
        self.message(report).sign(&GENESIS, &self.secret)
    }

    pub fn claim_at(&self, fix: Option<Fix>) -> Report {
        Report::Claim { nonce: NONCE, urpo: self.visit().unwrap().urpo, fix }
    }

    pub fn say(&self, report: Report) -> Result<(), TransactionValidityError> {
        deliver(self.sign(report))
    }

    /// `Ok` if the chain now shows the claim that opens the door.
    pub fn claim(&self, fix: Option<Fix>) -> Result<(), Refusal> {
        self.say(self.claim_at(fix)).unwrap();
        assert_eq!(self.visit().and_then(|visit| visit.claim).is_some(), last_refusal().is_none());
        last_refusal().map_or(Ok(()), Err)
    }

    pub fn open(&self, id: &TokoinId) {
        redeem(id).unwrap();
        self.claim(None).unwrap();
    }
}
