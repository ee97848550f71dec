//! Sealing keys, and HPKE in its base mode with DHKEM(P-256), HKDF-SHA256 and ChaCha20-Poly1305.

use alloc::vec::Vec;
use core::fmt;

use codec::{DecodeAll, Encode};
use hpke::{
    aead::ChaCha20Poly1305 as Aead, kdf::HkdfSha256 as Kdf, kem::DhP256HkdfSha256 as P256,
    Deserializable, Kem, OpModeR, OpModeS, Serializable,
};
use tokoin_protocol::{
    device::SigningKey,
    hash_of,
    invitation::InvitationSecret,
    seal::{Envelope, Reader, SealId, SealingKey, Wrapped},
    tokoin::{DoorCode, TokoinId},
    AccountId, Hash,
};
use zeroize::Zeroizing;

use crate::{ContentKey, CryptoRng, RngCore};

/// Opens what is wrapped to one sealing key.
#[derive(Clone)]
pub struct SealingSecret {
    secret: <P256 as Kem>::PrivateKey,
    key: SealingKey,
}

/// What a secret is wrapped for. It opens for no other purpose.
pub struct Purpose(pub Vec<u8>);

impl Purpose {
    /// A content key. The seal's id covers its author, and the trail ties it to one revision of one tokoin.
    pub fn envelope(genesis: &Hash, owner: &AccountId, seal: &SealId, reader: &Reader) -> Self {
        Purpose((b"tokoin/envelope/1", genesis, owner, seal, reader).encode())
    }

    /// The code that a door shows, from this subject and with this tokoin.
    pub fn code(genesis: &Hash, tokoin: &TokoinId, subject: &AccountId) -> Self {
        Purpose((b"tokoin/code/1", genesis, tokoin, subject).encode())
    }
}

/// `None` if the key is no point on the curve, or the secret is longer than 32 bytes.
pub fn wrap(
    to: &SealingKey,
    Purpose(info): &Purpose,
    secret: &[u8],
    rng: &mut (impl CryptoRng + RngCore),
) -> Option<Wrapped> {
    let to = <P256 as Kem>::PublicKey::from_bytes(&to.0).ok()?;
    let (encapsulated, ciphertext) =
        hpke::single_shot_seal::<Aead, Kdf, P256, _>(&OpModeS::Base, &to, info, secret, &[], rng)
            .ok()?;
    let encapsulated = encapsulated.to_bytes().as_slice().try_into().ok()?;
    Some(Wrapped { encapsulated, ciphertext: ciphertext.try_into().ok()? })
}

impl SealingSecret {
    /// HPKE's `DeriveKeyPair`.
    pub fn from_key_material(material: &[u8]) -> Self {
        let (secret, public) = P256::derive_keypair(material);
        let mut key = SealingKey([0; 65]);
        public.write_exact(&mut key.0);
        SealingSecret { secret, key }
    }

    /// That of a signing key's secret, or of any other. It tells nothing of the seed.
    pub fn from_seed(seed: &[u8]) -> Self {
        let material = Zeroizing::new(hash_of(&(b"tokoin/sealing-secret/1", seed)).0);
        Self::from_key_material(&*material)
    }

    /// That of a device, or of an account's P-256 key.
    pub fn of_p256(key: &SigningKey) -> Self {
        Self::from_seed(&Zeroizing::new(<[u8; 32]>::from(key.to_bytes()))[..])
    }

    /// That of an invitation's link.
    pub fn of_link(secret: &InvitationSecret) -> Self {
        Self::from_seed(&secret.0)
    }

    /// The public half.
    pub fn key(&self) -> SealingKey {
        self.key
    }

    /// The reverse of [`wrap`]. `aad` is empty for all that this crate wraps.
    pub fn unwrap(
        &self,
        Purpose(info): &Purpose,
        Wrapped { encapsulated, ciphertext }: &Wrapped,
        aad: &[u8],
    ) -> Option<Zeroizing<Vec<u8>>> {
        let (mode, encapsulated) =
            (OpModeR::Base, <P256 as Kem>::EncappedKey::from_bytes(encapsulated).ok()?);
        let opened = hpke::single_shot_open::<Aead, Kdf, P256>(
            &mode,
            &self.secret,
            &encapsulated,
            info,
            ciphertext,
            aad,
        );
        opened.ok().map(Zeroizing::new)
    }

    /// The key in an envelope, if that is for this sealing key and opens.
    pub fn open(
        &self,
        genesis: &Hash,
        owner: &AccountId,
        Envelope { seal, reader, to, content_key }: &Envelope,
    ) -> Option<ContentKey> {
        (*to == self.key.digest()).then_some(())?;
        let key =
            self.unwrap(&Purpose::envelope(genesis, owner, seal, reader), content_key, &[])?;
        Some(ContentKey::from_bytes(key.as_slice().try_into().ok()?))
    }

    /// The code that a subject has given for this door.
    pub fn open_code(&self, purpose: &Purpose, code: &Wrapped) -> Option<DoorCode> {
        DoorCode::decode_all(&mut self.unwrap(purpose, code, &[])?.as_slice()).ok()
    }
}

impl fmt::Debug for SealingSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SealingSecret")
    }
}
