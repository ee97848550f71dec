//! What another validator cannot put into a block.

use codec::Encode;
use sp_runtime::{
    generic::UncheckedExtrinsic,
    traits::{BlakeTwo256, Hash},
    Digest, DigestItem, StateVersion,
};
use tokoin_consensus::{
    screening::{check_body, check_digest, is_transaction},
    Urgency,
};

type Extrinsic = UncheckedExtrinsic<u64, Vec<u8>, u64, ()>;

#[test]
fn a_bare_extrinsic_may_be_handed_over_only_if_it_carries_its_own_authority() {
    // The length prefix takes one, two and four bytes.
    for call in [1, 100, 1 << 20].map(|length| vec![0xff; length]) {
        let is_taken =
            |extrinsic: &Extrinsic, urgency| is_transaction(&extrinsic.encode(), || urgency);
        assert!(is_taken(&Extrinsic::new_signed(call.clone(), 1, 2, ()), Urgency::Ordinary));
        assert!(is_taken(&Extrinsic::new_transaction(call.clone(), ()), Urgency::Ordinary));
        for bare in [Extrinsic::new_bare(call.clone()), Extrinsic::new_bare_legacy(call)] {
            assert!(is_taken(&bare, Urgency::Unsigned));
            assert!(!is_taken(&bare, Urgency::Urgent) && !is_taken(&bare, Urgency::Ordinary));
        }
    }
    assert!([&[][..], &[0]].iter().all(|bytes| !is_transaction(bytes, || Urgency::Unsigned)));
}

#[test]
fn a_header_may_have_the_runtimes_digests_and_none_of_the_proposers() {
    let mut digest = Digest { logs: vec![DigestItem::Consensus(*b"WBFT", vec![1])] };
    assert_eq!(check_digest(&digest), Ok(()));
    digest.push(DigestItem::PreRuntime(*b"junk", Vec::new()));
    assert_eq!(check_digest(&digest), Err("its header has a pre-runtime digest".into()));
}

#[test]
fn a_body_must_be_the_one_that_its_header_names() {
    let body = vec![vec![1_u8; 40], vec![2; 40]];
    for layout in [StateVersion::V0, StateVersion::V1] {
        let root =
            BlakeTwo256::ordered_trie_root(body.iter().map(Encode::encode).collect(), layout);
        assert_eq!(check_body(&root, &body), Ok(()));
        assert!(check_body(&root, &body[..1]).is_err());
    }
}
