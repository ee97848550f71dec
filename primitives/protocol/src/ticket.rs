//! One-line text forms of what an owner carries between the command and a device.

use alloc::{format, string::String};

use codec::{DecodeAll, Encode};

use crate::{account::KeyRequest, device::SignedRegistration, proof::Checkpoint};

/// The longest ticket that is read.
pub const MAX_TICKET_BYTES: usize = 16 * 1024;

/// The text is not a ticket of the expected kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadTicket {
    #[error("expected one line that starts with `{0}:`")]
    OtherKind(&'static str),
    #[error("the `{0}` line is cut short, altered, or longer than {MAX_TICKET_BYTES} bytes")]
    Damaged(&'static str),
}

/// A value written as `KIND:0xSCALE`.
pub trait Ticket: Encode + DecodeAll {
    /// Names the content and the version of its format.
    const KIND: &'static str;

    /// The line, with no line end.
    fn to_ticket(&self) -> String {
        format!("{}:{}", Self::KIND, sp_core::bytes::to_hex(&self.encode(), false))
    }

    /// Reads the line, ignoring space around it.
    fn from_ticket(text: &str) -> Result<Self, BadTicket> {
        let (_, hex) = (text.trim().split_once(':'))
            .filter(|(kind, _)| *kind == Self::KIND)
            .ok_or(BadTicket::OtherKind(Self::KIND))?;
        (text.len() <= MAX_TICKET_BYTES)
            .then(|| sp_core::bytes::from_hex(hex).ok())
            .flatten()
            .and_then(|bytes| Self::decode_all(&mut &bytes[..]).ok())
            .ok_or(BadTicket::Damaged(Self::KIND))
    }
}

impl Ticket for Checkpoint {
    const KIND: &'static str = "tokoin-checkpoint-1";
}

impl Ticket for SignedRegistration {
    const KIND: &'static str = "tokoin-device-request-1";
}

impl Ticket for KeyRequest {
    const KIND: &'static str = "tokoin-key-request-1";
}
