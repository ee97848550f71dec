//! `[lock]`, `[alarm]` and `[display]`.

use std::{
    net::SocketAddr,
    path::{Path, PathBuf},
};

use serde::Deserialize;
use tokoin_policy::Millis;

use super::{
    preset::Preset,
    values::{Between, Topic, WebUrl},
};
use crate::{dialect::Dialect, endpoint::Endpoint, pin::Pin, program::Program};

const MIN_SECRET_CHARS: usize = 16;

#[derive(Deserialize)]
#[serde(try_from = "LockKeys")]
pub struct Lock {
    pub kind: LockKind,
    /// Whether it must wait for the door to shut.
    pub is_bolt: bool,
    pub timeout: Millis,
    pub open: Millis,
}

pub enum LockKind {
    Commands { unlock: Program, lock: Program, check: Option<Program> },
    Gpio(Relay),
    Mqtt(MqttLock),
    Http(Gate),
}

pub struct MqttLock {
    pub dialect: Dialect,
    /// Whether it answers when nothing changes, if the owner has said.
    pub answers: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Mechanism {
    Bolt,
    Strike,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LockKeys {
    unlock: Option<Program>,
    lock: Option<Program>,
    check: Option<Program>,
    gpio: Option<Relay>,
    mqtt: Option<MqttKeys>,
    http: Option<Gate>,
    kind: Option<Mechanism>,
    timeout_seconds: Option<Between<1, 20>>,
    open_seconds: Option<Between<1, 3_600>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MqttKeys {
    preset: Preset,
    topic: Topic,
    base_topic: Option<Topic>,
    answers: Option<bool>,
}

/// An output pin, which is active while the door is unlocked or the alarm sounds.
#[derive(Deserialize)]
#[serde(try_from = "RelayKeys")]
pub struct Relay {
    pub pin: Pin,
    pub is_active_low: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RelayKeys {
    file: Option<PathBuf>,
    line: Option<u32>,
    chip: Option<PathBuf>,
    #[serde(default)]
    active_low: bool,
}

#[derive(Deserialize)]
#[serde(try_from = "GateKeys")]
pub struct Gate {
    pub listen: SocketAddr,
    pub upstream: Endpoint,
    /// The PEM files of the certificates and of the key.
    pub tls: Option<[PathBuf; 2]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GateKeys {
    listen: SocketAddr,
    upstream: WebUrl,
    certificate: Option<PathBuf>,
    key: Option<PathBuf>,
}

#[derive(Deserialize)]
#[serde(try_from = "AlarmKeys")]
pub struct Alarm {
    pub kind: AlarmKind,
    pub seconds: Option<Between<1, 3_600>>,
}

pub enum AlarmKind {
    Commands { on: Program, off: Program, warn: Option<Program> },
    Gpio(Relay),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AlarmKeys {
    on: Option<Program>,
    off: Option<Program>,
    warn: Option<Program>,
    gpio: Option<Relay>,
    seconds: Option<Between<1, 3_600>>,
}

#[derive(Deserialize)]
#[serde(try_from = "ScreenKeys")]
pub struct Screen {
    pub file: Option<PathBuf>,
    pub listen: Option<SocketAddr>,
    pub secret: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ScreenKeys {
    file: Option<PathBuf>,
    listen: Option<SocketAddr>,
    secret: Option<String>,
}

impl Lock {
    pub(super) fn locate(&mut self, folder: &Path) {
        match &mut self.kind {
            LockKind::Gpio(relay) => relay.pin.locate(folder),
            LockKind::Http(gate) => {
                gate.tls.iter_mut().flatten().for_each(|path| *path = folder.join(&path))
            }
            LockKind::Commands { .. } | LockKind::Mqtt(_) => {}
        }
    }
}

impl TryFrom<LockKeys> for Lock {
    type Error = &'static str;

    fn try_from(keys: LockKeys) -> Result<Self, Self::Error> {
        let kind = match ((keys.unlock, keys.lock, keys.check), keys.gpio, keys.mqtt, keys.http) {
            ((Some(unlock), Some(lock), check), None, None, None) => {
                LockKind::Commands { unlock, lock, check }
            }
            ((None, None, None), Some(relay), None, None) => LockKind::Gpio(relay),
            ((None, None, None), None, Some(mqtt), None) => LockKind::Mqtt(mqtt.try_into()?),
            ((None, None, None), None, None, Some(gate)) => LockKind::Http(gate),
            _ => {
                return Err("[lock] takes `unlock` and `lock`, or one of `mqtt`, `gpio` and `http`")
            }
        };
        // A motor takes its time, and a web service stays open for the whole visit.
        let timeout = if matches!(kind, LockKind::Mqtt(_)) { 15_000 } else { 5_000 };
        let open = if matches!(kind, LockKind::Http(_)) { Millis::MAX } else { 30_000 };
        let is_bolt = match keys.kind {
            Some(mechanism) => matches!(mechanism, Mechanism::Bolt),
            None => matches!(kind, LockKind::Commands { .. } | LockKind::Mqtt(_)),
        };
        Ok(Lock {
            kind,
            is_bolt,
            timeout: keys.timeout_seconds.map_or(timeout, Between::millis),
            open: keys.open_seconds.map_or(open, Between::millis),
        })
    }
}

impl TryFrom<MqttKeys> for MqttLock {
    type Error = &'static str;

    fn try_from(keys: MqttKeys) -> Result<Self, Self::Error> {
        let dialect = keys.preset.dialect(keys.topic, keys.base_topic)?;
        Ok(MqttLock { dialect, answers: keys.answers })
    }
}

impl TryFrom<RelayKeys> for Relay {
    type Error = &'static str;

    fn try_from(keys: RelayKeys) -> Result<Self, Self::Error> {
        Ok(Relay {
            pin: Pin::new(keys.file, keys.line, keys.chip)?,
            is_active_low: keys.active_low,
        })
    }
}

impl TryFrom<GateKeys> for Gate {
    type Error = &'static str;

    fn try_from(keys: GateKeys) -> Result<Self, Self::Error> {
        let WebUrl(upstream) = keys.upstream;
        if upstream.is_secure() || upstream.url().path() != "/" || upstream.url().query().is_some()
        {
            return Err("`upstream` is an http:// URL with no path");
        }
        let tls = match (keys.certificate, keys.key) {
            (Some(certificate), Some(key)) => Some([certificate, key]),
            (None, None) if keys.listen.ip().is_loopback() => None,
            _ => return Err("give both `certificate` and `key`; only loopback may do without"),
        };
        Ok(Gate { listen: keys.listen, upstream, tls })
    }
}

impl TryFrom<AlarmKeys> for Alarm {
    type Error = &'static str;

    fn try_from(keys: AlarmKeys) -> Result<Self, Self::Error> {
        let kind = match (keys.on, keys.off, keys.warn, keys.gpio) {
            (Some(on), Some(off), warn, None) => AlarmKind::Commands { on, off, warn },
            (None, None, None, Some(relay)) => AlarmKind::Gpio(relay),
            _ => return Err("[alarm] takes either `on`, `off` and `warn`, or `gpio`"),
        };
        Ok(Alarm { kind, seconds: keys.seconds })
    }
}

impl TryFrom<ScreenKeys> for Screen {
    type Error = String;

    fn try_from(ScreenKeys { file, listen, secret }: ScreenKeys) -> Result<Self, String> {
        let is_sound = |secret: &String| {
            secret.len() >= MIN_SECRET_CHARS && secret.chars().all(|c| c.is_ascii_alphanumeric())
        };
        match (listen, &secret) {
            (None, _) if file.is_none() || secret.is_some() => {
                Err("[display] takes `file`, or `listen` and `secret`, or both".into())
            }
            (Some(listen), None) if !listen.ip().is_loopback() => {
                Err("a page that other machines can reach needs a `secret`".into())
            }
            (_, Some(secret)) if !is_sound(secret) => {
                Err(format!("`secret` is at least {MIN_SECRET_CHARS} letters and digits"))
            }
            _ => Ok(Screen { file, listen, secret }),
        }
    }
}
