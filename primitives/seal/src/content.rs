//! A content key, and what is encrypted under it: one policy's conditions, and its notes.

use alloc::vec::Vec;
use core::fmt;

use chacha20poly1305::{aead::AeadInPlace, ChaCha20Poly1305, KeyInit};
use codec::{Decode, Encode};
use tokoin_policy::{Flaw, Policy};
use tokoin_protocol::{
    hash_of,
    seal::{Envelope, Note, Reader, Seal, SealId, SealingKey, NOTE_BYTES, SIZE_CLASSES},
    tokoin::{TokoinId, VisitId},
    AccountId, Hash,
};
use zeroize::Zeroizing;

use crate::{wrap, CryptoRng, Purpose, RngCore};

const CONDITIONS: &[u8] = b"tokoin/conditions-key/1";
const NOTES: &[u8] = b"tokoin/note-key/1";
/// A key encrypts only one policy's conditions.
const CONDITIONS_NONCE: [u8; 12] = [0; 12];

/// Opens one revision of one tokoin.
#[derive(Clone, PartialEq, Eq)]
pub struct ContentKey(Zeroizing<[u8; 32]>);

/// What a note is about. It opens for nothing else.
#[derive(Encode)]
pub enum Topic<'a> {
    /// The note is the position, if the sender gave one.
    #[codec(index = 0)]
    Transfer { tokoin: &'a TokoinId, from: &'a AccountId, to: &'a AccountId },
    /// The note is the door's [`crate::Grounds`].
    #[codec(index = 1)]
    Decision(&'a VisitId),
}

impl ContentKey {
    pub fn from_bytes(bytes: [u8; 32]) -> Self {
        ContentKey(Zeroizing::new(bytes))
    }

    /// Whoever has these reads the conditions, and every note beside them.
    pub fn expose(&self) -> &[u8; 32] {
        &self.0
    }

    /// Seals a policy under a fresh key. Also gives its public part.
    pub fn seal(
        policy: &Policy,
        author: &AccountId,
        rng: &mut (impl CryptoRng + RngCore),
    ) -> Result<(ContentKey, Seal, Policy), Flaw> {
        policy.check()?;
        let mut key = ContentKey::from_bytes([0; 32]);
        rng.fill_bytes(&mut *key.0);
        let mut text = policy.conditions.encode();
        let class = SIZE_CLASSES.into_iter().find(|class| text.len() <= *class);
        text.resize(class.ok_or(Flaw::TooLarge)?, 0);
        let commitment = key.commitment(&text);
        let ciphertext = key.encrypt(CONDITIONS, &CONDITIONS_NONCE, &[], text);
        let ciphertext = ciphertext.and_then(|it| it.try_into().ok()).ok_or(Flaw::TooLarge)?;
        let seal = Seal { author: author.clone(), commitment, ciphertext };
        let public_part = policy.public_part(seal.id())?;
        Ok((key, seal, public_part))
    }

    /// The whole policy, if the public part names this seal, and the seal has sound conditions that
    /// match its commitment.
    pub fn unseal(&self, public_part: &Policy, seal: &Seal) -> Option<Policy> {
        (public_part.seal() == Some(seal.id())).then_some(())?;
        let text = self.decrypt(CONDITIONS, &CONDITIONS_NONCE, &[], &seal.ciphertext)?;
        (self.commitment(&text) == seal.commitment).then_some(())?;
        let conditions = Decode::decode(&mut text.as_slice()).ok()?;
        Some(Policy { conditions, ..public_part.clone() })
            .filter(|whole| whole.check().is_ok() && whole.seal().is_none())
    }

    /// `None` if `to` is no point on the curve.
    pub fn envelope(
        &self,
        (genesis, owner, seal): (&Hash, &AccountId, SealId),
        (reader, to): (Reader, &SealingKey),
        rng: &mut (impl CryptoRng + RngCore),
    ) -> Option<Envelope> {
        let purpose = Purpose::envelope(genesis, owner, &seal, &reader);
        let content_key = wrap(to, &purpose, self.expose(), rng)?;
        Some(Envelope { seal, reader, to: to.digest(), content_key })
    }

    /// `nonce` must be random. `None` if the content is longer than [`NOTE_BYTES`].
    pub fn note(&self, topic: &Topic, content: &impl Encode, nonce: [u8; 12]) -> Option<Note> {
        let mut text = Some(content.encode()).filter(|text| text.len() <= NOTE_BYTES)?;
        text.resize(NOTE_BYTES, 0);
        let ciphertext = self.encrypt(NOTES, &nonce, &topic.encode(), text)?;
        Some(Note { nonce, ciphertext: ciphertext.try_into().ok()? })
    }

    /// The reverse of [`ContentKey::note`].
    pub fn read<T: Decode>(&self, topic: &Topic, note: &Note) -> Option<T> {
        let text = self.decrypt(NOTES, &note.nonce, &topic.encode(), &note.ciphertext)?;
        T::decode(&mut text.as_slice()).ok()
    }

    /// The key is the salt. The cipher alone would let one ciphertext open under two keys.
    fn commitment(&self, text: &[u8]) -> Hash {
        hash_of(&(b"tokoin/commitment/1", self.expose(), text))
    }

    fn cipher(&self, purpose: &[u8]) -> ChaCha20Poly1305 {
        let key = Zeroizing::new(hash_of(&(purpose, self.expose())).0);
        ChaCha20Poly1305::new((&*key).into())
    }

    fn encrypt(
        &self,
        purpose: &[u8],
        nonce: &[u8; 12],
        aad: &[u8],
        mut text: Vec<u8>,
    ) -> Option<Vec<u8>> {
        self.cipher(purpose).encrypt_in_place(nonce.into(), aad, &mut text).ok()?;
        Some(text)
    }

    fn decrypt(
        &self,
        purpose: &[u8],
        nonce: &[u8; 12],
        aad: &[u8],
        ciphertext: &[u8],
    ) -> Option<Vec<u8>> {
        let mut text = ciphertext.to_vec();
        self.cipher(purpose).decrypt_in_place(nonce.into(), aad, &mut text).ok()?;
        Some(text)
    }
}

impl fmt::Debug for ContentKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ContentKey")
    }
}
