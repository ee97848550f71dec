//! Runs a chore beside the others, on a core that would be idle. It cannot ask for a password.

use std::{
    env,
    fs::File,
    io::{self, Seek},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    thread,
};

use anyhow::{ensure, Result};

/// Comes before the chore on the command line of a job.
pub const ARGUMENT: &str = "--in-background";

/// A chore in a process group of its own, all of which stops when this is dropped.
pub struct Job {
    child: Child,
    log: File,
    chore: String,
}

impl Job {
    /// A `niceness` of 19 takes only the time that nothing else wants.
    pub fn start(niceness: u8, chore: &[&str]) -> Result<Self> {
        let log = tempfile::tempfile()?;
        let child = Command::new("nice")
            .args(["-n", &niceness.to_string()])
            .arg(env::current_exe()?)
            .arg(ARGUMENT)
            .args(chore)
            .stdin(Stdio::piped())
            .stdout(log.try_clone()?)
            .stderr(log.try_clone()?)
            .process_group(0)
            .spawn()?;
        Ok(Job { child, log, chore: chore.join(" ") })
    }

    /// Waits for the job, shows its output, and fails if it did.
    pub fn finish(mut self) -> Result<()> {
        // `wait` would close the pipe, and so stop the job.
        let _pipe = self.child.stdin.take();
        let status = self.child.wait()?;
        self.log.rewind()?;
        io::copy(&mut self.log, &mut io::stderr())?;
        ensure!(status.success(), "`{}` failed", self.chore);
        Ok(())
    }
}

/// In a job, stops its process group once the parent's end of standard input is closed. That
/// happens however the parent ends.
pub fn stop_with_parent() {
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        Command::new("sh").args(["-c", "kill 0"]).status()
    });
}
