//! The camera during one visit, and the frames that its evidence may name.

use std::future::pending;

use taco_core::{
    evidence::Evidence,
    vision::{Pattern, Picture},
};
use tokoin_protocol::Hash;

use crate::{
    camera::{Feed, Shot, Sight, Source, Surplus},
    failure::Result,
};

pub struct Footage {
    source: Source,
    pattern: Pattern,
    feed: Option<Feed>,
    /// The pattern first, and the latest frame last.
    held: Vec<Held>,
    /// What the camera last showed, once it has answered.
    view: Option<Option<Picture>>,
    has_faulted: bool,
}

struct Held {
    name: String,
    digest: Hash,
    jpeg: Vec<u8>,
}

impl Footage {
    pub fn new(source: &Source, pattern: Shot) -> Result<Self> {
        Ok(Footage {
            source: source.clone(),
            pattern: pattern.to_pattern()?,
            feed: None,
            held: vec![Held {
                name: pattern.name,
                digest: pattern.frame.digest,
                jpeg: pattern.jpeg,
            }],
            view: None,
            has_faulted: false,
        })
    }

    pub fn start(&mut self) {
        self.stop();
        self.feed = Some(self.source.start(Surplus::Drop));
    }

    pub fn play(&mut self) {
        self.feed.iter_mut().for_each(Feed::play);
    }

    pub fn stop(&mut self) {
        (self.feed, self.view, self.has_faulted) = (None, None, false);
        self.held.truncate(1);
    }

    pub async fn next(&mut self) -> Sight {
        match &mut self.feed {
            Some(feed) => feed.next().await,
            None => pending().await,
        }
    }

    /// Holds on to a frame, and lets go of those that `evidence` no longer names. Yields the
    /// visit's first fault.
    pub fn take(&mut self, sight: &mut Sight, evidence: Option<&Evidence>) -> Option<String> {
        let (view, fault) = match sight {
            Sight::Frame(shot) => {
                let mut named = evidence.map(Evidence::pictures).unwrap_or_default();
                named.extend(self.held.first().map(|pattern| pattern.digest));
                self.held.retain(|held| {
                    let place = named.iter().position(|digest| *digest == held.digest);
                    place.map(|place| named.swap_remove(place)).is_some()
                });
                let (name, jpeg) = (shot.name.clone(), std::mem::take(&mut shot.jpeg));
                self.held.push(Held { name, digest: shot.frame.digest, jpeg });
                let fault = shot.fault.take().or(shot.picture_for(&self.pattern).err());
                (shot.frame.picture.clone(), fault.map(|fault| fault.to_string()))
            }
            Sight::Fault(fault) => (None, Some(fault.to_string())),
            Sight::End => (None, None),
        };
        self.view = Some(view);
        fault.filter(|_| !std::mem::replace(&mut self.has_faulted, true))
    }

    /// `None` until the camera has answered.
    pub fn view(&self) -> Option<Option<&Picture>> {
        self.view.as_ref().map(Option::as_ref)
    }

    pub fn name_of(&self, digest: &Hash) -> Option<&str> {
        self.find(digest).map(|held| held.name.as_str())
    }

    pub fn jpeg_of(&self, digest: &Hash) -> Option<&[u8]> {
        self.find(digest).map(|held| held.jpeg.as_slice())
    }

    fn find(&self, digest: &Hash) -> Option<&Held> {
        self.held.iter().rfind(|held| held.digest == *digest)
    }
}
