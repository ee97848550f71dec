//! `taco init`

use std::path::Path;

use serde_json::json;
use tokoin_protocol::ticket::Ticket;

use crate::{
    camera::Recording,
    config::{Camera, Config},
    device::Device,
    failure::{Outcome, Result},
    output::{remark, Format},
    state::{replace, StateFolder},
};

pub fn init(path: &Path, format: Format) -> Result<Outcome> {
    let config = Config::read(path)?;
    if let Some(camera) = config.camera.as_ref().filter(|camera| !camera.pattern.exists()) {
        take_pattern(camera)?;
    }
    let device = Device::read(&config)?;

    let folder = StateFolder::new(&config.state);
    folder.ensure_key()?;
    let secret = folder.read_key()?;
    let on_chain = device.stored(&folder, &secret)?.and_then(|stored| stored.revision);
    let revision = on_chain.map_or(0, |revision| revision.saturating_add(1));

    let registration = device.registration(&secret, revision);
    let id = format!("{:#x}", registration.device);
    let request = registration.sign(&device.checkpoint.genesis, &secret).to_ticket();
    format.print(&request, &json!({ "device": id, "request": request }));
    Ok(Outcome::Done)
}

fn take_pattern(camera: &Camera) -> Result<()> {
    if let Some(shot) = Recording::list(&camera.frames, camera.fps())?.shots().next() {
        shot.to_pattern()?;
        replace(&camera.pattern, &shot.jpeg)?;
        remark(&format!(
            "took {:?} as the standard pattern: see that it shows nobody",
            camera.pattern
        ));
    }
    Ok(())
}
