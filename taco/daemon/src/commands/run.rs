//! `taco run`

use std::path::Path;

use taco_core::{controller::Setup, halt::HaltTimer};

use crate::{
    config::Config,
    contact,
    device::Device,
    display::Display,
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
    host::block_on(guard(&config, &folder, format)).map(|()| Outcome::Done)
}

async fn guard(config: &Config, folder: &StateFolder, format: Format) -> Result<()> {
    let (uptime, signals) = (Uptime::start(), Signals::listen()?);
    // Start the lock first, so that a door that a crash left open is locked even if the rest fails.
    let (inputs, received) = host::inputs();
    let lock_worker = LockWorker::start(lock::of(config)?, inputs.clone());

    let storage = Storage::open(config, folder)?;
    let device = Device::read(config)?;
    let setup = device.setup(config, folder)?;
    let id = setup.registration.device;
    if let Some(gps) = &config.gps {
        gps::start(gps, uptime, inputs.clone())?;
    }
    if let Some(contact) = &config.contact {
        contact::start(contact.clone(), inputs.clone());
    }
    let display = config.display.as_ref().map(Display::open).transpose()?;
    let camera = config.camera.as_ref().zip(device.pattern.zip(device.pattern_shot));
    let footage =
        camera.map(|(camera, (pattern, shot))| Footage::new(&camera.source, pattern, shot));
    let footage = footage.transpose()?;
    let setup = Setup { calendar: Some(uptime.calendar()), ..setup };
    let controller = ledger::controller(&config.ledger()?, uptime.now(), setup)?;
    let link = Link::connect(config.ledger()?, id, folder, inputs.clone())?;

    let mut notifier = Notifier::start(config, id, format, &inputs)?;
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
    let result = host.run(received, signals).await;
    drop(lock_worker);
    notifier.stop();
    result
}
