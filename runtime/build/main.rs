//! Compiles the runtime to Wasm, and compresses it.
//!
//! `substrate-wasm-builder` does the same, but first compiles Binaryen, which has nothing to do
//! for the `wasm32v1-none` target.

mod compile;

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use compile::{compile, Result};
use sp_maybe_compressed_blob::{compress_strongly, CODE_BLOB_BOMB_LIMIT};

fn main() -> Result<()> {
    println!("cargo::rerun-if-env-changed=SKIP_WASM_BUILD");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let is_wanted =
        env::var_os("CARGO_FEATURE_STD").is_some() && env::var_os("SKIP_WASM_BUILD").is_none();
    let binary = match is_wanted {
        true => format!("Some(include_bytes!({:?}))", build(&out)?),
        false => "None".into(),
    };
    let source = format!("pub const WASM_BINARY: Option<&[u8]> = {binary};");
    Ok(fs::write(out.join("wasm_binary.rs"), source)?)
}

/// Returns the compressed file in `out`. A copy stays in `target/release/wbuild`, for operators.
fn build(out: &Path) -> Result<PathBuf> {
    let profile_folder = out.ancestors().nth(3).ok_or("OUT_DIR is not in a target folder")?;
    let folder = profile_folder.join("wbuild/tokoin-runtime");
    let is_benchmark = env::var_os("CARGO_FEATURE_RUNTIME_BENCHMARKS").is_some();
    let wasm = compile(&folder, if is_benchmark { "runtime-benchmarks" } else { "" })?;
    let compressed = compress_strongly(&fs::read(&wasm)?, CODE_BLOB_BOMB_LIMIT);
    let compressed = compressed.ok_or("the runtime is larger than a node accepts")?;

    let file = out.join("runtime.wasm");
    fs::write(&file, &compressed)?;
    if !is_benchmark {
        fs::write(folder.join("tokoin_runtime.compact.compressed.wasm"), &compressed)?;
    }
    watch_sources(&wasm.with_extension("d"))?;
    Ok(file)
}

/// Has cargo run this again when a file in `list` changes. The list is a rule of a Makefile.
fn watch_sources(list: &Path) -> Result<()> {
    let rule = fs::read_to_string(list)?.replace("\\ ", "\0");
    for source in rule.split_whitespace().skip(1).chain(["../Cargo.lock", "../Cargo.toml"]) {
        println!("cargo::rerun-if-changed={}", source.replace('\0', " "));
    }
    Ok(())
}
