//! `restart-chain`: a chain spec with one more restart, from a stopped node's newest block.

use std::io::{self, Write};

use codec::Encode;
use sc_cli::{CliConfiguration, DatabaseParams, PruningParams, SharedParams};
use sc_client_api::AuxStore;
use sc_service::Configuration;
use tokoin_consensus::restart::{Restart, NEWEST_RESTART};
use tokoin_policy::{
    parse_address,
    reader::{format_time, parse_time},
    Millis,
};
use tokoin_protocol::AccountId;

use super::{block, is_in_chain, spec};
use crate::{client::Client, database};

/// Print a chain spec with which a halted chain goes on from a stopped node's newest block.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  tokoin-node restart-chain --chain chain.json --base-path DATA --without 5Fxu…4n > new-chain.json")]
pub struct RestartChain {
    /// Drop this member, whose validator is lost for good. Repeat it for each.
    #[arg(long, value_name = "ADDRESS", value_parser = parse_address)]
    without: Vec<AccountId>,

    /// Set chain time back to this, such as 2027-03-04T09:00Z, on a chain whose time ran ahead.
    #[arg(long, value_parser = past_time)]
    time: Option<Millis>,

    #[command(flatten)]
    shared: SharedParams,
    #[command(flatten)]
    pruning: PruningParams,
    #[command(flatten)]
    database: DatabaseParams,
}

impl CliConfiguration for RestartChain {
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

impl RestartChain {
    pub fn run(&self, mut config: Configuration) -> sc_cli::Result<()> {
        let parts = database::open_existing(&mut config)?;
        let mut restarts = spec::in_spec(&config)?;
        check_earlier(&restarts, &parts.client)?;

        // In one order, so that every member gets the same block.
        let mut lost = self.without.clone();
        lost.sort();
        lost.dedup();
        let (restart, members) = block::build(&parts.client, &lost, self.time)?;
        let (height, hash) = (restart.height(), restart.hash());
        restarts.push(restart);
        writeln!(io::stdout(), "{}", spec::with(&config, &restarts)?)?;

        members
            .iter()
            .for_each(|(account, _, weight)| eprintln!("member {account} weight {weight}"));
        self.time.iter().for_each(|time| eprintln!("time {}", format_time(*time)));
        eprintln!("restart at block {height}, {hash:?}");
        Ok(())
    }
}

/// The new spec must have every restart of the chain, or no node could sync with it.
fn check_earlier(restarts: &[Restart], client: &Client) -> sc_cli::Result<()> {
    for restart in restarts {
        if !is_in_chain(restart, client)? {
            let height = restart.height();
            return Err(format!(
                "this node has yet to import the chain spec's restart at block {height}; \
                 start it with this spec first, or give the spec that it last ran with"
            )
            .into());
        }
    }
    let newest = restarts.last().map(|restart| (restart.height(), restart.hash()).encode());
    match client.get_aux(NEWEST_RESTART)? == newest {
        true => Ok(()),
        false => Err("this chain spec lacks the node's last restart; give the newest spec".into()),
    }
}

fn past_time(text: &str) -> Result<Millis, String> {
    let time = parse_time(text).map_err(|error| error.to_string())?;
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    match u128::from(time) <= now.as_millis() {
        true => Ok(time),
        false => Err("it is in the future by this machine's clock".into()),
    }
}
