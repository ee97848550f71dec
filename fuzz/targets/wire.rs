//! What controllers, nodes and clients exchange and store. Nothing is believed without the right
//! keys, and each value has one encoding.

#![no_main]

use std::{fmt::Debug, str::FromStr, sync::LazyLock};

use codec::{DecodeAll, Encode};
use taco_core::{
    controller::Stored,
    evidence::{self, Evidence},
    light_client::LightClient,
};
use taco_drivers::replies::{first_handovers, is_small_proof};
use tokoin_fuzz::{assert_harmless, canonical, fixture, fixture_text, hex_lines, parsers, texts};
use tokoin_policy::{parse_address, Name};
use tokoin_protocol::{
    audit::Entry,
    bundle::{Anchor, Bundle, Verified},
    device::SignedRegistration,
    finality::{Certificate, Equivocation, Readiness},
    group::{Change, Group},
    listing::{Page, Scope},
    message::SignedMessage,
    proof::{Checkpoint, Handover, StateProof},
    review::{AuditProof, Review},
    status::Status,
    storage::{self, consortium::Proposal},
    ticket::Ticket,
    tokoin::{Credential, TokoinId, Urpo, Visit},
};
use tokoin_words::Words;

const DEVICE: &str = "primitives/protocol/tests/protocol/device-version-1.txt";
const FINALITY: &str = "primitives/protocol/tests/protocol/finality-version-1.txt";
const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";

parsers! {
    record: hex_lines(DEVICE).into_iter().chain(hex_lines(FINALITY)).chain([
        fixture("taco/core/tests/taco-core/stored-1.bin"),
        fixture("taco/core/tests/taco-core/evidence-4.bin"),
        fixture("taco/daemon/tests/taco-daemon/door-1/format-1.evidence"),
        fixture("taco/daemon/tests/taco-daemon/door-1/format-2.evidence"),
    ]),
    proof: [AUDIT.0.parts[0].proof.encode(), AUDIT.0.handovers.encode()],
    trie: [AUDIT.0.parts[0].proof.encode()],
    trail: hex_lines("primitives/protocol/tests/protocol/trail-version-1.txt"),
    audit_bundle: [AUDIT.0.encode(), (2_u8, &AUDIT.0, 0_u8).encode()],
    evidence_bundle: [evidence_without_pictures(), fixture("taco/drivers/tests/taco-drivers/flash-1.bundle")],
    ticket: [DEVICE, FINALITY].map(|path| {
        fixture_text(path).split_whitespace().find(|it| it.starts_with("tokoin-")).unwrap().into()
    }),
    id: texts([
        ALICE,
        &format!("{ALICE}/1"),
        &format!("tokoin:{ALICE}/1"),
        &format!("account:{ALICE}"),
        &format!("resource:{ALICE}/front door"),
    ]),
}

/// The recorded audit bundle, and what it proves.
static AUDIT: LazyLock<(Bundle, Verified)> = LazyLock::new(|| {
    let file = fixture("clients/rust/tests/command/audit/bundle-version-1.json");
    let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
    let bytes = hex::decode(&file["proof"].as_str().unwrap()[2..]).unwrap();
    let bundle = Bundle::from_bytes(&bytes).unwrap();
    let verified = bundle.verify(&Anchor::Genesis(bundle.genesis)).unwrap();
    (bundle, verified)
});

static EVIDENCE: LazyLock<evidence::Bundle> = LazyLock::new(|| {
    let file = fixture("taco/drivers/tests/taco-drivers/flash-1.bundle");
    evidence::Bundle::from_bytes(&file).unwrap()
});

fn evidence_without_pictures() -> Vec<u8> {
    let mut bundle = EVIDENCE.clone();
    bundle.pictures.clear();
    bundle.to_bytes()
}

fn record(bytes: &[u8]) -> Option<()> {
    let taken = [
        canonical::<Certificate>(bytes).is_some(),
        canonical::<Change>(bytes).is_some(),
        canonical::<Credential>(bytes).is_some(),
        canonical::<Equivocation>(bytes).is_some(),
        canonical::<Evidence>(bytes)
            .map(|it| (it.verdict(), it.pictures(), it.passage()))
            .is_some(),
        canonical::<Group>(bytes).map(|it| it.size()).is_some(),
        canonical::<Page>(bytes).map(|it| it.next()).is_some(),
        canonical::<Proposal>(bytes).is_some(),
        canonical::<Readiness>(bytes).map(|it| it.is_fresh(0)).is_some(),
        canonical::<SignedMessage>(bytes).is_some(),
        canonical::<SignedRegistration>(bytes).is_some(),
        canonical::<Status>(bytes).map(|it| (it.age(), it.spare_weight())).is_some(),
        canonical::<Stored>(bytes).is_some(),
        canonical::<Urpo>(bytes).is_some(),
        canonical::<Visit>(bytes).is_some(),
    ];
    taken.contains(&true).then_some(())
}

/// A light client takes no block and no validators but those that the recorded chain signed.
fn proof(bytes: &[u8]) -> Option<()> {
    let (Bundle { genesis, genesis_proof, handovers, parts, .. }, verified) = &*AUDIT;
    let validators = genesis_proof.as_ref().unwrap().verify(genesis).unwrap();
    let (version, time) = (Default::default(), verified.time);
    let first = Checkpoint { version, genesis: *genesis, number: 0, time, validators };
    let mut client = LightClient::new(first.clone(), None);

    client.follow(0, bytes).ok();
    let set = &client.progress().validators;
    let is_announced = handovers.iter().any(|it| it.header.next_set().as_ref() == Some(set));
    assert!(is_announced || *set == first.validators);

    // The firmware passes on only the start of a page.
    let kept = Vec::<Handover>::decode_all(&mut &first_handovers(bytes)[..]).unwrap();
    let offered = canonical::<Vec<Handover>>(bytes);
    assert!(offered.is_none_or(|offered| offered.starts_with(&kept)));
    let is_small = is_small_proof(bytes);
    let Some(proof) = canonical::<StateProof>(bytes) else {
        assert!(!is_small);
        return None;
    };

    client.follow(0, &handovers.encode()).unwrap();
    let block = client.verify(0, bytes).ok()?;
    assert_eq!((&proof.header, block.time), (&parts[0].proof.header, verified.time));
    Some(())
}

/// Clients read what a node claims before they check its block, so any node can be the trie's root.
fn trie(bytes: &[u8]) -> Option<()> {
    let mut proof = canonical::<StateProof>(bytes)?;
    let mut times = Vec::new();
    for node in proof.nodes.clone().iter().take(8) {
        proof.header.state_root = sp_crypto_hashing::blake2_256(node).into();
        times.extend(proof.claimed(&storage::now()).ok());
        proof.claimed(&storage::validators()).ok();
    }
    (!times.is_empty()).then_some(())
}

/// A node's entries are listed and put in words before anything proves them.
fn trail(bytes: &[u8]) -> Option<()> {
    let entries = canonical::<Vec<Entry>>(bytes)?;
    let tokoin = TokoinId { owner: [1; 32].into(), number: 1 };
    let listed = Scope::Account(tokoin.owner.clone()).select(&tokoin, &entries);
    assert_eq!(listed.len(), entries.len());
    listed.iter().for_each(|recorded| assert_harmless(Words::default().describe(recorded).1));
    Some(())
}

/// No change to a bundle makes it prove an entry that the chain does not have.
fn audit_bundle(bytes: &[u8]) -> Option<()> {
    let (proof, truth) = (AuditProof::from_bytes(bytes).ok()?, &AUDIT.1);
    assert_eq!(AuditProof::from_bytes(&proof.to_bytes()).as_ref(), Ok(&proof));
    let Review { verified, trails } = proof.review(&Anchor::Genesis(truth.genesis)).ok()?;
    assert!(trails.values().all(|trail| trail.records.iter().all(Vec::is_empty)));
    assert!(verified.records.iter().all(|recorded| truth.records.contains(recorded)));
    assert_eq!((verified.block, verified.time), (truth.block, truth.time));
    Some(())
}

/// The device's key vouches for no other evidence, and no other picture.
fn evidence_bundle(bytes: &[u8]) -> Option<()> {
    let bundle = evidence::Bundle::from_bytes(bytes).ok()?;
    assert_eq!(bundle.to_bytes(), bytes);
    assert_eq!(bundle.evidence, EVIDENCE.evidence);
    assert!(bundle.pictures.iter().all(|picture| EVIDENCE.pictures.contains(picture)));
    Some(())
}

fn ticket(bytes: &[u8]) -> Option<()> {
    fn read<T: Ticket + PartialEq + Debug>(text: &str) -> Option<()> {
        let value = T::from_ticket(text).ok()?;
        assert_eq!(T::from_ticket(&value.to_ticket()), Ok(value));
        Some(())
    }
    let text = str::from_utf8(bytes).ok()?;
    read::<Checkpoint>(text).or(read::<SignedRegistration>(text))
}

/// What is read prints as text that reads as the same.
fn id(bytes: &[u8]) -> Option<()> {
    fn read<T: FromStr + ToString + PartialEq + Debug>(text: &str) -> Option<()> {
        let value: T = text.parse().ok()?;
        assert_harmless(value.to_string());
        assert_eq!(value.to_string().parse().ok(), Some(value));
        Some(())
    }
    let text = str::from_utf8(bytes).ok()?;
    if let Ok(account) = parse_address(text) {
        assert_eq!(parse_address(&account.to_string()), Ok(account));
    }
    read::<Scope>(text).or(read::<TokoinId>(text)).or(read::<Name>(text))
}
