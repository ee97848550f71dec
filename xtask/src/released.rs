//! Runs the programs of the last release, built from git, with those of this build.

use std::path::Path;

use anyhow::{ensure, Context, Result};
use xshell::cmd;

use crate::{checkout::Checkout, test::build_programs};

/// Builds by the release's own scripts, in the same target folder, which spares what is unchanged.
const BUILD: &str = r#"source "$1/source/scripts/lib/setup.sh" && source "$root/scripts/lib/sdk.sh"
    set_up nodejs npm
    build --bins
    cp "$CARGO_TARGET_DIR"/release/{tokoin-node,tokoin,taco} "$1/bin"
    set_up_sdk"#;

pub fn test(checkout: &Checkout) -> Result<()> {
    let commit = newest_commit(checkout)?;
    let folder = checkout.target.join("released").join(&commit);
    if !folder.join("built").exists() {
        build_release(checkout, &commit, &folder)?;
    }
    checkout.set_up(&["claim_target_folder"]).run()?;
    build_programs(checkout)?;
    let tests = ["--test", "e2e", "--", "--ignored", "released::programs::"];
    Ok(checkout.cargo("test").args(tests).env("TOKOIN_RELEASED", folder).run()?)
}

/// From the newest folder of `tests/released` that names its commit.
fn newest_commit(checkout: &Checkout) -> Result<String> {
    let files = cmd!(checkout.sh, "git ls-files tests/released/*/commit").read()?;
    let files = cmd!(checkout.sh, "sort --version-sort").stdin(files).read()?;
    let newest = files.lines().last().context("no release names its commit")?;
    Ok(checkout.sh.read_file(newest)?.trim().into())
}

/// Leaves the three programs in `folder/bin`, and the SDK in `folder/source/clients/js`.
fn build_release(checkout: &Checkout, commit: &str, folder: &Path) -> Result<()> {
    let sh = &checkout.sh;
    let archive = cmd!(sh, "git archive {commit}").output();
    ensure!(
        archive.is_ok(),
        "this clone lacks the released commit {commit}; run: git fetch --unshallow"
    );
    eprintln!("Building the release {commit}, once. It takes about as long as the first build.");
    let source = sh.create_dir(folder.join("source"))?;
    sh.create_dir(folder.join("bin"))?;
    cmd!(sh, "tar --extract --touch --directory {source}").stdin(archive?.stdout).run()?;
    cmd!(sh, "bash -euo pipefail -c {BUILD} bash {folder}").quiet().run()?;
    Ok(sh.write_file(folder.join("built"), "")?)
}
