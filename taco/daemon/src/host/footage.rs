//! The camera during one visit, and the frames that its evidence may name.

use std::future::pending;

use taco_core::{
    evidence::Evidence,
    vision::{Liveness, Pattern, Picture, Waking},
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
    /// For a network camera, until it has shown that it is not frozen.
    waking: Option<Waking>,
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
        Ok(Footage {
            source: source.clone(),
            pattern,
            feed: None,
            held: vec![Held { name: shot.name, digest: shot.frame.digest, jpeg: shot.jpeg }],
            view: None,
            waking: None,
            has_faulted: false,
        })
    }

    pub fn start(&mut self) {
        self.stop();
        self.waking = matches!(self.source, Source::Network { .. }).then(Waking::default);
        self.feed = Some(self.source.start(Surplus::Drop));
    }

    pub fn play(&mut self) {
        self.feed.iter_mut().for_each(Feed::play);
    }

    pub fn stop(&mut self) {
        (self.feed, self.view, self.waking, self.has_faulted) = (None, None, None, false);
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
        let (view, mut fault) = match sight {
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
                (
                    shot.frame.picture.clone().map(|it| (it, shot.frame.taken)),
                    fault.map(|fault| fault.to_string()),
                )
            }
            Sight::Fault(fault) => (None, Some(fault.to_string())),
            Sight::End => (None, None),
        };
        let waking = self.waking.as_mut().zip(view.as_ref());
        match waking.map(|(waking, (picture, taken))| waking.observe(*taken, picture)) {
            Some(Liveness::Unproved) => {}
            Some(Liveness::Frozen) => {
                (self.view, fault) = (Some(None), Some("the camera's picture is frozen".into()))
            }
            _ => (self.view, self.waking) = (Some(view.map(|(it, _)| it)), None),
        }
        fault.filter(|_| !std::mem::replace(&mut self.has_faulted, true))
    }

    /// `None` until the camera has failed, or has shown that it is not frozen.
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
