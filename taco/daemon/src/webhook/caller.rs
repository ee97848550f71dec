//! One try of a call, signed as the Standard Webhooks specification says.

use std::time::Duration;

use jiff::{fmt::rfc2822::DateTimeParser, SignedDuration, Timestamp};
use ureq::{http::Response, Agent, Body};

use super::{Call, Secret};
use crate::{config, endpoint::Endpoint, http_client};

const PATIENCE: Duration = Duration::from_secs(10);
/// Receivers commonly allow five minutes. A smaller difference than this is no cause of a refusal.
const MAX_SKEW: SignedDuration = SignedDuration::from_secs(30);

pub(super) struct Answer {
    pub result: Result<(), String>,
    /// How far this machine's clock is ahead of a receiver that refused its time.
    pub skew: Option<SignedDuration>,
}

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

    /// A receiver whose refusal shows another time is asked again at once, with that time. Each try
    /// starts with this machine's, since the wrong clock may be that of a proxy in between.
    pub fn post(&self, call: &Call) -> Answer {
        let mut response = self.send(call, Timestamp::now());
        let refusal = response.as_ref().ok().filter(|it| !it.status().is_success());
        let skew_from = |date| Timestamp::now().duration_since(date);
        let date = refusal.and_then(date_of).filter(|date| skew_from(*date).abs() > MAX_SKEW);
        let skew = date.map(skew_from);
        if let Some(date) = date {
            response = self.send(call, date);
        }
        let result = response.and_then(|response| match response.status() {
            status if status.is_success() => Ok(()),
            status => Err(format!("it answers {status}")),
        });
        Answer { result, skew }
    }

    fn send(&self, call: &Call, time: Timestamp) -> Result<Response<Body>, String> {
        let (id, time) = (format!("msg_{:032x}", call.id), time.as_second());
        let mut request = (self.agent.post(self.url.without_login().as_str()))
            .content_type("application/json")
            .header("webhook-id", &id)
            .header("webhook-timestamp", time)
            .header("webhook-signature", self.secret.sign(&id, time, &call.body));
        if let Some(login) = self.url.login() {
            request = request.header("authorization", login.basic());
        }
        request.send(&call.body).map_err(http_client::explain)
    }
}

fn date_of(response: &Response<Body>) -> Option<Timestamp> {
    DateTimeParser::new().parse_timestamp(response.headers().get("date")?.as_bytes()).ok()
}
