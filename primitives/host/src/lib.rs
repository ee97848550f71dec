//! Host functions for P-256 and the accumulator, which are many times slower inside Wasm.
//!
//! Every node must give the same answers for ever: change a function only by adding a `#[version]`.

#![cfg_attr(not(feature = "std"), no_std)]
#![allow(unsafe_code, reason = "`runtime_interface` generates the calls across the Wasm boundary")]

extern crate alloc;

use sp_runtime_interface::{
    pass_by::{
        AllocateAndReturnByCodec, PassFatPointerAndDecode, PassFatPointerAndRead,
        PassPointerAndRead,
    },
    runtime_interface,
};
use tokoin_accumulator::{Element, Prime, Removal};
use tokoin_protocol::device::{DeviceKey, DeviceSignature};

/// Signatures of devices.
#[runtime_interface]
pub trait Device {
    /// See [`DeviceKey::has_signed`].
    fn has_signed(
        key: PassFatPointerAndDecode<DeviceKey>,
        payload: PassFatPointerAndRead<&[u8]>,
        signature: PassFatPointerAndDecode<DeviceSignature>,
    ) -> bool {
        key.has_signed(payload, &signature)
    }
}

/// Arithmetic of the RSA accumulator.
#[runtime_interface]
pub trait Accumulator {
    /// See [`Prime::derive`].
    fn derive_prime(seed: PassPointerAndRead<&[u8; 32], 32>) -> AllocateAndReturnByCodec<Prime> {
        Prime::derive(seed)
    }

    /// See [`Element::add`].
    fn add(
        value: PassFatPointerAndDecode<Element>,
        member: PassFatPointerAndDecode<Prime>,
    ) -> AllocateAndReturnByCodec<Element> {
        value.add(&member)
    }

    /// See [`Element::has_member`].
    fn has_member(
        value: PassFatPointerAndDecode<Element>,
        member: PassFatPointerAndDecode<Prime>,
        witness: PassFatPointerAndDecode<Element>,
    ) -> bool {
        value.has_member(&member, &witness)
    }

    /// See [`Element::remove`].
    fn remove(
        value: PassFatPointerAndDecode<Element>,
        member: PassFatPointerAndDecode<Prime>,
        removal: PassFatPointerAndDecode<Removal>,
    ) -> AllocateAndReturnByCodec<Option<Element>> {
        value.remove(&member, &removal)
    }
}

/// What a node adds to Substrate's own host functions.
#[cfg(feature = "std")]
pub type HostFunctions = (device::HostFunctions, accumulator::HostFunctions);
