//! The one choice of cryptography for TLS, and the one way in which a server is trusted.

mod verifier;

use std::{fmt::Display, sync::Arc};

use rustls::{crypto::CryptoProvider, ClientConfig};

use self::verifier::Verifier;
use crate::endpoint::Endpoint;

#[allow(deprecated, reason = "jsonrpsee brings ring, and cannot choose between two providers")]
pub fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

/// Trusts the certificate that the URL pins, or else the system's authorities.
pub fn client(server: &Endpoint) -> Result<ClientConfig, rustls::Error> {
    let verifier = Arc::new(Verifier::new(server.pinned(), provider()));
    let builder = ClientConfig::builder_with_provider(provider());
    let builder = builder.with_safe_default_protocol_versions()?.dangerous();
    Ok(builder.with_custom_certificate_verifier(verifier).with_no_client_auth())
}

/// Why a certificate was refused, without the words that each library has put around that. Any other
/// error is left as it is.
pub fn explain(error: impl Display) -> String {
    let text = error.to_string();
    text.find(verifier::REFUSAL).and_then(|start| text.get(start..)).unwrap_or(&text).into()
}
