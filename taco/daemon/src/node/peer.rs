//! One node of the door's list, and what the owner has been told of it.

use std::cell::Cell;

use jsonrpsee::core::client::Error;
use tokoin_protocol::{device::DeviceId, Hash};

use crate::{
    endpoint::Endpoint,
    host::{Input, Inputs},
    tls,
};

/// Limits a node's own words in an event, and leaves room for the advice on a certificate.
const MAX_COMPLAINT_CHARS: usize = 600;
/// What jsonrpsee says of a redirect that it may not follow.
const NOT_FOLLOWED: &str = "No IP address found";

/// Why there is no connection to a node.
pub enum Unfit {
    OutOfReach(Error),
    /// With the genesis hash that it names.
    OtherChain(Hash),
}

impl From<Error> for Unfit {
    fn from(error: Error) -> Self {
        Unfit::OutOfReach(error)
    }
}

pub struct Peer {
    pub url: Endpoint,
    /// The device whose visits it is asked to announce.
    pub device: DeviceId,
    /// That of the chain which it should serve.
    pub genesis: Hash,
    /// Kept apart from the last complaint, since a proof comes between any two requests for them.
    pub lacks_handovers: Cell<bool>,
    /// What was last wrong with it, so that it is told once.
    complaint: Cell<Option<String>>,
    inputs: Inputs,
}

impl Peer {
    pub fn new(url: Endpoint, device: DeviceId, genesis: Hash, inputs: Inputs) -> Self {
        Peer {
            url,
            device,
            genesis,
            lacks_handovers: Cell::new(false),
            complaint: Cell::new(None),
            inputs,
        }
    }

    pub async fn tell(&self, input: Input) {
        self.inputs.send(input).await.ok();
    }

    /// A hint may be dropped, since polling does the work too.
    pub fn hint(&self) {
        self.inputs.try_send(Input::Hint).ok();
    }

    /// `fault` ends the sentence "the node at URL …".
    pub async fn complain(&self, fault: &str) {
        let complaint = format!("the node at {} {fault}", self.url);
        let complaint: String = complaint.chars().take(MAX_COMPLAINT_CHARS).collect();
        if self.complaint.replace(Some(complaint.clone())).as_ref() != Some(&complaint) {
            self.tell(Input::Problem(complaint)).await;
        }
    }

    /// Tells why there is no connection.
    pub async fn complain_of(&self, unfit: Unfit) {
        let fault = match unfit {
            Unfit::OtherChain(genesis) => format!(
                "serves another chain: its genesis is {genesis:#x}, and the checkpoint's is {:#x}",
                self.genesis
            ),
            Unfit::OutOfReach(Error::Transport(error))
                if error.to_string().contains(NOT_FOLLOWED) =>
            {
                "redirects: give the URL that it leads to".into()
            }
            // Use other words. jsonrpsee's own words ask for a restart, which the link does by
            // itself.
            Unfit::OutOfReach(Error::RestartNeeded(_)) => {
                "is out of reach: the connection ended".into()
            }
            Unfit::OutOfReach(error) => format!("is out of reach: {}", tls::explain(error)),
        };
        self.complain(&fault).await
    }

    /// It works again, so the next fault is told even if it is the same as the last.
    pub async fn withdraw_complaint(&self) {
        if self.complaint.take().is_some() && !self.lacks_handovers.get() {
            self.tell(Input::Reached(format!("the node at {} answers again", self.url))).await;
        }
    }
}
