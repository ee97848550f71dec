//! The door's one TOML file.

mod actuators;
mod contact;
#[cfg(feature = "ethereum")]
mod ethereum;
mod ledger;
mod preset;
mod sensors;
mod services;
mod values;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use taco_core::{
    controller::{Hardware, Timing},
    vision::MAX_FRAME_GAP,
};
use tokoin_policy::{moves_cursor, text, Name};
use tokoin_protocol::AccountId;

#[cfg(feature = "ethereum")]
pub use self::ledger::Ethereum;
use self::values::Between;
pub use self::{
    actuators::{Alarm, AlarmKind, Gate, Lock, LockKind, MqttLock, Screen},
    contact::{Contact, ContactKind, Switch},
    ledger::Ledger,
    sensors::{Camera, Gps},
    services::{Mqtt, Webhook},
};
use crate::{
    camera::Source,
    endpoint::Endpoint,
    failure::{Context, Failure, Result},
    gps::Feed,
    program::Program,
};

const MAX_BYTES: usize = 64 * 1024;

/// A configuration whose paths are absolute once it is [read](Config::read).
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    #[serde(rename = "version")]
    _version: Between<1, 1>,
    #[serde(default, deserialize_with = "values::nodes")]
    node: Option<Vec<Endpoint>>,
    #[serde(deserialize_with = "values::address")]
    pub owner: AccountId,
    checkpoint: Option<PathBuf>,
    ethereum: Option<ledger::Ethereum>,
    #[serde(default = "default_state")]
    pub state: PathBuf,
    evidence_megabytes: Option<Between<1, 1_000_000>>,
    pub resource: Resource,
    pub gps: Option<Gps>,
    pub camera: Option<Camera>,
    pub contact: Option<Contact>,
    pub display: Option<Screen>,
    pub lock: Lock,
    pub alarm: Option<Alarm>,
    pub mqtt: Option<Mqtt>,
    pub webhook: Option<Webhook>,
    /// The folder that holds the file.
    #[serde(skip)]
    pub folder: PathBuf,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Resource {
    #[serde(deserialize_with = "values::parsed")]
    pub name: Name,
    pub action: Option<String>,
    #[serde(default)]
    pub zones: BTreeMap<String, Vec<u16>>,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, MAX_BYTES).map_err(Failure::bad_input)?;
        let mut config: Config = toml::from_str(&text).map_err(|error| {
            let line = text::line_at(text.as_bytes(), error.span().unwrap_or_default().start);
            let cause = on_one_line(&without_value(error.message()));
            Failure::BadInput(format!("{path:?}, line {line}: {cause}"))
        })?;
        config.ledger().or_bad_input(format!("{path:?}"))?;
        let contact = config.contact.as_ref().map(|contact| &contact.kind);
        if matches!(
            (&config.lock.kind, contact),
            (LockKind::Mqtt(_), _) | (_, Some(ContactKind::Mqtt(_)))
        ) {
            config.broker()?;
        }
        config.folder =
            std::path::absolute(path).or_bad_input(format!("cannot locate {path:?}"))?;
        config.folder.pop();
        config.locate();
        Ok(config)
    }

    pub fn timing(&self) -> Timing {
        let quiet = self.camera.as_ref().and_then(|camera| camera.quiet_seconds);
        let alarm = self.alarm.as_ref().and_then(|alarm| alarm.seconds);
        let held = self.contact.as_ref().and_then(|contact| contact.held_seconds);
        Timing {
            held: held.map_or(Timing::usual_hold(self.lock.open), Between::millis),
            lock: self.lock.timeout,
            open: self.lock.open,
            quiet: quiet.map_or(10_000, Between::millis),
            alarm: alarm.map_or(60_000, Between::millis),
            frame_gap: self.camera.as_ref().map_or(MAX_FRAME_GAP, |it| it.source.frame_gap()),
        }
    }

    pub fn hardware(&self) -> Hardware {
        Hardware { has_bolt: self.lock.is_bolt, has_contact: self.contact.is_some() }
    }

    /// Sees that each program of the lock is there, without running it.
    pub fn find_lock_programs(&self) -> Result<()> {
        let LockKind::Commands { unlock, lock, check } = &self.lock.kind else { return Ok(()) };
        self.find(
            "lock",
            [("unlock", Some(unlock)), ("lock", Some(lock)), ("check", check.as_ref())],
        )
    }

    /// Likewise for the alarm, without which a door still opens.
    pub fn find_alarm_programs(&self) -> Result<()> {
        let Some(Alarm { kind: AlarmKind::Commands { on, off, warn }, .. }) = &self.alarm else {
            return Ok(());
        };
        self.find("alarm", [("on", Some(on)), ("off", Some(off)), ("warn", warn.as_ref())])
    }

    fn find(&self, table: &str, programs: [(&str, Option<&Program>); 3]) -> Result<()> {
        programs.into_iter().try_for_each(|(key, program)| {
            let found = program.map_or(Ok(()), |program| program.find(&self.folder));
            found.or_bad_input(format!("`{table}.{key}`"))
        })
    }

    pub fn max_evidence_bytes(&self) -> u64 {
        u64::from(self.evidence_megabytes.map_or(1_000, |size| size.0)) * 1_000_000
    }

    pub fn broker(&self) -> Result<&Endpoint> {
        let broker = self.mqtt.as_ref().map(|mqtt| &mqtt.broker);
        broker.ok_or_else(|| {
            Failure::bad_input("`contact.mqtt` or `lock.mqtt` needs [mqtt] with a `broker`")
        })
    }

    fn locate(&mut self) {
        let folder = &self.folder;
        let mut paths = vec![&mut self.state];
        paths.extend(&mut self.checkpoint);
        if let Some(Gps::File { path, .. } | Gps::Live(Feed::Port { path, .. })) = &mut self.gps {
            paths.push(path);
        }
        if let Some(camera) = &mut self.camera {
            paths.push(&mut camera.pattern);
            if let Source::Folder { path, .. } = &mut camera.source {
                paths.push(path);
            }
        }
        paths.extend(self.display.as_mut().and_then(|display| display.file.as_mut()));
        for path in paths {
            *path = folder.join(&path);
        }
        self.lock.locate(folder);
        self.contact.iter_mut().for_each(|contact| contact.locate(folder));
        if let Some(Alarm { kind: AlarmKind::Gpio(relay), .. }) = &mut self.alarm {
            relay.pin.locate(folder);
        }
    }
}

/// Text in the wrong place may be a password.
fn without_value(message: &str) -> String {
    match message
        .strip_prefix("invalid type: string")
        .and_then(|rest| rest.rsplit_once(", expected"))
    {
        Some((_, wanted)) => format!("found text, expected{wanted}"),
        None => message.into(),
    }
}

/// The message may quote a key, in which TOML allows any character.
fn on_one_line(message: &str) -> String {
    let shown = |c: char| match c {
        '\n' => ": ".into(),
        _ if moves_cursor(c) => c.escape_debug().to_string(),
        _ => c.to_string(),
    };
    message.chars().map(shown).collect()
}

fn default_state() -> PathBuf {
    "state".into()
}
