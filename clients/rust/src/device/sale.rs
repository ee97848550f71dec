//! `device offer` and `device take-over`: a door changes hands.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tokoin::{door::Change, Result};
use tokoin_protocol::device::SignedRegistration;
use tokoin_words::json::{hex, merged};

use super::{consequences::Listed, describe, Wanted};
use crate::{
    input,
    output::{table, Exit},
    session::Session,
};

/// As its owner, let a buyer take a door over; your tokoins for it end when they do
#[derive(Args)]
#[command(after_help = "Example:\n  tokoin --key seller device offer front-door buyer")]
pub struct Offer {
    /// One of the device's resources' names, or its 0x id
    resource: String,
    /// An address or a stored key's name
    #[arg(required_unless_present = "withdraw")]
    buyer: Option<String>,
    /// Take the offer back
    #[arg(long, conflicts_with = "buyer")]
    withdraw: bool,
}

/// As its buyer, retire a device that was offered to you, and accept the controller's new request
#[derive(Args)]
#[command(
    after_help = "Example:\n  tokoin --key buyer device take-over seller front-door request.txt"
)]
pub struct TakeOver {
    /// Its present owner
    seller: String,
    /// One of its resources' names, or its 0x id
    resource: String,
    /// The request that names you, from `taco init` with a new state folder
    file: PathBuf,
}

impl Offer {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let wanted = Wanted::new(session, &self.resource, None)?;
        let buyer = self.buyer.map(|it| session.account(&it)).transpose()?;
        let (owner, client) = (session.signer()?, session.client().await?);
        let device = wanted.find(&client).await?.device;
        let receipt = client.offer_device(&owner, &device, buyer.as_ref()).await?;
        let json = json!({ "device": hex(device), "buyer": buyer });
        let Some(buyer) = buyer else {
            return session.out.finalized(&receipt, json, "withdrew the offer");
        };
        let listed = Listed::read(session, &Ok(client), device, Change::End).await;
        let text = format!(
            "offered {} to {}{}",
            hex(device),
            session.words().account(&buyer),
            listed.text
        );
        session.out.finalized(&receipt, merged(json, listed.json), text)
    }
}

impl TakeOver {
    pub async fn run(self, session: &Session) -> Result<Exit> {
        let wanted = Wanted::new(session, &self.resource, Some(&self.seller))?;
        let request: SignedRegistration = input::ticket(&self.file)?;
        let (buyer, client) = (session.signer()?, session.client().await?);
        let old = wanted.find(&client).await?.device;
        let receipt = client.take_over_device(&buyer, &old, &request).await?;
        let (json, rows) = describe(session, &request.registration);
        let text = format!("{}\ntaken over; the seller's tokoins are revoked", table(rows));
        session.out.finalized(&receipt, merged(json, json!({ "retired": hex(old) })), text)
    }
}
