//! The camera during one visit, and the frames that its evidence may name.

use std::future::pending;

use taco_core::{
    evidence::Evidence,
    vision::{Pattern, Picture},
};
use tokoin_protocol::Hash;

use crate::{
    camera::{Check, Feed, Shot, Sight, Source, Surplus},
    failure::Result,
};

pub struct Footage {
    source: Source,
    pattern: Pattern,
    feed: Option<Feed>,
    /// The pattern first, and the latest frame last.
    held: Vec<Held>,
    /// Until the door opens.
    check: Option<Check>,
    /// A network camera's last picture of the room before the door opened.
    before: Option<Shot>,
    /// That picture, once it is to be the visit's first.
    first: Option<Shot>,
    has_faulted: bool,
}

struct Held {
    name: String,
    digest: Hash,
    jpeg: Vec<u8>,
}

impl Footage {
    /// `shot` is the file that `pattern` was made from.
    pub fn new(source: &Source, pattern: Pattern, shot: Shot) -> Result<Self> {
        source.find()?;
        Ok(Footage {
            source: source.clone(),
            pattern,
            feed: None,
            held: vec![Held { name: shot.name, digest: shot.frame.digest, jpeg: shot.jpeg }],
            check: None,
            before: None,
            first: None,
            has_faulted: false,
        })
    }

    pub fn start(&mut self) {
        self.stop();
        self.check = Some(Check::start(&self.source));
        self.feed = Some(self.source.start(Surplus::Drop));
    }

    /// The door has opened.
    pub fn play(&mut self) {
        // Begin with the room as it was. A slow camera's next frame may already show the subject,
        // who would count as a thing that lay there before.
        self.first = self.before.take();
        self.feed.iter_mut().for_each(Feed::play);
    }

    pub fn stop(&mut self) {
        (self.feed, self.check, self.before, self.first) = (None, None, None, None);
        self.has_faulted = false;
        self.held.truncate(1);
    }

    pub async fn next(&mut self) -> Sight {
        if let Some(shot) = self.first.take() {
            return Sight::Frame(shot);
        }
        match (&mut self.feed, &self.check) {
            (Some(feed), Some(check)) => tokio::select! {
                biased;
                sight = feed.next() => sight,
                expiry = check.expiry() => expiry,
            },
            (Some(feed), None) => feed.next().await,
            (None, _) => pending().await,
        }
    }

    /// `evidence` is that of the open visit. Yields why the check failed, or the visit's first fault.
    pub fn take(&mut self, sight: &mut Sight, evidence: Option<&Evidence>) -> Option<String> {
        if evidence.is_some() {
            self.check = None;
        }
        let fault = match &mut self.check {
            Some(check) => {
                check.take(sight, &self.pattern);
                check.failure().map(String::from)
            }
            None => sight.fault(&self.pattern),
        };
        if let Sight::Frame(shot) = sight {
            if matches!(self.source, Source::Network { .. }) && self.view().flatten().is_some() {
                self.before = Some(shot.copy());
            } else if evidence.is_some() {
                self.before = None;
            }
            self.hold(shot, evidence);
        }
        fault.filter(|_| !std::mem::replace(&mut self.has_faulted, true))
    }

    /// `None` until the camera has failed its check, or shows the room and is not frozen.
    pub fn view(&self) -> Option<Option<&Picture>> {
        self.check.as_ref()?.view()
    }

    pub fn name_of(&self, digest: &Hash) -> Option<&str> {
        self.find(digest).map(|held| held.name.as_str())
    }

    pub fn jpeg_of(&self, digest: &Hash) -> Option<&[u8]> {
        self.find(digest).map(|held| held.jpeg.as_slice())
    }

    /// Holds on to a frame, and lets go of those that `evidence` no longer names.
    fn hold(&mut self, shot: &mut Shot, evidence: Option<&Evidence>) {
        let mut named = evidence.map(Evidence::pictures).unwrap_or_default();
        named.extend(self.held.first().map(|pattern| pattern.digest));
        self.held.retain(|held| {
            let place = named.iter().position(|digest| *digest == held.digest);
            place.map(|place| named.swap_remove(place)).is_some()
        });
        let (name, jpeg) = (shot.name.clone(), std::mem::take(&mut shot.jpeg));
        self.held.push(Held { name, digest: shot.frame.digest, jpeg });
    }

    fn find(&self, digest: &Hash) -> Option<&Held> {
        self.held.iter().rfind(|held| held.digest == *digest)
    }
}
