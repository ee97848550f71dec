//! Runs the libraries and services that explorers and indexers use, against a real delivery.

use std::{env, iter, path::PathBuf};

use anyhow::{Context, Result};
use xshell::cmd;

use crate::{
    checkout::{is_newer, Checkout},
    test::build_programs,
};

const FOLDER: &str = "tests/tools";
const SIDECAR: &str = "tests/tools/sidecar";

pub fn test(checkout: &Checkout) -> Result<()> {
    let python = install_python_packages(checkout)?;
    for folder in [FOLDER, SIDECAR] {
        checkout.set_up(&["set_up_packages", folder, "--ignore-scripts"]).run()?;
    }
    build_programs(checkout)?;
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(python).chain(env::split_paths(&path)))?;
    Ok(checkout.npm(FOLDER, "test").env("PATH", path).run()?)
}

/// Makes a virtual environment with the pinned packages, unless that is done. Returns the folder
/// of its `python3`.
fn install_python_packages(checkout: &Checkout) -> Result<PathBuf> {
    let (sh, venv) = (&checkout.sh, checkout.target.join("tools-venv"));
    let requirements = checkout.root.join(FOLDER).join("requirements.txt");
    let (programs, stamp) = (venv.join("bin"), venv.join("installed"));
    if !is_newer(&stamp, &requirements) {
        cmd!(sh, "python3 -m venv --clear {venv}")
            .run()
            .context("Python with venv is needed; on Debian, install python3-venv")?;
        cmd!(sh, "{programs}/pip install --quiet --disable-pip-version-check --requirement")
            .arg(requirements)
            .run()?;
        sh.write_file(stamp, "")?;
    }
    Ok(programs)
}
