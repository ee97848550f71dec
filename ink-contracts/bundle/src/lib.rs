//! Turns a contract's build into the files that cargo-contract would write.
//!
//! Every contract gives its metadata under one symbol, so each needs a binary of its own.

use std::{env, error::Error, fs, path::PathBuf};

use ink::{
    env::hash::{Blake2x256, CryptoHash},
    metadata::InkProject,
};
use serde_json::json;

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

extern "Rust" {
    fn __ink_generate_metadata() -> InkProject;
}

/// In the folder that the first argument names, reads `NAME.wasm`, and writes `NAME.json` (the
/// metadata, which is the same from any compiler) and `NAME.contract` (the two together).
pub fn describe(name: &str) -> Result {
    let stem = PathBuf::from(env::args_os().nth(1).ok_or("name a folder")?).join(name);
    // SAFETY: `#[ink::contract]` defines the function with this signature.
    let project = unsafe { __ink_generate_metadata() };

    let mut metadata = serde_json::to_value(project)?;
    let mut source = json!({ "language": "ink! 5.1.1", "compiler": "rustc" });
    let version = env!("CARGO_PKG_VERSION");
    set(&mut metadata, "contract", json!({ "name": name, "version": version, "authors": [] }));
    set(&mut metadata, "source", source.clone());
    fs::write(stem.with_extension("json"), format!("{metadata:#}\n"))?;

    let wasm = fs::read(stem.with_extension("wasm"))?;
    let mut hash = [0; 32];
    Blake2x256::hash(&wasm, &mut hash);
    set(&mut source, "hash", format!("0x{}", hex::encode(hash)));
    set(&mut source, "wasm", format!("0x{}", hex::encode(wasm)));
    set(&mut metadata, "source", source);
    Ok(fs::write(stem.with_extension("contract"), metadata.to_string())?)
}

fn set(object: &mut serde_json::Value, key: &str, value: impl Into<serde_json::Value>) {
    object[key] = value.into();
}
