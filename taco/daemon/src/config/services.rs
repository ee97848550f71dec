//! `[mqtt]` and `[webhook]`.

use serde::Deserialize;

use super::values::{self, Topic, WebUrl};
use crate::{endpoint::Endpoint, webhook::Secret};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mqtt {
    #[serde(deserialize_with = "values::broker")]
    pub broker: Endpoint,
    /// Home Assistant's discovery prefix.
    pub discovery: Option<Topic>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Webhook {
    pub url: WebUrl,
    #[serde(deserialize_with = "values::parsed")]
    pub secret: Secret,
}
