//! Invitations: tokoins that go to whoever first shows the secret in a link.

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_core::ConstU32;

use crate::{
    device::{DeviceKey, DeviceSignature, SigningKey},
    hash_of,
    seal::{Envelope, SealingKey},
    tokoin::TokoinId,
    AccountId, BoundedVec, Hash,
};

/// The most tokoins, and so doors, in one invitation.
pub const MAX_INVITED: u32 = 32;

/// An invitation goes by the id of its first tokoin. The others have the next numbers.
pub type InvitationId = TokoinId;

/// What the chain keeps of an invitation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Invitation {
    /// The public half of the link's secret.
    pub key: DeviceKey,
    pub tokoins: u32,
    /// Who has accepted it.
    pub guest: Option<AccountId>,
}

/// The secret in a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct InvitationSecret(pub [u8; 16]);

/// The secret's word that an invitation goes to this guest. Whoever sees it cannot name another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Acceptance {
    pub invitation: InvitationId,
    pub guest: AccountId,
    pub signature: DeviceSignature,
}

/// An acceptance that also gives the guest the invitation's sealed terms. One signature covers all.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct SealedAcceptance {
    pub acceptance: Acceptance,
    pub reading: GuestReading,
}

/// How a guest reads an invitation's tokoins.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, TypeInfo)]
pub struct GuestReading {
    /// It counts for these tokoins alone, since the guest has not signed it.
    pub sealing_key: SealingKey,
    pub envelopes: BoundedVec<Envelope, ConstU32<MAX_INVITED>>,
}

impl Invitation {
    /// The ids of its tokoins.
    pub fn tokoins<'a>(&self, id: &'a InvitationId) -> impl Iterator<Item = TokoinId> + 'a {
        (id.number..=u32::MAX)
            .take(self.tokoins as usize)
            .map(|number| TokoinId { owner: id.owner.clone(), number })
    }
}

impl InvitationSecret {
    /// What the chain knows it by.
    pub fn key(&self) -> DeviceKey {
        DeviceKey::of(&self.signing_key())
    }

    /// Gives the invitation to `guest`.
    pub fn accept(&self, genesis: &Hash, invitation: InvitationId, guest: AccountId) -> Acceptance {
        let payload = Acceptance::payload(genesis, &invitation, &guest);
        let signature = DeviceSignature::new(&self.signing_key(), &payload);
        Acceptance { invitation, guest, signature }
    }

    /// The same for sealed tokoins.
    pub fn accept_sealed(
        &self,
        genesis: &Hash,
        invitation: InvitationId,
        guest: AccountId,
        reading: GuestReading,
    ) -> SealedAcceptance {
        let payload = reading.payload(genesis, &invitation, &guest);
        let signature = DeviceSignature::new(&self.signing_key(), &payload);
        SealedAcceptance { acceptance: Acceptance { invitation, guest, signature }, reading }
    }

    fn signing_key(&self) -> SigningKey {
        // About one hash in four billion is no key.
        let mut seed = hash_of(&(b"tokoin/invitation/1", self.0));
        loop {
            match SigningKey::from_slice(seed.as_bytes()) {
                Ok(key) => return key,
                Err(_) => seed = hash_of(&seed),
            }
        }
    }
}

impl GuestReading {
    /// The bytes that the secret signs for a [`SealedAcceptance`].
    pub fn payload(&self, genesis: &Hash, invitation: &InvitationId, guest: &AccountId) -> Vec<u8> {
        (b"tokoin/sealed-acceptance/1", genesis, invitation, guest, self).encode()
    }
}

impl Acceptance {
    /// The bytes that the secret signs.
    pub fn payload(genesis: &Hash, invitation: &InvitationId, guest: &AccountId) -> Vec<u8> {
        (b"tokoin/acceptance/1", genesis, invitation, guest).encode()
    }
}
