//! The link to whichever ledger the door follows.

#[cfg(feature = "ethereum")]
use taco_core::follower::EthereumFollower;
use taco_core::{
    controller::{Controller, Output, Setup},
    follower::SubstrateFollower,
    light_client::LightClient,
};
use tokio::sync::watch;
use tokoin_policy::Millis;
use tokoin_protocol::{device::DeviceId, Hash};

#[cfg(feature = "ethereum")]
use crate::ethereum::Adapter;
use crate::{
    config::Ledger,
    failure::{Failure, Result},
    host::Inputs,
    node::{Node, Request},
    state::StateFolder,
    subject_keys::{KeyFollower, SubjectKeys},
};

pub enum Link {
    Tokoin(Node),
    #[cfg(feature = "ethereum")]
    Ethereum(Adapter),
}

/// A controller with this ledger's follower. It tells `keys` those of each visit's subject.
pub fn controller(
    ledger: &Ledger,
    now: Millis,
    setup: Setup,
    keys: Option<watch::Sender<SubjectKeys>>,
) -> Result<Controller> {
    let (device, calendar) = (setup.registration.device, setup.calendar);
    let controller = match (ledger, keys) {
        (Ledger::Tokoin { .. }, None) => Controller::new(now, setup),
        (Ledger::Tokoin { .. }, Some(keys)) => Controller::following(now, setup, |start| {
            let chain = SubstrateFollower::new(LightClient::new(start, calendar), device, calendar);
            Box::new(KeyFollower { chain, subject: None, keys })
        }),
        #[cfg(feature = "ethereum")]
        (Ledger::Ethereum(settings), _) => Controller::following(now, setup, |progress| {
            Box::new(EthereumFollower { progress, claim_patience: settings.claim_patience() })
        }),
    };
    controller.map_err(Failure::bad_input)
}

impl Link {
    #[cfg_attr(not(feature = "ethereum"), expect(unused_variables))]
    pub fn connect(
        ledger: Ledger,
        device: DeviceId,
        genesis: Hash,
        folder: &StateFolder,
        inputs: Inputs,
    ) -> Result<Self> {
        Ok(match ledger {
            Ledger::Tokoin { nodes, .. } => {
                Link::Tokoin(Node::connect(nodes.into(), device, genesis, inputs))
            }
            #[cfg(feature = "ethereum")]
            Ledger::Ethereum(settings) => {
                Link::Ethereum(Adapter::start(settings, device, folder, inputs)?)
            }
        })
    }

    /// Does what the controller asks of the ledger, and ignores any other output.
    pub fn serve(&self, output: Output) {
        match self {
            Link::Tokoin(node) => match output {
                Output::Prove(keys) => node.send(Request::Prove(keys)),
                Output::Handovers(set) => node.send(Request::Handovers(set)),
                Output::Submit(message) => node.send(Request::Submit(message)),
                Output::SubmitSealed(report) => node.send(Request::SubmitSealed(report)),
                Output::Notify(notice) => node.send(Request::Notify(notice)),
                Output::Describe(description) => node.send(Request::Describe(description)),
                Output::OtherNode => node.leave(),
                _ => {}
            },
            #[cfg(feature = "ethereum")]
            Link::Ethereum(adapter) => match output {
                Output::Read(visit) => adapter.look(visit),
                Output::Submit(message) => adapter.submit(message),
                _ => {}
            },
        }
    }
}
