//! A recording: JPEG files in a folder.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use tokio::sync::{mpsc, oneshot};
use tokoin_policy::Millis;

use super::{shot::file_name, Fps, Shot, Sight};
use crate::failure::{Context, Failure, Result};

const MAX_FRAMES: usize = 100_000;

/// The frames of a folder, as it was when it was listed.
pub struct Recording {
    files: Vec<PathBuf>,
    fps: Fps,
}

impl Recording {
    pub fn list(folder: &Path, fps: Fps) -> Result<Self> {
        let (doing, mut files) = (listing(folder), Vec::new());
        for (count, entry) in entries(folder)?.enumerate() {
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
}

pub fn entries(folder: &Path) -> Result<fs::ReadDir> {
    // Resolve the link once. A link that is moved during the visit must not mix two recordings.
    fs::canonicalize(folder).and_then(fs::read_dir).or_bad_input(listing(folder))
}

fn listing(folder: &Path) -> String {
    format!("cannot list the frames in {folder:?}")
}

/// Shows the first frame and, from the cue on, plays at `speed` times the recorded rate. It waits for
/// a reader that falls behind and drops no frame, so a busy machine comes to the same verdict.
pub fn play(
    folder: &Path,
    fps: Fps,
    speed: u32,
    cue: oneshot::Receiver<()>,
    sights: &mpsc::Sender<Sight>,
) {
    let send = |sight| sights.blocking_send(sight).is_ok();
    let recording = match Recording::list(folder, fps) {
        Ok(recording) => recording,
        Err(fault) => {
            send(Sight::Fault(fault));
            return;
        }
    };
    if !recording.shots().take(1).map(Sight::Frame).all(send) || cue.blocking_recv().is_err() {
        return;
    }
    let start = Instant::now();
    let paced = recording.shots().inspect(|shot| {
        let due = Duration::from_millis(shot.frame.taken) / speed;
        std::thread::sleep(due.saturating_sub(start.elapsed()));
    });
    paced.map(Sight::Frame).chain([Sight::End]).all(send);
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
