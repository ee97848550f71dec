use codec::{DecodeAll, Encode};
use crypto_bigint::{Encoding, U2048, U256};
use proptest::prelude::*;
use tokoin_accumulator::{modulus, removal, witness, Changes, Element, Prime, Removal};

use crate::{accumulate, bytes, prime, seeded};

fn element(number: U2048) -> Element {
    Element(number.to_be_bytes())
}

fn bogus_primes() -> Vec<Prime> {
    let two_large_factors = "a80000000000000000000000000000b2a0000000000000000000000000001317";
    let short_or_smooth = [U256::ZERO, U256::ONE, U256::from_u8(2), U256::from_u8(3), U256::MAX];
    let all =
        short_or_smooth.map(|n| n.to_be_bytes()).into_iter().chain([bytes(two_large_factors)]);
    all.map(Prime).collect()
}

#[test]
fn a_degenerate_accumulator_has_no_members() {
    let n = U2048::from_be_bytes(modulus());
    let (below, above) = (n.wrapping_sub(&U2048::ONE), n.wrapping_add(&U2048::ONE));
    let proof = removal(&[prime(1)], &prime(1)).unwrap();
    for number in [U2048::ZERO, U2048::ONE, below, n, above, U2048::MAX].map(element) {
        assert!(!number.has_member(&prime(1), &number));
        assert_eq!(number.add(&prime(1)), number);
        let proof = Removal { accumulator: number.clone(), ..proof.clone() };
        assert_eq!(number.remove(&prime(1), &proof), None);
        let changes = Changes { added: vec![], removed: vec![prime(1)] };
        assert_eq!(changes.update(&number, &prime(2), &number), None);
    }
}

#[test]
fn a_witness_plus_the_modulus_is_refused() {
    let group = accumulate(&[prime(1)]);
    let twin =
        U2048::from_be_bytes(Element::empty().0).wrapping_add(&U2048::from_be_bytes(modulus()));
    assert!(group.has_member(&prime(1), &Element::empty()));
    assert!(!group.has_member(&prime(1), &element(twin)));
}

#[test]
fn a_bogus_prime_is_never_a_member() {
    let group = accumulate(&[prime(1)]);
    let proof = removal(&[prime(1)], &prime(1)).unwrap();
    for bogus in bogus_primes() {
        assert_eq!(group.add(&bogus), group);
        assert!(!group.has_member(&bogus, &group));
        assert_eq!(group.remove(&bogus, &proof), None);
        assert_eq!(witness(&[prime(1), bogus.clone()], &bogus), None);
        assert_eq!(removal(&[prime(1), bogus.clone()], &bogus), None);
        assert_eq!(removal(&[prime(1), bogus], &prime(1)).as_ref(), Some(&proof));
    }
}

#[test]
fn the_square_root_of_the_generator_does_not_make_two_a_member() {
    let two = Prime(U256::from_u8(2).to_be_bytes());
    assert!(!Element::empty().has_member(&two, &element(U2048::from_u8(2))));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_removal_with_any_bit_changed_is_refused(byte in 0..545usize, bit in 0..8) {
        let primes = [1, 2, 1].map(prime);
        let mut encoded = removal(&primes, &prime(1)).unwrap().encode();
        encoded[byte] ^= 1u8 << bit;
        let altered = Removal::decode_all(&mut &encoded[..]).unwrap();
        prop_assert_eq!(accumulate(&primes).remove(&prime(1), &altered), None);
    }

    #[test]
    fn random_bytes_are_no_witness(noise: [u8; 256], other: [u8; 32]) {
        let group = accumulate(&[1, 2].map(prime));
        prop_assert!(!group.has_member(&prime(1), &Element(noise)));
        prop_assert!(!Element(noise).has_member(&Prime(other), &group));
    }
}
