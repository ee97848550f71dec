//! Builds a restart block with this node's own pallets, in memory.
//!
//! The chain's runtime may be an earlier one. A released storage item keeps its type, so these
//! pallets read its state, and they write no item that it lacks.

use codec::{DecodeAll, Encode};
use pallet_consortium::Member;
use sc_client_api::HeaderBackend;
use sp_state_machine::{Backend, Ext, OverlayedChanges};
use tokoin_consensus::restart::Restart;
use tokoin_policy::{reader::format_time, Millis};
use tokoin_protocol::{header, storage, AccountId, BlockNumber, Hash, Version};
use tokoin_runtime::{Consortium, Header, Registry, Runtime, System, Tokoin, VERSION};

use crate::client::Client;

type Result<T> = std::result::Result<T, String>;

/// The restart on the newest block, and the members that it leaves.
pub fn build(
    client: &Client,
    lost: &[AccountId],
    time: Option<Millis>,
) -> Result<(Restart, Vec<Member>)> {
    let chain = client.info();
    let state = client.state_at(chain.finalized_hash).map_err(|error| error.to_string())?;
    let mut overlay = OverlayedChanges::default();
    let mut in_memory = Ext::new(&mut overlay, &state, None);
    let (header, members) =
        sp_runtime_interface::set_and_run_with_externalities(&mut in_memory, || {
            let header = run(chain.finalized_number + 1, chain.finalized_hash, lost, time)?;
            Ok::<_, String>((header, Consortium::seating().members))
        })?;

    let mut changes = Vec::new();
    let written = overlay.drain_storage_changes(&state, VERSION.state_version())?;
    for (key, value) in written.main_storage_changes {
        if state.storage(&key)? != value {
            changes.push((key, value));
        }
    }
    let header = header::Header::decode_all(&mut header.encode().as_slice());
    let header = header.map_err(|error| error.to_string())?;
    Ok((Restart { version: Version, header, changes }, members))
}

/// What the runtime does for any block, with the restart in the place of hooks and extrinsics.
fn run(
    height: BlockNumber,
    parent: Hash,
    lost: &[AccountId],
    time: Option<Millis>,
) -> Result<Header> {
    let upgrade = frame_system::LastRuntimeUpgrade::<Runtime>::get();
    if upgrade.is_some_and(|last| last.spec_version.0 > VERSION.spec_version) {
        return Err("the chain's runtime is newer than this node; use a newer tokoin-node".into());
    }
    System::reset_events();
    System::initialize(&height, &parent, &Default::default());

    let members = Consortium::seating().members;
    if let Some(unknown) = lost.iter().find(|lost| members.iter().all(|it| it.0 != **lost)) {
        return Err(format!("{unknown} is not a validator of this chain"));
    }
    Consortium::restart_without(lost).map_err(|_| "the restart would leave no member")?;
    time.map(set_time_back).transpose()?;

    System::note_finished_extrinsics();
    Ok(System::finalize())
}

/// Also mends what was dated by the wrong time, and would otherwise last until that time comes.
fn set_time_back(now: Millis) -> Result<()> {
    let wrong = Consortium::seating().now;
    if now >= wrong {
        return Err(format!("chain time is {}, and --time only sets it back", format_time(wrong)));
    }
    Registry::redate_recoveries(now);
    sp_io::storage::set(storage::now().bytes(), &now.encode());
    Consortium::set_time_back(now);
    Registry::set_time_back(now);
    Tokoin::set_time_back(now);
    Ok(())
}
