//! Finds the chain spec that `--chain` names.

use sc_service::{ChainSpec, GenericChainSpec};
use serde_json::Value;
use sp_core::storage::{well_known_keys, Storage};
use sp_runtime::BuildStorage;
use tokoin_runtime::{RuntimeGenesisConfig, WASM_BINARY};

/// The largest chain spec that is read.
const MAX_SPEC_BYTES: usize = 256 << 20;

/// How a built-in spec gives its genesis. Both make the same state.
#[derive(Clone, Copy, PartialEq)]
pub enum Genesis {
    /// As configuration that people can edit.
    Plain,
    /// As storage, built natively, which spares a starting node compiling the runtime twice more.
    Raw,
}

/// `name` is a built-in chain or a file. A spec with no runtime code gets this node's.
pub fn load(name: &str, genesis: Genesis) -> Result<Box<dyn ChainSpec>, String> {
    let built_in = match name {
        "dev" => include_str!("../../chain-specs/dev.json"),
        "local" => include_str!("../../chain-specs/local.json"),
        "local-7" => include_str!("../../chain-specs/local-7.json"),
        "" => return Err("name a chain: --dev, or --chain with local, local-7 or a file".into()),
        path => return load_file(path).map_err(|error| format!("chain spec {path:?}: {error}")),
    };
    let json: Value = serde_json::from_str(built_in).map_err(|error| error.to_string())?;
    let patch = json.pointer("/genesis/runtimeGenesis/patch").cloned().unwrap_or_default();
    let mut spec = complete(json)?;
    if genesis == Genesis::Raw {
        let config: RuntimeGenesisConfig =
            serde_json::from_value(patch).map_err(|error| error.to_string())?;
        spec.set_storage(storage(&config)?);
    }
    Ok(spec)
}

/// The genesis state of a chain on this node's runtime.
pub fn storage(config: &RuntimeGenesisConfig) -> Result<Storage, String> {
    let mut storage = config.build_storage()?;
    storage.top.insert(well_known_keys::CODE.into(), code()?.into());
    Ok(storage)
}

fn load_file(path: &str) -> Result<Box<dyn ChainSpec>, String> {
    let text =
        tokoin_policy::text::read(path, MAX_SPEC_BYTES).map_err(|error| error.to_string())?;
    complete(serde_json::from_str(&text).map_err(|error| error.to_string())?)
}

fn complete(mut json: Value) -> Result<Box<dyn ChainSpec>, String> {
    if let Some(Value::Object(genesis)) = json.pointer_mut("/genesis/runtimeGenesis") {
        if !genesis.contains_key("code") {
            genesis.insert("code".into(), sp_core::bytes::to_hex(code()?, false).into());
        }
    }
    let spec = GenericChainSpec::<sc_service::NoExtension>::from_json_bytes(
        json.to_string().into_bytes(),
    )?;
    Ok(Box::new(spec))
}

fn code() -> Result<&'static [u8], &'static str> {
    WASM_BINARY.ok_or("this node was built without its runtime (SKIP_WASM_BUILD)")
}
