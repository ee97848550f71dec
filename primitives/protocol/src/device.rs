//! Devices: their P-256 keys, what they guard, and how they are registered.

use alloc::vec::Vec;

use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use p256::ecdsa::{
    signature::{Signer, Verifier},
    Signature, VerifyingKey,
};
use scale_info::TypeInfo;
use sp_core::ConstU32;
use tokoin_policy::{Name, Policy};

pub use p256::ecdsa::SigningKey;

use crate::{hash_of, AccountId, BoundedVec, Hash};

/// The most resources behind one device.
pub const MAX_RESOURCES: u32 = 4;
/// The most actions on one resource.
pub const MAX_ACTIONS: u32 = 4;
/// The most camera zones of one resource.
pub const MAX_ZONES: u32 = 8;

/// How many replacements of its device a tokoin follows, if they come faster than the chain moves it.
pub const MAX_SUCCESSIONS: usize = 8;

/// A device's permanent id: the hash of the key that it first registered.
pub type DeviceId = Hash;

/// A P-256 public key, SEC1-compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct DeviceKey(pub [u8; 33]);

/// An ECDSA P-256 signature over SHA-256: `r`, then `s`, which must be in the lower half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct DeviceSignature(pub [u8; 64]);

/// A rectangle of the camera's picture in pixels, origin top left, `x1` and `y1` exclusive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Zone {
    pub name: Name,
    pub x0: u16,
    pub y0: u16,
    pub x1: u16,
    pub y1: u16,
}

/// Something that a device guards. Its name is unique among its owner's resources.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Resource {
    pub name: Name,
    pub actions: BoundedVec<Name, ConstU32<MAX_ACTIONS>>,
    pub zones: BoundedVec<Zone, ConstU32<MAX_ZONES>>,
}

/// What owner and device agree on. Both sign it, and each later revision.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Registration {
    pub device: DeviceId,
    pub owner: AccountId,
    /// 0 at first, then one more with each change, so that an old one cannot be replayed.
    pub revision: u32,
    pub key: DeviceKey,
    pub resources: BoundedVec<Resource, ConstU32<MAX_RESOURCES>>,
    /// The hash of the camera's standard pattern.
    pub pattern_digest: Option<Hash>,
}

/// A registration with the device's signature: by `key` at first, and later by the key on chain.
#[derive(Clone, Debug, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedRegistration {
    pub registration: Registration,
    pub signature: DeviceSignature,
}

/// What a policy names and a device lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotOffered {
    Resource,
    Action,
    Zone,
}

impl DeviceKey {
    /// The public half of `secret`.
    pub fn of(secret: &SigningKey) -> Self {
        let mut key = [0; 33];
        key.copy_from_slice(secret.verifying_key().to_encoded_point(true).as_bytes());
        DeviceKey(key)
    }

    /// The id of a device that first registers with this key.
    pub fn first_id(&self) -> DeviceId {
        hash_of(&(b"tokoin/device/1", self))
    }

    /// Checks a signature. The high-`s` twin is refused, so nobody can re-dress a message as new.
    pub fn has_signed(&self, payload: &[u8], signature: &DeviceSignature) -> bool {
        match (VerifyingKey::from_sec1_bytes(&self.0), Signature::from_slice(&signature.0)) {
            (Ok(key), Ok(signature)) => {
                signature.normalize_s().is_none() && key.verify(payload, &signature).is_ok()
            }
            _ => false,
        }
    }
}

impl DeviceSignature {
    /// Signs `payload`.
    pub fn new(secret: &SigningKey, payload: &[u8]) -> Self {
        Self::of(secret.sign(payload))
    }

    /// Takes the form that authenticators give, whose `s` may be in either half.
    pub fn from_der(der: &[u8]) -> Option<Self> {
        Signature::from_der(der).ok().map(Self::of)
    }

    fn of(signature: Signature) -> Self {
        DeviceSignature(signature.normalize_s().unwrap_or(signature).to_bytes().into())
    }
}

impl Resource {
    /// The camera zone of this name.
    pub fn zone(&self, name: &Name) -> Option<&Zone> {
        self.zones.iter().find(|zone| zone.name == *name)
    }
}

impl Registration {
    /// The resource of this name.
    pub fn resource(&self, name: &Name) -> Option<&Resource> {
        self.resources.iter().find(|resource| resource.name == *name)
    }

    /// The zone that the policy names, if the device has all that it names.
    pub fn offer(&self, policy: &Policy) -> Result<Option<&Zone>, NotOffered> {
        let resource = self.resource(&policy.what.resource).ok_or(NotOffered::Resource)?;
        if !resource.actions.contains(&policy.what.action) {
            return Err(NotOffered::Action);
        }
        policy.stay_in().map(|name| resource.zone(name).ok_or(NotOffered::Zone)).transpose()
    }

    /// The bytes that the device signs.
    pub fn payload(&self, genesis: &Hash) -> Vec<u8> {
        (b"tokoin/registration/1", genesis, self).encode()
    }

    /// Signs for the chain that starts at `genesis`.
    pub fn sign(self, genesis: &Hash, secret: &SigningKey) -> SignedRegistration {
        let signature = DeviceSignature::new(secret, &self.payload(genesis));
        SignedRegistration { registration: self, signature }
    }
}
