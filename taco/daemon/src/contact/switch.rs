//! A door contact on a GPIO pin.

use std::{thread, time::Duration};

use taco_core::contact::Leaf;

use crate::{
    config::Switch,
    host::{Input, Inputs},
    pin::Wire,
};

const POLL: Duration = Duration::from_millis(50);
/// A file that is being rewritten is empty for a moment, which is not worth a line in the log.
const FAILURES_TO_TELL: u32 = 3;

/// Reads the contact on a thread of its own, for as long as the controller runs.
pub fn start(contact: Switch, inputs: Inputs) {
    thread::spawn(move || {
        let (mut wire, mut failures) = (Wire::new(&contact.pin), 0_u32);
        loop {
            let reading = read(&contact, &mut wire);
            failures = if reading.is_ok() { 0 } else { failures.saturating_add(1) };
            if let (Err(problem), FAILURES_TO_TELL) = (&reading, failures) {
                inputs.blocking_send(Input::Problem(problem.clone())).ok();
            }
            if inputs.blocking_send(Input::Contact(reading.ok())).is_err() {
                return;
            }
            thread::sleep(POLL);
        }
    });
}

pub fn read(contact: &Switch, wire: &mut Wire) -> Result<Leaf, String> {
    match wire.read() {
        Ok(is_high) if is_high == contact.is_high_when_open => Ok(Leaf::Open),
        Ok(_) => Ok(Leaf::Closed),
        Err(cause) => Err(format!("cannot read the door contact {}: {cause}", contact.pin)),
    }
}
