//! `new-chain`: a chain spec from the list of members.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use sc_service::{construct_genesis_block, ChainType, GenericChainSpec, NoExtension};
use serde_json::json;
use sp_core::{ed25519, storage::Storage};
use sp_runtime::traits::{BlakeTwo256, Block, Hash as _};
use tokoin_protocol::finality::{Validator, ValidatorSet};
use tokoin_runtime::{Hash, OpaqueBlock, RuntimeGenesisConfig, VERSION};

use super::{charter::Charter, Result};
use crate::chain_spec;

/// Signatures are bound to the genesis hash. With the name in the state, the same members' trial
/// chain has another hash, and nothing signed there counts on the real one.
const NAME_KEY: &[u8] = b":tokoin/name";

/// Print the spec of a new chain, from a TOML list of its members.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tokoin-node new-chain members.toml > chain.json")]
pub struct NewChain {
    /// `version = 1`, `name = "…"`, and the entries that `new-member` printed.
    members: PathBuf,
}

impl NewChain {
    pub fn run(&self) -> Result<()> {
        let charter = Charter::read(&self.members)?;
        let storage = genesis(&charter)?;
        let hash = genesis_hash(&storage);
        let spec = spec(&charter, storage)?;
        writeln!(io::stdout(), "{spec}")
            .map_err(|error| format!("cannot print the spec: {error}"))?;
        warnings(&charter).iter().for_each(|warning| eprintln!("warning: {warning}"));
        eprintln!("genesis {hash:?}");
        Ok(())
    }
}

fn genesis(charter: &Charter) -> Result<Storage> {
    let mut config = RuntimeGenesisConfig::default();
    for member in &charter.members {
        let key = ed25519::Public::from_raw(member.consensus_key);
        config.consortium.members.push((member.account.clone(), key, member.weight.get()));
        config.registry.participants.push(member.account.clone());
    }
    let mut storage = chain_spec::storage(&config)?;
    storage.top.insert(NAME_KEY.into(), charter.name.to_string().into_bytes());
    Ok(storage)
}

fn genesis_hash(storage: &Storage) -> Hash {
    let version = VERSION.state_version();
    let root = BlakeTwo256::trie_root(storage.top.clone().into_iter().collect(), version);
    construct_genesis_block::<OpaqueBlock>(root, version).hash()
}

/// Raw, so that every later release of the node makes the same genesis from it.
fn spec(charter: &Charter, storage: Storage) -> Result<String> {
    let name = charter.name.to_string();
    let addresses = charter.members.iter().filter_map(|member| member.address.clone());
    let properties = json!({ "ss58Format": 42, "tokenDecimals": 12, "tokenSymbol": "UNIT" });
    let mut spec = GenericChainSpec::<NoExtension>::builder(&[], None)
        .with_name(&name)
        .with_id(&name)
        .with_chain_type(ChainType::Live)
        .with_protocol_id("tokoin")
        .with_boot_nodes(addresses.collect())
        .with_properties(properties.as_object().cloned().unwrap_or_default())
        .build();
    sc_service::ChainSpec::set_storage(&mut spec, storage);
    spec.as_json(true)
}

fn warnings(charter: &Charter) -> Vec<String> {
    let validators = (charter.members.iter())
        .map(|member| Validator { key: member.consensus_key, weight: member.weight.get() });
    let validators = sp_runtime::BoundedVec::truncate_from(validators.collect());
    let set = ValidatorSet { id: 0, validators };
    let mut warnings = Vec::new();
    for member in &charter.members {
        let weight = u64::from(member.weight.get());
        if set.is_quorum(weight) {
            warnings.push(format!("{} alone can decide every block and motion", member.name));
        } else if !set.is_quorum(set.total_weight() - weight) {
            warnings.push(format!("the chain stops whenever {} is down", member.name));
        }
    }
    if charter.members.iter().all(|member| member.address.is_none()) {
        warnings.push("no member has an `address`, so nodes need --bootnodes".into());
    }
    warnings
}
