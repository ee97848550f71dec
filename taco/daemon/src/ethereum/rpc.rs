//! Ethereum's JSON-RPC over HTTP.

use std::time::Duration;

use serde_json::{json, Value};
use ureq::Agent;

use super::response::{self, Fault};
use crate::{endpoint::Endpoint, http_client};

const TIMEOUT: Duration = Duration::from_secs(5);
/// Room for the events of a block in which the largest policy is set a hundred times.
const MAX_RESPONSE_BYTES: u64 = 4 * 1024 * 1024;

pub struct Rpc {
    url: Endpoint,
    agent: Agent,
}

impl Rpc {
    pub fn new(url: &Endpoint) -> Self {
        Rpc { url: url.clone(), agent: http_client::agent(url, TIMEOUT) }
    }

    pub fn ask(&self, method: &str, params: Value) -> Result<Value, Fault> {
        let request = self.agent.post(self.url.without_login().as_str());
        let mut request = request.config().timeout_global(Some(TIMEOUT)).build();
        if let Some(login) = self.url.login() {
            request = request.header("authorization", login.basic());
        }
        let body = json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params });
        let mut answer = request
            .content_type("application/json")
            .send(body.to_string())
            .map_err(Fault::other)?;
        let body = answer.body_mut().with_config().limit(MAX_RESPONSE_BYTES).read_to_vec();
        response::read(&body.map_err(Fault::other)?, answer.status())
    }

    pub fn number<T: TryFrom<u128>>(&self, method: &str, params: Value) -> Result<T, Fault> {
        response::number(&self.ask(method, params)?)
            .ok_or_else(|| Fault::Other(format!("its answer to {method} is no number in range")))
    }
}
