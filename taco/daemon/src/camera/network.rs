//! A camera over HTTP. A snapshot is a stream of one frame, so both are read alike.

use std::{
    io::{self, BufRead, BufReader, Read},
    thread,
    time::{Duration, Instant},
};

use tokio::sync::{mpsc, watch};
use ureq::{http::StatusCode, Agent, Body};

use super::{
    backlog::{Age, Arrival, Backlog, LAGGING},
    challenge::Challenge,
    splitter::next_jpeg,
    Fps, Shot, Sight, MAX_JPEG_BYTES,
};
use crate::{
    endpoint::Endpoint,
    failure::Failure,
    host::Uptime,
    http_client::{self, Meter},
};

const RETRY_PAUSE: Duration = Duration::from_millis(200);
/// The first byte of a JPEG image.
const MARKER: u8 = 0xff;

/// What becomes of the frames that a stream sends beyond the rate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Surplus {
    Drop,
    Keep,
}

struct Camera<'a> {
    agent: Agent,
    meter: Meter,
    url: Endpoint,
    timeout_seconds: u32,
    backlog: Backlog,
    /// How the camera last asked for the password.
    challenge: Option<Challenge>,
    period: Duration,
    surplus: Surplus,
    sights: &'a mpsc::Sender<Sight>,
    /// Whether the link was last seen to lag. `None` until that is known.
    lags: &'a watch::Sender<Option<bool>>,
    uptime: Uptime,
    last: Option<Instant>,
    count: u64,
}

/// Ends once nobody wants frames, even if none are coming.
struct WhileWanted<'a, R> {
    body: R,
    sights: &'a mpsc::Sender<Sight>,
    /// When the frame that has begun must be whole.
    due: Option<Instant>,
}

/// Sends frames, and connects again after any fault, for as long as they are wanted.
pub fn follow(
    url: Endpoint,
    fps: Fps,
    timeout_seconds: u32,
    frame_gap: Duration,
    surplus: Surplus,
    sights: &mpsc::Sender<Sight>,
    lags: &watch::Sender<Option<bool>>,
) {
    let (timeout, meter) = (Duration::from_secs(timeout_seconds.into()), Meter::default());
    let mut camera = Camera {
        agent: http_client::metered_agent(&url, timeout, meter.clone()),
        meter,
        backlog: Backlog::new(frame_gap),
        lags,
        url,
        timeout_seconds,
        challenge: None,
        period: fps.period(),
        surplus,
        sights,
        uptime: Uptime::start(),
        last: None,
        count: 0,
    };
    while !sights.is_closed() {
        let asked = Instant::now();
        if let Err(cause) = camera.read() {
            let cause = match *lags.borrow() {
                Some(true) => format!("{LAGGING}; on a new connection: {cause}"),
                _ => cause,
            };
            let fault = format!("no picture from the camera at {}: {cause}", camera.url);
            sights.blocking_send(Sight::Fault(Failure::OutOfReach(fault))).ok();
            thread::sleep(RETRY_PAUSE);
        }
        thread::sleep(camera.period.saturating_sub(asked.elapsed()));
    }
}

impl Camera<'_> {
    /// Reads one answer until it ends or falls behind. The connection is closed before the next is
    /// made, since some cameras take only one.
    fn read(&mut self) -> Result<(), String> {
        let body = self.get()?.into_reader();
        let mut input = BufReader::new(WhileWanted { body, sights: self.sights, due: None });
        let mut has_frames = false;
        while let Some((jpeg, arrival)) =
            self.next(&mut input).map_err(|error| self.cause(error.into()))?
        {
            let is_first = !std::mem::replace(&mut has_frames, true);
            let age = self.backlog.judge(arrival, is_first);
            if age != Age::Recent {
                self.lags.send_replace(Some(age != Age::Live));
            }
            // Drop only a frame that is clearly early. A stream at the very rate that is wanted
            // must not lose every other frame to jitter.
            let is_early = self.last.is_some_and(|last| last.elapsed() < self.period.mul_f32(0.8));
            let counts = age != Age::Stale && !self.backlog.is_hopeless();
            if counts && (is_first || !is_early || self.surplus == Surplus::Keep) {
                self.send(jpeg);
            }
            match age {
                Age::Live | Age::Recent => {}
                _ if self.backlog.is_hopeless() => return Err("too much goes unseen".into()),
                Age::Behind | Age::Stale => return Ok(()),
            }
        }
        if !has_frames {
            return Err("it sends neither a JPEG image nor MJPEG".into());
        }
        self.backlog.clear();
        self.lags.send_replace(Some(false));
        Ok(())
    }

    fn next(
        &self,
        input: &mut BufReader<WhileWanted<'_, impl Read>>,
    ) -> io::Result<Option<(Vec<u8>, Arrival)>> {
        input.get_mut().due = None;
        input.take(MAX_JPEG_BYTES as u64).skip_until(MARKER)?;
        let (begun, before) = (Instant::now(), self.meter.take());
        input.get_mut().due = Some(begun + Duration::from_secs(self.timeout_seconds.into()));
        let jpeg = next_jpeg(&mut [MARKER].as_slice().chain(input))?;
        Ok(jpeg.map(|jpeg| (jpeg, Arrival { begun, before, within: self.meter.take() })))
    }

    fn send(&mut self, jpeg: Vec<u8>) {
        (self.last, self.count) = (Some(Instant::now()), self.count + 1);
        let taken = self.uptime.now();
        let origin = format!("a frame of the camera at {}", self.url);
        let shot = Shot::decode(self.count.to_string(), &origin, Ok(jpeg), taken);
        self.sights.blocking_send(Sight::Frame(shot)).ok();
    }

    /// The password goes only to a camera that asks, and in the safest way that it offers.
    fn get(&mut self) -> Result<Body, String> {
        let mut response = self.request()?;
        if response.status() == StatusCode::UNAUTHORIZED && self.url.login().is_some() {
            let offers = response.headers().get_all("www-authenticate").iter();
            let offers: Vec<_> = offers.filter_map(|offer| offer.to_str().ok()).collect();
            self.challenge = Challenge::safest(&offers);
            response = self.request()?;
        }
        match response.status() {
            status if status.is_success() => Ok(response.into_body()),
            StatusCode::UNAUTHORIZED => Err("it wants the right NAME:PASSWORD@ in the URL".into()),
            status => Err(format!("it answers {status}")),
        }
    }

    fn request(&mut self) -> Result<ureq::http::Response<Body>, String> {
        let url = self.url.without_login();
        let mut request = self.agent.get(url.as_str()).header("cache-control", "no-cache");
        if let (Some(challenge), Some(login)) = (&mut self.challenge, self.url.login()) {
            request = request.header("authorization", challenge.answer(login, &url)?);
        }
        request.call().map_err(|error| self.cause(error))
    }

    fn cause(&self, error: ureq::Error) -> String {
        match error {
            ureq::Error::Timeout(_) => format!(
                "it is silent for {} s; if it is only slow, raise its `timeout_seconds`",
                self.timeout_seconds
            ),
            error => http_client::explain(error),
        }
    }
}

impl<R: Read> Read for WhileWanted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.sights.is_closed() {
            return Ok(0);
        }
        if self.due.is_some_and(|due| due < Instant::now()) {
            return Err(io::Error::other(
                "its link is too slow to bring one frame within `timeout_seconds`",
            ));
        }
        self.body.read(buffer)
    }
}
