//! Runs cargo for the runtime's Wasm. `xtask` includes this file too, for the tests' next runtime.

use std::{
    env,
    error::Error,
    path::{Path, PathBuf},
    process::Command,
};

const TARGET: &str = "wasm32v1-none";
/// A profile in the workspace's `Cargo.toml`.
const PROFILE: &str = "runtime";
/// What Substrate's executor expects of a runtime, and a smaller file.
const FLAGS: [&str; 5] = [
    "--cfg=substrate_runtime",
    "-Clink-arg=--export-table",
    "-Clink-arg=--export=__heap_base",
    "-Clink-arg=--import-memory",
    "-Clink-arg=--compress-relocations",
];

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Builds in `folder` with these features, and returns the Wasm file.
pub fn compile(folder: &Path, features: &str) -> Result<PathBuf> {
    let target_folder = folder.join("target");
    let mut flags = Vec::from(FLAGS.map(String::from));
    // Hide the builder's home folder, which a panic's location would carry onto the chain.
    flags.push(format!("--remap-path-prefix={}=/cargo", cargo_home()?));

    let mut cargo = match env::var("WASM_BUILD_TOOLCHAIN") {
        Ok(toolchain) => {
            let mut rustup = Command::new("rustup");
            rustup.args(["run", &toolchain, "cargo"]);
            rustup
        }
        Err(_) => Command::new(env::var("CARGO").unwrap_or("cargo".into())),
    };
    cargo
        .args(["rustc", "--locked", "--lib", "--crate-type=cdylib", "--no-default-features"])
        .args(["--package", "tokoin-runtime", "--features", features])
        .args(["--profile", PROFILE, "--target", TARGET, "--target-dir"])
        .arg(&target_folder)
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .env_remove("RUSTC")
        .env_remove("RUSTC_WORKSPACE_WRAPPER");
    // Or the build scripts of the Wasm build, this one too, would see the native build's features.
    for (name, _) in env::vars_os() {
        if ["CARGO_FEATURE_", "CARGO_CFG_"].iter().any(|it| name.to_string_lossy().starts_with(it))
        {
            cargo.env_remove(name);
        }
    }
    if !cargo.status()?.success() {
        return Err(format!("the runtime does not compile for {TARGET}; see above").into());
    }
    Ok(target_folder.join(TARGET).join(PROFILE).join("tokoin_runtime.wasm"))
}

pub fn cargo_home() -> std::result::Result<String, env::VarError> {
    env::var("CARGO_HOME").or_else(|_| env::var("HOME").map(|home| home + "/.cargo"))
}
