//! The project's chores. The scripts install what is missing, and then run this through the shell
//! function `xtask` in `scripts/lib/setup.sh`.

mod background;
mod checkout;
#[path = "../../runtime/build/compile.rs"]
mod compile;
mod contracts;
mod firmware;
mod lint;
mod newcomer;
mod next_runtime;
mod released;
mod test;
mod tools;
mod web;

use std::{env, process::ExitCode};

use anyhow::{bail, Result};
use checkout::Checkout;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args().skip(1));
    let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
    match Checkout::open().and_then(|checkout| run(&checkout, &arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(checkout: &Checkout, arguments: &[&str]) -> Result<()> {
    match arguments {
        ["test"] => test::all(checkout),
        ["test", part] => test::part(checkout, part),
        ["build-side-parts"] => test::build_side_parts(checkout),
        ["test-beside-nodes"] => test::beside_nodes(checkout),
        ["lint"] => lint::all(checkout),
        ["build", parts @ ..] => parts.iter().try_for_each(|part| build(checkout, part)),
        ["ship-contract-metadata"] => contracts::ship_metadata(checkout),
        [background::ARGUMENT, rest @ ..] => {
            background::stop_with_parent();
            run(checkout, rest)
        }
        _ => bail!("no such chore: {}", arguments.join(" ")),
    }
}

fn build(checkout: &Checkout, part: &str) -> Result<()> {
    match part {
        "contracts" => contracts::build(checkout),
        "emulator" => firmware::build_emulator(checkout),
        "mps2" | "lpc55" => firmware::build_images(checkout, part),
        "next-runtime" => next_runtime::build(checkout),
        "sdk" => web::build_sdk(checkout),
        "tap" => web::build_tap(checkout),
        "ethereum" => web::build_ethereum(checkout),
        _ => bail!("no such part: {part}"),
    }
}
