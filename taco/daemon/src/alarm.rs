//! Sounds the warning and the alarm, on a thread of its own so that it holds up no lock.

use std::{
    sync::mpsc,
    thread::{self, JoinHandle},
    time::Duration,
};

use taco_core::controller::Sound;

use crate::{
    config::{AlarmKind, Config},
    host::{Input, Inputs},
    pin::Wire,
};

const COMMAND_TIMEOUT: Duration = Duration::from_secs(5);

type Sounder = Box<dyn FnMut(Sound) -> Result<(), String> + Send>;

/// It starts silent, and dropping it silences it.
pub struct Alarm {
    sounds: Option<mpsc::Sender<Sound>>,
    thread: Option<JoinHandle<()>>,
}

impl Alarm {
    pub fn start(config: &Config, inputs: Inputs) -> Option<Self> {
        let mut sounder = sounder(&config.alarm.as_ref()?.kind, config);
        let (sender, sounds) = mpsc::channel();
        let thread = thread::spawn(move || {
            for sound in [Sound::Off].into_iter().chain(sounds).chain([Sound::Off]) {
                if let Err(cause) = sounder(sound) {
                    inputs.try_send(Input::Problem(format!("the alarm: {cause}"))).ok();
                }
            }
        });
        Some(Alarm { sounds: Some(sender), thread: Some(thread) })
    }

    pub fn make(&self, sound: Sound) {
        if let Some(sounds) = &self.sounds {
            sounds.send(sound).ok();
        }
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        self.sounds = None;
        self.thread.take().map(JoinHandle::join);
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
