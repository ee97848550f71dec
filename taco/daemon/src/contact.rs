//! A door contact as a file that holds 0 or 1, such as the `value` of a GPIO line.

use std::{thread, time::Duration};

use taco_core::contact::Leaf;
use tokoin_policy::text;

use crate::{
    config::Contact,
    host::{Input, Inputs},
    state::read_file,
};

const POLL: Duration = Duration::from_millis(50);
const MAX_BYTES: usize = 64;
/// A file that is being rewritten is empty for a moment, which is not worth a line in the log.
const FAILURES_TO_TELL: u32 = 3;

/// Reads the contact on a thread of its own, for as long as the controller runs.
pub fn start(contact: Contact, inputs: Inputs) {
    thread::spawn(move || {
        let mut failures = 0_u32;
        loop {
            let reading = read(&contact);
            failures = if reading.is_ok() { 0 } else { failures.saturating_add(1) };
            if let (Err(cause), FAILURES_TO_TELL) = (&reading, failures) {
                let problem = format!("cannot read the door contact {:?}: {cause}", contact.file);
                inputs.blocking_send(Input::Problem(problem)).ok();
            }
            if inputs.blocking_send(Input::Contact(reading.ok())).is_err() {
                return;
            }
            thread::sleep(POLL);
        }
    });
}

fn read(contact: &Contact) -> Result<Leaf, String> {
    let bytes = read_file(&contact.file, MAX_BYTES).map_err(|error| error.to_string())?;
    let is_high = match text::decode(&bytes).unwrap_or_default().trim() {
        "0" => false,
        "1" => true,
        _ => return Err("it holds neither 0 nor 1".into()),
    };
    Ok(if is_high == contact.is_high_when_open() { Leaf::Open } else { Leaf::Closed })
}
