//! The lock: what the controller needs of one, and one that runs commands.

use std::{
    io,
    os::unix::process::CommandExt,
    path::PathBuf,
    process::{Command, ExitStatus, Stdio},
    sync::mpsc,
    thread,
    time::Duration,
};

use rustix::process::{kill_process_group, Pid, Signal};
use serde::Deserialize;

/// A bolt that can be moved. Calls come one at a time, and each returns within the configured
/// timeout, after which the order must no longer be able to take effect.
pub trait Lock: Send {
    /// Whether an order would reach the lock now.
    fn check(&mut self) -> Result<(), Fault>;
    /// `Ok` only once the lock has confirmed this very order.
    fn unlock(&mut self) -> Result<(), Fault>;
    /// Likewise. It is also called on a lock that is locked.
    fn lock(&mut self) -> Result<(), Fault>;
}

/// An order was not confirmed.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// The bolt certainly did not move. After `unlock`, this gives the holder the use back.
    #[error("{0}")]
    Failed(String),
    /// It may have moved.
    #[error("{0}")]
    Unknown(String),
}

/// A program and its arguments.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Vec<String>")]
pub(crate) struct Program {
    name: String,
    arguments: Vec<String>,
}

/// A lock that is worked by running programs.
pub(crate) struct CommandLock {
    pub unlock: Program,
    pub lock: Program,
    pub check: Option<Program>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl Lock for CommandLock {
    fn check(&mut self) -> Result<(), Fault> {
        self.check.as_ref().map_or(Ok(()), |check| self.run(check))
    }

    fn unlock(&mut self) -> Result<(), Fault> {
        self.run(&self.unlock)
    }

    fn lock(&mut self) -> Result<(), Fault> {
        self.run(&self.lock)
    }
}

impl CommandLock {
    fn run(&self, program: &Program) -> Result<(), Fault> {
        let name = &program.name;
        let path = if name.contains('/') { self.folder.join(name) } else { name.into() };
        let child = Command::new(path)
            .args(&program.arguments)
            .current_dir(&self.folder)
            .stdin(Stdio::null())
            // Standard output is for events.
            .stdout(io::stderr())
            .process_group(0)
            .spawn()
            .map_err(|error| Fault::Failed(format!("cannot start {name:?}: {error}")))?;

        match wait(child, self.timeout) {
            Ok(status) if status.success() => Ok(()),
            Ok(status) if status.code() == Some(1) => {
                Err(Fault::Failed(format!("{name:?} failed")))
            }
            Ok(status) => Err(Fault::Unknown(format!("{name:?} ended with {status}"))),
            Err(error) => Err(Fault::Unknown(format!("{name:?} gave no answer: {error}"))),
        }
    }
}

/// Kills all that a slow program has started, so that none of it can unlock later.
fn wait(mut child: std::process::Child, timeout: Duration) -> io::Result<ExitStatus> {
    let group = Pid::from_child(&child);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(child.wait()));
    receiver.recv_timeout(timeout).unwrap_or_else(|_| {
        kill_process_group(group, Signal::KILL)?;
        Err(io::ErrorKind::TimedOut.into())
    })
}

impl TryFrom<Vec<String>> for Program {
    type Error = &'static str;

    fn try_from(words: Vec<String>) -> Result<Self, Self::Error> {
        let mut words = words.into_iter();
        let name = words.next().filter(|name| !name.is_empty());
        let name = name.ok_or(r#"a command is ["program", "argument", …]"#)?;
        Ok(Program { name, arguments: words.collect() })
    }
}
