//! Checks a server's certificate, and that the server holds its key.
//!
//! Cameras and brokers often have a certificate that no authority could vouch for: one that signs
//! itself, names no host, or is of X.509 version 1. The owner can pin such a one by its fingerprint.

use std::{io, sync::Arc};

use rustls::{
    client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
    crypto::{verify_tls13_signature_with_raw_key, CryptoProvider, WebPkiSupportedAlgorithms},
    pki_types::{CertificateDer, ServerName, SubjectPublicKeyInfoDer, UnixTime},
    CertificateError, DigitallySignedStruct, Error, OtherError, SignatureScheme,
};
use sha2::{Digest, Sha256};

use crate::endpoint::{Fingerprint, PIN_PREFIX};

/// How each refusal begins.
pub const REFUSAL: &str = "its certificate ";
/// The owner checks this on the server itself. What came over the network may be a stranger's.
const PRINT_FINGERPRINT: &str = "`openssl x509 -noout -fingerprint -sha256 -in FILE`";

#[derive(Debug)]
pub struct Verifier {
    pinned: Option<Fingerprint>,
    authorities: rustls_platform_verifier::Verifier,
    algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    pub fn new(pinned: Option<Fingerprint>, provider: Arc<CryptoProvider>) -> Self {
        let algorithms = provider.signature_verification_algorithms;
        let authorities = rustls_platform_verifier::Verifier::new().with_provider(provider);
        Verifier { pinned, authorities, algorithms }
    }
}

impl ServerCertVerifier for Verifier {
    /// A pinned certificate's names and dates are not looked at.
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let fingerprint: Fingerprint = Sha256::digest(certificate).into();
        let advice = || {
            let digits = fingerprint.map(|byte| format!("{byte:02X}")).join(":");
            format!(
                "if {PRINT_FINGERPRINT} prints the same for the true one, pin it by ending the URL \
                 with #{PIN_PREFIX}{digits}"
            )
        };
        match self.pinned {
            Some(pinned) if pinned == fingerprint => Ok(ServerCertVerified::assertion()),
            Some(_) => Err(refusal(&format!("is not the pinned one; {}", advice()))),
            None => (self.authorities.verify_server_cert(certificate, chain, name, ocsp, now))
                .map_err(|error| {
                    refusal(&format!("is not trusted ({}); {}", cause(error), advice()))
                }),
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        if self.pinned.is_none() {
            return self.authorities.verify_tls12_signature(message, certificate, signed);
        }
        // rustls takes a bare key only for TLS 1.3. In 1.2 a scheme stands for several algorithms.
        let key = key_of(certificate)?;
        let key = webpki::RawPublicKeyEntity::try_from(&key).map_err(|_| unreadable())?;
        (self.algorithms.mapping.iter())
            .filter(|(scheme, _)| *scheme == signed.scheme)
            .flat_map(|(_, algorithms)| *algorithms)
            .any(|algorithm| key.verify_signature(*algorithm, message, signed.signature()).is_ok())
            .then(HandshakeSignatureValid::assertion)
            .ok_or_else(unsigned)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        if self.pinned.is_none() {
            return self.authorities.verify_tls13_signature(message, certificate, signed);
        }
        verify_tls13_signature_with_raw_key(
            message,
            &key_of(certificate)?,
            signed,
            &self.algorithms,
        )
        .map_err(|_| unsigned())
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// Reads it as a trust anchor, which may be of version 1.
fn key_of(certificate: &CertificateDer) -> Result<SubjectPublicKeyInfoDer<'static>, Error> {
    let anchor = webpki::anchor_from_trusted_cert(certificate).map_err(|_| unreadable())?;
    Ok(webpki::spki_for_anchor(&anchor))
}

fn cause(error: Error) -> String {
    match error {
        Error::InvalidCertificate(CertificateError::Other(cause)) => cause.to_string(),
        Error::InvalidCertificate(
            CertificateError::NotValidYet | CertificateError::NotValidYetContext { .. },
        ) => "by this machine's clock, it is not valid yet".into(),
        Error::InvalidCertificate(
            CertificateError::Expired | CertificateError::ExpiredContext { .. },
        ) => "by this machine's clock, it has expired".into(),
        Error::InvalidCertificate(cause) => cause.to_string(),
        error => error.to_string(),
    }
}

fn unreadable() -> Error {
    refusal("is the pinned one, but its key cannot be read")
}

fn unsigned() -> Error {
    refusal("is the pinned one, but the server does not sign with its key, or that is RSA of under 2,048 bits")
}

fn refusal(fault: &str) -> Error {
    OtherError(Arc::new(io::Error::other(format!("{REFUSAL}{fault}")))).into()
}
