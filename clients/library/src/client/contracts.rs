//! Deploying and calling contracts, in bytes. Each is tried first, which also finds its cost.

use codec::{Compact, Decode, Encode};
use subxt::{dynamic, error::DispatchError, events::Phase, utils::MultiAddress, ArcMetadata};
use tokoin_protocol::{AccountId, Hash};

use super::Client;
use crate::{printable, Call, Error, Receipt, Result, Signer};

/// An amount, in the chain's smallest unit.
pub type Balance = u128;

/// The state may change between a trial and its block, so the limit leaves this much over.
const SPARE_GAS: Gas = Gas { time: 1_000_000_000, proof_size: 64 << 10 };
/// The flag of an output whose changes are undone.
const REVERT: u32 = 1;

/// Something for a contract to do.
#[derive(Clone, Debug)]
pub struct Invocation {
    pub target: Target,
    /// Paid to the contract.
    pub value: Balance,
    /// The selector and the arguments.
    pub input: Vec<u8>,
}

/// A contract, or the code of a new one.
#[derive(Clone, Debug)]
pub enum Target {
    Contract(AccountId),
    /// The salt tells apart two contracts that are otherwise the same.
    New {
        code: Vec<u8>,
        salt: [u8; 32],
    },
}

/// What an invocation would do at the newest block.
#[derive(Clone, Debug)]
pub struct DryRun {
    pub contract: AccountId,
    pub output: Vec<u8>,
    pub reverted: bool,
    /// What the caller would leave as a deposit for storage.
    pub deposit: Balance,
    gas: Gas,
}

/// An event of a contract.
#[derive(Clone, Debug)]
pub struct Emitted {
    pub topics: Vec<Hash>,
    pub data: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Encode, Decode)]
struct Gas {
    #[codec(compact)]
    time: u64,
    #[codec(compact)]
    proof_size: u64,
}

/// pallet-contracts' `ContractResult`, up to the first byte of its result.
#[derive(Decode)]
struct Report {
    _consumed: Gas,
    required: Gas,
    is_charge: bool,
    deposit: Balance,
    _debug_message: Vec<u8>,
    failed: bool,
}

impl Client {
    /// What an account can spend on payments and deposits.
    pub async fn balance(&self, account: &AccountId) -> Result<Balance> {
        let at = self.ask(self.chain.at_current_block()).await?;
        let accounts = dynamic::storage::<([u8; 32],), dynamic::Value>("System", "Account");
        let info = self.ask(at.storage().fetch(accounts, (account.clone().into(),))).await?;
        // The nonce and three counts of references come first.
        next(&mut info.bytes()).map(|(_, free): ([u32; 4], _)| free)
    }

    /// Runs an invocation on the node, and keeps nothing of it. A trap is a refusal.
    pub async fn dry_run(&self, caller: &AccountId, invocation: &Invocation) -> Result<DryRun> {
        let Invocation { target, value, input } = invocation;
        let no_limits = (None::<Gas>, None::<Balance>);
        let (method, arguments) = match target {
            Target::Contract(contract) => {
                ("ContractsApi_call", (caller, contract, value, no_limits, input).encode())
            }
            Target::New { code, salt } => {
                let upload = (0_u8, code);
                let arguments = (caller, value, no_limits, upload, input, salt.as_slice());
                ("ContractsApi_instantiate", arguments.encode())
            }
        };
        let answer = self.ask(self.methods.state_call(method, Some(&arguments), None)).await?;

        let rest = &mut answer.as_slice();
        let report: Report = next(rest)?;
        if report.failed {
            return Err(failure(rest, self.ask(self.chain.at_current_block()).await?.metadata()));
        }
        let (flags, output): (u32, _) = next(rest)?;
        let contract = match target {
            Target::Contract(contract) => contract.clone(),
            Target::New { .. } => next(rest)?,
        };
        let deposit = if report.is_charge { report.deposit } else { 0 };
        Ok(DryRun {
            contract,
            output,
            reverted: flags & REVERT != 0,
            deposit,
            gas: report.required,
        })
    }

    /// Submits an invocation, for little more gas and deposit than its dry run took. Returns the
    /// contract's events.
    pub async fn invoke(
        &self,
        caller: &Signer,
        invocation: &Invocation,
        trial: &DryRun,
    ) -> Result<(Vec<Emitted>, Receipt)> {
        let Invocation { target, value, input } = invocation;
        let gas = Gas {
            time: trial.gas.time.saturating_add(SPARE_GAS.time),
            proof_size: trial.gas.proof_size.saturating_add(SPARE_GAS.proof_size),
        };
        // Limit the deposit. With no limit, a contract that changed in between could take the
        // caller's whole balance.
        let deposit = trial.deposit.saturating_add(trial.deposit / 4);
        let cost = (Compact(*value), gas, Some(Compact(deposit)));
        let call = match target {
            Target::Contract(contract) => {
                Call::new("Contracts", "call", (MultiAddress::<_, ()>::Id(contract), cost, input))
            }
            Target::New { code, salt } => Call::new(
                "Contracts",
                "instantiate_with_code",
                (cost, code, input, salt.as_slice()),
            ),
        };
        let receipt = self.submit(caller, &call).await?;
        let emitted = self.emitted(&receipt, &trial.contract).await.map_err(|error| {
            Error::Unreachable(format!("the call succeeded, with unknown events: {error}"))
        })?;
        Ok((emitted, receipt))
    }

    /// A receipt has no topics, and only its topic says which event of a contract's it is.
    async fn emitted(&self, receipt: &Receipt, contract: &AccountId) -> Result<Vec<Emitted>> {
        let phase =
            receipt.events.last().and_then(|last| last.extrinsic).map(Phase::ApplyExtrinsic);
        let at = self.ask(self.chain.at_block(receipt.block_hash)).await?;
        let mut emitted = Vec::new();
        for event in self.ask(at.events().fetch()).await?.iter() {
            let event = event.map_err(Error::bad_answer)?;
            let name = (event.pallet_name(), event.event_name());
            if Some(event.phase()) == phase && name == ("Contracts", "ContractEmitted") {
                let (source, data): (AccountId, _) = next(&mut event.field_bytes())?;
                if source == *contract {
                    emitted.push(Emitted { topics: event.topics().to_vec(), data });
                }
            }
        }
        Ok(emitted)
    }
}

fn next<T: Decode>(bytes: &mut &[u8]) -> Result<T> {
    T::decode(bytes).map_err(Error::bad_answer)
}

/// The pallet's own words for these are written for the authors of contracts.
fn failure(error: &[u8], metadata: ArcMetadata) -> Error {
    let name = match DispatchError::decode_from(error, metadata) {
        Ok(DispatchError::Module(error)) => match error.details() {
            Ok(details) => details.variant.name.clone(),
            Err(cause) => return Error::bad_answer(cause),
        },
        Ok(DispatchError::Token(_)) => "TransferFailed".into(),
        Ok(other) => return Error::refused("Failed", printable(other)),
        Err(cause) => return Error::bad_answer(cause),
    };
    let reason = match name.as_str() {
        "ContractNotFound" => "no contract has this address",
        "ContractTrapped" => "the contract trapped",
        "OutOfGas" => "the contract does not finish within a block",
        "CodeRejected" => "the chain does not take this Wasm as a contract",
        "CodeTooLarge" => "the contract's Wasm is too large",
        "TransferFailed" | "StorageDepositNotEnoughFunds" | "StorageDepositLimitExhausted" => {
            "the account's balance does not cover the payment and the storage deposit"
        }
        other => return Error::refused(other, format!("the call failed: {}", printable(other))),
    };
    Error::refused(&name, reason)
}
