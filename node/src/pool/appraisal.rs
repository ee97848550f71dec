//! Whose a transaction is, how urgent and how heavy, for admission and the order of a block.

use std::time::Duration;

use codec::{Compact, Decode, Encode};
use frame_support::dispatch::GetDispatchInfo;
use pallet_registry::{
    rate::{BYTES_PER_CALL, WEIGHT_PER_CALL},
    Lane, Metered,
};
use pallet_tokoin::{redemption_with, Extras};
use sc_client_api::{HeaderBackend, StorageKey, StorageProvider};
use sp_core::traits::CallContext;
use sp_runtime::{generic::Preamble, MultiAddress, OpaqueExtrinsic};
use tokoin_consensus::{Appraisal, Urgency};
use tokoin_protocol::{
    storage,
    tokoin::{TokoinId, Urpo},
};
use tokoin_runtime::{unsigned, AccountId, AccountSignature, Runtime, RuntimeCall, TxExtension};

use super::admission::decode;
use crate::client::Client;

/// Checking a signature and a nonce, which a call's own weight leaves out.
const BASE_WEIGHT: u64 = WEIGHT_PER_CALL / 20;
/// What a call that cannot be read is taken to weigh.
const UNKNOWN_WEIGHT: u64 = 20 * WEIGHT_PER_CALL;

/// By the runtime that this node was built with, so a call that only a later one has is ordinary.
pub fn appraise(client: &Client, transaction: &OpaqueExtrinsic) -> Appraisal {
    let bytes = transaction.encode();
    let head = <(
        Compact<u32>,
        Preamble<MultiAddress<AccountId, ()>, AccountSignature, TxExtension>,
    )>::decode(&mut bytes.as_slice());
    let call = decode(transaction).map(|decoded| decoded.function);
    let (sender, is_unsigned) = match head {
        Ok((_, Preamble::Signed(MultiAddress::Id(signer), ..))) => (Some(signer), false),
        Ok((_, Preamble::General(..))) => (None, true),
        Ok((_, Preamble::Bare(_))) => {
            (None, call.as_ref().is_some_and(unsigned::is_authorized_call) && checks_bare(client))
        }
        _ => (None, false),
    };
    let (urgency, weight) = match call {
        Some(_) if is_unsigned => (Urgency::Unsigned, 0),
        // Count the contracts that the policy really names. It declares the weight of as many
        // contracts as a policy can name, and most name none.
        Some(RuntimeCall::Tokoin(
            pallet_tokoin::Call::redeem { id, credentials }
            | pallet_tokoin::Call::redeem_on_terms { id, credentials, .. }
            | pallet_tokoin::Call::redeem_with_sealed_code { id, credentials, .. },
        )) => {
            let extras = Extras { contracts_asked: contracts(client, &id), visit_timed_out: false };
            (Urgency::Urgent, redemption_with::<Runtime>(&credentials, extras).ref_time())
        }
        Some(call) => {
            let urgency =
                if call.lane() == Lane::Urgent { Urgency::Urgent } else { Urgency::Ordinary };
            (urgency, call.get_dispatch_info().call_weight.ref_time())
        }
        None => (Urgency::Ordinary, UNKNOWN_WEIGHT),
    };
    // Length counts as it does against a quota.
    let length = bytes.len() as u64 / BYTES_PER_CALL * WEIGHT_PER_CALL;
    let picoseconds = weight.saturating_add(BASE_WEIGHT + length);
    Appraisal { sender, urgency, weight: Duration::from_nanos(picoseconds / 1_000) }
}

/// Whether the chain's runtime checks bare extrinsics as it applies them.
fn checks_bare(client: &Client) -> bool {
    let version =
        client.runtime_version_at(client.info().best_hash, CallContext::Onchain { import: false });
    version.is_ok_and(|version| version.spec_version >= unsigned::CHECKED_SINCE)
}

/// How many contracts the tokoin's policy names: as many as any may, if it is not known yet.
fn contracts(client: &Client, id: &TokoinId) -> usize {
    let key = StorageKey(storage::urpo(id).bytes().into());
    let stored = client.storage(client.info().best_hash, &key).ok().flatten();
    let urpo = stored.and_then(|value| Urpo::decode(&mut value.0.as_slice()).ok());
    urpo.map_or(tokoin_policy::MAX_CONTRACTS as usize, |urpo| urpo.policy.contracts().count())
}
