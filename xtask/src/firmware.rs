//! The workspace in `taco/firmware`. Each board's images go to `firmware/BOARD` in the target folder.

use std::fs;

use anyhow::{ensure, Result};
use xshell::{cmd, Shell};

use crate::{checkout::Checkout, compile::cargo_home};

pub const PLATFORM: &str = "thumbv8m.main-none-eabi";
const WORLDS: [&str; 4] = ["--package", "taco-secure", "--package", "taco-network"];
const STORE_BYTES: u64 = 96 * 1024;
/// Four fifths of the LPC55S69's flash.
const FLASH_BUDGET: u64 = 630 * 1024 * 4 / 5;

pub fn build_images(checkout: &Checkout, board: &str) -> Result<()> {
    let (sh, toolchain) = (enter(checkout)?, checkout.toolchain_for(PLATFORM)?);
    cmd!(sh, "cargo {toolchain...} build --release --locked --target {PLATFORM} {WORLDS...} --features {board}").env("CARGO_ENCODED_RUSTFLAGS", short_paths(checkout)?).run()?;
    let folder = sh.create_dir(checkout.target.join("firmware").join(board))?;
    let hostile = (board == "mps2").then_some("hostile");
    for image in ["secure", "network"].into_iter().chain(hostile) {
        let built = checkout.target.join(format!("firmware/build/{PLATFORM}/release/taco-{image}"));
        // Renamed into place, since an emulator may be reading the last one.
        sh.copy_file(built, folder.join("new"))?;
        fs::rename(folder.join("new"), folder.join(format!("{image}.elf")))?;
    }
    Ok(())
}

/// Builds the emulator's program, and the images that it runs.
pub fn build_emulator(checkout: &Checkout) -> Result<()> {
    build_images(checkout, "mps2")?;
    let (sh, target) = (enter(checkout)?, &checkout.target);
    let toolchain = checkout.toolchain_for(PLATFORM)?;
    cmd!(sh, "cargo {toolchain...} build --locked --package taco-emulator").run()?;
    Ok(cmd!(sh, "ln -sf build/debug/taco-emulator {target}/firmware/taco-emulator")
        .quiet()
        .run()?)
}

/// Checks the chip's flash. The linker already holds each world to its part of the RAM.
pub fn check_chip_images(checkout: &Checkout) -> Result<()> {
    build_images(checkout, "lpc55")?;
    let (secure, network) = (flash_bytes(checkout, "secure")?, flash_bytes(checkout, "network")?);
    eprintln!(
        "LPC55S69 flash: secure {secure}, network {network} and store {STORE_BYTES} bytes, of {FLASH_BUDGET} allowed"
    );
    ensure!(
        secure + network + STORE_BYTES <= FLASH_BUDGET,
        "the images leave less than a fifth of the flash"
    );
    Ok(())
}

pub fn lint(checkout: &Checkout) -> Result<()> {
    let (sh, toolchain) = (enter(checkout)?, &checkout.toolchain_for(PLATFORM)?);
    cmd!(sh, "cargo {toolchain...} fmt --check").run()?;
    for board in ["mps2", "lpc55"] {
        cmd!(sh, "cargo {toolchain...} clippy --release --locked --target {PLATFORM} {WORLDS...}")
            .args(["--features", board, "--", "--deny", "warnings"])
            .run()?;
    }
    Ok(cmd!(sh, "cargo {toolchain...} clippy --locked --package taco-emulator -- --deny warnings")
        .run()?)
}

/// Flags that cut this machine's folders from the paths in panics' locations, which take flash.
fn short_paths(checkout: &Checkout) -> Result<String> {
    let registries = checkout.sh.read_dir(format!("{}/registry/src", cargo_home()?));
    let folders = registries.unwrap_or_default().into_iter().chain([checkout.root.clone()]);
    let flags = folders.map(|folder| format!("--remap-path-prefix={}/=", folder.display()));
    Ok(Vec::from_iter(flags).join("\x1f"))
}

/// The code and the initial data of one of the chip's images.
fn flash_bytes(checkout: &Checkout, image: &str) -> Result<u64> {
    let target = &checkout.target;
    let table = cmd!(checkout.sh, "size {target}/firmware/lpc55/{image}.elf").read()?;
    let sizes = table.lines().skip(1).flat_map(str::split_whitespace).take(2);
    Ok(sizes.map(str::parse::<u64>).sum::<Result<_, _>>()?)
}

fn enter(checkout: &Checkout) -> Result<Shell> {
    checkout.enter("taco/firmware", "firmware/build")
}
