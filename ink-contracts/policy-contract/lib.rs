//! The question that a Tokoin chain asks a policy's contract at redemption.
//!
//! pallet-tokoin encodes the request without ink!. The runtime's tests hold the two together.

#![cfg_attr(not(feature = "std"), no_std)]

use ink::{prelude::string::String, primitives::AccountId};

/// A length of time. By this name, `tokoin contract` knows to read and print it as `1h 30m`.
pub type DurationMillis = u64;

/// Names a tokoin for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct TokoinId {
    /// Who minted it, and owns its resource.
    pub owner: AccountId,
    /// Counts the owner's tokoins, from 1.
    pub number: u32,
}

/// The layout of a request. A contract cannot decode a later one, and so gives no answer to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub enum Version {
    #[codec(index = 1)]
    V1,
}

/// A holder's attempt to redeem a tokoin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[ink::scale_derive(Encode, Decode, TypeInfo)]
pub struct Request {
    pub version: Version,
    pub tokoin: TokoinId,
    /// The holder.
    pub subject: AccountId,
    /// Unique only among the resources of `tokoin.owner`.
    pub resource: String,
    pub action: String,
    /// How many times the tokoin has been used before.
    pub uses_spent: u32,
}

/// A contract that a policy can name.
#[ink::trait_definition]
pub trait PolicyContract {
    /// Whether this redemption may go ahead. Anyone may ask, and the chain undoes all that the
    /// answer changes.
    #[ink(message, selector = 0x746F6B6E)]
    fn allows(&self, request: Request) -> bool;
}

/// Fails with `error` unless the condition holds. ink! undoes a message that returns an error.
pub fn ensure<E>(condition: bool, error: E) -> Result<(), E> {
    condition.then_some(()).ok_or(error)
}
