//! Accounts as text.

use sp_core::crypto::{AccountId32, PublicError, Ss58Codec};

/// Longer than any address. Base 58 takes quadratic time, so longer text is not decoded.
const MAX_ADDRESS_BYTES: usize = 64;

/// The text is not an account's address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadAddress {
    #[error("not an SS58 address, which is about 48 letters and digits")]
    Malformed,
    #[error("the address has a wrong checksum: a character is mistyped")]
    Checksum,
}

/// Reads an SS58 address with any network's prefix, ignoring space around it.
pub fn parse_address(text: &str) -> Result<AccountId32, BadAddress> {
    let text = text.trim();
    if text.len() > MAX_ADDRESS_BYTES {
        return Err(BadAddress::Malformed);
    }
    match AccountId32::from_ss58check_with_version(text) {
        Ok((account, _)) => Ok(account),
        Err(PublicError::InvalidChecksum) => Err(BadAddress::Checksum),
        Err(_) => Err(BadAddress::Malformed),
    }
}
