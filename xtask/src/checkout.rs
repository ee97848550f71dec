//! The checkout, its target folder, and how cargo is run in them.

use std::{
    env,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use xshell::{cmd, Cmd, Shell};

pub struct Checkout {
    /// In the checkout's root.
    pub sh: Shell,
    pub root: PathBuf,
    pub target: PathBuf,
    /// The one profile and set of features of every cargo command in the workspace.
    selection: Vec<String>,
}

impl Checkout {
    pub fn open() -> Result<Self> {
        let variable = |name| env::var(name).context("run this through one of the scripts");
        let selection = variable("TOKOIN_SELECTION")?.split(' ').map(String::from).collect();
        let (sh, target) = (Shell::new()?, variable("CARGO_TARGET_DIR")?.into());
        Ok(Checkout { root: sh.current_dir(), sh, target, selection })
    }

    /// A cargo command on the whole workspace.
    pub fn cargo(&self, command: &str) -> Cmd<'_> {
        cmd!(self.sh, "cargo {command}").args(&self.selection)
    }

    /// Installs the standard library of `platform`. Returns the argument that names its toolchain,
    /// unless that is the default one.
    pub fn toolchain_for(&self, platform: &str) -> Result<Option<String>> {
        let argument = self.set_up(&["toolchain_for", platform]).read()?;
        Ok(Some(argument).filter(|argument| !argument.is_empty()))
    }

    /// Installs what the lock file in `folder` names, unless that is done.
    pub fn install_packages(&self, folder: &str) -> Result<()> {
        Ok(self.set_up(&["set_up_packages", folder]).run()?)
    }

    /// A script of the npm package in `folder`.
    pub fn npm(&self, folder: &str, script: &str) -> Cmd<'_> {
        cmd!(self.sh, "npm run --prefix {folder} --silent {script}")
    }

    /// A function of `scripts/lib/setup.sh`, which installs things even where there is no Rust yet.
    pub fn set_up(&self, call: &[&str]) -> Cmd<'_> {
        let script = r#"source scripts/lib/setup.sh && "$@""#;
        cmd!(self.sh, "bash -euo pipefail -c {script} bash {call...}").quiet()
    }

    /// A shell in another workspace, with a target folder of its own inside the main one.
    pub fn enter(&self, folder: &str, target: &str) -> Result<Shell> {
        let sh = Shell::new()?;
        sh.change_dir(folder);
        sh.set_var("CARGO_TARGET_DIR", self.target.join(target));
        Ok(sh)
    }
}

/// Whether these bytes hold that text.
pub fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

/// Whether `made` is there, and was written after `source`.
pub fn is_newer(made: &Path, source: &Path) -> bool {
    let written = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    written(made) > written(source)
}
