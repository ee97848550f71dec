//! The parts in TypeScript: the SDK with its Wasm module, TAP, and the Ethereum edition.

use std::path::Path;

use anyhow::Result;
use wasm_bindgen_cli_support::Bindgen;
use xshell::{cmd, Shell};

use crate::checkout::{is_newer, Checkout};

pub const SDK: &str = "clients/js";
pub const TAP: &str = "clients/tap";
pub const ETHEREUM: &str = "ethereum";
pub const SDK_PLATFORM: &str = "wasm32-unknown-unknown";

/// Builds `clients/js/dist`, which is also the check of its types.
pub fn build_sdk(checkout: &Checkout) -> Result<()> {
    checkout.install_packages(SDK)?;
    let (sh, toolchain) = (enter_module(checkout)?, checkout.toolchain_for(SDK_PLATFORM)?);
    cmd!(sh, "cargo {toolchain...} build --release --locked").run()?;
    let folder = checkout.target.join("sdk").join(SDK_PLATFORM).join("release");
    bind(&folder.join("tokoin_wasm.wasm"), &folder)?;

    let sh = &checkout.sh;
    for place in ["src", "dist"] {
        let generated = sh.create_dir(format!("{SDK}/{place}/generated"))?;
        sh.copy_file(folder.join("bindings.js"), &generated)?;
        sh.copy_file(folder.join("bindings.d.ts"), &generated)?;
    }
    sh.copy_file(folder.join("bindings_bg.wasm"), format!("{SDK}/dist/tokoin.wasm"))?;
    Ok(cmd!(sh, "{SDK}/node_modules/.bin/tsc --project {SDK}").run()?)
}

/// Needs the SDK.
pub fn build_tap(checkout: &Checkout) -> Result<()> {
    checkout.install_packages(TAP)?;
    Ok(checkout.npm(TAP, "build").args(["--", "--logLevel", "warn"]).run()?)
}

/// Needs the SDK.
pub fn build_ethereum(checkout: &Checkout) -> Result<()> {
    // anvil comes as an optional package for each platform, so no install script has to download it.
    checkout.set_up(&["set_up_packages", ETHEREUM, "--ignore-scripts"]).run()?;
    Ok(checkout.npm(ETHEREUM, "build").run()?)
}

pub fn build_and_lint(checkout: &Checkout) -> Result<()> {
    build_sdk(checkout)?;
    build_tap(checkout)?;
    build_ethereum(checkout)?;
    let (sh, toolchain) = (enter_module(checkout)?, &checkout.toolchain_for(SDK_PLATFORM)?);
    cmd!(sh, "cargo {toolchain...} fmt --check").run()?;
    // As part of a build, clippy reuses the built dependencies; `cargo clippy` would check them again.
    cmd!(sh, "cargo {toolchain...} rustc --release --locked -- --deny warnings")
        .env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver")
        .run()?;
    // `tests/tools` borrows the others' linters, so its own packages need not be installed.
    for folder in [SDK, TAP, ETHEREUM, "tests/polkadot-js", "tests/tools"] {
        checkout.npm(folder, "lint").run()?;
    }
    Ok(())
}

/// Writes the module's JavaScript and its types to `folder`, unless they are up to date.
fn bind(wasm: &Path, folder: &Path) -> Result<()> {
    if is_newer(&folder.join("bindings.d.ts"), wasm) {
        return Ok(());
    }
    let mut module = walrus::ModuleConfig::new().generate_name_section(false).parse_file(wasm)?;
    // Drops libsecp256k1's exports. Nothing calls them, and they would import its missing C code.
    let unused = module.exports.iter().filter(|it| it.name.starts_with("rustsecp256k1"));
    Vec::from_iter(unused.map(|it| it.id())).into_iter().for_each(|id| module.exports.delete(id));

    let mut bindgen = Bindgen::new();
    bindgen.input_module("bindings", module).web(true)?.typescript(true);
    bindgen.omit_default_module_path(true).generate(folder)
}

/// The crate's `.cargo/config.toml` names the platform.
fn enter_module(checkout: &Checkout) -> Result<Shell> {
    checkout.enter("clients/js/wasm", "sdk")
}
