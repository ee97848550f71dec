//! Stored groups depend on these numbers. They were computed apart from this crate, with Python's
//! integers and `hashlib`.

use codec::Encode;
use crypto_bigint::{Encoding, Limb, NonZero, U2048};
use sp_crypto_hashing::blake2_256;
use tokoin_accumulator::{modulus, removal};

use crate::{accumulate, bytes, prime};

#[test]
fn the_modulus_has_617_digits_that_sum_to_2738() {
    let ten = NonZero::new(Limb::from_u8(10)).unwrap();
    let (mut rest, mut digits) = (U2048::from_be_bytes(modulus()), Vec::new());
    while rest != U2048::ZERO {
        let (quotient, Limb(digit)) = rest.div_rem_limb(ten);
        digits.push(digit);
        rest = quotient;
    }
    assert_eq!((digits.len(), digits.iter().sum()), (617, 2738 as crypto_bigint::Word));
}

#[test]
fn derived_primes_never_change() {
    for (seed, expected) in [
        (0, "c0a1b8eddde8cfad9522e141f9b7ebebb776fc4d397c1408dd6f28e3b973350b"),
        (1, "dfa2ee753fe0430460d330c25ab884e9831c2d9623210f7501e01a3398e83733"),
        (255, "9e4aa9725d534b69056f54768bfe37fa92072cd862c2e56db29281b0e4058ef9"),
    ] {
        assert_eq!(prime(seed).0, bytes(expected));
    }
}

#[test]
fn a_stored_accumulator_never_changes() {
    let accumulator = accumulate(&[0, 1, 255].map(prime));
    let expected = "3be38cbccd167311b1bbb7cfc2906c021c2bc5a67a3fd57234fbbc926c0458c4";
    assert_eq!(blake2_256(&accumulator.encode()), bytes(expected));
}

#[test]
fn an_encoded_removal_never_changes() {
    let proof = removal(&[0, 1, 0, 255].map(prime), &prime(0)).unwrap();
    let expected = "5f2242faa9d108ec1d72aacdcfea460e03dc9531ca263b578754f2c5b363b5d4";
    assert_eq!(blake2_256(&proof.encode()), bytes(expected));
}
