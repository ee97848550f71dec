//! The file that founds a chain.

#[path = "../../../node/src/founding/charter.rs"]
mod charter;

use std::collections::BTreeSet;

use tokoin_fuzz::{as_file, assert_harmless};

type Result<T> = std::result::Result<T, String>;

/// A charter gives an error on one line, or members with distinct keys under a folder's name.
pub fn charter_file(bytes: &[u8]) -> Option<()> {
    let charter = charter::Charter::read(&as_file("members.toml", bytes));
    let charter = charter.map_err(assert_harmless).ok()?;
    let keys = BTreeSet::from_iter(charter.members.iter().map(|member| member.consensus_key));
    assert!(!keys.is_empty() && keys.len() == charter.members.len());
    assert!(!charter.name.to_string().contains(['/', '.']));
    Some(())
}
