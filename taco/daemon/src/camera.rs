//! JPEG frames from a folder.

use std::{
    fmt, fs,
    path::{Path, PathBuf},
    str::FromStr,
    time::{Duration, Instant},
};

use serde::Deserialize;
use taco_core::{
    controller::Frame,
    vision::{Pattern, Picture},
};
use tokio::sync::mpsc;
use tokoin_policy::Millis;
use tokoin_protocol::Hash;
use zune_jpeg::{
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
    JpegDecoder,
};

use crate::{
    failure::{Context, Failure, Result},
    state::read_file,
};

pub const DEFAULT_FPS: Fps = Fps(5.0);
const MAX_JPEG_BYTES: usize = 16 << 20;
const MAX_FRAMES: usize = 100_000;

/// The frames a second at which a recording was made.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub struct Fps(f64);

/// The frames of a folder, as it was when it was listed.
pub struct Recording {
    files: Vec<PathBuf>,
    fps: Fps,
}

/// One frame, with the file that it came from.
pub struct Shot {
    pub name: String,
    pub jpeg: Vec<u8>,
    pub frame: Frame,
    /// Why the frame has no picture.
    pub fault: Option<Failure>,
}

impl Recording {
    pub fn list(folder: &Path, fps: Fps) -> Result<Self> {
        let doing = format!("cannot list the frames in {folder:?}");
        // A link that is moved during the visit must not mix two recordings.
        let entries = fs::canonicalize(folder).and_then(fs::read_dir).or_bad_input(&doing)?;
        let mut files = Vec::new();
        for (count, entry) in entries.enumerate() {
            if count == MAX_FRAMES {
                return Err(format!("it holds more than {MAX_FRAMES} files")).or_bad_input(doing);
            }
            files.extend(Some(entry.or_bad_input(&doing)?.path()).filter(|path| is_frame(path)));
        }
        if files.is_empty() {
            return Err(Failure::BadInput(format!("{folder:?} holds no .jpg or .jpeg files")));
        }
        files.sort_by_cached_key(|path| (with_padded_numbers(&file_name(path)), path.clone()));
        Ok(Recording { files, fps })
    }

    /// Reads and decodes each frame in turn.
    pub fn shots(&self) -> impl Iterator<Item = Shot> + '_ {
        (0u32..).zip(&self.files).map(|(index, path)| {
            Shot::read(path, (f64::from(index) * 1000.0 / self.fps.0).round() as Millis)
        })
    }

    /// Plays at `speed` times the recorded rate, and then sends `None`. It waits for a reader that
    /// falls behind and drops no frame, so a busy machine comes to the same verdict.
    pub fn play(self, speed: u32) -> mpsc::Receiver<Option<Shot>> {
        let (sender, receiver) = mpsc::channel(2);
        std::thread::spawn(move || {
            let start = Instant::now();
            for shot in self.shots() {
                let due = Duration::from_millis(shot.frame.taken) / speed;
                std::thread::sleep(due.saturating_sub(start.elapsed()));
                if sender.blocking_send(Some(shot)).is_err() {
                    return;
                }
            }
            sender.blocking_send(None).ok();
        });
        receiver
    }
}

impl Shot {
    fn read(path: &Path, taken: Millis) -> Self {
        let (jpeg, picture) = match read_file(path, MAX_JPEG_BYTES) {
            Ok(jpeg) => {
                let picture = decode(&jpeg);
                (jpeg, picture)
            }
            Err(error) => (Vec::new(), Err(error.to_string())),
        };
        let (picture, fault) = match picture.or_bad_input(format!("cannot read {path:?}")) {
            Ok(picture) => (Some(picture), None),
            Err(fault) => (None, Some(fault)),
        };
        let digest = sp_crypto_hashing::blake2_256(&jpeg).into();
        Shot { name: file_name(path), jpeg, frame: Frame { taken, digest, picture }, fault }
    }

    /// The picture, if it has the size of the pattern.
    pub fn picture_for(&self, pattern: &Pattern) -> Result<Option<&Picture>> {
        match self.frame.picture.as_ref().map(|picture| (picture.size(), pattern.size())) {
            Some((its, wanted)) if its != wanted => Err(Failure::BadInput(format!(
                "{:?} is {}x{} pixels, but the standard pattern is {}x{}",
                self.name, its.0, its.1, wanted.0, wanted.1
            ))),
            _ => Ok(self.frame.picture.as_ref()),
        }
    }

    /// The frame as a standard pattern.
    pub fn to_pattern(&self) -> Result<Pattern> {
        match &self.frame.picture {
            Some(picture) => Pattern::new(picture.clone())
                .or_bad_input(format!("{:?} cannot be the standard pattern", self.name)),
            None => Err(Failure::BadInput(self.fault.iter().map(Failure::to_string).collect())),
        }
    }
}

/// The standard pattern, and the digest of its file.
pub fn read_pattern(path: &Path) -> Result<(Pattern, Hash)> {
    let shot = Shot::read(path, 0);
    Ok((shot.to_pattern()?, shot.frame.digest))
}

fn decode(jpeg: &[u8]) -> Result<Picture, String> {
    if !jpeg.starts_with(&[0xff, 0xd8]) {
        return Err("it is not a JPEG image".into());
    }
    // A lenient decoder fills a damaged frame with grey, which would look like an intruder.
    let options = DecoderOptions::default().set_strict_mode(true);
    let options = options.jpeg_set_out_colorspace(ColorSpace::Luma);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(jpeg), options);
    let damaged = |error| {
        format!(
            "the JPEG image is damaged, or neither YCbCr nor grey ({})",
            format!("{error}").trim()
        )
    };
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Picture::check_size(width, height).map_err(|error| error.to_string())?;
    let pixels = decoder.decode().map_err(damaged)?;
    Picture::new(width, height, &pixels).map_err(|error| error.to_string())
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Hidden files are left out: macOS puts a `._NAME.jpg` beside each frame.
fn is_frame(path: &Path) -> bool {
    let name = file_name(path).to_ascii_lowercase();
    !name.starts_with('.') && (name.ends_with(".jpg") || name.ends_with(".jpeg"))
}

/// Makes `9.jpg` sort before `10.jpg`.
fn with_padded_numbers(name: &str) -> Vec<u8> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let padded = runs.flat_map(|run| {
        let is_number = run.first().is_some_and(u8::is_ascii_digit);
        let zeros = if is_number { 20_usize.saturating_sub(run.len()) } else { 0 };
        std::iter::repeat_n(b'0', zeros).chain(run.iter().copied())
    });
    padded.collect()
}

impl TryFrom<f64> for Fps {
    type Error = &'static str;

    fn try_from(fps: f64) -> Result<Self, Self::Error> {
        (0.5..=120.0)
            .contains(&fps)
            .then_some(Fps(fps))
            .ok_or("expected 0.5 to 120 frames a second")
    }
}

impl FromStr for Fps {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().unwrap_or(f64::NAN).try_into()
    }
}

impl fmt::Display for Fps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
