//! The one choice of cryptography for TLS, and the one way in which a server is trusted.

mod verifier;

use std::{fmt::Display, sync::Arc};

use rustls::{crypto::CryptoProvider, ClientConfig};

use self::verifier::Verifier;
use crate::endpoint::Endpoint;

/// What rustls says, and what that means. Libraries pass its errors on only as text.
const CAUSES: [(&str, &str); 4] = [
    ("alert: CertificateRequired", "it wants a client certificate, and none can be given"),
    (
        "alert: HandshakeFailure",
        "it refuses the TLS handshake: it has no cipher in common, or wants a client certificate, \
         and none can be given",
    ),
    ("alert: ProtocolVersion", "it speaks neither TLS 1.2 nor 1.3"),
    ("message of type InvalidContentType", "it does not speak TLS on this port"),
];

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

/// Why TLS failed, without the words that each library has put around that. Any other error is left
/// as it is.
pub fn explain(error: impl Display) -> String {
    let text = error.to_string();
    let refusal = text.find(verifier::REFUSAL).and_then(|start| text.get(start..));
    let known = CAUSES.iter().find(|(sign, _)| text.contains(sign)).map(|(_, cause)| *cause);
    refusal.or(known).unwrap_or(&text).into()
}
