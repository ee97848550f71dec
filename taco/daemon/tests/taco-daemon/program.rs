//! Running `taco` and other programs.

use std::{
    ffi::OsStr,
    mem::discriminant,
    path::{Path, PathBuf},
    process::{Child, Command},
    sync::LazyLock,
    time::{Duration, Instant},
};

use serde_json::{Map, Value};

/// Only a test that has failed waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Killed with SIGKILL when dropped.
pub struct Running(pub Child);

/// What a finished `taco --json` left.
pub struct Ran {
    pub code: i32,
    pub lines: Vec<Value>,
    pub stderr: String,
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_taco"));
    command.arg("--json").env("SSL_CERT_FILE", crate::cable::certificate_file("authority.pem"));
    command
}

pub fn taco(arguments: &[&dyn AsRef<OsStr>]) -> Ran {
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
    pub fn assert_fails(&self, code: i32, cause: &str) {
        assert_eq!((self.code, self.stderr.lines().count()), (code, 1), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
        assert!(self.lines.last().unwrap()["error"].is_string());
    }
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/door").join(name)
}

/// One example of each event, by its name.
static EVENTS: LazyLock<Value> = LazyLock::new(|| {
    let versions = [
        include_str!("events-1.json"),
        include_str!("events-2.json"),
        include_str!("events-3.json"),
    ];
    let events = |text| serde_json::from_str::<Map<String, Value>>(text).unwrap();
    versions.into_iter().flat_map(events).collect()
});

/// An event may gain keys, but loses none and changes the type of none. Every test that reads
/// events checks this.
#[track_caller]
pub fn assert_is_as_recorded(event: &Value) {
    let name = event["event"].as_str().unwrap();
    let recorded = EVENTS[name].as_object().unwrap_or_else(|| panic!("{name} is not recorded"));
    let common = EVENTS["stopped"].as_object().unwrap();
    for (key, example) in common.iter().chain(recorded) {
        let may_be_null = ["fix", "frame", "severity"].contains(&key.as_str());
        let fits =
            |it: &Value| discriminant(it) == discriminant(example) || may_be_null && it.is_null();
        assert!(event.get(key).is_some_and(fits), "`{key}` has changed in {event}");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A server, which Debian keeps off a user's path.
pub fn server(name: &str) -> Command {
    let path = Path::new("/usr/sbin").join(name);
    Command::new(if path.exists() { path } else { name.into() })
}
