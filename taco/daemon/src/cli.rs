//! The command line.

use std::{path::PathBuf, process::ExitCode};

use clap::{Parser, Subcommand};
use serde_json::json;
use taco_core::vision::Rectangle;

use crate::{
    camera::{Fps, DEFAULT_FPS},
    commands,
    gps::DEFAULT_BAUD,
    output::{remark, Format},
};

/// The door controller: proves each redemption, opens, watches the visit and signs the verdict.
#[derive(Parser)]
#[command(name = "taco", version)]
#[command(after_help = "Example:
  taco init door/taco.toml > request.txt
  taco run door/taco.toml

Exit codes: 0 done, 1 refused or violated, 2 bad input, 3 a device out of reach")]
struct Cli {
    /// Print one JSON object a line
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make the device's key, take the standard pattern, and print the request for the owner
    #[command(after_help = "Example:
  tokoin device checkpoint > door/checkpoint.txt
  taco init door/taco.toml > request.txt
  tokoin device accept request.txt")]
    Init {
        /// The door's TOML file
        config: PathBuf,
    },
    /// Guard the door until a signal stops it, which locks the door
    #[command(after_help = "Example:\n  taco run door/taco.toml")]
    Run {
        /// The door's TOML file
        config: PathBuf,
    },
    /// Print the fixes in an NMEA log, or from a receiver
    #[command(
        after_help = "Example:\n  taco gps examples/door/gps.nmea\n  taco gps /dev/ttyUSB0 --baud 4800"
    )]
    Gps {
        #[arg(value_name = "FILE|PORT")]
        source: PathBuf,
        /// The speed of a serial port
        #[arg(long, default_value_t = DEFAULT_BAUD)]
        baud: std::num::NonZeroU32,
    },
    /// Judge a recording against the picture of the empty room
    #[command(after_help = "Example:
  taco watch --background examples/door/pattern.jpg --zone 0,0,170,240 examples/door/trespass")]
    Watch {
        /// The standard pattern: a JPEG of the empty room
        #[arg(long, value_name = "IMAGE")]
        background: PathBuf,
        /// Where the subject may go, in pixels of the image, origin top left
        #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = zone, allow_hyphen_values = true)]
        zone: Rectangle,
        /// The frames a second at which the recording was made
        #[arg(long, default_value_t = DEFAULT_FPS)]
        fps: Fps,
        /// JPEG frames, which are read in name order
        folder: PathBuf,
    },
    /// Print an evidence file, and the digest by which the verdict on chain names it
    #[command(after_help = "Example:\n  taco evidence door/state/evidence/3f…9c.evidence")]
    Evidence { file: PathBuf },
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let format = if cli.json { Format::Json } else { Format::Text };
    let result = match cli.command {
        Command::Init { config } => commands::init(&config, format),
        Command::Run { config } => commands::run(&config, format),
        Command::Gps { source, baud } => commands::gps(&source, baud, format),
        Command::Watch { background, zone, fps, folder } => {
            commands::watch(&background, zone, fps, &folder, format)
        }
        Command::Evidence { file } => commands::evidence(&file, format),
    };
    ExitCode::from(match result {
        Ok(outcome) => outcome as u8,
        Err(failure) => {
            remark(&format!("error: {failure}"));
            if cli.json {
                format.print("", &json!({ "error": failure.to_string() }));
            }
            failure.exit_code()
        }
    })
}

fn zone(text: &str) -> Result<Rectangle, &'static str> {
    let corners: Result<Vec<u16>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match corners.as_deref() {
        Ok(&[x0, y0, x1, y1]) => Ok(Rectangle { x0, y0, x1, y1 }),
        _ => Err("a zone is four whole numbers of pixels, such as 60,0,200,240"),
    }
}
