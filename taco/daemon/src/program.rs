//! A command of the owner's, which works a lock or an alarm.

use std::{
    env,
    fs::File,
    io::{self, Read},
    os::unix::process::CommandExt,
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    sync::mpsc,
    thread,
    time::Duration,
};

use rustix::{
    fs::{access, Access},
    process::{kill_process_group, Pid, Signal},
};
use serde::Deserialize;

use crate::lock::Fault;

/// Linux reads no more of it.
const MAX_FIRST_LINE_BYTES: u64 = 256;

/// A program and its arguments.
#[derive(Clone, Deserialize)]
#[serde(try_from = "Vec<String>")]
pub struct Program {
    name: String,
    arguments: Vec<String>,
}

/// A process group whose leader kills it if the controller dies, which it sees by a pipe closing.
struct Group(Child);

impl Program {
    /// Sees that the program is there, without running it.
    pub fn find(&self, folder: &Path) -> Result<(), Fault> {
        let places = match self.name.contains('/') {
            true => vec![folder.into()],
            false => env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect(),
        };
        let files = places.iter().map(|place| place.join(&self.name)).filter(|path| path.is_file());
        let (files, name) = (Vec::from_iter(files), &self.name);
        let fault = match files.iter().find(|path| access(*path, Access::EXEC_OK).is_ok()) {
            None if files.is_empty() => format!("there is no program {name:?}"),
            None => format!("{name:?} may not be run: try `chmod +x`"),
            Some(path) => match first_line(path) {
                Some(line) if line.ends_with('\r') => format!("{name:?} has Windows line ends"),
                line => match line.as_deref().and_then(|line| line.split_whitespace().next()) {
                    Some(it) if !folder.join(it).is_file() => {
                        format!("there is no {it:?}, which the first line of {name:?} names")
                    }
                    _ => return Ok(()),
                },
            },
        };
        Err(Fault::Failed(fault))
    }

    /// Runs in `folder`. Only exit code 1, or a program that cannot start, is a certain failure.
    /// All that a slow program has started is killed, so that none of it can unlock later.
    pub fn run(&self, folder: &Path, timeout: Duration) -> Result<(), Fault> {
        let name = &self.name;
        let cannot_start = |error| Fault::Failed(format!("cannot start {name:?}: {error}"));
        let group = Group::start().map_err(cannot_start)?;
        let path = if name.contains('/') { folder.join(name) } else { name.into() };
        let child = Command::new(path)
            .args(&self.arguments)
            .current_dir(folder)
            .stdin(Stdio::null())
            // Send the program's output to standard error. Standard output is for events.
            .stdout(io::stderr())
            .process_group(group.id().as_raw_pid())
            .spawn()
            .map_err(cannot_start)?;

        match wait(child, group.id(), timeout) {
            Ok(status) if status.success() => Ok(()),
            Ok(status) if status.code() == Some(1) => {
                Err(Fault::Failed(format!("{name:?} failed")))
            }
            Ok(status) => Err(Fault::Unknown(format!("{name:?} ended with {status}"))),
            Err(error) => Err(Fault::Unknown(format!("{name:?} gave no answer: {error}"))),
        }
    }
}

impl Group {
    fn start() -> io::Result<Self> {
        let mut leader = Command::new("/bin/sh");
        leader.args(["-c", "read line; kill -9 0"]).stdin(Stdio::piped()).stdout(Stdio::null());
        leader.process_group(0).spawn().map(Group)
    }

    fn id(&self) -> Pid {
        Pid::from_child(&self.0)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// What follows a script's `#!`.
fn first_line(script: &Path) -> Option<String> {
    let mut start = Vec::new();
    File::open(script).ok()?.take(MAX_FIRST_LINE_BYTES).read_to_end(&mut start).ok()?;
    let line = start.strip_prefix(b"#!")?.split(|byte| *byte == b'\n').next()?;
    str::from_utf8(line).ok().map(String::from)
}

fn wait(mut child: Child, group: Pid, timeout: Duration) -> io::Result<ExitStatus> {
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
