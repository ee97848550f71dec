use codec::Encode;
use sp_core::{storage::StateVersion, Blake2Hasher};
use sp_state_machine::{prove_read, InMemoryBackend};
use tokoin_protocol::{
    finality::{CertificateError, ConsensusLog, ENGINE_ID},
    header::{DigestItem, Header},
    proof::*,
    storage, Hash, Version,
};

use crate::validators::*;

/// Proves `storage::now()` and the absence of group 1, in a state that also holds the validators.
fn proof() -> StateProof {
    let state = [
        (storage::now().bytes(), 1234u64.encode()),
        (storage::validators().bytes(), set().encode()),
    ]
    .map(|(key, value)| (key.to_vec(), Some(value)));
    let backend =
        InMemoryBackend::<Blake2Hasher>::from((vec![(None, state.to_vec())], StateVersion::V1));
    let header = Header {
        parent_hash: Hash::zero(),
        number: 9,
        state_root: *backend.root(),
        extrinsics_root: Hash::zero(),
        digest: vec![DigestItem::Consensus(ENGINE_ID, ConsensusLog::DecidedBy(0).encode())],
    };
    let nodes =
        prove_read(backend, [storage::now().bytes(), storage::group(1).bytes()]).expect("a proof");
    let certificate = certificate(&[0, 1], precommit(9, header.hash()));
    StateProof { version: Version, header, certificate, nodes: nodes.into_iter_nodes().collect() }
}

fn now(bytes: &[u8]) -> Result<Option<u64>, ProofError> {
    StateProof::from_bytes(bytes)?.verify(&GENESIS, &set())?.read(&storage::now())
}

#[test]
fn a_proof_shows_values_and_absence_and_nothing_that_it_does_not_cover() {
    let state = proof().verify(&GENESIS, &set()).expect("a final block");
    assert_eq!(state.read(&storage::now()), Ok(Some(1234)));
    assert_eq!(state.read(&storage::group(1)), Ok(None));
    assert_eq!(state.read(&storage::validators()), Err(ProofError::Incomplete));
}

#[test]
fn a_proof_needs_the_trusted_set_and_its_weight() {
    let mut later = set();
    later.id = 1;
    assert_eq!(proof().verify(&GENESIS, &later).err(), Some(ProofError::OtherSet { trusted: 1 }));

    let mut weak = proof();
    weak.certificate = certificate(&[1, 2, 3], precommit(9, weak.header.hash()));
    assert_eq!(
        now(&weak.encode()),
        Err(CertificateError::TooLittleWeight { signed: 6, total: 10 }.into())
    );
}

#[test]
fn no_changed_or_missing_byte_proves_another_value() {
    let bytes = proof().encode();
    for position in 0..bytes.len() {
        let changed: Vec<u8> =
            bytes.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at == position)).collect();
        assert!(matches!(now(&changed), Err(_) | Ok(Some(1234))), "byte {position}");
        assert_eq!(now(bytes.split_at(position).0), Err(ProofError::Malformed));
    }
}

#[test]
fn an_oversized_proof_is_refused_unread() {
    assert_eq!(now(&vec![0; MAX_PROOF_BYTES + 1]), Err(ProofError::TooLarge));
}
