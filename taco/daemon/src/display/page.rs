//! A page with the door's code as digits and as a QR code, for a browser in kiosk mode.

use std::{io, net::SocketAddr};

use qrcodegen::{QrCode, QrCodeEcc};
use tokio::{net::TcpStream, sync::watch};
use tokoin_protocol::{hash_of, Hash};

use crate::{
    failure::{Context, Result},
    http_server::{self, Reply, Request},
};

const HEADERS: &str = "Content-Type: text/html; charset=utf-8\r\n\
    Content-Security-Policy: default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'\r\n";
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
        let address =
            http_server::serve(address, move |stream| answer(stream, guard, shown.clone()))
                .or_out_of_reach(format!("`display.listen`: cannot listen on {address}"))?;
        Ok(Page { address, html })
    }

    pub fn show(&self, digits: &str) {
        self.html.send_replace(render(digits));
    }
}

async fn answer(
    mut stream: TcpStream,
    guard: Guard,
    html: watch::Receiver<String>,
) -> io::Result<()> {
    let request = Request::read(&mut stream).await?;
    let may_see = match guard {
        Guard::Path(hash) => hash_of(&request.target) == hash,
        // A web site could point its own name at this machine, and have the kiosk read the code.
        Guard::ThisMachine => request.target == "/" && request.has_literal_host(),
    };
    let body = html.borrow().clone();
    let reply = match may_see && request.method == "GET" {
        true => Reply { status: "200 OK", headers: HEADERS, body: &body },
        false => Reply::plain("404 Not Found", "there is no such page"),
    };
    reply.send(&mut stream).await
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
