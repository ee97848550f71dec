//! Seals a tokoin's times and places, and wraps their key for each reader.
//!
//! A content key encrypts one policy's conditions and its notes with ChaCha20-Poly1305. HPKE
//! (RFC 9180) wraps it to each reader's sealing key. `docs/sealing.md` has the scheme.

#![no_std]

extern crate alloc;

mod content;
mod decision;
mod keys;

pub use content::{ContentKey, Topic};
pub use decision::Grounds;
pub use hpke::rand_core::{CryptoRng, RngCore};
pub use keys::{wrap, Purpose, SealingSecret};
