//! A GPIO line: through the kernel's character device, or as a file that holds 0 or 1.

use std::{
    fmt,
    fs::OpenOptions,
    io::Write,
    path::{Path, PathBuf},
};

use gpiocdev::{
    line::{Bias, Value},
    Chip, Request,
};
use tokoin_policy::text;

use crate::state::read_file;

const DEFAULT_CHIP: &str = "/dev/gpiochip0";
const MAX_FILE_BYTES: usize = 64;

#[derive(Clone)]
pub enum Pin {
    File(PathBuf),
    Line { chip: PathBuf, offset: u32 },
}

/// A pin in use. A line is requested at its first use, and held from then on.
pub struct Wire {
    pub pin: Pin,
    request: Option<Request>,
}

impl Pin {
    pub fn new(
        file: Option<PathBuf>,
        line: Option<u32>,
        chip: Option<PathBuf>,
    ) -> Result<Self, &'static str> {
        match (file, line, chip) {
            (Some(path), None, None) => Ok(Pin::File(path)),
            (None, Some(offset), chip) => {
                Ok(Pin::Line { chip: chip.unwrap_or(DEFAULT_CHIP.into()), offset })
            }
            _ => Err("a pin is either `line` and `chip`, or `file`"),
        }
    }

    /// Takes a relative path as one from `folder`.
    pub fn locate(&mut self, folder: &Path) {
        let (Pin::File(path) | Pin::Line { chip: path, .. }) = self;
        *path = folder.join(&path);
    }

    /// Sees that the pin is there to be set, and leaves it as it is.
    pub fn examine(&self) -> Result<(), String> {
        match self {
            Pin::File(path) => read_value(path).and_then(|_| write_value(path, "")),
            Pin::Line { chip, offset } => (Chip::from_path(chip))
                .and_then(|chip| chip.line_info(*offset))
                .map(drop)
                .map_err(|error| error.to_string()),
        }
    }
}

impl Wire {
    pub fn new(pin: &Pin) -> Self {
        Wire { pin: pin.clone(), request: None }
    }

    /// Whether the pin is high. A line is pulled up, for a switch to ground.
    pub fn read(&mut self) -> Result<bool, String> {
        if let Pin::File(path) = &self.pin {
            return read_value(path);
        }
        let request = self.request(|line| line.as_input().with_bias(Bias::PullUp))?;
        request.lone_value().map(|value| value == Value::Active).map_err(|error| error.to_string())
    }

    pub fn set(&mut self, is_high: bool) -> Result<(), String> {
        if let Pin::File(path) = &self.pin {
            // Write only to a file that already reads as a pin. A slip in the path must cost no
            // file.
            read_value(path)?;
            return write_value(path, if is_high { "1" } else { "0" });
        }
        let value = if is_high { Value::Active } else { Value::Inactive };
        let request = self.request(|line| line.as_output(value))?;
        request.set_lone_value(value).map_err(|error| error.to_string())
    }

    fn request(
        &mut self,
        direct: impl FnOnce(&mut gpiocdev::request::Builder) -> &mut gpiocdev::request::Builder,
    ) -> Result<&Request, String> {
        if let (None, Pin::Line { chip, offset }) = (&self.request, &self.pin) {
            let mut line = Request::builder();
            direct(line.on_chip(chip).with_consumer("taco").with_line(*offset));
            self.request = Some(line.request().map_err(|error| error.to_string())?);
        }
        self.request.as_ref().ok_or_else(|| "it is no line".into())
    }
}

fn read_value(path: &Path) -> Result<bool, String> {
    let bytes = read_file(path, MAX_FILE_BYTES).map_err(|error| error.to_string())?;
    match text::decode(&bytes).unwrap_or_default().trim() {
        "0" => Ok(false),
        "1" => Ok(true),
        _ => Err("it holds neither 0 nor 1".into()),
    }
}

/// In place, so that a reader never finds the file empty.
fn write_value(path: &Path, digit: &str) -> Result<(), String> {
    (OpenOptions::new().write(true).open(path))
        .and_then(|mut file| file.write_all(digit.as_bytes()))
        .map_err(|error| error.to_string())
}

impl fmt::Display for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Pin::File(path) => write!(f, "{path:?}"),
            Pin::Line { chip, offset } => write!(f, "line {offset} of {chip:?}"),
        }
    }
}
