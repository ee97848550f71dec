//! An electric strike behind a relay. It says nothing back, so the pin's level is its answer.

use super::{Fault, Lock, Opening};
use crate::pin::Wire;

pub struct GpioLock {
    pub wire: Wire,
    pub is_active_low: bool,
}

impl Lock for GpioLock {
    fn check(&mut self) -> Result<(), Fault> {
        self.lock()
    }

    fn unlock(&mut self, _: &Opening) -> Result<(), Fault> {
        self.set(true)
    }

    fn lock(&mut self) -> Result<(), Fault> {
        self.set(false)
    }

    fn examine(&mut self) -> Result<String, Fault> {
        let pin = &self.wire.pin;
        pin.examine().map_err(|cause| Fault::Failed(format!("cannot use {pin}: {cause}")))?;
        Ok(format!("{pin} can be set"))
    }
}

impl GpioLock {
    fn set(&mut self, is_active: bool) -> Result<(), Fault> {
        (self.wire.set(is_active != self.is_active_low))
            .map_err(|cause| Fault::Unknown(format!("cannot set {}: {cause}", self.wire.pin)))
    }
}
