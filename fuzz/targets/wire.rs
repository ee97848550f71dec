//! What a controller reads from a node or its disk, and what others read from a controller: no bytes
//! panic, none are believed without the validators' keys, and each value has one encoding.

#![no_main]

use codec::{Decode, DecodeAll, Encode};
use libfuzzer_sys::fuzz_target;
use taco_core::{
    controller::Stored,
    evidence::{Bundle, Evidence, BUNDLE_MAGIC},
    light_client::LightClient,
};
use tokoin_protocol::{
    device::SignedRegistration,
    message::SignedMessage,
    proof::{Handover, StateProof},
    tokoin::Visit,
};

const STORED: &[u8] = include_bytes!("../../taco/core/tests/taco-core/stored-1.bin");

/// Reads a value from the start of `bytes`, and yields the part that it took.
fn take<T: Decode + Encode>(bytes: &[u8]) -> &[u8] {
    let mut rest = bytes;
    let Ok(value) = T::decode(&mut rest) else { return bytes };
    let taken = &bytes[..bytes.len() - rest.len()];
    assert_eq!(value.encode(), taken);
    taken
}

fuzz_target!(|bytes: &[u8]| {
    let checkpoint = Stored::decode_all(&mut &STORED[..]).unwrap().progress;
    let mut client = LightClient::new(checkpoint.clone(), None);
    assert!(client.verify(0, take::<StateProof>(bytes)).is_err());
    client.follow(0, take::<Vec<Handover>>(bytes)).ok();
    assert_eq!(*client.progress(), checkpoint);

    take::<Visit>(bytes);
    take::<Stored>(bytes);
    take::<Evidence>(bytes);
    take::<SignedMessage>(bytes);
    take::<SignedRegistration>(bytes);
    assert!(Bundle::from_bytes(&[BUNDLE_MAGIC, take::<Bundle>(bytes)].concat()).is_err());
});
