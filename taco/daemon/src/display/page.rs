//! A page with the door's code as digits and as a QR code, for a browser in kiosk mode.

use std::{
    future::ready,
    net::{IpAddr, SocketAddr},
};

use hyper::{
    header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE, HOST},
    http::uri::Authority,
    Method, StatusCode,
};
use qrcodegen::{QrCode, QrCodeEcc};
use tokio::sync::watch;
use tokoin_protocol::{hash_of, Hash};

use crate::{
    failure::{Context, Result},
    http_server::{self, Request, Response},
};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
/// The light border that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;

pub struct Page {
    pub address: SocketAddr,
    html: watch::Sender<String>,
}

/// Who may see the page.
#[derive(Clone, Copy)]
enum Guard {
    /// Whoever knows the path with this hash. Comparing hashes tells a guesser nothing by its time.
    Path(Hash),
    ThisMachine,
}

impl Page {
    pub fn serve(address: SocketAddr, secret: Option<&str>) -> Result<Self> {
        let guard = secret.map_or(Guard::ThisMachine, |it| Guard::Path(hash_of(&format!("/{it}"))));
        let (html, shown) = watch::channel(render(""));
        let serve = move |stream| {
            let shown = shown.clone();
            http_server::answer_requests(stream, move |it| {
                ready(answer(&it, guard, &shown.borrow()))
            })
        };
        let address = http_server::listen(address, serve)
            .or_out_of_reach(format!("`display.listen`: cannot listen on {address}"))?;
        Ok(Page { address, html })
    }

    pub fn show(&self, digits: &str) {
        self.html.send_replace(render(digits));
    }
}

fn answer(request: &Request, guard: Guard, html: &str) -> Response {
    let target = request.uri().to_string();
    let may_see = match guard {
        Guard::Path(hash) => hash_of(&target) == hash,
        // Require a literal host. A web site could point its own name at this machine, and have the
        // kiosk read the code.
        Guard::ThisMachine => target == "/" && has_literal_host(request),
    };
    let headers = [(CONTENT_TYPE, "text/html; charset=utf-8"), (CONTENT_SECURITY_POLICY, POLICY)];
    match may_see && request.method() == Method::GET {
        true => http_server::text(html, headers),
        false => http_server::refusal(StatusCode::NOT_FOUND, "there is no such page"),
    }
}

/// Whether `Host` is `localhost` or an IP address, and so no name that a stranger controls.
fn has_literal_host(request: &Request) -> bool {
    let authority =
        request.headers().get(HOST).and_then(|it| Authority::try_from(it.as_bytes()).ok());
    authority.is_some_and(|it| {
        it.host() == "localhost" || it.host().trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    })
}

fn render(digits: &str) -> String {
    let (first, second) = digits.split_at(digits.len() / 2);
    let code = QrCode::encode_text(digits, QrCodeEcc::High).ok().filter(|_| !digits.is_empty());
    let picture = code.as_ref().map(svg).unwrap_or_default();
    format!(
        r#"<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<meta http-equiv="refresh" content="2">
<title>Door code</title>
<style>
body {{ margin: 0; height: 100vh; display: grid; place-content: center; justify-items: center; background: #fff; color: #000; font: 4vmin sans-serif }}
svg {{ width: 66vmin }}
output {{ font: bold 15vmin monospace }}
</style>
{picture}
<output>{first} {second}</output>
<div>Scan or type this code to redeem your tokoin</div>"#
    )
}

fn svg(code: &QrCode) -> String {
    let modules = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    let dark = modules.filter(|(x, y)| code.get_module(*x, *y));
    let path: String = dark.map(|(x, y)| format!("M{x},{y}h1v1h-1z")).collect();
    let (corner, side) = (-QUIET_ZONE, code.size() + 2 * QUIET_ZONE);
    format!(
        r#"<svg role="img" aria-label="QR code" viewBox="{corner} {corner} {side} {side}" shape-rendering="crispEdges"><path d="{path}"/></svg>"#
    )
}
