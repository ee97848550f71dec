//! Every linter, and the checks of the docs and of the layers.

use anyhow::{ensure, Result};
use xshell::cmd;

use crate::{checkout::Checkout, contracts, firmware, web};

const LINK_CHECKER: &str = "xtask/links";
const NODE: &[&str] = &["sc-", "tokoin-node", "tokoin-consensus"];
const CHAIN: &[&str] = &["frame-support", "frame-system", "pallet-", "tokoin-runtime"];
const DOOR: &[&str] = &["taco"];
const CLIENT: &[&str] = &["tokoin ", "tokoin-client "];

/// Packages, and the beginnings of the names of crates that they must not need.
const LAYERS: [(&[&str], &[&[&str]]); 7] = [
    (&["tokoin", "taco"], &[NODE, CHAIN]),
    (&["tokoin-client"], &[NODE, CHAIN, DOOR, &["clap"]]),
    (&["tokoin-client-core"], &[NODE, CHAIN, DOOR, CLIENT, &["tokio ", "subxt"]]),
    (
        &[
            "tokoin-accumulator",
            "tokoin-calendar",
            "tokoin-keys",
            "tokoin-policy",
            "tokoin-protocol",
            "tokoin-seal",
            "tokoin-words",
        ],
        &[NODE, CHAIN, DOOR, CLIENT],
    ),
    (&["tokoin-runtime"], &[NODE, DOOR, CLIENT]),
    (&["tokoin-consensus"], &[CHAIN]),
    (&["tokoin-node"], &[DOOR, CLIENT]),
];

/// Installs the linters. This may ask for a password, which [`all`] never does.
pub fn set_up(checkout: &Checkout) -> Result<()> {
    let sh = &checkout.sh;
    if ["fmt", "clippy"].iter().any(|tool| cmd!(sh, "cargo {tool} --version").read().is_err()) {
        cmd!(sh, "rustup component add rustfmt clippy").run()?;
    }
    checkout.toolchain_for(firmware::PLATFORM)?;
    checkout.toolchain_for(web::SDK_PLATFORM)?;
    checkout.install_packages("tests/polkadot-js")?;
    checkout.install_packages(LINK_CHECKER)
}

/// All but the linters of the web parts, which run where those are built.
pub fn all(checkout: &Checkout) -> Result<()> {
    cmd!(checkout.sh, "cargo fmt --all --check").run()?;
    shell_scripts(checkout)?;
    cited_tests(checkout)?;
    links(checkout)?;
    layers(checkout)?;
    contracts::lint(checkout)?;
    side_workspaces(checkout)?;
    firmware::lint(checkout)?;
    workspace(checkout)
}

fn workspace(checkout: &Checkout) -> Result<()> {
    let sh = &checkout.sh;
    let _skip = sh.push_env("SKIP_WASM_BUILD", "1");
    let rest = ["--features", "tokoin-runtime/runtime-benchmarks", "--", "--deny", "warnings"];
    checkout.cargo("clippy").arg("--all-targets").args(rest).run()?;
    // The daemon without its Ethereum adapter.
    cmd!(sh, "cargo clippy --release --workspace --locked --bin taco {rest...}").run()?;

    // Only a target without the standard library shows that the controller's core does not need it.
    let (toolchain, target) = (checkout.toolchain_for("wasm32v1-none")?, &checkout.target);
    cmd!(sh, "cargo {toolchain...} check --locked --package taco-core --no-default-features")
        .args(["--target", "wasm32v1-none", "--target-dir"])
        .arg(target.join("no-std"))
        .run()?;
    Ok(())
}

/// The benchmarks and the fuzzers run by their own commands, so CI only lints them.
fn side_workspaces(checkout: &Checkout) -> Result<()> {
    for (folder, target) in [("benches", "side"), ("fuzz", "side"), ("xtask", "xtask")] {
        let sh = checkout.enter(folder, target)?;
        cmd!(sh, "cargo fmt --check").run()?;
        cmd!(sh, "cargo clippy --locked --all-targets -- --deny warnings").run()?;
    }
    Ok(())
}

fn shell_scripts(checkout: &Checkout) -> Result<()> {
    let folders = [".ci/run", "scripts", "zombienet/*.sh", "clients/js/scripts/build"];
    let scripts = cmd!(checkout.sh, "git ls-files {folders...}").read()?;
    Ok(cmd!(checkout.sh, "shellcheck --external-sources").args(scripts.lines()).run()?)
}

/// Checks that each test which `docs/security.md` names exists. A defence whose test has been
/// renamed or removed must not look tested.
fn cited_tests(checkout: &Checkout) -> Result<()> {
    let page = checkout.sh.read_file("docs/security.md")?;
    let words = page.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    for name in words.filter(|it| it.matches('_').count() >= 3 && *it == it.to_lowercase()) {
        let definition = format!("fn {name}(");
        let found = cmd!(checkout.sh, "git grep -qF {definition} -- '*.rs'").quiet().run();
        ensure!(found.is_ok(), "docs/security.md names the test {name}, which does not exist");
    }
    Ok(())
}

/// Checks that each relative link names a file, and a heading in it if it has a fragment.
fn links(checkout: &Checkout) -> Result<()> {
    let sh = checkout.enter(LINK_CHECKER, "")?;
    let pages = cmd!(sh, "git ls-files :/*.md").read()?;
    cmd!(sh, "node_modules/.bin/remark --frail --quiet --no-stdout --use remark-gfm --use")
        .arg("remark-validate-links=repository:false")
        .args(pages.lines())
        .quiet()
        .run()?;
    Ok(())
}

/// Checks that dependencies point one way, so that a client or a door builds without the node.
fn layers(checkout: &Checkout) -> Result<()> {
    for (packages, barred) in LAYERS {
        for package in packages {
            let tree = cmd!(checkout.sh, "cargo tree --locked --package {package}")
                .args(["--edges", "normal,build", "--prefix", "none"])
                .read()?;
            let is_barred = |line: &&str| barred.concat().iter().any(|name| line.starts_with(name));
            let found = Vec::from_iter(tree.lines().skip(1).filter(is_barred));
            ensure!(found.is_empty(), "{package} must not depend on {found:?}");
        }
    }
    Ok(())
}
