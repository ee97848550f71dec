//! This build's runtime under the next `spec_version`, to which the tests upgrade their chains.

use anyhow::{Error, Result};
use xshell::cmd;

use crate::{
    checkout::{is_newer, Checkout},
    compile::compile,
};

/// The bytes with which Substrate marks a compressed runtime.
pub const MARK_BYTES: usize = 8;

/// Leaves `next.wasm` beside the built runtime, which must be there.
pub fn build(checkout: &Checkout) -> Result<()> {
    let (sh, folder) = (&checkout.sh, checkout.target.join("release/wbuild/tokoin-runtime"));
    let (built, next) =
        (folder.join("tokoin_runtime.compact.compressed.wasm"), folder.join("next.wasm"));
    if is_newer(&next, &built) {
        return Ok(());
    }
    let wasm = compile(&folder, "next-version").map_err(Error::from_boxed)?;
    let mut compressed = sh.read_binary_file(built)?;
    compressed.truncate(MARK_BYTES);
    compressed.extend(cmd!(sh, "zstd -12 --stdout {wasm}").output()?.stdout);
    Ok(sh.write_file(next, compressed)?)
}
