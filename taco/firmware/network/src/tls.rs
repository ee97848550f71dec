//! TLS 1.3 to an endpoint that proves that it holds the pinned key. Its certificate is not read:
//! the board has no calendar and no list of authorities.

use alloc::vec;
use core::convert::Infallible;

use embedded_tls::{
    Aes128GcmSha256, CertificateRef, CertificateVerifyRef, CryptoProvider, CryptoRngCore,
    TlsConfig, TlsConnection, TlsContext, TlsError, TlsVerifier,
};
use p256::ecdsa::{signature::Verifier, DerSignature, Signature, VerifyingKey};
use sha2::{Digest, Sha256};
use taco_gateway::Route;

use crate::{lost, patiently, rpc, secure::Random, Lost, MODEM};

/// The largest record that the protocol allows.
const RECORD_BYTES: usize = 16 * 1024 + 256;
const OUTGOING_BYTES: usize = 1024;

struct Pinned {
    key: VerifyingKey,
    /// The hash of the handshake up to the certificate.
    transcript: Option<[u8; 32]>,
    is_proved: bool,
}

pub async fn serve(route: &Route, pin: &[u8]) -> Result<Infallible, Lost> {
    let key = VerifyingKey::from_sec1_bytes(pin).map_err(|_| "the pinned key is no P-256 key")?;
    let mut pinned = Pinned { key, transcript: None, is_proved: false };
    let (mut incoming, mut outgoing) = (vec![0; RECORD_BYTES], vec![0; OUTGOING_BYTES]);
    let mut tls = TlsConnection::new(&MODEM, &mut incoming, &mut outgoing);

    // Send a name only for a host name. An address is no server name (RFC 6066).
    let name =
        route.host.split(':').next().filter(|it| it.bytes().any(|byte| byte.is_ascii_alphabetic()));
    let name = name.filter(|name| !name.starts_with('['));
    let config = name.into_iter().fold(TlsConfig::new(), TlsConfig::with_server_name);
    let opened = async { Ok(tls.open(TlsContext::new(&config, &mut pinned)).await) };
    match (patiently("the TLS handshake", opened).await?, pinned.is_proved) {
        (Ok(()), true) => {}
        // Check that the server proved its key. The library lets a server leave its proof out.
        (Ok(()) | Err(TlsError::InvalidSignature), _) => {
            return Err("the endpoint does not hold the pinned key".into())
        }
        (Err(cause), _) => return Err(lost("TLS", cause)),
    }
    let (reader, writer) = tls.split();
    rpc::serve(route, reader, writer).await
}

impl CryptoProvider for Pinned {
    type CipherSuite = Aes128GcmSha256;
    type Signature = DerSignature;

    fn rng(&mut self) -> impl CryptoRngCore {
        Random
    }

    fn verifier(&mut self) -> Result<&mut impl TlsVerifier<Aes128GcmSha256>, TlsError> {
        Ok(self)
    }
}

impl TlsVerifier<Aes128GcmSha256> for Pinned {
    fn set_hostname_verification(&mut self, _: &str) -> Result<(), TlsError> {
        Ok(())
    }

    fn verify_certificate(&mut self, so_far: &Sha256, _: CertificateRef) -> Result<(), TlsError> {
        self.transcript = Some(so_far.clone().finalize().into());
        Ok(())
    }

    /// RFC 8446, section 4.4.3.
    fn verify_signature(&mut self, proof: CertificateVerifyRef) -> Result<(), TlsError> {
        let transcript = self.transcript.take().ok_or(TlsError::InvalidHandshake)?;
        let signed =
            [&[b' '; 64][..], b"TLS 1.3, server CertificateVerify\0", &transcript].concat();
        let verified =
            Signature::from_der(proof.signature).and_then(|it| self.key.verify(&signed, &it));
        self.is_proved = verified.is_ok();
        verified.map_err(|_| TlsError::InvalidSignature)
    }
}
