//! `taco run`

use std::path::Path;

use taco_core::{controller::Setup, halt::HaltTimer};

use crate::{
    config::Config,
    contact,
    device::Device,
    display::Display,
    failed_start,
    failure::{Outcome, Result},
    gps,
    host::{self, Footage, Host, LockWorker, Notifier, Signals, Storage, Uptime},
    ledger::{self, Link},
    lock,
    output::Format,
    state::StateFolder,
};

pub fn run(path: &Path, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    let folder = StateFolder::new(&config.state);
    let _alone = folder.occupy()?;
    let mut has_started = false;
    let result = host::block_on(guard(&config, &folder, format, &mut has_started));
    if !has_started {
        failed_start::lock_if_owed(&config, &folder);
    }
    result.map(|()| Outcome::Done)
}

/// Gives the lock no order before it sets `has_started`.
async fn guard(
    config: &Config,
    folder: &StateFolder,
    format: Format,
    has_started: &mut bool,
) -> Result<()> {
    let (uptime, signals) = (Uptime::start(), Signals::listen()?);
    let (inputs, received) = host::inputs();
    config.find_lock_programs()?;
    let storage = Storage::open(config, folder)?;
    let device = Device::read(config)?;
    let setup = device.setup(config, folder)?;
    let id = setup.registration.device;
    if let Some(gps) = &config.gps {
        gps::start(gps, uptime, inputs.clone())?;
    }
    contact::start(config, inputs.clone())?;
    let display = config.display.as_ref().map(Display::open).transpose()?;
    let camera = config.camera.as_ref().zip(device.pattern.zip(device.pattern_shot));
    let footage =
        camera.map(|(camera, (pattern, shot))| Footage::new(&camera.source, pattern, shot));
    let footage = footage.transpose()?;
    let setup = Setup { calendar: Some(uptime.calendar()), ..setup };
    let lock = lock::of(config, Some(inputs.clone()))?;
    let controller =
        ledger::controller(&config.ledger()?, uptime.now(), setup, lock.subject_keys())?;
    let genesis = controller.progress().genesis;
    let link = Link::connect(config.ledger()?, id, genesis, folder, inputs.clone())?;
    let lock_worker = LockWorker::start(lock, inputs.clone());

    let mut notifier = Notifier::start(config, id, format, &inputs)?;
    config
        .find_alarm_programs()
        .unwrap_or_else(|missing| notifier.log.problem(missing.to_string()));
    if let Some(address) = display.as_ref().and_then(Display::page_address) {
        notifier.log.page(address);
    }
    let halt_timer =
        config.ledger()?.has_proofs().then(|| HaltTimer::new(uptime.now(), &controller));
    let host = Host {
        controller,
        halt_timer,
        config,
        uptime,
        storage,
        link,
        lock_worker: &lock_worker,
        footage,
        display,
        notifier: &mut notifier,
        checked: None,
    };
    *has_started = true;
    let result = host.run(received, signals).await;
    drop(lock_worker);
    notifier.stop();
    result
}
