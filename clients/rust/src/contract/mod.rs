//! `contract`: deploys and calls any ink! 5 contract, by its metadata.

mod amount;
mod arguments;
mod metadata;
mod results;
mod syntax;

use std::path::{Path, PathBuf};

use clap::Subcommand;
use serde_json::{json, Value};
use tokoin::{
    contracts::{Balance, Invocation, Target},
    printable, Error, Result,
};
use tokoin_protocol::AccountId;

use super::{output::Exit, session::Session};
use metadata::{prose, Function, Metadata};

/// Deploy and call the contracts that policies name
#[derive(Subcommand)]
#[command(after_help = "Example:\n  tokoin contract show ink-contracts/metadata/rental.json")]
pub enum Command {
    /// List a contract's constructors and messages, with no node
    #[command(after_help = "Example:\n  tokoin contract show ink-contracts/metadata/rental.json")]
    Show {
        /// The contract's metadata: its .json or .contract file
        file: PathBuf,
    },
    /// Put a contract on the chain, and print its address
    #[command(after_help = "Example:\n  \
        tokoin --key owner contract deploy ink-contracts/build/approval.contract \\\n    \
        approvers=//Alice,//Bob,//Charlie needed=2 lifetime=1h")]
    Deploy {
        /// The .contract file, which has the metadata and the Wasm
        file: PathBuf,
        /// Which constructor [default: the default or only one]
        #[arg(long, value_name = "NAME")]
        constructor: Option<String>,
        #[command(flatten)]
        given: Given,
    },
    /// Send a message that changes a contract, if a dry run of it succeeds
    #[command(after_help = "Example:\n  \
        tokoin --key renter contract call ink-contracts/metadata/rental.json $RENTAL rent 3 --value 6")]
    Call(Message),
    /// Print what a message returns, and change nothing
    #[command(after_help = "Example:\n  \
        tokoin contract query ink-contracts/metadata/rental.json $RENTAL terms")]
    Query(Message),
    /// Print what an account has for payments and deposits
    #[command(after_help = "Example:\n  tokoin contract balance //Bob")]
    Balance {
        /// An address or a stored key's name [default: --key]
        account: Option<String>,
    },
}

#[derive(clap::Args)]
pub struct Message {
    /// The contract's metadata: its .json or .contract file
    file: PathBuf,
    /// The contract's address
    contract: String,
    /// The message's name
    message: String,
    #[command(flatten)]
    given: Given,
}

#[derive(clap::Args)]
pub struct Given {
    /// The arguments, in order or as NAME=VALUE
    #[arg(allow_negative_numbers = true)]
    arguments: Vec<String>,
    /// Pay the contract this amount, such as 2.5
    #[arg(long, value_name = "AMOUNT", default_value = "0", value_parser = amount::parse)]
    value: Balance,
}

impl Command {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        match self {
            Command::Show { file } => show(session, &file),
            Command::Deploy { file, constructor, given } => {
                let metadata = Metadata::read(&file)?;
                let target = Target::New { code: metadata.wasm()?, salt: rand::random() };
                let function = metadata.constructor(constructor.as_deref())?;
                let invocation = given.invocation(session, &metadata, function, target)?;
                transact(session, &metadata, function, &invocation).await
            }
            Command::Call(message) => {
                let metadata = Metadata::read(&message.file)?;
                let (function, invocation) = message.invocation(session, &metadata)?;
                if function.mutates == Some(false) && !function.payable {
                    let label = printable(&function.label);
                    let advice = format!("`{label}` only reads: use `tokoin contract query`");
                    return Err(Error::bad_input(advice));
                }
                transact(session, &metadata, function, &invocation).await
            }
            Command::Query(message) => query(session, &message).await,
            Command::Balance { account } => {
                let account = session.account_or_own(account.as_deref())?;
                let balance = amount::format(session.client().await?.balance(&account).await?);
                session.out.done(json!({ "account": account, "balance": balance }), &balance)
            }
        }
    }
}

impl Message {
    fn invocation<'a>(
        &self,
        session: &Session,
        metadata: &'a Metadata,
    ) -> Result<(&'a Function, Invocation)> {
        let target = Target::Contract(session.account(&self.contract)?);
        let function = metadata.message(&self.message)?;
        Ok((function, self.given.invocation(session, metadata, function, target)?))
    }
}

impl Given {
    fn invocation(
        &self,
        session: &Session,
        metadata: &Metadata,
        function: &Function,
        target: Target,
    ) -> Result<Invocation> {
        if self.value > 0 && !function.payable {
            let label = printable(&function.label);
            return Err(Error::bad_input(format!("`{label}` takes no payment: leave out --value")));
        }
        let input = arguments::input(session, metadata, function, &self.arguments)?;
        Ok(Invocation { target, value: self.value, input })
    }
}

fn show(session: &Session, file: &Path) -> Result<Exit> {
    let Metadata { contract, spec, .. } = Metadata::read(file)?;
    let (mut listed, mut lines) = (Vec::new(), vec![printable(&contract.name)]);
    for function in spec.constructors.iter().chain(&spec.messages) {
        let command = match function.mutates {
            None => "deploy",
            Some(false) if !function.payable => "query",
            Some(_) => "call",
        };
        let (docs, payment) =
            (prose(&function.docs), if function.payable { " --value AMOUNT" } else { "" });
        lines.push(format!("  {command:<6}  {}{payment}\n          {docs}", function.signature()));
        let arguments = function
            .args
            .iter()
            .map(|arg| json!({ "name": arg.label, "type": arg.ty.slot().alias }));
        listed.push(json!({
            "name": function.label, "command": command, "payable": function.payable,
            "arguments": Vec::from_iter(arguments), "docs": docs,
        }));
    }
    session.out.done(json!({ "name": contract.name, "functions": listed }), lines.join("\n"))
}

async fn query(session: &Session, message: &Message) -> Result<Exit> {
    let metadata = Metadata::read(&message.file)?;
    let (function, invocation) = message.invocation(session, &metadata)?;
    let caller = session.account_or_own(None).unwrap_or(AccountId::new([0; 32]));
    let trial = session.client().await?.dry_run(&caller, &invocation).await?;
    let result = results::returned(&metadata, function, &trial)?;
    let text = results::words(&result);
    session.out.done(json!({ "contract": trial.contract, "result": result }), text)
}

async fn transact(
    session: &Session,
    metadata: &Metadata,
    function: &Function,
    invocation: &Invocation,
) -> Result<Exit> {
    let (caller, client) = (session.signer()?, session.client().await?);
    let trial = client.dry_run(&caller.account(), invocation).await?;
    // The block's own result is not kept, so the events say what happened.
    results::returned(metadata, function, &trial)?;
    let (emitted, receipt) = client.invoke(&caller, invocation, &trial).await?;

    let mut text = match invocation.target {
        Target::New { .. } => {
            format!("deployed {} at {}", printable(&metadata.contract.name), trial.contract)
        }
        Target::Contract(_) => format!("called {}", printable(&function.label)),
    };
    let mut events: Vec<Value> = Vec::new();
    for (name, fields) in emitted.iter().map(|event| results::event(metadata, event)) {
        text += &format!("; {} {}", printable(&name), results::words(&fields));
        events.push(json!({ "event": name, "fields": fields }));
    }
    session.out.finalized(&receipt, json!({ "contract": trial.contract, "events": events }), text)
}
