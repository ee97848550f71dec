//! `taco run`

use std::{path::Path, time::Duration};

use rand::{rngs::OsRng, Rng};
use taco_core::controller::{Controller, Setup};
use tokio::sync::mpsc;

use crate::{
    config::Config,
    contact,
    device::Device,
    display::Display,
    events::Log,
    failure::{Context, Failure, Outcome, Result},
    gps,
    host::{Footage, Hands, Host, Signals, Uptime},
    lock::CommandLock,
    node::Node,
    output::Format,
    state::StateFolder,
};

const MAX_WAITING_INPUTS: usize = 64;

pub fn run(path: &Path, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    let folder = StateFolder::new(&config.state);
    let _alone = folder.occupy()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.or_out_of_reach("cannot start")?;
    let result = runtime.block_on(guard(&config, &folder, format));
    // A name lookup that hangs is no reason to stay.
    runtime.shutdown_background();
    result.map(|()| Outcome::Done)
}

async fn guard(config: &Config, folder: &StateFolder, format: Format) -> Result<()> {
    let (uptime, timing, signals) = (Uptime::start(), config.timing(), Signals::listen()?);
    let lock = CommandLock {
        unlock: config.lock.unlock.clone(),
        lock: config.lock.lock.clone(),
        check: config.lock.check.clone(),
        folder: config.folder.clone(),
        timeout: Duration::from_millis(timing.lock),
    };
    // First of all, so that a door that a crash left open is locked even if the rest fails.
    let (inputs, received) = mpsc::channel(MAX_WAITING_INPUTS);
    let hands = Hands::start(Box::new(lock), uptime, inputs.clone());

    let (device, key) = (Device::read(config)?, folder.read_key()?);
    let (registration, stored) = (device.registration(&key, 0), device.stored(folder, &key)?);
    let id = registration.device;
    if let Some(gps) = &config.gps {
        gps::start(gps, uptime, inputs.clone())?;
    }
    if let Some(contact) = &config.contact {
        contact::start(contact.clone(), inputs.clone());
    }
    let display =
        config.display.as_ref().map(|display| Display::open(&display.file)).transpose()?;
    let setup = Setup {
        key,
        registration,
        checkpoint: device.checkpoint,
        stored,
        pattern: device.pattern.clone(),
        has_display: display.is_some(),
        timing,
        calendar: uptime.calendar(),
        entropy: OsRng.gen(),
    };
    let controller = Controller::new(uptime.now(), setup).map_err(Failure::bad_input)?;

    let log = Log::start(format, id);
    let host = Host {
        controller,
        uptime,
        folder,
        node: Node::connect(config.node.clone(), id, inputs),
        hands: &hands,
        camera: config.camera.as_ref().zip(device.pattern),
        display,
        log: &log,
        lock_timeout: timing.lock,
        footage: Footage::default(),
    };
    let result = host.run(received, signals).await;
    drop(hands);
    log.stop();
    result
}
