//! Where a node, camera, broker or web service is.

use std::fmt;

use percent_encoding::percent_decode_str;
use url::Url;

const MAX_BYTES: usize = 2048;
/// What comes between a URL's `#` and the fingerprint of a pinned certificate.
pub const PIN_PREFIX: &str = "sha256=";

/// The SHA-256 of a certificate.
pub type Fingerprint = [u8; 32];

/// A URL that prints as its host and port alone: the rest may hold a password or a token.
#[derive(Clone)]
pub struct Endpoint {
    url: Url,
    pinned: Option<Fingerprint>,
}

/// Why a text is no endpoint.
pub enum BadUrl {
    Form,
    Pin(&'static str),
}

/// The name and password in a URL.
pub struct Login {
    pub name: String,
    pub password: String,
}

impl Endpoint {
    /// Takes a URL of `scheme`, or of its twin over TLS.
    pub fn parse(text: &str, scheme: &str) -> Result<Self, BadUrl> {
        let text = text.trim();
        let url = (text.len() <= MAX_BYTES && !text.contains(char::is_whitespace))
            .then(|| Url::parse(text).ok())
            .flatten()
            .filter(|url| matches!(url.scheme().strip_prefix(scheme), Some("" | "s")))
            .filter(|url| url.host_str().is_some_and(|host| !host.is_empty()))
            // Refuse a stray `@`. A bare `/`, `?` or `#` in a password would make its start the
            // port, which is printed.
            .filter(|url| {
                !(url.username().is_empty() && url.port().is_some() && text.contains('@'))
            })
            .ok_or(BadUrl::Form)?;
        let mut endpoint = Endpoint { pinned: pin_of(&url)?, url };
        if endpoint.pinned.is_some() && !endpoint.is_secure() {
            return Err(BadUrl::Pin("only a URL with TLS can pin a certificate"));
        }
        endpoint.url.set_fragment(None);
        Ok(endpoint)
    }

    /// The one certificate that is trusted, in place of the system's authorities.
    pub fn pinned(&self) -> Option<Fingerprint> {
        self.pinned
    }

    pub fn url(&self) -> &Url {
        &self.url
    }

    /// As TLS takes it, in which an IPv6 address has no brackets.
    pub fn host(&self) -> &str {
        self.url.host_str().unwrap_or_default().trim_matches(['[', ']'])
    }

    pub fn is_secure(&self) -> bool {
        matches!(self.url.scheme(), "https" | "wss" | "mqtts")
    }

    pub fn login(&self) -> Option<Login> {
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (name, password) = (self.url.username(), self.url.password().unwrap_or_default());
        (!name.is_empty()).then(|| Login { name: decoded(name), password: decoded(password) })
    }

    pub fn without_login(&self) -> Url {
        let mut url = self.url.clone();
        url.set_password(None).and(url.set_username("")).ok();
        url
    }
}

/// Takes the fingerprint with or without the colons that `openssl` prints.
fn pin_of(url: &Url) -> Result<Option<Fingerprint>, BadUrl> {
    let fragment = url.fragment().unwrap_or_default().to_ascii_lowercase();
    let Some(digits) = fragment.strip_prefix(PIN_PREFIX) else { return Ok(None) };
    (hex::FromHex::from_hex(digits.replace(':', "")).map(Some))
        .map_err(|_| BadUrl::Pin("`#sha256=` takes a certificate's fingerprint of 64 hex digits"))
}

impl BadUrl {
    /// `form` says what kind of URL is wanted.
    pub fn cause(self, form: &str) -> &str {
        match self {
            BadUrl::Form => form,
            BadUrl::Pin(cause) => cause,
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.url[url::Position::BeforeHost..url::Position::AfterPort])
    }
}

impl Login {
    /// The value of an `Authorization` header.
    pub fn basic(&self) -> String {
        use base64::prelude::{Engine, BASE64_STANDARD};
        format!("Basic {}", BASE64_STANDARD.encode(format!("{}:{}", self.name, self.password)))
    }
}
