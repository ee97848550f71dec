//! What becomes of a transaction that is in no block yet, and when its call is signed again.
//!
//! Only the chain says so, never a pool. Another node may hold bytes that one pool has dropped, so
//! a call is signed again only once its last transaction can never take effect.

use std::time::Duration;

use codec::{Compact, Decode, Encode};
use serde::{Deserialize, Serialize};
use serde_json::{json, Value};
use tokoin_protocol::{
    account::{KeyId, KeySignature, KEYED},
    storage::quota::{self, Quota, NOT_FOR_GUESTS, OVER_BURST, OVER_RATE},
    AccountId, Hash,
};
use tokoin_words::json::hex;

use crate::{
    keys,
    node::{fetch, read},
    Error, Node, Result,
};

/// A transaction's life in blocks, which may be milliseconds apart. Half of `BlockHashCount`.
pub const LIFE: u64 = 2048;
/// How long a transaction may be in no block before the chain is asked about it.
pub const SILENCE: Duration = Duration::from_millis(500);
/// Its life starts this many blocks back: a peer that lacks the first block takes it for forged.
const LIFE_BEHIND: u64 = 64;
/// How often a call is signed again because its life or its runtime ended first.
const RENEWALS: u32 = 2;
/// Substrate's `TransactionSource::External`.
const EXTERNAL: u8 = 2;

/// A transaction on its way to a block.
pub struct Sent {
    pub bytes: Vec<u8>,
    pub signer: AccountId,
    /// The first block of its life.
    pub birth: u64,
    /// The version of the runtime that it was signed for.
    pub spec_version: u32,
    /// Whether a pool has ever taken it. From then on, any node may hold it.
    pub was_pooled: bool,
}

/// Why a transaction can never take effect, though the same call may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Void {
    /// Another transaction has its nonce.
    Overtaken,
    /// Its life is over, or the runtime is upgraded.
    Outdated,
}

/// What follows for a transaction, unless a block already has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prospect {
    /// A block could still take it.
    Open,
    Void(Void),
    Refused(Error),
}

/// The front of Substrate's `TransactionValidity`.
enum Validity {
    Invalid(Invalid),
    ValidOrUnknown,
}

/// Substrate's `InvalidTransaction`.
#[derive(Debug, Decode)]
enum Invalid {
    Call,
    Payment,
    Future,
    Stale,
    BadProof,
    AncientBirthBlock,
    ExhaustsResources,
    Custom(u8),
    BadMandatory,
    MandatoryValidation,
    BadSigner,
    IndeterminateImplicit,
    UnknownOrigin,
}

/// How a signed extrinsic of version 4 starts: its length, its version, and the kind and bytes of its address.
pub type Head = (Compact<u32>, u8, u8, AccountId);

impl Sent {
    /// The key that signed it.
    fn key(&self) -> KeyId {
        match <(Head, u8, KeySignature)>::decode(&mut &self.bytes[..]) {
            Ok((_, KEYED, signature)) => signature.key(),
            _ => self.signer.clone(),
        }
    }
}

/// The first block in the life of a transaction that is signed at this height.
pub fn birth(height: u64) -> u64 {
    height.saturating_sub(LIFE_BEHIND)
}

/// Asks the runtime at this final block about a transaction.
///
/// One that is already in a block looks overtaken. So unless it is still open, the caller searches
/// the blocks up to this one before it acts.
pub async fn prospect<N: Node>(
    node: &N,
    sent: &Sent,
    height: u64,
    block: Hash,
) -> Result<Prospect, N::Error> {
    let question = hex([&[EXTERNAL][..], &sent.bytes, &block.encode()].concat());
    let params =
        vec![json!("TaggedTransactionQueue_validate_transaction"), json!(question), json!(block)];
    let Validity::Invalid(cause) = fetch(node, "state_call", params).await? else {
        return Ok(Prospect::Open);
    };
    let refused = |code, reason| Prospect::Refused(Error::refused(code, reason));
    Ok(match cause {
        Invalid::Stale => Prospect::Void(Void::Overtaken),
        // The signature covers the runtime's version and the first block of its life.
        Invalid::BadProof | Invalid::AncientBirthBlock
            if height.saturating_add(1) >= sent.birth.saturating_add(LIFE)
                || spec_version(node, block).await? > u64::from(sent.spec_version) =>
        {
            Prospect::Void(Void::Outdated)
        }
        Invalid::BadProof if !keys::signing(node, &sent.signer).await?.contains(&sent.key()) => {
            refused(
                "UnknownKey",
                "this key does not sign for the account: it was removed, or never added",
            )
        }
        Invalid::Custom(NOT_FOR_GUESTS) => refused(
            "NotForGuests",
            "a guest can only redeem or give back a tokoin that it holds and that has not ended",
        ),
        // A pool may keep it until the quota has room again, so a refusal now could prove false.
        Invalid::Custom(OVER_RATE)
            if sent.was_pooled && quota_of(node, &sent.signer).await?.calls_per_minute > 0 =>
        {
            Prospect::Open
        }
        Invalid::Custom(OVER_RATE) => {
            refused("OverRate", "the account has used up its quota of calls for now")
        }
        Invalid::Custom(OVER_BURST) => refused(
            "OverBurst",
            "the account's quota never allows this many calls or bytes at once",
        ),
        Invalid::BadSigner => {
            refused("BadSigner", "the signing account is not enrolled, or is suspended")
        }
        other => refused("Invalid", &format!("the chain takes no such transaction: {other:?}")),
    })
}

/// Fails if a call is not to be signed again, after this many renewals, with the user's time up or
/// not. Otherwise says whether the next transaction renews the last. A renewal has the full time
/// again, and keeps the nonce: a pool may still hold the old one, and count its nonce as taken.
pub fn is_renewed(void: Void, renewals: u32, is_late: bool) -> Result<bool> {
    match void {
        Void::Overtaken if is_late => Err(Error::Unreachable(
            "other transactions of this account keep taking its turn".into(),
        )),
        Void::Outdated if renewals >= RENEWALS => {
            Err(Error::refused("Invalid", "each signature was out of date before a block took it"))
        }
        _ => Ok(void == Void::Outdated),
    }
}

/// The quota that applies to an account.
pub async fn quota_of<N: Node>(node: &N, account: &AccountId) -> Result<Quota, N::Error> {
    match read(node, &quota::of(account)).await? {
        Some(own) => Ok(own),
        None => Ok(read(node, &quota::default()).await?.unwrap_or_default()),
    }
}

async fn spec_version<N: Node>(node: &N, block: Hash) -> Result<u64, N::Error> {
    let version =
        node.request("state_getRuntimeVersion", vec![json!(block)], node.timeout()).await?;
    let number = version.get("specVersion").and_then(Value::as_u64);
    Ok(number.ok_or_else(|| Error::bad_answer("its runtime has no version"))?)
}

impl Decode for Validity {
    fn decode<I: codec::Input>(input: &mut I) -> Result<Self, codec::Error> {
        let validity = match input.read_byte()? == 1 && input.read_byte()? == 0 {
            true => Validity::Invalid(Invalid::decode(input)?),
            false => Validity::ValidOrUnknown,
        };
        while input.read_byte().is_ok() {}
        Ok(validity)
    }
}
