//! HTTP requests to the camera and the webhook.

mod secure;

use std::time::Duration;

use ureq::{
    unversioned::{
        resolver::DefaultResolver,
        transport::{Connector, TcpConnector},
    },
    Agent,
};

use self::secure::TlsConnector;
use crate::{endpoint::Endpoint, tls};

/// It follows no redirect and uses no proxy, so a password or a picture goes only where the owner
/// said. `patience` bounds each stage of a request, and each pause in the answer.
pub fn agent(server: &Endpoint, patience: Duration) -> Agent {
    let patience = Some(patience);
    let config = Agent::config_builder()
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("taco/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(patience)
        .timeout_connect(patience)
        .timeout_recv_response(patience)
        .timeout_per_write(patience)
        .timeout_per_read(patience)
        .build();
    let connector = TcpConnector::default().chain(TlsConnector::to(server));
    Agent::with_parts(config, connector, DefaultResolver::default())
}

/// Why a request failed.
pub fn explain(error: ureq::Error) -> String {
    match error {
        ureq::Error::Io(error) => tls::explain(error),
        error => error.to_string(),
    }
}
