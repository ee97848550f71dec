//! What `scripts/test` runs: everything, or one part.

use std::env;

use anyhow::Result;
use xshell::cmd;

use crate::{
    background::Job,
    checkout::Checkout,
    contracts, firmware, lint, newcomer, next_runtime, released, tools,
    web::{self, ETHEREUM, SDK, TAP},
};

/// Keeps both cores busy: the tests on real nodes mostly wait, so the others run beside them.
pub fn all(checkout: &Checkout) -> Result<()> {
    lint::set_up(checkout)?;
    let side_builds = Job::start(0, &["build-side-parts"])?;
    checkout.set_up(&["build", "--bins", "--tests"]).run()?;
    next_runtime::build(checkout)?;
    side_builds.finish()?;

    let others = Job::start(0, &["test-beside-nodes"])?;
    let linters = Job::start(19, &["lint"])?;
    let on_nodes = checkout.cargo("test").args(["--test", "e2e"]).run();
    others.finish()?;
    on_nodes?;
    newcomer::test_demo(checkout)?;
    zombienet(checkout)?;
    linters.finish()?;
    on_field_data(checkout, &["--tests"])?;
    newcomer::test_package(checkout)
}

/// Builds all that lies beside the workspace. The web parts are linted here, since a test builds
/// the SDK again.
pub fn build_side_parts(checkout: &Checkout) -> Result<()> {
    contracts::build(checkout)?;
    contracts::check_shipped_metadata(checkout)?;
    firmware::build_emulator(checkout)?;
    firmware::check_chip_images(checkout)?;
    web::build_and_lint(checkout)
}

/// Every test but those of `tests/`.
pub fn beside_nodes(checkout: &Checkout) -> Result<()> {
    checkout.cargo("test").args(["--no-fail-fast", "--exclude", "tokoin-tests"]).run()?;
    on_small_disks(checkout)?;
    [SDK, TAP, ETHEREUM].iter().try_for_each(|folder| Ok(checkout.npm(folder, "test").run()?))
}

pub fn part(checkout: &Checkout, part: &str) -> Result<()> {
    let cargo_test =
        |arguments: &str| anyhow::Ok(checkout.cargo("test").args(arguments.split(' ')).run()?);
    if ["runtime", "contracts", "e2e", "sdk"].contains(&part) {
        contracts::build(checkout)?;
        contracts::check_shipped_metadata(checkout)?;
    }
    if ["contracts", "e2e"].contains(&part) {
        checkout.install_packages("tests/polkadot-js")?;
    }
    if ["contracts", "e2e", "firmware", "sdk", "tap", "ethereum"].contains(&part) {
        build_programs(checkout)?;
    }
    if ["e2e", "sdk"].contains(&part) {
        next_runtime::build(checkout)?;
    }
    if ["sdk", "tap", "ethereum"].contains(&part) {
        web::build_sdk(checkout)?;
    }
    match part {
        "runtime" => cargo_test("--test runtime"),
        "contracts" => cargo_test("--test runtime --test command --test e2e -- contract"),
        "e2e" => {
            cargo_test("--test e2e -- --skip firmware::")?;
            on_field_data(checkout, &["--test", "e2e"])
        }
        "firmware" => {
            firmware::build_emulator(checkout)?;
            cargo_test("--test taco-drivers")?;
            cargo_test("--test e2e -- firmware::")?;
            firmware::check_chip_images(checkout)
        }
        "sdk" => Ok(checkout.npm(SDK, "test").run()?),
        "tap" => web::build_tap(checkout).and_then(|()| Ok(checkout.npm(TAP, "test").run()?)),
        "ethereum" => {
            web::build_ethereum(checkout)?;
            Ok(checkout.npm(ETHEREUM, "test").run()?)
        }
        "demo" => newcomer::test_demo(checkout),
        "package" => newcomer::test_package(checkout),
        "released" => released::test(checkout),
        "tools" => tools::test(checkout),
        "zombienet" => zombienet(checkout),
        "lint" => {
            lint::set_up(checkout)?;
            web::build_and_lint(checkout)?;
            lint::all(checkout)
        }
        _ => {
            let targets = format!("{part}*");
            cargo_test(&format!("--test {targets}"))?;
            if "taco-daemon".starts_with(part) {
                on_small_disks(checkout)?;
            }
            on_field_data(checkout, &["--test", &targets])
        }
    }
}

pub fn build_programs(checkout: &Checkout) -> Result<()> {
    Ok(checkout.set_up(&["build", "--bins"]).run()?)
}

/// Runs the tests in modules named `field`, which a plain `cargo test` reports as ignored.
fn on_field_data(checkout: &Checkout, targets: &[&str]) -> Result<()> {
    if env::var_os("TOKOIN_FIELD_DATA").is_some_and(|folder| !folder.is_empty()) {
        checkout.cargo("test").args(targets).args(["--", "--ignored", "field::"]).run()?;
    }
    Ok(())
}

/// Runs the door's tests on full and read-only disks. They stay ignored where no disk can be mounted.
fn on_small_disks(checkout: &Checkout) -> Result<()> {
    let mount = cmd!(checkout.sh, "unshare --map-root-user --mount mount -t tmpfs none /tmp");
    if mount.quiet().run().is_err() {
        eprintln!("skipped: the door's tests on small disks, since unshare cannot mount one");
        return Ok(());
    }
    let arguments = ["--test", "taco-daemon", "--", "--ignored", "evidence::disk::"];
    Ok(checkout.cargo("test").args(arguments).run()?)
}

fn zombienet(checkout: &Checkout) -> Result<()> {
    Ok(cmd!(checkout.sh, "scripts/zombienet smoke").run()?)
}
