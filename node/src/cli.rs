//! The command line: Substrate's standard flags and subcommands.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use clap::{CommandFactory, FromArgMatches};
use sc_cli::{ChainSpec, SubstrateCli};
use sc_network::{
    config::{NetworkBackendType, SyncMode},
    Litep2pNetworkBackend, NetworkWorker,
};
use sc_service::{ChainType, Configuration};
use tokoin_runtime::{Hash, OpaqueBlock};

use crate::{
    chain_spec::{self, Genesis},
    check_state::CheckState,
    database, founding,
    history::lineage,
    restart::RestartChain,
    service, shutdown, space,
};

const EXAMPLES: &str = "Examples:
  tokoin-node --dev
  tokoin-node --chain local --alice --tmp --unsafe-force-node-key-generation";

/// A node of the Tokoin chain, on which a weighted BFT vote makes every block final.
#[derive(clap::Parser)]
#[command(name = "tokoin-node", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    subcommand: Option<Subcommand>,

    #[command(flatten)]
    run: sc_cli::RunCmd,

    /// Where to keep the compiled runtime; by default beside the database.
    ///
    /// Nodes that share one folder start sooner. Whoever can write to it can run code in them.
    #[arg(long, value_name = "FOLDER")]
    compiled_runtimes: Option<PathBuf>,

    /// Take this machine's clock as right, although it has jumped since the node last ran.
    #[arg(long)]
    accept_clock: bool,
}

// There is no `revert`: every block is final.
#[derive(clap::Subcommand)]
enum Subcommand {
    NewMember(founding::NewMember),
    NewChain(founding::NewChain),
    /// Make, inspect and store keys.
    #[command(subcommand)]
    Key(sc_cli::KeySubcommand),
    /// Print a chain spec, with a default boot node if it has none.
    BuildSpec(sc_cli::BuildSpecCmd),
    /// Print a chain spec.
    ExportChainSpec(sc_cli::ExportChainSpecCmd),
    /// Write blocks and their certificates to a file.
    ExportBlocks(sc_cli::ExportBlocksCmd),
    /// Check and import blocks from a file.
    ImportBlocks(sc_cli::ImportBlocksCmd),
    /// Remove the chain database; on a development or local chain, the consensus log too.
    PurgeChain(sc_cli::PurgeChainCmd),
    CheckState(CheckState),
    RestartChain(RestartChain),
    /// Print the script with which a shell completes this command.
    Completions {
        shell: clap_complete::Shell,
    },
}

impl SubstrateCli for Cli {
    fn impl_name() -> String {
        "Tokoin Node".into()
    }

    fn impl_version() -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn description() -> String {
        env!("CARGO_PKG_DESCRIPTION").into()
    }

    fn author() -> String {
        "The Tokoin authors".into()
    }

    fn support_url() -> String {
        "the maintainers of Tokoin".into()
    }

    fn copyright_start_year() -> i32 {
        2026
    }

    fn load_spec(&self, name: &str) -> Result<Box<dyn ChainSpec>, String> {
        let genesis = match self.subcommand {
            Some(Subcommand::BuildSpec(_) | Subcommand::ExportChainSpec(_)) => Genesis::Plain,
            _ => Genesis::Raw,
        };
        chain_spec::load(name, genesis)
    }
}

/// Substrate's flags, with defaults that suit blocks a few milliseconds apart.
fn parse() -> Cli {
    let command = Cli::command()
        .args_conflicts_with_subcommands(true)
        // Use the single-state pool. There are no forks, and the fork-aware pool drops a subscriber
        // that falls behind.
        .mut_arg("pool_type", |arg| arg.default_value("single-state"))
        // Ban nothing. Gossip can outrun the block that makes a transaction valid; a ban would then
        // shut it out.
        .mut_arg("tx_ban_seconds", |arg| arg.default_value("0"))
        // Download a block from one peer at a time. Five copies of one large block would take a
        // slow link five times as long.
        .mut_arg("max_parallel_downloads", |arg| arg.default_value("1"))
        // Keep the trie cache small. Each block leaves outdated nodes in the cache, which would
        // fill the usual GiB in an hour.
        .mut_arg("trie_cache_size", |arg| arg.default_value("33554432"));
    Cli::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit())
}

/// Parses the command line and runs it.
pub fn run() -> sc_cli::Result<()> {
    let cli = parse();
    match &cli.subcommand {
        None => {
            let ended = cli.create_runner(&cli.run)?.sync_run(|config| {
                sc_cli::print_node_infos::<Cli>(&config);
                shutdown::run_until_exit(config, |config| start(config, &cli))
            });
            // Logging an error flushes the log, so that the cause is the last line.
            ended.inspect_err(|_| log::error!("The node cannot go on."))
        }
        Some(Subcommand::NewMember(command)) => Ok(command.run()?),
        Some(Subcommand::NewChain(command)) => Ok(command.run()?),
        Some(Subcommand::Key(command)) => command.run(&cli),
        Some(Subcommand::BuildSpec(command)) => cli
            .create_runner(command)?
            .sync_run(|config| command.run(config.chain_spec, config.network)),
        Some(Subcommand::ExportChainSpec(command)) => command.run(cli.load_spec(&command.chain)?),
        Some(Subcommand::ExportBlocks(command)) => {
            cli.create_runner(command)?.async_run(|mut config| {
                let folder = command.output.as_deref().and_then(Path::parent);
                if let Some(missing) = folder.filter(|it| !Path::new(".").join(it).exists()) {
                    return Err(sc_cli::Error::from(format!("there is no folder {missing:?}")));
                }
                let mut parts = database::open_existing(&mut config)?;
                // Keep the import queue running. Its end would be logged as a failure.
                parts.task_manager.keep_alive(parts.import_queue);
                Ok((command.run(parts.client, config.database), parts.task_manager))
            })
        }
        Some(Subcommand::ImportBlocks(command)) => {
            cli.create_runner(command)?.async_run(|mut config| {
                // Before a database is made for it.
                if let Some(missing) = command.input.as_ref().filter(|file| !file.exists()) {
                    return Err(sc_cli::Error::from(format!("there is no file {missing:?}")));
                }
                space::check(&config.data_path)?;
                let parts = database::open(&mut config, None, None)?;
                lineage::keep(&parts.client);
                Ok((command.run(parts.client, parts.import_queue), parts.task_manager))
            })
        }
        Some(Subcommand::PurgeChain(command)) => {
            cli.create_runner(command)?.sync_run(|config| purge(command, &config))
        }
        Some(Subcommand::CheckState(command)) => {
            cli.create_runner(command)?.sync_run(CheckState::run)
        }
        Some(Subcommand::RestartChain(command)) => {
            cli.create_runner(command)?.sync_run(|config| command.run(config))
        }
        Some(Subcommand::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "tokoin-node", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

fn start(config: Configuration, cli: &Cli) -> sc_cli::Result<sc_service::TaskManager> {
    if config.network.sync_mode != SyncMode::Full {
        return Err(
            "only --sync full is supported: a node builds its audit index by running every block"
                .into(),
        );
    }
    space::check(&config.data_path)?;
    let (cache, pool) = (cli.compiled_runtimes.clone(), &cli.run.pool_config);
    Ok(match config.network.network_backend {
        NetworkBackendType::Litep2p => {
            service::start::<Litep2pNetworkBackend>(config, cache, pool, cli.accept_clock)?
        }
        NetworkBackendType::Libp2p => service::start::<NetworkWorker<OpaqueBlock, Hash>>(
            config,
            cache,
            pool,
            cli.accept_clock,
        )?,
    })
}

/// With its log, a validator votes again only once peers have given it the chain back. A real chain
/// needs that, or it could vote twice; a test chain is purged in order to start afresh.
fn purge(command: &sc_cli::PurgeChainCmd, config: &Configuration) -> sc_cli::Result<()> {
    command.run(config.database.clone())?;
    let is_purged = config.database.path().is_some_and(|database| !database.exists());
    let is_test_chain =
        matches!(config.chain_spec.chain_type(), ChainType::Development | ChainType::Local);
    let log = database::log_directory(config);
    if is_purged && is_test_chain && log.exists() {
        std::fs::remove_dir_all(log)?;
    }
    Ok(())
}
