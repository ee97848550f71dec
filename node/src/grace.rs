//! A pause between telling the node's tasks to stop and shutting their runtime down.
//!
//! Substrate does the one right after the other. A task on a thread of its own, such as block sync,
//! that touches a timer just then panics, and a clean stop becomes a crash.

use std::time::Duration;

/// Far longer than one turn of such a task. Substrate offers no way to wait for them.
const PAUSE: Duration = Duration::from_millis(250);

/// For `TaskManager::keep_alive`, whose values are dropped after the signal to stop is given.
pub struct Grace;

impl Drop for Grace {
    fn drop(&mut self) {
        std::thread::sleep(PAUSE);
    }
}
