//! JPEG frames from a network camera or a folder.

mod challenge;
mod folder;
mod fps;
mod network;
mod shot;
mod splitter;

use std::{path::PathBuf, thread};

use tokio::sync::{mpsc, oneshot};

pub use folder::Recording;
pub use fps::{Fps, DEFAULT_FPS};
pub use network::Surplus;
pub use shot::{decode_grey, Shot, MAX_JPEG_BYTES};

use crate::{
    endpoint::Endpoint,
    failure::{Failure, Result},
};

#[derive(Clone)]
pub enum Source {
    Folder {
        path: PathBuf,
        fps: Fps,
        speed: u32,
    },
    /// A snapshot or an MJPEG stream.
    Network {
        url: Endpoint,
        fps: Fps,
    },
}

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
}

impl Source {
    /// A recording shows its first frame, and then waits for [`Feed::play`].
    pub fn start(&self, surplus: Surplus) -> Feed {
        let ((sender, sights), (cue, cued)) = (mpsc::channel(1), oneshot::channel());
        let source = self.clone();
        thread::spawn(move || match source {
            Source::Folder { path, fps, speed } => folder::play(&path, fps, speed, cued, &sender),
            Source::Network { url, fps } => network::follow(url, fps, surplus, &sender),
        });
        Feed { sights, cue: Some(cue) }
    }

    /// One frame that can be read.
    pub async fn snapshot(&self) -> Result<Shot> {
        self.start(Surplus::Drop).next_readable().await
    }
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
        match self.next().await {
            Sight::Frame(Shot { fault: Some(fault), .. }) | Sight::Fault(fault) => Err(fault),
            Sight::Frame(shot) => Ok(shot),
            Sight::End => Err(Failure::bad_input("the recording has no more frames")),
        }
    }

    /// The door has opened.
    pub fn play(&mut self) {
        self.cue.take().map(|cue| cue.send(()));
    }
}
