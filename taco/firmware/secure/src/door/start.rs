//! From what the flash holds to a running controller.

use alloc::string::{String, ToString};
use core::fmt::Display;

use taco_boards::{Board, ThisBoard};
use taco_core::{
    controller::{Controller, Hardware, Setup, Sound},
    halt::HaltTimer,
};
use taco_drivers::{settings::Node, store};
use taco_gateway::Route;
use tokoin_protocol::{device::DeviceKey, storage};

use super::{sight::Sight, Door};
use crate::{flash::BoardFlash, gateway, time};

fn text(error: impl Display) -> String {
    error.to_string()
}

pub(super) fn door() -> Result<Door, String> {
    let stored =
        store::key(&BoardFlash).map_err(text)?.zip(store::settings(&BoardFlash).map_err(text)?);
    let (key, settings) = stored.ok_or("the board is not set up")?;
    let door = settings.door(DeviceKey::of(&key))?;
    let random = || ThisBoard::random().map_err(|_| "the random source is broken");

    let device = door.registration.device;
    let sight = Sight::new(door.pattern.is_some());
    let setup = Setup {
        key,
        registration: door.registration,
        checkpoint: door.checkpoint,
        stored: store::state(&BoardFlash).map_err(text)?,
        pattern: door.pattern,
        has_display: false,
        hardware: Hardware { has_bolt: false, has_contact: door.has_contact },
        timing: door.timing,
        calendar: None,
        entropy: random()?,
    };
    let controller = Controller::new(time::now(), setup).map_err(text)?;

    let (Node { host, path, pin }, watched) = (door.node, storage::visit(&device).bytes().to_vec());
    gateway::open(&Route { host, path, pin, watched }, random()?);
    defmt::info!("started: device {}", defmt::Display2Format(&format_args!("{device:#x}")));
    Ok(Door {
        halt_timer: HaltTimer::new(time::now(), &controller),
        controller,
        has_contact: door.has_contact,
        receiver: Default::default(),
        has_had_fix: false,
        sight,
        sound: Sound::Off,
        network_is_stopped: false,
        next_check: 0,
        work_at_proof: 0,
        work_at_redemption: 0,
    })
}
