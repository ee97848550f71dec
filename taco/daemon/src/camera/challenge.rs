//! How a camera asks for its password, and the answer.

use digest_auth::{AuthContext, WwwAuthenticateHeader};
use url::{Position, Url};

use crate::endpoint::Login;

pub enum Challenge {
    Basic,
    Digest(WwwAuthenticateHeader),
}

impl Challenge {
    /// Picks from the values of a reply's `WWW-Authenticate` headers.
    pub fn safest(offers: &[&str]) -> Option<Self> {
        let digest = offers.iter().find_map(|offer| digest_prompt(offer));
        let is_basic = offers.iter().any(|offer| parameters(offer, "Basic").is_some());
        digest.map(Challenge::Digest).or(is_basic.then_some(Challenge::Basic))
    }

    /// The value of the `Authorization` header of a request for `url`.
    pub fn answer(&mut self, login: Login, url: &Url) -> Result<String, String> {
        let Challenge::Digest(prompt) = self else { return Ok(login.basic()) };
        let target = &url[Position::BeforePath..Position::AfterQuery];
        let context = AuthContext::new(login.name, login.password, target);
        prompt.respond(&context).map(|answer| answer.to_string()).map_err(|error| error.to_string())
    }
}

/// What follows the scheme's name in an offer, if that is `scheme` in any letter case.
fn parameters<'a>(offer: &'a str, scheme: &str) -> Option<&'a str> {
    let (name, rest) = offer.split_once(' ').unwrap_or((offer, ""));
    name.eq_ignore_ascii_case(scheme).then_some(rest)
}

/// HTTP lets these two parameters have any letter case, and `digest_auth` reads only one.
fn digest_prompt(offer: &str) -> Option<WwwAuthenticateHeader> {
    let respelt = |pair: &str| match pair.trim().to_ascii_lowercase().split_once('=') {
        Some((key @ ("algorithm" | "charset"), value)) => {
            format!("{key}={}", value.to_ascii_uppercase().replace("-SESS", "-sess"))
        }
        _ => pair.to_owned(),
    };
    let pairs: Vec<_> = parameters(offer, "Digest")?.split(',').map(respelt).collect();
    digest_auth::parse(&pairs.join(",")).ok()
}
