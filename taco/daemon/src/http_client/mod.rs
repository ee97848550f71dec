//! HTTP requests to the camera and the webhook.

mod meter;
mod secure;

use std::time::Duration;

use ureq::{
    unversioned::{
        resolver::DefaultResolver,
        transport::{Connector, TcpConnector},
    },
    Agent, Timeout,
};

pub use self::meter::{Meter, Waits};
use self::secure::TlsConnector;
use crate::{endpoint::Endpoint, tls};

/// It follows no redirect and uses no proxy, so a password or a picture goes only where the owner
/// said. `patience` bounds each stage of a request, and each pause in the answer.
pub fn agent(server: &Endpoint, patience: Duration) -> Agent {
    metered_agent(server, patience, Meter::default())
}

pub fn metered_agent(server: &Endpoint, patience: Duration, meter: Meter) -> Agent {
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
    let connector = TcpConnector::default().chain(meter).chain(TlsConnector::to(server));
    Agent::with_parts(config, connector, DefaultResolver::default())
}

/// Why a request failed.
pub fn explain(error: ureq::Error) -> String {
    match error {
        ureq::Error::Io(error) => tls::explain(error),
        ureq::Error::Timeout(Timeout::Resolve) => "its name is not found in time".into(),
        ureq::Error::Timeout(Timeout::Connect) => "it takes no connection in time".into(),
        ureq::Error::Timeout(_) => "it takes the connection, but does not answer in time".into(),
        ureq::Error::HostNotFound => "its name is not found".into(),
        ureq::Error::Protocol(error) => {
            format!("its answer is not HTTP; if this port speaks TLS, use https:// ({error})")
        }
        error => error.to_string(),
    }
}
