//! The board's log and its output pins, as lines on standard error.

use std::{
    fs,
    io::{self, BufRead, BufReader, Read, Write},
    os::unix::net::UnixStream,
    path::Path,
    process::ChildStderr,
};

use anyhow::{Context, Result};
use defmt_decoder::{DecodeError, Table};

use crate::camera::Footage;

const UNLOCK: u32 = 1;
const SIREN: u32 = 2;

/// In one write, so that a line is whole in a file that the console's lines go to as well.
fn say(line: &str) {
    io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

/// The texts of the log, which only the ELF file holds.
pub fn table(image: &Path) -> Result<Table> {
    let elf = fs::read(image).with_context(|| format!("cannot read {image:?}"))?;
    Table::parse(&elf).ok().flatten().with_context(|| format!("{image:?} is not a secure image"))
}

pub fn print(mut wire: UnixStream, table: &Table, footage: &Footage) {
    let (mut decoder, mut bytes) = (table.new_stream_decoder(), [0; 256]);
    while let Ok(count @ 1..) = wire.read(&mut bytes) {
        decoder.received(bytes.split_at(count).0);
        loop {
            let line = match decoder.decode() {
                Ok(frame) => frame.display_message().to_string(),
                Err(DecodeError::Malformed) => "(a damaged line)".into(),
                Err(DecodeError::UnexpectedEof) => break,
            };
            if line.starts_with("verdict:") || line.starts_with("started:") {
                footage.rewind();
            }
            say(&line);
        }
    }
}

/// The pins are two bits of the register of the board's LEDs, whose writes QEMU traces.
pub fn print_pins(trace: ChildStderr, footage: &Footage) {
    let mut pins = 0;
    for line in BufReader::new(trace).lines().map_while(Result::ok) {
        let Some((_, write)) = line.split_once("FPGAIO write: offset ") else {
            // Hide QEMU's warning. The board has an Ethernet port, which nothing uses.
            if !line.ends_with("has no peer") {
                say(&line);
            }
            continue;
        };
        let data = write.strip_prefix("0x0 data 0x").and_then(|rest| rest.split(' ').next());
        let Some(now) = data.and_then(|data| u32::from_str_radix(data, 16).ok()) else { continue };
        let changed = now ^ std::mem::replace(&mut pins, now);
        if changed & now & UNLOCK != 0 {
            footage.play();
        }
        for (bit, name) in [(UNLOCK, "unlock"), (SIREN, "siren")] {
            if changed & bit != 0 {
                say(&format!("pin: {name} {}", if now & bit != 0 { "on" } else { "off" }));
            }
        }
    }
}
