//! What the owner tells a board, one line at a time.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::fmt::Display;

use codec::{Decode, Encode};
use taco_core::{
    controller::Timing,
    evidence::picture_digest,
    registration,
    vision::{Pattern, Picture, Rectangle, MAX_FRAME_GAP},
};
use tokoin_policy::{parse_address, Millis, Name};
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, Zone, MAX_ZONES},
    proof::Checkpoint,
    ticket::Ticket,
    AccountId, BoundedVec, Version,
};

use crate::{jpeg::decode_grey, vc0706::FRAME_SIZE};

/// The longest line: a checkpoint of 128 validators.
pub const MAX_LINE_BYTES: usize = 10 * 1024;
const MAX_URL_BYTES: usize = 200;
/// How long a check of the camera may take is twice this. The lock itself answers at once.
const LOCK_PATIENCE: Millis = 3_000;

/// The settings as they are stored. [`Settings::door`] says what is missing.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Settings {
    version: Version<1>,
    owner: Option<AccountId>,
    checkpoint: Option<Checkpoint>,
    node: Option<Node>,
    resource: Option<Name>,
    action: Option<Name>,
    zones: Vec<Zone>,
    /// The camera's JPEG of the empty room. Without one, the door has no camera.
    pub pattern: Option<Vec<u8>>,
    has_contact: bool,
    open_seconds: u16,
    quiet_seconds: u16,
    alarm_seconds: u16,
}

/// The endpoint that the modem is set to reach.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Node {
    pub host: String,
    pub path: String,
    /// Its P-256 key, if it speaks TLS.
    pub pin: Option<Vec<u8>>,
}

/// Settings that are complete, and agree with each other.
pub struct Door {
    pub registration: Registration,
    pub checkpoint: Checkpoint,
    pub pattern: Option<Pattern>,
    pub timing: Timing,
    pub node: Node,
    pub has_contact: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            version: Version,
            owner: None,
            checkpoint: None,
            node: None,
            resource: None,
            action: None,
            zones: Vec::new(),
            pattern: None,
            has_contact: false,
            open_seconds: 30,
            quiet_seconds: 10,
            alarm_seconds: 60,
        }
    }
}

fn text(error: impl Display) -> String {
    error.to_string()
}

/// A line's first word, and the rest.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches('\u{feff}').trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word, rest.trim())
}

/// Reads a frame of the camera.
pub fn picture(jpeg: &[u8]) -> Result<Picture, String> {
    let pixels = decode_grey(jpeg, FRAME_SIZE).map_err(text)?;
    Picture::new(FRAME_SIZE.0, FRAME_SIZE.1, &pixels).map_err(text)
}

impl Settings {
    /// Takes one setting. A refused one changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        match (name, value) {
            ("owner", _) => self.owner = Some(parse_address(value).map_err(text)?),
            ("checkpoint", _) => {
                self.checkpoint = Some(Checkpoint::from_ticket(value).map_err(text)?)
            }
            ("node", _) => self.node = Some(node(value)?),
            ("resource", _) => self.resource = Some(value.parse().map_err(text)?),
            ("action", _) => self.action = Some(value.parse().map_err(text)?),
            ("zone", "none") => self.zones.clear(),
            ("zone", _) => self.add_zone(zone(value)?)?,
            ("contact", "yes" | "no") => self.has_contact = value == "yes",
            ("contact", _) => return Err("expected `yes` or `no`".into()),
            ("open", _) => self.open_seconds = seconds(value)?,
            ("quiet", _) => self.quiet_seconds = seconds(value)?,
            ("alarm", _) => self.alarm_seconds = seconds(value)?,
            _ => return Err("there is no such command or setting; try `help`".into()),
        }
        Ok(())
    }

    /// The door of the device that has this key, at revision 0.
    pub fn door(&self, key: DeviceKey) -> Result<Door, String> {
        let missing = |name| format!("`{name}` is not set");
        let pattern =
            self.pattern.as_deref().map(|jpeg| Pattern::new(picture(jpeg)?).map_err(text));
        let pattern = pattern.transpose().map_err(|error| format!("the pattern: {error}"))?;
        for zone in &self.zones {
            let fits =
                pattern.as_ref().map(|it| it.check_zone(&Rectangle::from(zone)).map_err(text));
            fits.unwrap_or_else(|| Err("a zone needs a `pattern`".into()))
                .map_err(|error| format!("zone {}: {error}", zone.name))?;
        }
        let action = self.action.clone().map_or_else(|| "unlock".parse().map_err(text), Ok)?;
        let resource = Resource {
            name: self.resource.clone().ok_or_else(|| missing("resource"))?,
            actions: BoundedVec::truncate_from(vec![action]),
            zones: BoundedVec::truncate_from(self.zones.clone()),
        };
        let owner = self.owner.clone().ok_or_else(|| missing("owner"))?;
        let pattern_digest = self.pattern.as_deref().map(picture_digest);
        let [open, quiet, alarm] = [self.open_seconds, self.quiet_seconds, self.alarm_seconds]
            .map(|seconds| Millis::from(seconds) * 1_000);
        Ok(Door {
            registration: registration::first(key, owner, resource, pattern_digest),
            checkpoint: self.checkpoint.clone().ok_or_else(|| missing("checkpoint"))?,
            pattern,
            timing: Timing {
                lock: LOCK_PATIENCE,
                open,
                held: Timing::usual_hold(open),
                quiet,
                alarm,
                frame_gap: MAX_FRAME_GAP,
            },
            node: self.node.clone().ok_or_else(|| missing("node"))?,
            has_contact: self.has_contact,
        })
    }

    fn add_zone(&mut self, zone: Zone) -> Result<(), String> {
        self.zones.retain(|other| other.name != zone.name);
        if self.zones.len() == MAX_ZONES as usize {
            return Err(format!("a resource has at most {MAX_ZONES} zones"));
        }
        self.zones.push(zone);
        Ok(())
    }
}

fn seconds(value: &str) -> Result<u16, String> {
    let seconds = value.parse().ok().filter(|seconds| (1..=3600).contains(seconds));
    seconds.ok_or_else(|| "expected seconds, from 1 to 3600".into())
}

fn zone(value: &str) -> Result<Zone, String> {
    const FORM: &str = "expected NAME X0,Y0,X1,Y1, or `none`";
    let (name, corners) = value.rsplit_once(char::is_whitespace).ok_or(FORM)?;
    let corners: Result<Vec<u16>, _> = corners.split(',').map(str::parse).collect();
    let Ok(&[x0, y0, x1, y1]) = corners.as_deref() else { return Err(FORM.into()) };
    Ok(Zone { name: name.trim().parse().map_err(text)?, x0, y0, x1, y1 })
}

fn node(value: &str) -> Result<Node, String> {
    let (url, pin) = first_word(value);
    let (address, pin) = match (url.split_once("://"), pin) {
        (Some(("ws", address)), "") => (address, None),
        (Some(("wss", address)), _) => {
            let key =
                hex::decode(pin).ok().filter(|key| matches!(key[..], [4, ..] if key.len() == 65));
            let advice =
                "a `wss://` URL needs the endpoint's P-256 key after it: 130 hex digits from 04";
            (address, Some(key.ok_or(advice)?))
        }
        _ => return Err("expected ws://HOST[:PORT][/PATH], or wss://… KEY".into()),
    };
    let (host, path) = address.split_at(address.find('/').unwrap_or(address.len()));
    if url.len() > MAX_URL_BYTES || !url.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(format!("a URL is up to {MAX_URL_BYTES} printable ASCII characters"));
    }
    if host.is_empty() || host.contains('@') {
        return Err("the URL needs a host, and can carry no login".into());
    }
    Ok(Node { host: host.into(), path: if path.is_empty() { "/" } else { path }.into(), pin })
}
