//! What one call may ask for. `docs/node.md` has the same limits as a table.

use std::collections::BTreeMap;

use jsonrpsee::{
    core::{JsonRawValue, RpcResult},
    types::Params,
};
use sc_client_api::{ChildInfo, HeaderBackend, PrefixedStorageKey, StorageKey, StorageProvider};
use serde::de::{DeserializeOwned, IgnoredAny};
use sp_core::storage::ChildType;
use tokoin_protocol::rpc;
use tokoin_runtime::Hash;

use super::invalid;
use crate::client::Client;

/// The most calls in a batch, unless a flag gives another number.
pub const MAX_BATCH: u32 = 1024;
/// The most items in a list, and the most keys that one call goes through.
const MAX_ITEMS: usize = 10_000;
/// The most bytes under the keys of one call. A key that is named twice counts twice.
const MAX_VALUE_BYTES: usize = 8 << 20;
/// The most JSON in the parameters of a method that takes no list and no transaction.
const SHORT: usize = 16 << 10;

/// Runtime functions that run whole blocks, or take time that no weight bounds.
const PRIVATE_FUNCTIONS: [&str; 4] =
    ["Core_execute_block", "GenesisBuilder_build_state", "OffchainWorkerApi_", "Benchmark_"];
/// Those that are quick on a short input. Any other may take as long as a block does.
const QUICK_FUNCTIONS: [&str; 4] =
    ["Core_version", "Metadata_", "AccountNonceApi_", "TaggedTransactionQueue_"];

const CHILD: &[&str] = &["child_storage_key", "childStorageKey"];

/// How a call waits for its turn.
#[derive(PartialEq)]
pub enum Pace {
    /// It does not: its work is in proportion to its input, or has a queue of its own.
    Immediate,
    Ordinary,
    /// It can keep a core busy.
    Slow,
}

/// Refuses parameters that are longer than the method can need, before anything reads them.
pub fn check_length(method: &str, params: &Params) -> RpcResult<()> {
    let limit = match method {
        // Keep the parameters short. The text is base 58, which takes quadratic time to read.
        "bitswap_v1_get" => 512,
        rpc::GROUP_HAS => 128 << 10,
        "state_queryStorageAt"
        | "state_queryStorage"
        | "state_subscribeStorage"
        | "state_getReadProof"
        | "state_getChildReadProof"
        | "childstate_getStorageEntries"
        | "chain_getBlockHash"
        | "chain_getHead"
        | "chainHead_v1_storage"
        | "chainHead_v1_unpin"
        | "archive_v1_storage"
        | "archive_v1_storageDiff" => 4 << 20,
        // `--rpc-max-request-size` bounds a transaction, and the input of a runtime function.
        "system_dryRun"
        | "system_dryRunAt"
        | "state_call"
        | "state_callAt"
        | "state_callRecorded"
        | "chainHead_v1_call"
        | "archive_v1_call"
        | "author_removeExtrinsic"
        | "offchain_localStorageSet" => usize::MAX,
        _ if submits(method) => usize::MAX,
        _ => SHORT,
    };
    match params.len_bytes() <= limit {
        true => Ok(()),
        false => Err(invalid(format!("{method} takes up to {limit} bytes of parameters"))),
    }
}

pub fn pace(method: &str, params: &Params) -> Pace {
    match method {
        "system_health" | rpc::STATUS => Pace::Immediate,
        _ if submits(method) || method.starts_with("tokoin_group") => Pace::Immediate,
        "state_getKeys"
        | "childstate_getKeys"
        | "state_getStorageSize"
        | "state_getStorageSizeAt"
        | "author_pendingExtrinsics" => Pace::Slow,
        "state_call" | "state_callAt" | "archive_v1_call" => {
            let is_quick = params.len_bytes() <= SHORT
                && function(method, params).is_ok_and(|name| is_among(&name, &QUICK_FUNCTIONS));
            match is_quick {
                true => Pace::Ordinary,
                false => Pace::Slow,
            }
        }
        _ => Pace::Ordinary,
    }
}

/// Refuses a call whose work would outgrow its input. It reads the state, so it blocks.
///
/// A listener that offers the unsafe methods is its operator's, who may scan and run anything.
pub fn check_work(
    client: &Client,
    method: &str,
    params: &Params,
    is_public: bool,
) -> RpcResult<()> {
    let main = |position, name| Trie::of(client, None, argument(params, position, &[name])?);
    let child = || Trie::of(client, argument(params, 0, CHILD)?, argument(params, 2, &["hash"])?);
    let key = |position, name| argument::<StorageKey>(params, position, &[name]);
    let keys = |position| -> RpcResult<Vec<StorageKey>> {
        check_list(params, position, &["keys"])?;
        Ok(argument(params, position, &["keys"])?.unwrap_or_default())
    };
    match method {
        "state_queryStorageAt" => main(1, "at")?.check_values(&keys(0)?),
        "state_getReadProof" => main(1, "hash")?.check_values(&keys(0)?),
        "state_subscribeStorage" => Trie::of(client, None, None)?.check_values(&keys(0)?),
        "state_getChildReadProof" | "childstate_getStorageEntries" => {
            child()?.check_values(&keys(1)?)
        }
        "chain_getBlockHash" | "chain_getHead" => check_list(params, 0, &["hash"]),
        "chainHead_v1_storage" => check_list(params, 2, &["items"]),
        "chainHead_v1_unpin" => check_list(params, 1, &["hash_or_hashes", "hashOrHashes"]),
        "archive_v1_storage" => check_list(params, 1, &["items"]),
        _ if !is_public => Ok(()),

        "state_getKeys" => main(1, "hash")?.check_scan(key(0, "prefix")?),
        "state_getStorageSize" | "state_getStorageSizeAt" => {
            main(1, "hash")?.check_scan(key(0, "key")?)
        }
        "childstate_getKeys" => child()?.check_scan(key(1, "prefix")?),
        "childstate_getKeysPaged" | "childstate_getKeysPagedAt" => {
            check_count(argument(params, 2, &["count"])?.unwrap_or_default())
        }
        "state_call" | "state_callAt" | "chainHead_v1_call" | "archive_v1_call" => {
            match is_among(&function(method, params)?, &PRIVATE_FUNCTIONS) {
                true => Err(invalid("a public node does not run this runtime function")),
                false => Ok(()),
            }
        }
        // Refuse it. It goes through two whole states, whichever keys it is given.
        "archive_v1_storageDiff" => Err(invalid("a public node does not compare states")),
        _ => Ok(()),
    }
}

/// One parameter, which a caller gives by its position or by one of its names.
pub fn argument<T: DeserializeOwned>(
    params: &Params,
    position: usize,
    names: &[&str],
) -> RpcResult<Option<T>> {
    if params.is_object() {
        let all: BTreeMap<String, &JsonRawValue> = params.parse()?;
        let given = names.iter().find_map(|name| all.get(*name));
        return given.map_or(Ok(None), |json| serde_json::from_str(json.get()).map_err(invalid));
    }
    let mut sequence = params.sequence();
    for _ in 0..position {
        sequence.optional_next::<IgnoredAny>()?;
    }
    sequence.optional_next()
}

fn submits(method: &str) -> bool {
    matches!(
        method,
        "author_submitExtrinsic"
            | "author_submitAndWatchExtrinsic"
            | "transaction_v1_broadcast"
            | "transactionWatch_v1_submitAndWatch"
    )
}

/// The runtime function that a call names.
fn function(method: &str, params: &Params) -> RpcResult<String> {
    let (position, name) = match method {
        "chainHead_v1_call" => (2, "function"),
        "archive_v1_call" => (1, "function"),
        _ => (0, "name"),
    };
    Ok(argument(params, position, &[name])?.unwrap_or_default())
}

fn is_among(function: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| function.starts_with(prefix))
}

/// A parameter that is no list passes: some methods also take a single item.
fn check_list(params: &Params, position: usize, names: &[&str]) -> RpcResult<()> {
    let list = argument::<Vec<IgnoredAny>>(params, position, names);
    check_count(list.ok().flatten().map_or(0, |items| items.len()))
}

fn check_count(items: usize) -> RpcResult<()> {
    match items <= MAX_ITEMS {
        true => Ok(()),
        false => Err(invalid(format!("one call asks for up to {MAX_ITEMS} items"))),
    }
}

/// The state that a call reads. If it cannot be read, the checks pass and the method says why.
struct Trie<'a> {
    client: &'a Client,
    child: Option<ChildInfo>,
    block: Hash,
}

impl<'a> Trie<'a> {
    fn of(
        client: &'a Client,
        child: Option<PrefixedStorageKey>,
        block: Option<Hash>,
    ) -> RpcResult<Self> {
        let child = child.map(|key| match ChildType::from_prefixed_key(&key) {
            Some((ChildType::ParentKeyId, name)) => Ok(ChildInfo::new_default(name)),
            None => Err(invalid(sp_blockchain::Error::InvalidChildStorageKey)),
        });
        let block = block.unwrap_or_else(|| client.info().best_hash);
        Ok(Trie { client, child: child.transpose()?, block })
    }

    fn check_values(&self, keys: &[StorageKey]) -> RpcResult<()> {
        let mut bytes = 0;
        for key in keys {
            let value = match &self.child {
                Some(child) => self.client.child_storage(self.block, child, key),
                None => self.client.storage(self.block, key),
            };
            let Ok(value) = value else { break };
            bytes += value.map_or(0, |value| value.0.len());
            if bytes > MAX_VALUE_BYTES {
                let cause = format!("one call reads up to {MAX_VALUE_BYTES} bytes of values");
                return Err(invalid(cause));
            }
        }
        Ok(())
    }

    fn check_scan(self, prefix: Option<StorageKey>) -> RpcResult<()> {
        let keys = match self.child {
            Some(child) => self.client.child_storage_keys(self.block, child, prefix.as_ref(), None),
            None => self.client.storage_keys(self.block, prefix.as_ref(), None),
        };
        match keys.is_ok_and(|mut keys| keys.nth(MAX_ITEMS).is_some()) {
            true => Err(invalid(format!(
                "more than {MAX_ITEMS} keys have this prefix; list them with getKeysPaged"
            ))),
            false => Ok(()),
        }
    }
}
