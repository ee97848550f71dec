//! The workspace in `ink-contracts`.

use std::path::PathBuf;

use anyhow::{ensure, Result};
use xshell::{cmd, Shell};

use crate::{
    checkout::{holds, Checkout},
    compile::cargo_home,
};

const PLATFORM: &str = "wasm32v1-none";
const SHIPPED: [&str; 2] = ["rental", "approval"];
const LINK: [&str; 4] = [
    "-Clink-arg=-zstack-size=65536",
    "-Clink-arg=--import-memory",
    "-Clink-arg=--max-memory=1048576",
    "-Clink-arg=--allow-undefined",
];

/// Builds each contract into `ink-contracts/build`.
pub fn build(checkout: &Checkout) -> Result<()> {
    let (sh, tools) = (enter(checkout)?, checkout.target.join("contracts/debug"));
    sh.create_dir("build")?;
    cmd!(sh, "cargo build --locked --package bundle").run()?;
    for name in SHIPPED.into_iter().chain(["unruly"]) {
        let (wasm, stripped) = (compile(checkout, &sh, name)?, format!("build/{name}.wasm"));
        cmd!(sh, "{tools}/strip-wasm {wasm} {stripped}").run()?;
        let bytes = sh.read_binary_file(stripped)?;
        for path in [checkout.root.display().to_string(), cargo_home()?] {
            ensure!(
                !holds(&bytes, &format!("{path}/")),
                "{name}.wasm holds a path of this machine"
            );
        }
    }
    for name in SHIPPED {
        cmd!(sh, "{tools}/describe-{name} build").run()?;
    }
    Ok(())
}

pub fn ship_metadata(checkout: &Checkout) -> Result<()> {
    for name in SHIPPED {
        checkout
            .sh
            .copy_file(format!("ink-contracts/build/{name}.json"), "ink-contracts/metadata")?;
    }
    Ok(())
}

pub fn check_shipped_metadata(checkout: &Checkout) -> Result<()> {
    for name in SHIPPED {
        let diff = cmd!(
            checkout.sh,
            "diff -u ink-contracts/metadata/{name}.json ink-contracts/build/{name}.json"
        );
        ensure!(
            diff.run().is_ok(),
            "the shipped metadata of {name} is stale; scripts/build-contracts writes it again"
        );
    }
    Ok(())
}

pub fn lint(checkout: &Checkout) -> Result<()> {
    let sh = enter(checkout)?;
    cmd!(sh, "cargo fmt --all --check").run()?;
    Ok(cmd!(sh, "cargo clippy --locked --workspace -- --deny warnings").run()?)
}

fn compile(checkout: &Checkout, sh: &Shell, name: &str) -> Result<PathBuf> {
    let toolchain = &checkout.toolchain_for(PLATFORM)?;
    let sysroot = cmd!(sh, "rustc {toolchain...} --print sysroot").read()?;
    // Hides this machine's paths, which a panic's location would carry onto the chain.
    let flags = [(cargo_home()?, "/cargo"), (sysroot, "/rust")]
        .map(|(path, name)| format!("--remap-path-prefix={path}={name}"));
    cmd!(sh, "cargo {toolchain...} rustc --locked --release --package {name} --crate-type cdylib")
        .args(["--no-default-features", "--target", PLATFORM, "--"])
        .args(LINK)
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"))
        .run()?;
    Ok(checkout.target.join(format!("contracts/{PLATFORM}/release/{name}.wasm")))
}

/// Has the contracts built again if another checkout built them last. Cargo goes by file times,
/// which mean nothing between two checkouts that share a target folder.
fn enter(checkout: &Checkout) -> Result<Shell> {
    let sh = checkout.enter("ink-contracts", "contracts")?;
    let (stamp, root) =
        (checkout.target.join("contracts/checkout"), checkout.root.display().to_string());
    if sh.read_file(&stamp).ok().as_ref() != Some(&root) {
        cmd!(sh, "find . -name '*.rs' -exec touch '{}' +").quiet().run()?;
        sh.write_file(stamp, root)?;
    }
    Ok(sh)
}
