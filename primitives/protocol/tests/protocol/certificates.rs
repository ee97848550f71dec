use tokoin_protocol::{
    finality::{CertificateError::*, *},
    Hash,
};

use crate::validators::*;

const BLOCK: Hash = Hash::repeat_byte(1);

fn verify(signers: &[u16], ballot: Ballot) -> Result<(), CertificateError> {
    certificate(signers, ballot).verify(&GENESIS, &set(), 5, BLOCK)
}

#[test]
fn exactly_the_signers_with_more_than_two_thirds_of_the_weight_make_a_block_final() {
    for subset in 0..16 {
        let signers: Vec<u16> = (0..4).filter(|index| subset >> index & 1 == 1).collect();
        let signed: u64 = signers.iter().map(|index| 4 - u64::from(*index)).sum();
        let expected =
            if signed >= 7 { Ok(()) } else { Err(TooLittleWeight { signed, total: 10 }) };
        assert_eq!(verify(&signers, precommit(5, BLOCK)), expected, "{signers:?}");
    }
}

#[test]
fn exactly_two_thirds_is_too_little() {
    let mut set = set();
    set.validators.truncate(3);
    let result = certificate(&[0, 2], precommit(5, BLOCK)).verify(&GENESIS, &set, 5, BLOCK);
    assert_eq!(result, Err(TooLittleWeight { signed: 6, total: 9 }));
}

#[test]
fn a_repeated_signer_is_refused() {
    assert_eq!(verify(&[0, 0], precommit(5, BLOCK)), Err(RepeatedSigner(0)));
    assert_eq!(verify(&[0, 1, 2, 1], precommit(5, BLOCK)), Err(RepeatedSigner(1)));
}

#[test]
fn a_signer_outside_the_set_is_refused() {
    assert_eq!(verify(&[0, 1, 4], precommit(5, BLOCK)), Err(UnknownSigner(4)));
}

#[test]
fn votes_for_anything_else_certify_nothing() {
    let ballot = precommit(5, BLOCK);
    for other in [
        Ballot { set: 1, ..ballot },
        Ballot { height: 6, ..ballot },
        Ballot { round: 1, ..ballot },
        Ballot { kind: VoteKind::Prevote, ..ballot },
        Ballot { block: None, ..ballot },
        Ballot { block: Some(Hash::repeat_byte(2)), ..ballot },
    ] {
        assert_eq!(verify(&[0, 1], other), Err(BadSignature(0)), "{other:?}");
    }
    let other_chain = certificate(&[0, 1], ballot).verify(&Hash::zero(), &set(), 5, BLOCK);
    assert_eq!(other_chain, Err(BadSignature(0)));
}

#[test]
fn an_empty_set_certifies_nothing() {
    let result =
        certificate(&[], precommit(5, BLOCK)).verify(&GENESIS, &ValidatorSet::default(), 5, BLOCK);
    assert_eq!(result, Err(TooLittleWeight { signed: 0, total: 0 }));
}
