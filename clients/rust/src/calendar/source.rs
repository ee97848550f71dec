//! Where bookings come from: a file, or a feed's address.

use std::{path::Path, sync::Arc, time::Duration};

use tokoin::{printable, Error, Result};
use tokoin_calendar::MAX_BYTES;
use ureq::{http::Uri, tls::TlsConfig, Agent};

use crate::input;

pub enum Source<'a> {
    File(&'a Path),
    Feed(Uri),
}

impl<'a> Source<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        let url = match text.trim().split_once("://") {
            Some(("webcal" | "webcals", rest)) => format!("https://{rest}"),
            Some(("http" | "https", _)) => text.trim().into(),
            _ => return Ok(Source::File(Path::new(text))),
        };
        url.parse()
            .map(Source::Feed)
            .map_err(|_| Error::bad_input("the feed's address is malformed"))
    }

    /// Only a feed's host, since the rest of its address is a secret.
    pub fn name(&self) -> String {
        match self {
            Source::File(_) => "file".into(),
            Source::Feed(url) => printable(url.host().unwrap_or_default()),
        }
    }

    pub fn read(&self, timeout: Duration) -> Result<Vec<u8>> {
        let url = match self {
            Source::File(path) => return input::bytes(path, MAX_BYTES),
            Source::Feed(url) => url,
        };
        #[allow(
            deprecated,
            reason = "jsonrpsee brings ring, and cannot choose between two providers"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).build();
        let config = Agent::config_builder().tls_config(tls).timeout_global(Some(timeout));
        // A feed that starts in HTTPS is never redirected to a line that others could change.
        let agent = Agent::from(config.https_only(url.scheme_str() == Some("https")).build());
        let answer = agent.get(url).call();
        let body = answer.and_then(|mut it| {
            it.body_mut().with_config().limit(MAX_BYTES as u64 + 1).read_to_vec()
        });
        body.map_err(|cause| {
            Error::Unreachable(format!(
                "cannot read the feed at {}: {}",
                self.name(),
                printable(cause)
            ))
        })
    }
}
