//! What `scripts/test` runs: everything, or one part.

use std::env;

use anyhow::Result;
use xshell::cmd;

use crate::{
    background::Job,
    checkout::Checkout,
    contracts, firmware, lint, newcomer, next_runtime, released,
    web::{self, ETHEREUM, SDK, TAP},
};

pub fn all(checkout: &Checkout) -> Result<()> {
    lint::set_up(checkout)?;
    let parts = ["build", "contracts", "emulator", "sdk", "tap", "ethereum"];
    let side_builds = Job::start(0, &parts)?;
    build(checkout, "--all-targets")?;
    next_runtime::build(checkout)?;
    side_builds.finish()?;
    contracts::check_shipped_metadata(checkout)?;

    let linters = Job::start(19, &["lint"])?;
    checkout.cargo("test").arg("--no-fail-fast").run()?;
    on_field_data(checkout, &["--tests"])?;
    firmware::check_chip_images(checkout)?;
    for folder in [SDK, TAP, ETHEREUM] {
        checkout.npm(folder, "test").run()?;
    }
    newcomer::test_demo(checkout)?;
    zombienet(checkout)?;
    linters.finish()?;
    newcomer::test_package(checkout)
}

pub fn part(checkout: &Checkout, part: &str) -> Result<()> {
    let cargo_test =
        |arguments: &str| anyhow::Ok(checkout.cargo("test").args(arguments.split(' ')).run()?);
    if ["runtime", "contracts", "e2e"].contains(&part) {
        contracts::build(checkout)?;
        contracts::check_shipped_metadata(checkout)?;
    }
    if ["contracts", "e2e"].contains(&part) {
        checkout.install_packages("tests/polkadot-js")?;
    }
    if ["contracts", "e2e", "firmware", "sdk", "tap", "ethereum"].contains(&part) {
        build(checkout, "--bins")?;
    }
    if ["e2e", "sdk"].contains(&part) {
        next_runtime::build(checkout)?;
    }
    if ["sdk", "tap", "ethereum", "lint"].contains(&part) {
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
        "zombienet" => zombienet(checkout),
        "lint" => {
            lint::set_up(checkout)?;
            web::build_tap(checkout)?;
            web::build_ethereum(checkout)?;
            lint::all(checkout)
        }
        _ => {
            let targets = format!("{part}*");
            cargo_test(&format!("--test {targets}"))?;
            on_field_data(checkout, &["--test", &targets])
        }
    }
}

pub fn build(checkout: &Checkout, targets: &str) -> Result<()> {
    Ok(checkout.set_up(&["build", targets]).run()?)
}

/// Runs the tests in modules named `field`, which a plain `cargo test` reports as ignored.
fn on_field_data(checkout: &Checkout, targets: &[&str]) -> Result<()> {
    if env::var_os("TOKOIN_FIELD_DATA").is_some_and(|folder| !folder.is_empty()) {
        checkout.cargo("test").args(targets).args(["--", "--ignored", "field::"]).run()?;
    }
    Ok(())
}

fn zombienet(checkout: &Checkout) -> Result<()> {
    Ok(cmd!(checkout.sh, "scripts/zombienet smoke").run()?)
}
