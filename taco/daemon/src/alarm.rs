//! Sounds the warning and the alarm, on a thread of its own so that it holds up no lock.

use std::time::Duration;

use taco_core::controller::Sound;

use crate::{
    config::{AlarmKind, Config},
    host::{Input, Inputs},
    pin::Wire,
    worker::Worker,
};

const COMMAND_TIMEOUT: Duration = Duration::from_secs(5);

type Sounder = Box<dyn FnMut(Sound) -> Result<(), String> + Send>;

/// It starts silent, and dropping it silences it.
pub struct Alarm(Worker<Sound>);

impl Alarm {
    pub fn start(config: &Config, inputs: Inputs) -> Option<Self> {
        let mut sounder = sounder(&config.alarm.as_ref()?.kind, config);
        let worker = Worker::start(move |sounds| {
            for sound in [Sound::Off].into_iter().chain(sounds).chain([Sound::Off]) {
                if let Err(cause) = sounder(sound) {
                    inputs.try_send(Input::Problem(format!("the alarm: {cause}"))).ok();
                }
            }
        });
        Some(Alarm(worker))
    }

    pub fn make(&self, sound: Sound) {
        self.0.give(sound);
    }
}

fn sounder(kind: &AlarmKind, config: &Config) -> Sounder {
    match kind {
        AlarmKind::Commands { on, off, warn } => {
            let (on, off, warn, folder) =
                (on.clone(), off.clone(), warn.clone(), config.folder.clone());
            Box::new(move |sound| {
                let program = match sound {
                    Sound::Off => Some(&off),
                    Sound::Warning => warn.as_ref(),
                    Sound::Alarm => Some(&on),
                };
                (program.map_or(Ok(()), |program| program.run(&folder, COMMAND_TIMEOUT)))
                    .map_err(|fault| fault.to_string())
            })
        }
        AlarmKind::Gpio(relay) => {
            let (mut wire, is_active_low) = (Wire::new(&relay.pin), relay.is_active_low);
            Box::new(move |sound| wire.set((sound != Sound::Off) != is_active_low))
        }
    }
}
