//! Runs a node until it is told to stop, and then waits for its tasks.
//!
//! Substrate's own runner shuts Tokio down without waiting. A task on a thread of its own, such as
//! block sync, that touches a timer just then panics, and a clean stop becomes a crash.

use std::time::{Duration, Instant};

use futures::FutureExt;
use sc_cli::{Result, Signals};
use sc_service::{Configuration, TaskManager};

/// How long the tasks have to stop.
const PATIENCE: Duration = Duration::from_secs(60);
/// Substrate's list of running tasks can be read, but not awaited.
const POLL: Duration = Duration::from_millis(5);

pub fn run_until_exit(
    config: Configuration,
    start: impl FnOnce(Configuration) -> Result<TaskManager>,
) -> Result<()> {
    let tokio = config.tokio_handle.clone();
    let signals = tokio.block_on(async { Signals::capture() })?;
    let mut tasks = tokio.block_on(async { start(config) })?;
    let ended = tokio.block_on(signals.run_until_signal(tasks.future().fuse()));

    // This drops the manager, which tells each task to stop.
    let (registry, told) = (tasks.into_task_registry(), Instant::now());
    while let Some(task) = registry.running_tasks().into_keys().next() {
        if told.elapsed() >= PATIENCE {
            // Exit at once. Dropping Tokio would wait for it for ever.
            log::error!("The task {} did not stop within {PATIENCE:?}.", task.name);
            std::process::exit(1);
        }
        std::thread::sleep(POLL);
    }
    Ok(ended?)
}
