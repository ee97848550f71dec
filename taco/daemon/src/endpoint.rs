//! Where a node, camera, broker or web service is.

use std::fmt;

use percent_encoding::percent_decode_str;
use url::Url;

const MAX_BYTES: usize = 2048;

/// A URL that prints as its host and port alone: the rest may hold a password or a token.
#[derive(Clone)]
pub struct Endpoint(Url);

/// The name and password in a URL.
pub struct Login {
    pub name: String,
    pub password: String,
}

impl Endpoint {
    /// Takes a URL of `scheme`, or of its twin over TLS.
    pub fn parse(text: &str, scheme: &str) -> Option<Self> {
        let text = text.trim();
        (text.len() <= MAX_BYTES && !text.contains(char::is_whitespace))
            .then(|| Url::parse(text).ok())?
            .filter(|url| matches!(url.scheme().strip_prefix(scheme), Some("" | "s")))
            .filter(|url| url.host_str().is_some_and(|host| !host.is_empty()))
            // Refuse a stray `@`. A bare `/`, `?` or `#` in a password would make its start the
            // port, which is printed.
            .filter(|url| {
                !(url.username().is_empty() && url.port().is_some() && text.contains('@'))
            })
            .map(Endpoint)
    }

    pub fn url(&self) -> &Url {
        &self.0
    }

    pub fn is_secure(&self) -> bool {
        matches!(self.0.scheme(), "https" | "wss" | "mqtts")
    }

    pub fn login(&self) -> Option<Login> {
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (name, password) = (self.0.username(), self.0.password().unwrap_or_default());
        (!name.is_empty()).then(|| Login { name: decoded(name), password: decoded(password) })
    }

    pub fn without_login(&self) -> Url {
        let mut url = self.0.clone();
        url.set_password(None).and(url.set_username("")).ok();
        url
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0[url::Position::BeforeHost..url::Position::AfterPort])
    }
}

impl Login {
    /// The value of an `Authorization` header.
    pub fn basic(&self) -> String {
        use base64::prelude::{Engine, BASE64_STANDARD};
        format!("Basic {}", BASE64_STANDARD.encode(format!("{}:{}", self.name, self.password)))
    }
}
