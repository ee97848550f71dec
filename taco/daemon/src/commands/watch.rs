//! `taco watch`

use std::{
    mem::discriminant,
    path::{Path, PathBuf},
    time::Duration,
};

use clap::Args;
use serde_json::json;
use taco_core::vision::{Pattern, Rectangle, Watch};
use tokio::time::{sleep_until, Instant};
use tokoin_protocol::message::{Verdict, Violation};

use crate::{
    camera::{
        Fps, Recording, Shot, Sight, Source, Surplus, DEFAULT_FPS, DEFAULT_TIMEOUT_SECONDS,
        MAX_TIMEOUT_SECONDS,
    },
    drawing::Drawing,
    endpoint::Endpoint,
    failure::{Failure, Outcome, Result},
    host::{self, Signals},
    output::{remark, Format},
    state::refuse_existing,
};

#[derive(Args)]
pub struct Watching {
    /// The standard pattern: a JPEG of the empty room
    #[arg(long, value_name = "IMAGE")]
    background: PathBuf,
    /// Where the subject may go, in pixels of the image, origin top left
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = zone, allow_hyphen_values = true)]
    zone: Rectangle,
    /// The frames a second at which the recording was made, or snapshots are taken
    #[arg(long, default_value_t = DEFAULT_FPS)]
    fps: Fps,
    /// How long to watch a URL, unless Ctrl-C or a lost camera ends it sooner
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..=86_400))]
    seconds: u32,
    /// How long the camera at a URL may take to answer
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_TIMEOUT_SECONDS)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_TIMEOUT_SECONDS)))]
    timeout_seconds: u32,
    /// Write a new JPEG of the room, with all motion in red and the zone in green
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// JPEG frames, which are read in name order, or a camera's snapshot or MJPEG stream
    #[arg(value_name = "FOLDER|URL")]
    source: PathBuf,
}

/// What the frames so far have shown.
struct Judge {
    pattern: Pattern,
    watch: Watch,
    /// The first of each kind, with the name of its frame.
    breaches: Vec<(Violation, String)>,
    blind_since: Option<String>,
}

impl Watching {
    pub fn run(&self, format: Format) -> Result<Outcome> {
        let background = Shot::read(&self.background, 0);
        let pattern = background.to_pattern()?;
        pattern.check_zone(&self.zone).map_err(Failure::bad_input)?;
        self.picture.iter().try_for_each(|path| refuse_existing(path))?;

        let (fps, timeout_seconds) = (self.fps, self.timeout_seconds);
        let source = match camera_url(&self.source)? {
            Some(url) => Source::Network { url, fps, timeout_seconds },
            None => Source::Folder { path: self.source.clone(), fps, speed: 1 },
        };
        let watch = Watch::new(Some(self.zone)).with_frame_gap(source.frame_gap());
        let mut judge = Judge { pattern, watch, breaches: Vec::new(), blind_since: None };
        match &source {
            Source::Network { .. } => host::block_on(self.follow(&source, &mut judge))?,
            Source::Folder { path, .. } => {
                Recording::list(path, fps)?.shots().try_for_each(|it| judge.see(it))?
            }
        }

        if let Some(path) = &self.picture {
            let mut drawing = Drawing::of(&background.jpeg)?;
            judge.watch.trace().iter().for_each(|trace| drawing.add_motion(trace));
            drawing.add_zones([self.zone]);
            drawing.save(path)?;
        }
        let (verdict, frame) = judge.conclude();
        let seen = frame.as_ref().map(|name| format!(", first in {name}")).unwrap_or_default();
        format.print(
            &format!("{}{seen}", verdict.graded()),
            &json!({ "verdict": verdict.to_string(), "severity": verdict.severity_name(), "frame": frame }),
        );
        Ok(if verdict == Verdict::Success { Outcome::Done } else { Outcome::Violated })
    }

    async fn follow(&self, camera: &Source, judge: &mut Judge) -> Result<()> {
        let mut feed = camera.start(Surplus::Keep);
        let first = feed.next_readable().await?;
        let (mut signals, mut last) = (Signals::listen()?, (Instant::now(), first.name.clone()));
        let end = last.0 + Duration::from_secs(self.seconds.into());
        judge.see(first)?;
        while !judge.has(Violation::MonitoringLost) {
            tokio::select! {
                biased;
                () = signals.next() => break,
                () = sleep_until(end) => break,
                () = sleep_until(last.0 + Duration::from_millis(camera.frame_gap())) => {
                    judge.breaches.push((Violation::MonitoringLost, last.1.clone()));
                }
                sight = feed.next() => match sight {
                    Sight::Frame(shot) => {
                        last = (Instant::now(), shot.name.clone());
                        judge.see(shot)?;
                    }
                    Sight::Fault(fault) if judge.blind_since.is_none() => {
                        remark(&format!("warning: {fault}"));
                        judge.blind_since = Some(last.1.clone());
                    }
                    Sight::Fault(_) | Sight::End => {}
                },
            }
        }
        Ok(())
    }
}

impl Judge {
    fn see(&mut self, shot: Shot) -> Result<()> {
        shot.picture_for(&self.pattern)?;
        if let Some(fault) = &shot.fault {
            remark(&format!("warning: {fault}"));
        }
        let violation = self.watch.observe(&self.pattern, shot.frame.taken, shot.frame.picture);
        let blind_since = self.blind_since.take().unwrap_or_else(|| shot.name.clone());
        self.blind_since = self.watch.is_blind().then_some(blind_since);
        if let Some(violation) = violation.filter(|new| !self.has(*new)) {
            self.breaches.push((violation, self.blind_since.clone().unwrap_or(shot.name)));
        }
        Ok(())
    }

    fn has(&self, violation: Violation) -> bool {
        self.breaches.iter().any(|(known, _)| *known == violation)
    }

    /// The verdict, and the frame of the first step over the line even if a graver one followed.
    fn conclude(mut self) -> (Verdict, Option<String>) {
        // Count a blind end as lost monitoring. Nobody can say how a recording that ends in the
        // dark went on.
        self.breaches.extend(self.blind_since.map(|name| (Violation::MonitoringLost, name)));
        let verdicts = self.breaches.iter().map(|(violation, _)| Verdict::from(*violation));
        let verdict = verdicts.fold(Verdict::Success, Verdict::or_graver);
        let is_of_its_kind =
            |breach| discriminant(&Verdict::from(breach)) == discriminant(&verdict);
        let first = self.breaches.into_iter().find(|(breach, _)| is_of_its_kind(*breach));
        (verdict, first.map(|(_, name)| name))
    }
}

fn camera_url(source: &Path) -> Result<Option<Endpoint>> {
    let url = source.to_str().filter(|text| text.contains("://"));
    let form = "a camera's URL starts with http:// or https://";
    let url = url.map(|url| Endpoint::parse(url, "http")).transpose();
    url.map_err(|bad| Failure::bad_input(bad.cause(form)))
}

fn zone(text: &str) -> Result<Rectangle, &'static str> {
    let corners: Result<Vec<u16>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match corners.as_deref() {
        Ok(&[x0, y0, x1, y1]) => Ok(Rectangle { x0, y0, x1, y1 }),
        _ => Err("a zone is four whole numbers of pixels, such as 60,0,200,240"),
    }
}
