//! `taco init` and `taco pattern`

use std::path::Path;

use serde_json::json;
use taco_core::registration::next_revision;
use tokoin_protocol::ticket::Ticket;

use crate::{
    camera::MAX_JPEG_BYTES,
    config::{Camera, Config},
    device::{resource, Device},
    failure::{Context, Failure, Outcome, Result},
    host,
    output::{remark, Format},
    state::{read_file, replace, StateFolder},
};

pub fn init(path: &Path, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    if let Some(camera) = config.camera.as_ref().filter(|camera| !camera.pattern.exists()) {
        take_pattern(&config, camera)?;
    }
    print_request(&config, format)
}

pub fn retake_pattern(path: &Path, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    let camera =
        config.camera.as_ref().ok_or_else(|| Failure::bad_input("there is no [camera]"))?;
    // Fail if there is no key. A request from a new key would not be this door's.
    StateFolder::new(&config.state).read_key()?;
    take_pattern(&config, camera)?;
    remark("once the owner has accepted the request, restart `taco run`");
    print_request(&config, format)
}

fn print_request(config: &Config, format: Format) -> Result<Outcome> {
    let device = Device::read(config)?;
    let folder = StateFolder::new(&config.state);
    folder.ensure_key()?;
    let secret = folder.read_key()?;
    let revision = next_revision(device.stored(&folder, &secret)?.as_ref());

    let registration = device.registration(&secret, revision);
    let id = format!("{:#x}", registration.device);
    let request = registration.sign(&device.checkpoint.genesis, &secret).to_ticket();
    let keys = json!({ "device": id, "request": request });
    #[cfg(feature = "ethereum")]
    let keys = match config.ledger()? {
        crate::config::Ledger::Ethereum(_) => {
            let account = crate::ethereum::ensure_gas_account(&folder)?;
            remark(&format!("the door pays for its messages from {account}: send that some ether"));
            crate::output::merged(keys, json!({ "gas_account": account }))
        }
        crate::config::Ledger::Tokoin { .. } => keys,
    };
    format.print(&request, &keys);
    Ok(Outcome::Done)
}

fn take_pattern(config: &Config, camera: &Camera) -> Result<()> {
    let (path, shot) = (&camera.pattern, host::block_on(camera.source.snapshot())?);
    resource(config, Some(&shot.to_pattern()?))?;
    if path.exists() {
        let old = path.with_added_extension("old");
        let last = read_file(path, MAX_JPEG_BYTES);
        replace(&old, &last.or_out_of_reach(format!("cannot keep the last pattern as {old:?}"))?)?;
    }
    replace(path, &shot.jpeg)?;
    remark(&format!("took {path:?} as the standard pattern: see that it shows nobody"));
    Ok(())
}
