//! Stops the node before its disk is full.
//!
//! The database writes through mapped memory, where a full disk is a bus error with no message.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

const RESERVE_MIB: u64 = 128;
const PERIOD: Duration = Duration::from_millis(250);

/// Fails if the disk that holds `folder`, or will, has less than the reserve free.
pub fn check(folder: &Path) -> Result<(), String> {
    let Some(disk) = folder.ancestors().find_map(|path| rustix::fs::statvfs(path).ok()) else {
        return Ok(());
    };
    let free = disk.f_bavail.saturating_mul(disk.f_frsize) >> 20;
    // Pass it. A file system with no size has nothing to run out of.
    if free >= RESERVE_MIB || disk.f_blocks == 0 {
        return Ok(());
    }
    Err(format!(
        "the disk is full: {} has {free} MiB free, and the node needs {RESERVE_MIB} MiB",
        folder.display()
    ))
}

/// Returns once the disk is nearly full.
pub async fn watch(folder: PathBuf) {
    loop {
        tokio::time::sleep(PERIOD).await;
        if let Err(error) = check(&folder) {
            return log::error!("Stopping: {error}");
        }
    }
}
