#![cfg(test)]

#[path = "../../../core/tests/taco-core/chain.rs"]
mod chain;
#[path = "../../examples/draw-door/scene.rs"]
mod scene;

mod door;
mod field;
mod gps;
mod init;
mod node;
mod procedure;
mod run;
mod trust;
mod watch;

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

/// What a finished `taco --json` left.
struct Ran {
    code: i32,
    lines: Vec<Value>,
    stderr: String,
}

fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_taco"));
    command.arg("--json");
    command
}

fn taco(arguments: &[&dyn AsRef<OsStr>]) -> Ran {
    let output = command().args(arguments).output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    Ran {
        code: output.status.code().unwrap(),
        lines: stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Ran {
    #[track_caller]
    fn assert_fails(&self, code: i32, cause: &str) {
        assert_eq!((self.code, self.stderr.lines().count()), (code, 1), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
        assert!(self.lines.last().unwrap()["error"].is_string());
    }
}

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/door").join(name)
}

#[test]
fn every_help_has_an_example() {
    for words in [&[][..], &["init"], &["run"], &["gps"], &["watch"], &["evidence"]] {
        let help = command().args(words).arg("--help").output().unwrap().stdout;
        assert!(String::from_utf8(help).unwrap().contains("Example:\n  "), "{words:?}");
    }
}
