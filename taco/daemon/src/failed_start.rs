//! What a controller that cannot start does with the lock.
//!
//! It will be started again and again, and each order to lock could undo a resident's unlock. So a
//! bolt gets one only if a visit may have left it unlocked, and only until that has succeeded once.

use std::{env, path::PathBuf};

use taco_core::contact::Leaf;

use crate::{config::Config, contact, host, lock, mark::Mark, state::StateFolder};

/// It names the state after which the door was locked.
const MARK: &str = "locked";

pub fn lock_if_owed(config: &Config, folder: &StateFolder) {
    // A strike's pin may have kept its level, and nobody else works it.
    if !config.lock.is_bolt {
        lock(config);
        return;
    }
    let stored = folder.read_state().map_err(drop);
    if stored.as_ref().is_ok_and(|stored| !stored.as_ref().is_some_and(|it| it.may_be_unlocked())) {
        return;
    }
    // Under systemd there is a second folder, for when the state's own cannot be written.
    let folders = [config.state.clone()]
        .into_iter()
        .chain(env::var_os("RUNTIME_DIRECTORY").map(PathBuf::from));
    let marks = Vec::from_iter(folders.map(|folder| Mark::new(&folder, MARK, &stored)));
    if marks.iter().any(Mark::is_set) {
        return;
    }
    let reading = host::block_on(async { Ok(contact::read(config).await) });
    if !matches!(reading, Ok(Some(Ok((Leaf::Open, _))))) && lock(config) {
        marks.iter().find(|mark| mark.set());
    }
}

fn lock(config: &Config) -> bool {
    lock::of(config, None).is_ok_and(|mut lock| host::lock_last(lock.as_mut()))
}
