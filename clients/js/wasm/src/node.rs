//! The SDK's connection as the client's rules see it, and the functions that ask it.

use std::{rc::Rc, time::Duration};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tokoin_client_core::{
    groups, redemption,
    sealing::{Entropy, Keyring},
    transaction::{self, Prospect, Void},
    Node,
};
use tokoin_policy::{GroupId, Millis};
use tokoin_protocol::{
    tokoin::{DoorCode, TokoinId},
    Hash,
};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::{
    boundary::{to_js, FromJs, Thrown},
    keyring::Sealing,
    values::{bytes_of, scale, Address, Hex, Scale, Served},
    Failure,
};

type Result<T> = std::result::Result<T, Thrown>;

#[wasm_bindgen(typescript_custom_section)]
const CONNECTION: &str = "export interface Connection {
  readonly genesis: Hex;
  readonly timeoutMs: number;
  /** From `openKeyring`. */
  readonly keyring: number;
  request(method: string, params: unknown[], timeoutMs: number): Promise<unknown>;
}";

#[wasm_bindgen]
extern "C" {
    type JsConnection;

    #[wasm_bindgen(method, getter)]
    fn genesis(this: &JsConnection) -> String;

    #[wasm_bindgen(method, getter, js_name = timeoutMs)]
    fn timeout_ms(this: &JsConnection) -> f64;

    #[wasm_bindgen(method, getter)]
    fn keyring(this: &JsConnection) -> u32;

    #[wasm_bindgen(method, catch)]
    async fn request(
        this: &JsConnection,
        method: &str,
        params: JsValue,
        timeout_ms: f64,
    ) -> std::result::Result<JsValue, JsValue>;

    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

#[wasm_bindgen(raw_module = "../waiting.js")]
extern "C" {
    async fn pause(ms: f64);
}

pub struct Connection {
    js: JsConnection,
    pub sealing: Rc<Sealing>,
}

/// What a holder shows, in SCALE, and the end of their wait.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Shown {
    credentials: Hex,
    waits_until: Millis,
    /// The door's code, if it is encrypted to the door.
    sealed_code: Option<Hex>,
}

/// A transaction on its way to a block.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Sent {
    bytes: Hex,
    signer: Address,
    birth: u64,
    spec_version: u32,
    was_pooled: bool,
}

/// What follows for a transaction, unless a block already has it.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Forecast {
    void: Option<Void>,
    refusal: Option<Failure>,
}

impl FromJs for Connection {
    fn from_js(_: &str, value: JsValue) -> Result<Self> {
        let js: JsConnection = value.unchecked_into();
        Ok(Connection { sealing: Sealing::of(js.keyring()), js })
    }
}

impl Node for Connection {
    type Error = Thrown;

    fn genesis(&self) -> Hash {
        self.js.genesis().parse().unwrap_or_default()
    }

    fn timeout(&self) -> Duration {
        Duration::from_millis(self.js.timeout_ms().ceil() as u64)
    }

    fn now(&self) -> Duration {
        Duration::from_millis(now() as u64)
    }

    async fn pause(&self, length: Duration) {
        pause(length.as_millis() as f64).await;
    }

    async fn request(&self, method: &str, params: Vec<Value>, timeout: Duration) -> Result<Value> {
        let answer = self.js.request(method, to_js(&params), timeout.as_millis() as f64).await;
        Value::from_js("answer", answer.map_err(Thrown)?)
    }
}

impl Connection {
    pub fn keyring(&self) -> &Keyring {
        &self.sealing.keyring
    }

    pub async fn are_members(&self, group: GroupId, accounts: Vec<Address>) -> Result<Vec<bool>> {
        groups::are_members(self, group, &Vec::from_iter(accounts.into_iter().map(|it| it.0))).await
    }

    pub async fn witness(&self, group: GroupId, member: Address) -> Result<Option<Hex>> {
        Ok(groups::witness(self, group, &member.0).await?.as_ref().map(scale))
    }

    pub async fn removal(&self, id: GroupId, group: Served, member: Address) -> Result<Hex> {
        Ok(scale(&groups::removal(self, id, &group.decode()?, &member.0).await?))
    }

    /// With no `entropy`, the code stays in the clear.
    pub async fn credentials(
        &self,
        subject: Address,
        id: &TokoinId,
        code: Option<DoorCode>,
        entropy: Option<Scale<Entropy>>,
    ) -> Result<Shown> {
        let (credentials, waits_until, sealed_code) = match code.zip(entropy) {
            Some((code, Scale(entropy))) => {
                redemption::credentials_and_code(self, &subject.0, id, code, entropy).await?
            }
            None => {
                let (credentials, until) =
                    redemption::credentials(self, &subject.0, id, code).await?;
                (credentials, until, None)
            }
        };
        let sealed_code = sealed_code.as_ref().map(scale);
        Ok(Shown { credentials: scale(&credentials), waits_until, sealed_code })
    }

    pub async fn prospect(&self, sent: Sent, height: u64, block: Scale<Hash>) -> Result<Forecast> {
        let Sent { bytes, signer: Address(signer), birth, spec_version, was_pooled } = sent;
        let bytes = bytes_of(&bytes).ok_or_else(|| Failure::bad_input("a transaction is hex"))?;
        let sent = transaction::Sent { bytes, signer, birth, spec_version, was_pooled };
        Ok(match transaction::prospect(self, &sent, height, block.0).await? {
            Prospect::Open => Forecast { void: None, refusal: None },
            Prospect::Void(void) => Forecast { void: Some(void), refusal: None },
            Prospect::Refused(error) => Forecast { void: None, refusal: Some(error.into()) },
        })
    }
}
