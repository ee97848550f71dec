//! The prime that stands for a member.

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use crypto_bigint::{Encoding, Integer, Limb, NonZero, U256};
use crypto_primes::hazmat::{lucas_test, AStarBase, LucasCheck, MillerRabin};
use scale_info::TypeInfo;

/// A prime of exactly 256 bits, big-endian. Other bytes decode, but are a member of nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Prime(pub [u8; 32]);

impl Prime {
    /// The first prime among the hashes of `seed` and a counter. Stored groups depend on the
    /// result, so it can never change.
    pub fn derive(seed: &[u8; 32]) -> Prime {
        let mut counter = 0u64;
        loop {
            let mut bytes =
                (b"tokoin/prime/1", seed, counter).using_encoded(sp_crypto_hashing::blake2_256);
            bytes[0] |= 0x80;
            bytes[31] |= 1;
            let candidate = Prime(bytes);
            if candidate.value().is_some() {
                return candidate;
            }
            counter += 1;
        }
    }

    /// The number, if it is a prime of full length.
    pub(crate) fn value(&self) -> Option<U256> {
        let n = U256::from_be_bytes(self.0);
        let plausible =
            n.bits_vartime() == U256::BITS && n.is_odd().into() && !has_small_factor(&n);
        (plausible && passes_baillie_psw(&n)).then_some(n)
    }
}

/// Only a shortcut: it spares four candidates in five the full test.
fn has_small_factor(n: &U256) -> bool {
    let divisors = (3..=u8::MAX).step_by(2).filter_map(core::num::NonZeroU8::new);
    divisors.map(NonZero::<Limb>::from).any(|divisor| n.div_rem_limb(divisor).1 == Limb::ZERO)
}

/// Takes no random bases, so that all nodes agree. No composite is known to pass.
fn passes_baillie_psw(odd: &U256) -> bool {
    MillerRabin::new(odd).test_base_two().is_probably_prime()
        && lucas_test(odd, AStarBase, LucasCheck::Strong).is_probably_prime()
}
