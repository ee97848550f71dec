//! Bytes that devices, nodes and users hold. They were encoded and signed apart from this crate,
//! with Python's `struct` and `cryptography`.

use std::fmt::Debug;

use codec::{DecodeAll, Encode};
use tokoin_policy::{Condition, Finding, Fix, Name, Policy, Reason, Rule, What};
use tokoin_protocol::{
    audit::{Entry, Step, Trail},
    device::{DeviceKey, Registration, Resource, SignedRegistration, SigningKey, Zone},
    finality::{Ballot, Certificate, ValidatorSet},
    message::{Message, Report, Severity, Verdict, Violation},
    passage::{Passage, RecordedPassage, RecordedUnlock},
    proof::{Checkpoint, Handover},
    record::{Description, Record},
    terms::{Judging, RecordedTerms, Terms, CHANGE_DETECTION},
    ticket::Ticket,
    tokoin::{Ending, Refusal, Reissue, TokoinId, Visit, VisitId},
    AccountId, BoundedVec, Hash, Version,
};

use crate::validators::{precommit, set, GENESIS};

const RECORDS: [&str; 4] = [
    include_str!("device-version-1.txt"),
    include_str!("finality-version-1.txt"),
    include_str!("records-version-1.txt"),
    include_str!("trail-version-1.txt"),
];
const OWNER: AccountId = AccountId::new([2; 32]);
const HOLDER: AccountId = AccountId::new([3; 32]);
const TOKOIN: TokoinId = TokoinId { owner: OWNER, number: 3 };
const VISIT: VisitId = VisitId { tokoin: TOKOIN, entry: 4 };

fn line(name: &str) -> &'static str {
    let mut lines = RECORDS.iter().flat_map(|file| file.lines());
    lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).expect("a recorded line")
}

fn bytes(name: &str) -> Vec<u8> {
    sp_core::bytes::from_hex(line(name)).expect("hex")
}

fn read<T: DecodeAll>(name: &str) -> T {
    T::decode_all(&mut &bytes(name)[..]).expect("a recorded value")
}

#[track_caller]
fn assert_recorded<T: Encode + DecodeAll + PartialEq + Debug>(name: &str, value: T) {
    assert_eq!(read::<T>(name), value, "{name}");
    assert_eq!(value.encode(), bytes(name), "{name}");
}

fn name(text: &str) -> Name {
    text.parse().expect("a name")
}

fn fix() -> Fix {
    "38.9,-77.0489,5".parse().expect("a fix")
}

fn secret() -> SigningKey {
    SigningKey::from_slice(&[9; 32]).expect("a key")
}

fn policy() -> Policy {
    Policy {
        what: What { resource: name("gate"), action: name("open") },
        conditions: BoundedVec::truncate_from(vec![Condition::Presence]),
        how: BoundedVec::new(),
        uses: 1,
        transfers: None,
    }
}

#[test]
fn a_device_request_of_version_1_is_still_read_and_verified() {
    let key = DeviceKey::of(&secret());
    let zone = Zone { name: name("porch"), x0: 1, y0: 2, x1: 30, y1: 40 };
    let registration = Registration {
        device: key.first_id(),
        owner: OWNER,
        revision: 1,
        key,
        resources: BoundedVec::truncate_from(vec![Resource {
            name: name("gate"),
            actions: BoundedVec::truncate_from(vec![name("open")]),
            zones: BoundedVec::truncate_from(vec![zone]),
        }]),
        pattern_digest: Some(Hash::repeat_byte(8)),
    };
    assert_eq!(registration.payload(&GENESIS), bytes("request-signs"));
    let signed = registration.sign(&GENESIS, &secret());
    assert!(key.has_signed(&bytes("request-signs"), &signed.signature));
    assert_eq!(signed.to_ticket(), line("request"));
    assert_eq!(SignedRegistration::from_ticket(line("request")), Ok(signed));
}

#[test]
fn each_device_message_of_version_1_is_still_read_and_verified() {
    let (key, nonce, evidence) = (DeviceKey::of(&secret()), [6; 16], Hash::repeat_byte(5));
    for (name, report) in [
        ("claim", Report::Claim { nonce, urpo: Hash::repeat_byte(4), fix: Some(fix()) }),
        ("refusal", Report::Refuse(Refusal::Policy { condition: 2, reason: Reason::OutsideArea })),
        ("alert", Report::Alert(Violation::OverPrivileged(Severity::Minor))),
        ("verdict", Report::Verdict { claim: nonce, verdict: Verdict::Success, evidence }),
    ] {
        let message = Message { device: key.first_id(), visit: VISIT, report };
        let payload = bytes(&format!("{name}-signs"));
        assert_eq!(message.payload(&GENESIS), payload, "{name}");
        let signed = message.sign(&GENESIS, &secret());
        assert!(key.has_signed(&payload, &signed.signature), "{name}");
        assert_recorded(name, signed);
    }
}

#[test]
fn a_visit_of_version_1_is_still_what_a_device_reads() {
    let findings = vec![
        Finding::True,
        Finding::False(Reason::TooEarly),
        Finding::Unknown(Reason::NoFix),
        Finding::Deferred,
    ];
    let visit = Visit {
        id: VISIT,
        urpo: Hash::repeat_byte(4),
        subject: HOLDER,
        policy: policy(),
        findings: BoundedVec::truncate_from(findings),
        door_code: Some(123_456),
        claim: Some([6; 16]),
        deadline: 2,
    };
    assert_recorded("visit", visit);
}

#[test]
fn every_verdict_of_version_1_keeps_its_number() {
    let violations = [
        Violation::OverPrivileged(Severity::Minor),
        Violation::OverPrivileged(Severity::Major),
        Violation::MonitoringLost,
        Violation::Overtime,
    ];
    assert_recorded("violations", violations);
    let others = [Verdict::Unconfirmed, Verdict::Success, Verdict::NotOpened];
    assert_recorded("verdicts", (violations.map(Verdict::from), others));
}

#[test]
fn every_refusal_of_version_1_keeps_its_number() {
    use {Reason::*, Refusal::*};

    #[rustfmt::skip]
    let reasons = [
        OtherAccount, NoSubject, NoWitness, BadWitness, TooEarly, TooLate, OutsideArea,
        PositionUncertain, NoFix, FindingsMismatch, OutsideHours, ZoneUnknown, ExcludedSubject,
        ExcludedTime, ExcludedPlace, Excluded, NoAlternative, ContractRefused, ContractFailed,
        NoDoorCode, WrongDoorCode, Malformed,
    ];
    assert_recorded("reasons", reasons);
    #[rustfmt::skip]
    let refusals = [
        Ended(Ending::Spent), Ended(Ending::Revoked), Ended(Ending::Expired), AlreadyRedeeming,
        DeviceBusy, NotOffered, SubjectSuspended, NotClaimed, CameraUnavailable, LockUnavailable,
        OwnerSuspended, ManagerSuspended, Stale, StepsUnsupported,
    ];
    assert_recorded("refusals", refusals);
}

#[test]
fn a_certificate_of_version_1_still_makes_its_block_final() {
    let (block, certificate): (Hash, Certificate) = (read("block"), read("certificate"));
    let ballot = Ballot { round: 2, ..precommit(5, block) };
    assert_eq!(ballot.payload(&GENESIS), bytes("precommit-signs"));
    assert_eq!(certificate.verify(&GENESIS, &set(), 5, block), Ok(()));
    assert_eq!(certificate.encode(), bytes("certificate"));
}

#[test]
fn a_checkpoint_of_version_1_still_leads_through_a_handover() {
    let checkpoint =
        Checkpoint { version: Version, genesis: GENESIS, number: 1, time: 2, validators: set() };
    assert_eq!(checkpoint.to_ticket(), line("checkpoint"));
    assert_eq!(Checkpoint::from_ticket(line("checkpoint")), Ok(checkpoint));
    let next = read::<Handover>("handover").verify(&GENESIS, &set());
    assert_eq!(next, Ok(ValidatorSet { id: 1, ..set() }));
}

#[test]
fn each_kind_of_entry_of_version_1_still_gives_the_same_running_hash() {
    let (visit, evidence) = (VISIT.entry, Hash::repeat_byte(5));
    let steps = [
        Step::Created { policy: policy() },
        Step::Transferred { from: OWNER, to: HOLDER, position: Some(fix().position) },
        Step::Modified { policy: policy() },
        Step::RevokedInUse,
        Step::Presented { subject: HOLDER },
        Step::Refused { subject: HOLDER, visit: Some(visit), refusal: Refusal::DeviceBusy },
        Step::Claimed { visit, fix: Some(fix()) },
        Step::Alerted { visit, violation: Violation::Overtime },
        Step::Attested { visit, verdict: Verdict::Overtime, evidence, late: true },
        Step::Unattested { visit },
        Step::Ended(Ending::Spent),
    ];
    let entries = (1..).zip(steps).map(|(block, step)| Entry { block, time: 1000, step });
    let entries = Vec::from_iter(entries);
    assert_recorded("trail", Trail::of(&TOKOIN, &entries));
    assert_recorded("entries", entries);
}

#[test]
fn terms_keep_their_digest_and_each_record_its_bytes() {
    let name = |text: &str| text.parse::<Name>().unwrap();
    let rules = vec![Rule::Within { seconds: 300 }, Rule::StayIn(name("mud-area"))];
    let policy = Policy {
        what: What { resource: name("front-door"), action: name("unlock") },
        conditions: BoundedVec::new(),
        how: BoundedVec::truncate_from(rules),
        uses: 2,
        transfers: Some(1),
    };
    let zone = Zone { name: name("mud-area"), x0: 0, y0: 0, x1: 170, y1: 240 };
    let resource = Resource {
        name: name("front-door"),
        actions: BoundedVec::truncate_from(vec![name("unlock")]),
        zones: BoundedVec::truncate_from(vec![zone]),
    };
    let device = Registration {
        device: Hash::repeat_byte(5),
        owner: OWNER,
        revision: 1,
        key: DeviceKey([2; 33]),
        resources: BoundedVec::truncate_from(vec![resource]),
        pattern_digest: Some(Hash::repeat_byte(6)),
    };
    let (open, held, quiet) = (30_000, 60_000, 10_000);
    let judging = Judging { method: CHANGE_DETECTION, has_contact: true, open, held, quiet };
    let records = BoundedVec::truncate_from(vec![read("judging-record")]);
    let description = Description { device: device.device, serial: 0, records };
    let terms = Terms::of(&policy, &device, Some(&description)).unwrap();
    assert_eq!((terms.judging, terms.digest()), (Some(judging), read("terms-digest")));

    let passage = Passage { unlocked: true, opened: Some(false), entered: None };
    for (name, record) in [
        ("terms-record", Record::of(&RecordedTerms { named: Some(terms.digest()), terms })),
        ("unlock-record", Record::of(&RecordedUnlock { visit: 4 })),
        ("passage-record", Record::of(&RecordedPassage { visit: 4, passage })),
        ("reissue-record", Record::of(&Reissue { expired: 3, new: 9 })),
    ] {
        assert_eq!(record, Some(read(name)), "{name}");
    }
}
