//! JPEG frames from a network camera or a folder.

mod backlog;
mod challenge;
mod check;
mod folder;
mod fps;
mod network;
mod shot;
mod source;
mod splitter;

use std::{thread, time::Duration};

use taco_core::vision::Pattern;
use tokio::{
    sync::{mpsc, oneshot, watch},
    time::{timeout_at, Instant},
};

pub use check::Check;
pub use folder::Recording;
pub use fps::{Fps, DEFAULT_FPS};
pub use network::Surplus;
pub use shot::{decode_grey, Shot, MAX_JPEG_BYTES};
pub use source::{Source, DEFAULT_TIMEOUT_SECONDS, MAX_TIMEOUT_SECONDS};

use crate::failure::{Failure, Result};

/// What comes from a camera.
pub enum Sight {
    Frame(Shot),
    /// No frame came. A network camera is tried again.
    Fault(Failure),
    /// The recording is over.
    End,
}

/// A running camera, which stops when this is dropped.
pub struct Feed {
    sights: mpsc::Receiver<Sight>,
    cue: Option<oneshot::Sender<()>>,
    /// How long a camera is asked again for one picture. A recording has no second answer.
    patience: Option<Duration>,
    lags: watch::Receiver<Option<bool>>,
}

impl Source {
    /// A recording shows its first frame, and then waits for [`Feed::play`].
    pub fn start(&self, surplus: Surplus) -> Feed {
        let ((sender, sights), (cue, cued)) = (mpsc::channel(1), oneshot::channel());
        let (source, (lagged, lags)) = (self.clone(), watch::channel(None));
        let gap = Duration::from_millis(self.frame_gap());
        thread::spawn(move || match source {
            Source::Folder { path, fps, speed } => folder::play(&path, fps, speed, cued, &sender),
            Source::Network { url, fps, timeout_seconds } => {
                network::follow(url, fps, timeout_seconds, gap, surplus, &sender, &lagged)
            }
        });
        Feed { sights, cue: Some(cue), patience: self.patience(), lags }
    }

    /// Fails if a recording's folder cannot be read. Its frames may come later.
    pub fn find(&self) -> Result<()> {
        match self {
            Source::Folder { path, .. } => folder::entries(path).map(drop),
            Source::Network { .. } => Ok(()),
        }
    }

    /// One frame that can be read, and if possible one that can be the standard pattern.
    pub async fn snapshot(&self) -> Result<Shot> {
        self.start(Surplus::Drop).next_preferring(|shot| shot.to_pattern().is_ok()).await
    }

    fn patience(&self) -> Option<Duration> {
        matches!(self, Source::Network { .. }).then(|| Duration::from_millis(self.frame_gap()))
    }
}

impl Sight {
    /// Why it has no picture that can be compared with the pattern.
    pub fn fault(&self, pattern: &Pattern) -> Option<String> {
        match self {
            Sight::Frame(Shot { fault: Some(fault), .. }) | Sight::Fault(fault) => {
                Some(fault.to_string())
            }
            Sight::Frame(shot) => shot.picture_for(pattern).err().map(|fault| fault.to_string()),
            Sight::End => None,
        }
    }

    fn readable(self) -> Result<Shot> {
        match self {
            Sight::Frame(Shot { fault: Some(fault), .. }) | Sight::Fault(fault) => Err(fault),
            Sight::Frame(shot) => Ok(shot),
            Sight::End => Err(Failure::bad_input("the recording has no more frames")),
        }
    }
}

/// The fault of a camera that has neither answered nor failed.
fn silence(patience: Duration) -> Failure {
    Failure::OutOfReach(format!("no picture from the camera for {} s", patience.as_secs()))
}

impl Feed {
    /// Waits for ever once there is no more.
    pub async fn next(&mut self) -> Sight {
        match self.sights.recv().await {
            Some(sight) => sight,
            None => std::future::pending().await,
        }
    }

    pub async fn next_readable(&mut self) -> Result<Shot> {
        self.next_preferring(|_| true).await
    }

    /// The next readable frame that is good or, once the camera has had its time, its last answer.
    pub async fn next_preferring(&mut self, is_good: impl Fn(&Shot) -> bool) -> Result<Shot> {
        let Some(patience) = self.patience else { return self.next().await.readable() };
        let (due, mut last) = (Instant::now() + patience, Err(silence(patience)));
        while Instant::now() < due && !last.as_ref().is_ok_and(&is_good) {
            last = timeout_at(due, self.next()).await.map_or(last, Sight::readable);
        }
        last
    }

    /// Takes frames until it is known whether the link keeps up with the camera, and fails if not.
    pub async fn examine_link(&mut self) -> Result<(), String> {
        let Some(patience) = self.patience else { return Ok(()) };
        let due = Instant::now() + patience;
        while self.lags.borrow().is_none() && Instant::now() < due {
            timeout_at(due, self.next()).await.ok();
        }
        match *self.lags.borrow() {
            Some(true) => Err(backlog::LAGGING.into()),
            _ => Ok(()),
        }
    }

    /// The door has opened.
    pub fn play(&mut self) {
        self.cue.take().map(|cue| cue.send(()));
    }
}
