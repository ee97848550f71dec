//! Rehearses an upgrade on a real database.

use sc_cli::{CliConfiguration, DatabaseParams, PruningParams, SharedParams};
use sc_client_api::HeaderBackend;
use sc_service::Configuration;
use sp_state_machine::{Ext, OverlayedChanges};
use tokoin_runtime::{Executive, VERSION};

use crate::database;

/// Run this build's migrations on a stopped node's newest state, in memory, and check the result.
#[derive(clap::Args)]
pub struct CheckState {
    #[command(flatten)]
    shared: SharedParams,
    #[command(flatten)]
    pruning: PruningParams,
    #[command(flatten)]
    database: DatabaseParams,
}

impl CliConfiguration for CheckState {
    fn shared_params(&self) -> &SharedParams {
        &self.shared
    }

    fn pruning_params(&self) -> Option<&PruningParams> {
        Some(&self.pruning)
    }

    fn database_params(&self) -> Option<&DatabaseParams> {
        Some(&self.database)
    }
}

impl CheckState {
    pub fn run(mut config: Configuration) -> sc_cli::Result<()> {
        let parts = database::open_existing(&mut config)?;
        let (client, version) = (&parts.client, VERSION.spec_version);
        let chain = client.info();
        let block = chain.finalized_number;
        let (state, mut changes) =
            (client.state_at(chain.finalized_hash)?, OverlayedChanges::default());
        let mut in_memory = Ext::new(&mut changes, &state, None);
        sp_runtime_interface::set_and_run_with_externalities(&mut in_memory, || {
            Executive::execute_on_runtime_upgrade();
            tokoin_runtime::try_state()
        })
        .map_err(|fault| {
            format!("the state of block {block} does not suit runtime {version}: {fault}")
        })?;
        println!("The state of block {block} suits runtime {version}.");
        Ok(())
    }
}
