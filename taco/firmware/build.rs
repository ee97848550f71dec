//! The build script of both images: writes the linker's `memory.x` from the board's map.

use std::{env, error::Error, fs, ops::Range, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let is_chip = env::var_os("CARGO_FEATURE_LPC55").is_some();
    let map = if is_chip { taco_map::LPC55 } else { taco_map::MPS2 };
    let is_secure = env::var("CARGO_PKG_NAME")? == "taco-secure";
    let world = if is_secure { map.secure() } else { map.network() };

    let span = |range: Range<u32>| format!("ORIGIN = {:#x}, LENGTH = {}", range.start, range.len());
    let (code, ram, gateway) = (span(world.code), span(world.ram), span(map.gateway()));
    let script = format!(
        "MEMORY {{\n  FLASH : {code}\n  RAM : {ram}\n  GATEWAY : {gateway}\n}}\n\
         SECTIONS {{ .gateway : {{ KEEP(*(.gateway)) }} > GATEWAY }} INSERT AFTER .text;\n\
         ASSERT(__sheap < {:#x}, \"the statics leave no room for the heap\");\n",
        world.stack.start
    );
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("memory.x"), script)?;

    println!("cargo::rustc-link-search={}", folder.display());
    println!("cargo::rustc-link-arg-bins=--nmagic");
    // Merges functions that have the same code.
    println!("cargo::rustc-link-arg-bins=--icf=all");
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
    if is_secure {
        println!("cargo::rustc-link-arg-bins=-Tdefmt.x");
    }
    println!("cargo::rerun-if-changed=../build.rs");
    Ok(())
}
