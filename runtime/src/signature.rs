//! A transaction's signature, which must be by one of its account's present keys.

use codec::{Decode, DecodeWithMemTracking, Encode};
use scale_info::TypeInfo;
use sp_core::{ecdsa, ed25519, sr25519};
use sp_runtime::{
    traits::{Lazy, Verify},
    MultiSignature, MultiSigner,
};
use tokoin_protocol::account::{transaction_text, KeySignature, KEYED};

use crate::{AccountId, Registry};

/// The first four are Substrate's `MultiSignature`, by the key whose address the account has. So a
/// client that knows no other signs as on any chain.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub enum AccountSignature {
    #[codec(index = 0)]
    Ed25519(ed25519::Signature),
    #[codec(index = 1)]
    Sr25519(sr25519::Signature),
    #[codec(index = 2)]
    Ecdsa(ecdsa::Signature),
    #[codec(index = 3)]
    Eth(ecdsa::KeccakSignature),
    /// By any of the account's keys, of `transaction_text`.
    #[codec(index = 128)]
    Keyed(KeySignature),
}

const _: () = assert!(KEYED == 128);

impl From<sr25519::Signature> for AccountSignature {
    fn from(signature: sr25519::Signature) -> Self {
        Self::Sr25519(signature)
    }
}

impl Verify for AccountSignature {
    type Signer = MultiSigner;

    fn verify<L: Lazy<[u8]>>(&self, mut payload: L, account: &AccountId) -> bool {
        let by_first_key = match self {
            Self::Ed25519(signature) => MultiSignature::Ed25519(*signature),
            Self::Sr25519(signature) => MultiSignature::Sr25519(*signature),
            Self::Ecdsa(signature) => MultiSignature::Ecdsa(*signature),
            Self::Eth(signature) => MultiSignature::Eth(*signature),
            Self::Keyed(signature) => {
                let text = transaction_text(account, payload.get());
                return Registry::has_signed(account, &text, signature);
            }
        };
        Registry::signs_for(account, account) && by_first_key.verify(payload, account)
    }
}
