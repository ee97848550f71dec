//! HTTP requests to the camera and the webhook.

use std::time::Duration;

use ureq::{
    tls::{RootCerts, TlsConfig},
    Agent,
};

/// It follows no redirect and uses no proxy, so a password or a picture goes only where the owner
/// said. `patience` bounds each stage of a request, and each pause in the answer.
pub fn agent(patience: Duration) -> Agent {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(crate::tls::provider());
    let patience = Some(patience);
    Agent::config_builder()
        .tls_config(tls.build())
        .proxy(None)
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("taco/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(patience)
        .timeout_connect(patience)
        .timeout_recv_response(patience)
        .timeout_per_write(patience)
        .timeout_per_read(patience)
        .build()
        .new_agent()
}
