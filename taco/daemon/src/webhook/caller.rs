//! One try of a call, signed as the Standard Webhooks specification says.

use std::time::Duration;

use ureq::Agent;

use super::{Call, Secret};
use crate::{config, endpoint::Endpoint, http_client};

const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(super) struct Caller {
    agent: Agent,
    pub url: Endpoint,
    secret: Secret,
}

impl Caller {
    pub fn new(config: &config::Webhook) -> Self {
        let (url, secret) = (config.url.0.clone(), config.secret.clone());
        Caller { agent: http_client::agent(&url, PATIENCE), url, secret }
    }

    pub fn post(&self, call: &Call) -> Result<(), String> {
        let (id, time) = (format!("msg_{:032x}", call.id), jiff::Timestamp::now().as_second());
        let mut request = (self.agent.post(self.url.without_login().as_str()))
            .content_type("application/json")
            .header("webhook-id", &id)
            .header("webhook-timestamp", time)
            .header("webhook-signature", self.secret.sign(&id, time, &call.body));
        if let Some(login) = self.url.login() {
            request = request.header("authorization", login.basic());
        }
        let status = request.send(&call.body).map_err(http_client::explain)?.status();
        status.is_success().then_some(()).ok_or_else(|| format!("it answers {status}"))
    }
}
