//! Child processes, and waiting for things to happen.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Child, ChildStdin, Command, ExitStatus, Stdio},
    time::{Duration, Instant},
};

use rustix::process::{kill_process, Pid, Signal};

/// Only ends a test that would hang; nothing here measures speed.
pub const PATIENCE: Duration = Duration::from_secs(180);

/// Killed with SIGKILL when dropped.
pub struct Process {
    child: Child,
    log: PathBuf,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The folder of the built binaries.
pub fn binaries() -> PathBuf {
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().into()
}

pub fn built_runtime() -> PathBuf {
    binaries().join("wbuild/tokoin-runtime/tokoin_runtime.compact.compressed.wasm")
}

pub fn command(binary: &str) -> Command {
    Command::new(binaries().join(binary))
}

/// Runs a command that must succeed, and returns its output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command:?} failed:\n{stdout}{stderr}");
    stdout
}

pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = probe().await {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

impl Process {
    pub fn start(command: &mut Command, log: PathBuf) -> Process {
        Process::spawn(command.stdin(Stdio::null()), log)
    }

    pub fn start_with_input(command: &mut Command, log: PathBuf) -> (Process, ChildStdin) {
        let mut process = Process::spawn(command.stdin(Stdio::piped()), log);
        let input = process.child.stdin.take().unwrap();
        (process, input)
    }

    fn spawn(command: &mut Command, log: PathBuf) -> Process {
        let file = File::create(&log).unwrap();
        let child = command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap();
        Process { child, log }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// `None` while it runs.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }

    /// The rest of the first line of the log that has `text`.
    pub async fn logged(&mut self, text: &str) -> String {
        eventually(text, async || {
            assert_eq!(self.child.try_wait().unwrap(), None, "the process ended before `{text}`");
            let log = self.log();
            Some(log.split_once(text)?.1.split_once('\n')?.0.into())
        })
        .await
    }

    /// Asks the process to stop, and checks that it does so cleanly.
    pub fn terminate(mut self) {
        kill_process(Pid::from_child(&self.child), Signal::TERM).unwrap();
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            let log = self.log();
            let tail: Vec<_> = log.lines().rev().take(25).collect();
            eprintln!("--- {}", self.log.display());
            tail.iter().rev().for_each(|line| eprintln!("{line}"));
        }
    }
}
