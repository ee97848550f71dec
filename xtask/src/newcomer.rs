//! Tests of the scripts and the archive, as a new user meets them.

use std::{
    env, fs,
    io::{BufRead, BufReader, Read},
    net::TcpListener,
    os::unix::{
        fs::symlink,
        process::{CommandExt, ExitStatusExt},
    },
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{ensure, Context, Result};
use xshell::cmd;

use crate::{
    checkout::{holds, Checkout},
    next_runtime::MARK_BYTES,
};

const SIGINT: i32 = 2;

/// Runs each test with a scratch folder, which is also its `TMPDIR`, and checks that it leaves nothing.
macro_rules! run {
    ($checkout:expr, $($test:ident),+) => {{
        $(
            eprintln!(stringify!($test));
            let scratch = tempfile::tempdir()?;
            let guard = $checkout.sh.push_env("TMPDIR", scratch.path());
            $test($checkout, scratch.path())?;
            drop(guard);
            check_nothing_is_left(scratch.path())?;
        )+
        Ok(())
    }};
}

pub fn test_demo(checkout: &Checkout) -> Result<()> {
    run!(
        checkout,
        without_debian_the_scripts_name_all_that_is_missing,
        the_demo_works_with_its_port_taken,
        an_interrupted_demo_leaves_nothing_behind
    )
}

pub fn test_package(checkout: &Checkout) -> Result<()> {
    run!(checkout, the_unpacked_archive_runs_the_delivery_without_the_checkout)
}

fn without_debian_the_scripts_name_all_that_is_missing(
    checkout: &Checkout,
    scratch: &Path,
) -> Result<()> {
    let path = env::var_os("PATH").unwrap_or_default();
    for program in ["bash", "cut", "dirname", "rustc", "rustup", "sort"] {
        let found = env::split_paths(&path).map(|it| it.join(program)).find(|it| it.exists());
        symlink(found.context(program)?, scratch.join(program))?;
    }
    for (script, packages) in [("demo", &["jq"][..]), ("test", &["nodejs", "mosquitto", "qemu"])] {
        let ran =
            cmd!(checkout.sh, "scripts/{script}").env("PATH", scratch).ignore_status().output()?;
        let said = String::from_utf8_lossy(&ran.stderr);
        ensure!(!ran.status.success(), "scripts/{script} ran with nothing installed");
        let mut words = ["install these packages", "build-essential"].iter().chain(packages);
        ensure!(words.all(|word| said.contains(word)), "scripts/{script} said: {said}");
    }
    Ok(())
}

fn the_demo_works_with_its_port_taken(checkout: &Checkout, _: &Path) -> Result<()> {
    // If this cannot listen, something else has the port.
    let _listener = TcpListener::bind("127.0.0.1:9944");
    let said = cmd!(checkout.sh, "scripts/demo").read()?;
    println!("{said}");
    let is_default = |line: &str| line.ends_with("at ws://127.0.0.1:9944");
    ensure!(!said.lines().any(is_default), "the port was not taken");
    Ok(())
}

fn an_interrupted_demo_leaves_nothing_behind(checkout: &Checkout, _: &Path) -> Result<()> {
    // As in a terminal, the demo has a process group of its own, and all of it gets the signal.
    let mut demo = Command::from(cmd!(checkout.sh, "env --default-signal=INT scripts/demo"));
    let mut demo = demo.stdin(Stdio::null()).stdout(Stdio::piped()).process_group(0).spawn()?;
    let mut output = BufReader::new(demo.stdout.take().context("no output")?);
    let has_begun =
        output.by_ref().lines().map_while(Result::ok).any(|it| it.starts_with("A delivery"));
    ensure!(has_begun, "the demo ended early");
    let group = format!("-{}", demo.id());
    cmd!(checkout.sh, "kill -INT -- {group}").quiet().run()?;
    let status = demo.wait()?;
    let is_interrupted = status.code() == Some(128 + SIGINT) || status.signal() == Some(SIGINT);
    ensure!(is_interrupted, "the demo ended with {status}");
    Ok(())
}

fn the_unpacked_archive_runs_the_delivery_without_the_checkout(
    checkout: &Checkout,
    scratch: &Path,
) -> Result<()> {
    let Checkout { sh, root, target, .. } = checkout;
    let archive = cmd!(sh, "scripts/package").read()?;
    cmd!(sh, "tar --directory {scratch} --strip-components=1 -xf {archive}").run()?;
    let _inside = sh.push_dir(scratch);
    for file in [
        "chain-specs/local.json",
        "completions/zsh/_taco",
        "contracts/rental.contract",
        "firmware/lpc55/secure.elf",
        "tap/index.html",
    ] {
        ensure!(!sh.read_binary_file(file)?.is_empty(), "the archive's {file} is empty");
    }
    let sdk = sh.read_dir("sdk")?.into_iter().find(|it| it.extension() == Some("tgz".as_ref()));
    let sdk = sdk.context("the archive lacks the SDK")?;
    cmd!(sh, "tar -tf {sdk} package/dist/tokoin.wasm package/dist/generated/bindings.js").read()?;

    let complete = r#"source completions/bash/tokoin && COMP_WORDS=(tokoin tran) COMP_CWORD=1 &&
        _tokoin tokoin tran tokoin && echo "${COMPREPLY[*]}""#;
    ensure!(
        cmd!(sh, "bash -c {complete}").read()? == "transfer",
        "bash does not complete a command"
    );

    let compressed = sh.read_binary_file("chain-specs/runtime.wasm")?.split_off(MARK_BYTES);
    let runtime = cmd!(sh, "zstd -d").stdin(compressed).output()?.stdout;
    let pallets = root.join("pallets").display().to_string();
    ensure!(!holds(&runtime, &pallets), "the runtime holds a path of this machine");

    // Empty folders hide the checkout and the build.
    let demo = r#"mount -t tmpfs none "$0"; mount -t tmpfs none "$1"; exec ./demo"#;
    cmd!(sh, "env -i PATH=/usr/bin:/bin TMPDIR={scratch} unshare --map-root-user --mount")
        .args(["sh", "-ec", demo])
        .args([target, root])
        .run()?;
    Ok(())
}

/// Whatever a test started has its `TMPDIR`, however it was detached.
fn check_nothing_is_left(scratch: &Path) -> Result<()> {
    let variable = format!("TMPDIR={}\0", scratch.display());
    for process in fs::read_dir("/proc")? {
        let read = |file| process.as_ref().ok().and_then(|it| fs::read(it.path().join(file)).ok());
        let is_left = read("environ").is_some_and(|bytes| holds(&bytes, &variable));
        let command =
            String::from_utf8_lossy(&read("cmdline").unwrap_or_default()).replace('\0', " ");
        ensure!(!is_left, "this process is left: {command}");
    }
    for file in fs::read_dir(scratch)? {
        let is_demo = file?.file_name().to_string_lossy().starts_with("tokoin-demo.");
        ensure!(!is_demo, "the demo's folder is left");
    }
    Ok(())
}
