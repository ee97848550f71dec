//! Joins the standard input and output to the board's console.

use std::{
    io::{self, BufRead, BufReader, Write},
    os::unix::net::UnixStream,
    thread,
    time::Duration,
};

use anyhow::{bail, Context, Result};

const ANSWER_PATIENCE: Duration = Duration::from_secs(120);

/// Sends each line once the last is answered, and prints the answers without their `ok`.
pub fn set_up(mut wire: UnixStream) -> Result<()> {
    wire.set_read_timeout(Some(ANSWER_PATIENCE))?;
    let mut answers = BufReader::new(wire.try_clone()?).lines();
    for (number, line) in (1..).zip(io::stdin().lock().split(b'\n')) {
        let line = line?;
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        // Skip empty lines and comments. The board would not answer these once.
        if line.is_empty() || line.starts_with(b"#") {
            continue;
        } else if line.iter().any(|byte| byte.is_ascii_control() && *byte != b'\t') {
            bail!("line {number}: it has a control character");
        }
        wire.write_all(&[line, b"\n"].concat())?;
        loop {
            let answer =
                answers.next().and_then(Result::ok).context("the board does not answer")?;
            match answer.strip_prefix("error: ") {
                Some(cause) => bail!("line {number}: {cause}"),
                None if answer == "ok" => break,
                None => writeln!(io::stdout(), "{answer}")?,
            }
        }
    }
    Ok(())
}

/// Passes lines on until the input ends. One that starts with `!` is an order to the emulator.
pub fn relay(mut wire: UnixStream, mut obey: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let mut answers = BufReader::new(wire.try_clone()?).split(b'\n');
    thread::spawn(move || {
        answers.try_for_each(|it| io::stdout().write_all(&[&it?[..], b"\n"].concat()))
    });
    for line in io::stdin().lines() {
        let line = line?;
        match line.strip_prefix('!') {
            Some(order) => obey(order.trim()).unwrap_or_else(|error| eprintln!("error: {error:#}")),
            None => writeln!(wire, "{line}")?,
        }
    }
    Ok(())
}
