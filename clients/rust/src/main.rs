//! The `tokoin` command: its grammar, and the module that carries out each command.

mod account;
mod audit;
mod bulk;
mod calendar;
mod consortium;
mod contract;
mod device;
mod extend;
mod group;
mod input;
mod invite;
mod label;
mod list;
mod manager;
mod names;
mod output;
mod pass;
mod policy;
mod redeem;
mod sealing;
mod session;
mod sheet;
mod show;
mod staleness;
mod status;
mod times;
mod tokoins;
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use serde_json::json;
use tokoin::{sealing::OTHER_CHAIN, Error, Result};

use output::{Exit, Output};
use session::{Options, Session};

/// Mint, pass on, redeem and audit tokoins: rights to open something, held like coins.
#[derive(Parser)]
#[command(
    name = "tokoin",
    version,
    after_help = "\
Example:
  tokoin --key //Alice create examples/delivery.json

Environment:
  TOKOIN_HOME        where keys and labels are stored [default: ~/.tokoin]
  TOKOIN_PASSPHRASE  the stored key's passphrase [default: ask]

Exit status:
  0 done or allowed, 1 refused, denied or violated, 2 bad input, 3 out of reach or halted"
)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Create(tokoins::Create),
    Invite(invite::Invite),
    Accept(invite::Accept),
    #[command(subcommand)]
    Invitation(invite::Command),
    Calendar(calendar::Calendar),
    Transfer(tokoins::Transfer),
    GiveBack(tokoins::GiveBack),
    Modify(tokoins::Modify),
    Extend(extend::Extend),
    Revoke(tokoins::Revoke),
    Share(sealing::Share),
    Redeem(redeem::Redeem),
    Pass(pass::Pass),
    Show(show::Show),
    List(list::List),
    Label(label::Label),
    Audit(audit::Audit),
    Disclose(audit::Disclose),
    Watch(audit::Watch),
    Status(status::ShowStatus),
    #[command(subcommand)]
    Account(account::Command),
    #[command(subcommand)]
    Manager(manager::Command),
    #[command(subcommand)]
    Group(group::Command),
    #[command(subcommand)]
    Device(device::Command),
    #[command(subcommand)]
    Consortium(consortium::Command),
    #[command(subcommand)]
    Contract(contract::Command),
    #[command(subcommand)]
    Policy(policy::Command),
    /// Print the script with which a shell completes this command
    #[command(
        after_help = "Example:\n  tokoin completions bash > tokoin.bash && source tokoin.bash"
    )]
    Completions {
        shell: Shell,
    },
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    run().await.into()
}

async fn run() -> Exit {
    let Cli { options, command } = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return usage(&error),
    };
    let session = Session::new(options);
    let result = command.run(&session).await;
    let exit = result.clone().unwrap_or_else(|error| session.out.failure(&error));
    if matches!(&result, Err(Error::Refused { name, .. }) if name == OTHER_CHAIN) {
        session.out.note(session.other_chain_hint());
    }
    if exit != Exit::Unreachable {
        session.finish().await;
    }
    exit
}

impl Command {
    async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Create(command) => command.run(session).await,
            Command::Invite(command) => command.run(session).await,
            Command::Accept(command) => command.run(session).await,
            Command::Invitation(command) => command.run(session).await,
            Command::Calendar(command) => command.run(session).await,
            Command::GiveBack(command) => command.run(session).await,
            Command::Manager(command) => command.run(session).await,
            Command::Transfer(command) => command.run(session).await,
            Command::Modify(command) => command.run(session).await,
            Command::Extend(command) => command.run(session).await,
            Command::Revoke(command) => command.run(session).await,
            Command::Share(command) => command.run(session).await,
            Command::Disclose(command) => command.run(session).await,
            Command::Redeem(command) => command.run(session).await,
            Command::Pass(command) => command.run(session).await,
            Command::Show(command) => command.run(session).await,
            Command::List(command) => command.run(session).await,
            Command::Label(command) => command.run(session).await,
            Command::Audit(command) => command.run(session).await,
            Command::Watch(command) => command.run(session).await,
            Command::Status(command) => command.run(session).await,
            Command::Account(command) => command.run(session).await,
            Command::Group(command) => command.run(session).await,
            Command::Device(command) => command.run(session).await,
            Command::Consortium(command) => command.run(session).await,
            Command::Contract(command) => command.run(session).await,
            Command::Policy(command) => command.run(session),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "tokoin", &mut script);
                let script = String::from_utf8_lossy(&script);
                session.out.done(json!({ "script": script }), &script)
            }
        }
    }
}

/// A script that asked for JSON gets it even when the command line does not parse.
fn usage(error: &clap::Error) -> Exit {
    if !error.use_stderr() || !std::env::args_os().any(|argument| argument == "--json") {
        error.exit();
    }
    let text = error.render().to_string();
    let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
    Output { json: true }.failure(&Error::bad_input(tokoin::printable(cause)))
}
