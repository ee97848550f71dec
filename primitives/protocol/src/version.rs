//! The version byte at the head of a stored or transmitted format.

use codec::{Decode, Encode, Error, Input, Output};

/// Encodes as the byte `N`, and refuses to decode any other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version<const N: u8>;

impl<const N: u8> Encode for Version<N> {
    fn encode_to<T: Output + ?Sized>(&self, dest: &mut T) {
        dest.push_byte(N);
    }
}

impl<const N: u8> Decode for Version<N> {
    fn decode<I: Input>(input: &mut I) -> Result<Self, Error> {
        (input.read_byte()? == N).then_some(Version).ok_or_else(|| "unknown format version".into())
    }
}
