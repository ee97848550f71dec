//! An owner with a gate and a shed, whose device never answers.

use tokoin_client::{Call, Client, Receipt, Signer};
use tokoin_policy::{reader, Policy};
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, SigningKey},
    listing::Scope,
    tokoin::TokoinId,
    BoundedVec,
};

use crate::network::signer;

/// The indices of `Tokoin.create`, which stay as they are.
const CREATE: [u8; 2] = [12, 0];
/// Most of what fits a block.
const BATCH: usize = 500;

pub struct Estate {
    pub owner: Signer,
    client: Client,
}

pub fn policy(resource: &str) -> Policy {
    let text = format!(r#"{{"what": {{"resource": "{resource}", "action": "open"}}}}"#);
    reader::read(&text, None).unwrap().resolve(|_| 0)
}

pub fn device_secret() -> SigningKey {
    SigningKey::from_slice(&[7; 32]).unwrap()
}

impl Estate {
    pub async fn register(client: &Client) -> Estate {
        let (owner, secret) = (signer("//Eve"), device_secret());
        let resources = ["gate", "shed"].map(|name| Resource {
            name: name.parse().unwrap(),
            actions: BoundedVec::truncate_from(vec!["open".parse().unwrap()]),
            zones: BoundedVec::new(),
        });
        let registration = Registration {
            device: DeviceKey::of(&secret).first_id(),
            owner: owner.account(),
            revision: 0,
            key: DeviceKey::of(&secret),
            resources: BoundedVec::truncate_from(resources.into()),
            pattern_digest: None,
        };
        let request = registration.sign(&client.genesis(), &secret);
        client.register_device(&owner, &request).await.unwrap();
        Estate { owner, client: client.clone() }
    }

    pub fn tokoin(&self, number: u32) -> TokoinId {
        TokoinId { owner: self.owner.account(), number }
    }

    pub fn resource(&self, name: &str) -> Scope {
        Scope::Resource { owner: self.owner.account(), name: name.parse().unwrap() }
    }

    /// Mints this many tokoins for the shed. Returns the last receipt.
    pub async fn mint(&self, count: usize) -> Option<Receipt> {
        let mut last = None;
        for calls in vec![(CREATE, policy("shed")); count].chunks(BATCH) {
            let batch = Call::new("Utility", "batch_all", calls);
            last = Some(self.client.submit(&self.owner, &batch).await.unwrap());
        }
        last
    }

    /// A tokoin for the gate that //Ferdie gets and presents, and that is then revoked: five entries.
    pub async fn visit(&self) -> TokoinId {
        let (client, owner, courier) = (&self.client, &self.owner, signer("//Ferdie"));
        let (id, _) = client.create(owner, &policy("gate")).await.unwrap();
        client.transfer(owner, &id, &courier.account(), None).await.unwrap();
        client.redeem(&courier, &id, None).await.unwrap();
        client.revoke(owner, &id).await.unwrap();
        id
    }
}
