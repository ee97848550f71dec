//! Calls the owner's URL, signed as the Standard Webhooks specification says.

mod secret;

use std::{thread, time::Duration};

use rand::{rngs::OsRng, Rng};
use serde_json::Value;
use ureq::Agent;

pub use secret::Secret;

use crate::{
    config::Config,
    endpoint::Endpoint,
    failure::Result,
    host::{Input, Inputs},
    http_client,
    worker::Queue,
};

const PATIENCE: Duration = Duration::from_secs(10);
/// The pause starts at a second and doubles, so these take eight and a half minutes.
const RETRIES: u32 = 9;
const MAX_WAITING_CALLS: usize = 64;
const FLUSH_PATIENCE: Duration = Duration::from_secs(3);

/// Calls go in order, from a thread of their own.
pub struct Webhook {
    calls: Queue,
    inputs: Inputs,
}

struct Caller {
    agent: Agent,
    url: Endpoint,
    secret: Secret,
    inputs: Inputs,
}

impl Webhook {
    /// `None` for a door that has no webhook.
    pub fn start(config: &Config, inputs: &Inputs) -> Result<Option<Self>> {
        let Some(config) = &config.webhook else { return Ok(None) };
        let caller = Caller {
            agent: http_client::agent(&config.url.0, PATIENCE),
            url: config.url.0.clone(),
            secret: config.secret.clone(),
            inputs: inputs.clone(),
        };
        let calls = Queue::start(MAX_WAITING_CALLS, move |body| caller.deliver(&body));
        Ok(Some(Webhook { calls, inputs: inputs.clone() }))
    }

    pub fn call(&self, body: &Value) {
        if !self.calls.offer(body.to_string()) {
            let problem =
                format!("a call of the webhook is dropped: {MAX_WAITING_CALLS} are waiting");
            self.inputs.try_send(Input::Problem(problem)).ok();
        }
    }

    pub fn stop(self) {
        self.calls.finish(FLUSH_PATIENCE);
    }
}

impl Caller {
    fn deliver(&self, body: &str) {
        let id = format!("msg_{:032x}", OsRng.gen::<u128>());
        for retry in 0..=RETRIES {
            let Err(cause) = self.post(&id, body) else { return };
            if retry == 0 || retry == RETRIES {
                let next = if retry == 0 { "trying again" } else { "giving up" };
                let problem = format!("the webhook at {} failed, {next}: {cause}", self.url);
                self.inputs.try_send(Input::Problem(problem)).ok();
            }
            if retry < RETRIES {
                thread::sleep(Duration::from_secs(1 << retry));
            }
        }
    }

    fn post(&self, id: &str, body: &str) -> Result<(), String> {
        let time = jiff::Timestamp::now().as_second();
        let mut request = (self.agent.post(self.url.without_login().as_str()))
            .content_type("application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", time)
            .header("webhook-signature", self.secret.sign(id, time, body));
        if let Some(login) = self.url.login() {
            request = request.header("authorization", login.basic());
        }
        let status = request.send(body).map_err(|error| error.to_string())?.status();
        status.is_success().then_some(()).ok_or_else(|| format!("it answers {status}"))
    }
}
