//! A camera over HTTP. A snapshot is a stream of one frame, so both are read alike.

use std::{
    io::{self, BufReader, Read},
    thread,
    time::{Duration, Instant},
};

use tokio::sync::mpsc;
use ureq::{http::StatusCode, Agent, Body};

use super::{challenge::Challenge, splitter::next_jpeg, Fps, Shot, Sight};
use crate::{endpoint::Endpoint, failure::Failure, host::Uptime, http_client};

const RETRY_PAUSE: Duration = Duration::from_millis(200);

/// What becomes of the frames that a stream sends beyond the rate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Surplus {
    Drop,
    Keep,
}

struct Camera<'a> {
    agent: Agent,
    url: Endpoint,
    timeout_seconds: u32,
    /// How the camera last asked for the password.
    challenge: Option<Challenge>,
    period: Duration,
    surplus: Surplus,
    sights: &'a mpsc::Sender<Sight>,
    uptime: Uptime,
    last: Option<Instant>,
    count: u64,
}

/// Ends once nobody wants frames, even if none are coming.
struct WhileWanted<'a, R>(R, &'a mpsc::Sender<Sight>);

/// Sends frames, and connects again after any fault, for as long as they are wanted.
pub fn follow(
    url: Endpoint,
    fps: Fps,
    timeout_seconds: u32,
    surplus: Surplus,
    sights: &mpsc::Sender<Sight>,
) {
    let mut camera = Camera {
        agent: http_client::agent(&url, Duration::from_secs(timeout_seconds.into())),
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
            let fault = format!("no picture from the camera at {}: {cause}", camera.url);
            sights.blocking_send(Sight::Fault(Failure::OutOfReach(fault))).ok();
            thread::sleep(RETRY_PAUSE);
        }
        thread::sleep(camera.period.saturating_sub(asked.elapsed()));
    }
}

impl Camera<'_> {
    fn read(&mut self) -> Result<(), String> {
        let body = self.get()?;
        let mut input = BufReader::new(WhileWanted(body.into_reader(), self.sights));
        let mut is_first = true;
        while let Some(jpeg) = next_jpeg(&mut input).map_err(|error| self.cause(error.into()))? {
            // Drop only a frame that is clearly early. A stream at the very rate that is wanted
            // must not lose every other frame to jitter.
            let is_early = self.last.is_some_and(|last| last.elapsed() < self.period.mul_f32(0.8));
            if std::mem::take(&mut is_first) || !is_early || self.surplus == Surplus::Keep {
                self.send(jpeg);
            }
        }
        (!is_first).then_some(()).ok_or_else(|| "it sends neither a JPEG image nor MJPEG".into())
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
        if self.1.is_closed() {
            return Ok(0);
        }
        self.0.read(buffer)
    }
}
