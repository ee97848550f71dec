//! The command line.

use std::{path::PathBuf, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use serde_json::json;

use crate::{
    commands,
    failure::Outcome,
    gps::DEFAULT_BAUD,
    output::{print_line, remark, Format},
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
    /// Take the standard pattern again, and print the request for the owner
    #[command(after_help = "Example:
  taco pattern door/taco.toml > request.txt
  tokoin device accept request.txt")]
    Pattern {
        /// The door's TOML file
        config: PathBuf,
    },
    /// Test the chain, clock, GPS, camera and lock, and draw the zones on a snapshot
    #[command(after_help = "Example:\n  taco doctor door/taco.toml")]
    Doctor {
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
        after_help = "Example:\n  taco gps examples/door/gps.nmea\n  taco gps /dev/ttyUSB0 --baud 4800\n  taco gps gpsd://localhost"
    )]
    Gps {
        #[arg(value_name = "FILE|PORT")]
        source: PathBuf,
        /// The speed of a serial port
        #[arg(long, default_value_t = DEFAULT_BAUD)]
        baud: std::num::NonZeroU32,
    },
    /// Judge a recording or a camera against the picture of the empty room
    #[command(after_help = "Example:
  taco watch --background examples/door/pattern.jpg --zone 0,0,170,240 examples/door/trespass")]
    Watch(commands::Watching),
    /// List the evidence on the device, or write one visit's as a signed bundle
    #[command(after_help = "Example:
  taco export door/taco.toml
  taco export door/taco.toml 0x3f9c01d2 visit.bundle
  tokoin audit customer/1 --verify --evidence visit.bundle")]
    Export {
        /// The door's TOML file
        config: PathBuf,
        /// The digest that the verdict names, or its first eight digits
        #[arg(requires = "bundle")]
        digest: Option<String>,
        /// The new file
        bundle: Option<PathBuf>,
    },
    /// Print an evidence file or a bundle, and the digest by which the verdict on chain names it
    #[command(after_help = "Example:\n  taco evidence visit.bundle --pictures visit")]
    Evidence {
        file: PathBuf,
        /// Write a bundle's frames, and its motion over the room, to this new folder
        #[arg(long, value_name = "FOLDER")]
        pictures: Option<PathBuf>,
    },
    /// Print the script with which a shell completes this command
    #[command(after_help = "Example:\n  taco completions bash > taco.bash && source taco.bash")]
    Completions { shell: Shell },
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let format = if cli.json { Format::Json } else { Format::Text };
    let result = match cli.command {
        Command::Init { config } => commands::init(&config, format),
        Command::Run { config } => commands::run(&config, format),
        Command::Gps { source, baud } => commands::gps(&source, baud, format),
        Command::Pattern { config } => commands::retake_pattern(&config, format),
        Command::Doctor { config } => commands::doctor(&config, format),
        Command::Watch(watching) => watching.run(format),
        Command::Export { config, digest, bundle } => {
            commands::export(&config, digest.as_deref().zip(bundle.as_deref()), format)
        }
        Command::Evidence { file, pictures } => {
            commands::evidence(&file, pictures.as_deref(), format)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "taco", &mut script);
            let script = String::from_utf8_lossy(&script);
            // Print it directly. `Format` would escape the line breaks.
            print_line(&if cli.json {
                json!({ "script": script }).to_string()
            } else {
                script.into()
            });
            Ok(Outcome::Done)
        }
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
