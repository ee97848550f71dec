//! The adapter for the contracts in `ethereum/`. It has no light client: it believes one JSON-RPC
//! endpoint, which can therefore open the door.

mod abi;
mod reader;
mod response;
mod rpc;
mod sender;

use std::{
    sync::mpsc::{self, Receiver, SyncSender},
    thread,
};

use alloy_sol_types::SolValue;
use sp_crypto_hashing::keccak_256;
use tokoin_protocol::{
    device::DeviceId, finality::ValidatorSet, message::SignedMessage, proof::Checkpoint,
    tokoin::VisitId, Version,
};

pub use self::sender::ensure_gas_account;
use self::{
    reader::Reader,
    response::Fault,
    sender::{Fate, Sender},
};
use crate::{
    config::Ethereum,
    failure::Result,
    host::{Input, Inputs},
    state::StateFolder,
};

const MAX_WAITING_REQUESTS: usize = 16;
/// How much of an endpoint's own words goes into an event.
const MAX_COMPLAINT_CHARS: usize = 300;

/// Requests that it cannot take are dropped, since the controller repeats them all.
pub struct Adapter {
    looks: SyncSender<Option<VisitId>>,
    messages: SyncSender<Box<SignedMessage>>,
}

/// Hands results to the controller, and tells the owner of each fault once.
struct Reporter {
    inputs: Inputs,
    endpoint: String,
    told: Option<String>,
}

impl Adapter {
    /// Reads and sends on a thread each, so that neither waits for the other.
    pub fn start(
        settings: &Ethereum,
        device: DeviceId,
        folder: &StateFolder,
        inputs: Inputs,
    ) -> Result<Self> {
        let (reader, sender) = (Reader::new(settings, device), Sender::new(settings, folder)?);
        let reporter = || Reporter {
            inputs: inputs.clone(),
            endpoint: settings.rpc.0.to_string(),
            told: None,
        };
        let (of_reader, of_sender) = (reporter(), reporter());
        let (looks, wanted) = mpsc::sync_channel(1);
        let (messages, waiting) = mpsc::sync_channel(MAX_WAITING_REQUESTS);
        thread::spawn(move || read(reader, wanted, of_reader));
        thread::spawn(move || send(sender, waiting, of_sender));
        Ok(Adapter { looks, messages })
    }

    /// Asks what the contract holds for the device, which is on the visit `last`.
    pub fn look(&self, last: Option<VisitId>) {
        self.looks.try_send(last).ok();
    }

    pub fn submit(&self, message: Box<SignedMessage>) {
        self.messages.try_send(message).ok();
    }
}

/// Its genesis is the contract's `domain`, to which the device's signatures are bound. It has no
/// validators, so no proof verifies against it.
pub fn checkpoint(settings: &Ethereum) -> Checkpoint {
    let chain = settings.chain_id.get().abi_encode();
    let domain = keccak_256(&[b"tokoin/ethereum/1", &chain[..], &settings.contract].concat());
    let validators = ValidatorSet { id: 0, validators: Default::default() };
    Checkpoint { version: Version, genesis: domain.into(), number: 0, time: 0, validators }
}

/// Whether the door can pay for a visit's messages, and what is right or wrong.
pub async fn examine_funds(settings: &Ethereum, folder: &StateFolder) -> Result<String, String> {
    let sender = Sender::new(settings, folder).map_err(|failure| failure.to_string())?;
    let examined = tokio::task::spawn_blocking(move || sender.examine()).await;
    examined.map_err(|error| error.to_string())?.map_err(|fault| cut(&fault.to_string()))
}

fn read(mut reader: Reader, wanted: Receiver<Option<VisitId>>, mut reporter: Reporter) {
    reporter.tell(Input::Hint);
    for last in wanted {
        let snapshot = reporter.note(reader.snapshot(last), "shows no state");
        reporter.tell(snapshot.map_or(Input::NoProof, |it| Input::Stated(Box::new(it))));
    }
}

fn send(mut sender: Sender, waiting: Receiver<Box<SignedMessage>>, mut reporter: Reporter) {
    while let Ok(first) = waiting.recv() {
        // Send each waiting message once. A slow endpoint must not put copies of a stale claim
        // before the verdict.
        let mut messages = vec![first];
        for message in waiting.try_iter() {
            if !messages.contains(&message) {
                messages.push(message);
            }
        }
        for message in messages {
            match reporter.note(sender.submit(&message), "takes no message") {
                Some(Fate::Sent) => reporter.tell(Input::Hint),
                Some(Fate::Rejected) => reporter.tell(Input::Rejection(message)),
                Some(Fate::Waiting) | None => {}
            }
        }
    }
}

impl Reporter {
    fn tell(&self, input: Input) {
        self.inputs.blocking_send(input).ok();
    }

    fn note<T>(&mut self, result: Result<T, Fault>, failing: &str) -> Option<T> {
        let complaint = (result.as_ref().err())
            .map(|fault| cut(&format!("the endpoint at {} {failing}: {fault}", self.endpoint)));
        if let Some(new) = complaint.clone().filter(|_| complaint != self.told) {
            self.tell(Input::Problem(new));
        }
        self.told = complaint;
        result.ok()
    }
}

fn cut(text: &str) -> String {
    text.chars().take(MAX_COMPLAINT_CHARS).collect()
}
