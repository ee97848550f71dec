//! One client's connection to the gate. Each request needs the pass, and the end of the visit, or
//! the removal of the pass's key, cuts the connection, whatever it is doing.

use std::{sync::Mutex, time::Duration};

use http_body_util::Either;
use hyper::{
    client::conn::http1,
    header::{HeaderMap, HeaderValue, AUTHORIZATION, CONNECTION, HOST, UPGRADE, WWW_AUTHENTICATE},
    upgrade::{self, OnUpgrade},
    StatusCode, Version,
};
use hyper_util::rt::TokioIo;
use sp_core::crypto::Ss58Codec;
use tokio::{io::copy_bidirectional, net::TcpStream, sync::watch, task::JoinSet, time::timeout};
use tokio_rustls::TlsAcceptor;
use tokoin_protocol::{account::KeyId, AccountId};

use super::{pass::Pass, upload::Upload};
use crate::{
    endpoint::Endpoint,
    http_server::{answer_requests, refusal, Request, Response, PATIENCE},
    lock::Opening,
    subject_keys::SubjectKeys,
};

/// A subject's first request may come before the controller has its proof.
const EARLY: Duration = Duration::from_secs(2);
const SUBJECT: &str = "x-tokoin-subject";
/// Headers about one connection, which are passed on in neither direction.
const OF_ONE_HOP: [&str; 4] = ["connection", "keep-alive", "proxy-connection", "upgrade"];
/// Headers that are for the gate, or that only the gate may give the service.
const OF_THE_GATE: [&str; 6] =
    ["authorization", "expect", "host", "proxy-authorization", "trailer", SUBJECT];

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// What each connection needs.
#[derive(Clone)]
pub struct Proxy {
    pub upstream: Endpoint,
    pub tls: Option<TlsAcceptor>,
    pub opening: watch::Receiver<Option<Opening>>,
    pub keys: watch::Sender<SubjectKeys>,
}

struct Connection {
    proxy: Proxy,
    /// The visit and the key of the first request that was let through. A connection serves no others.
    admitted: watch::Sender<Option<(Opening, KeyId)>>,
    /// The client's and the service's end, once both have agreed on a WebSocket.
    web_socket: Mutex<Option<[OnUpgrade; 2]>>,
    /// They drive the connections to the service, and stop when this is dropped.
    tasks: Mutex<JoinSet<hyper::Result<()>>>,
}

impl Proxy {
    pub async fn serve(self, stream: TcpStream) -> Result<(), Failure> {
        let (admitted, web_socket, tasks) = Default::default();
        let connection = Connection { proxy: self, admitted, web_socket, tasks };
        tokio::select! {
            biased;
            ended = connection.end_of_visit() => ended,
            result = connection.converse(stream) => result,
        }
    }
}

impl Connection {
    async fn end_of_visit(&self) -> Result<(), Failure> {
        let admitted = self.admitted.subscribe().wait_for(Option::is_some).await?.clone();
        let (Opening { pass_payload, subject, .. }, key) = admitted.ok_or("nobody is admitted")?;
        let is_over =
            |open: &Option<Opening>| open.as_ref().is_none_or(|it| it.pass_payload != pass_payload);
        let (mut opening, mut keys) = (self.proxy.opening.clone(), self.proxy.keys.subscribe());
        tokio::select! {
            over = opening.wait_for(is_over) => over.map(drop)?,
            removed = keys.wait_for(|keys| !signs_for(keys, &key, &subject)) => removed.map(drop)?,
        }
        Ok(())
    }

    async fn converse(&self, stream: TcpStream) -> Result<(), Failure> {
        stream.set_nodelay(true)?;
        let answer = |request| self.answer(request);
        match &self.proxy.tls {
            Some(tls) => {
                answer_requests(timeout(PATIENCE, tls.accept(stream)).await??, answer).await?
            }
            None => answer_requests(stream, answer).await?,
        }
        let web_socket = self.web_socket.lock().ok().and_then(|mut ends| ends.take());
        if let Some([client, service]) = web_socket {
            let (client, service) = tokio::try_join!(client, service)?;
            copy_bidirectional(&mut TokioIo::new(client), &mut TokioIo::new(service)).await?;
        }
        Ok(())
    }

    async fn answer(&self, request: Request) -> Response {
        let authorization = request.headers().get(AUTHORIZATION).and_then(|it| it.to_str().ok());
        let Some(pass) = authorization.and_then(Pass::read) else {
            let advice =
                "redeem a tokoin, and give what `tokoin pass` prints as a bearer token or password";
            let mut response = refusal(StatusCode::UNAUTHORIZED, advice);
            let challenge = HeaderValue::from_static("Basic realm=\"tokoin\"");
            response.headers_mut().insert(WWW_AUTHENTICATE, challenge);
            return response;
        };
        let Some((opening, key)) = self.opening_for(&pass).await else {
            return refusal(StatusCode::FORBIDDEN, "this pass is for no open visit");
        };
        if request.uri().authority().is_some() || !request.uri().path().starts_with('/') {
            return refusal(StatusCode::BAD_REQUEST, "ask for a path");
        }
        if self.admitted.borrow().as_ref().is_some_and(|(_, first)| *first != key) {
            return refusal(
                StatusCode::MISDIRECTED_REQUEST,
                "use a new connection for another key",
            );
        }
        self.admitted.send_replace(Some((opening.clone(), key)));
        let relayed = self.relay(request, &opening).await;
        relayed.unwrap_or_else(|_| refusal(StatusCode::BAD_GATEWAY, "the service is out of reach"))
    }

    async fn opening_for(&self, pass: &Pass) -> Option<(Opening, KeyId)> {
        let (mut openings, mut keys) = (self.proxy.opening.clone(), self.proxy.keys.subscribe());
        let admission = async {
            loop {
                let opening = openings.borrow_and_update().clone();
                let signed =
                    opening.and_then(|it| Some((pass.signer(&it.subject, &it.pass_payload)?, it)));
                let proved = keys.borrow_and_update().clone();
                if let Some((key, opening)) =
                    signed.filter(|(key, it)| signs_for(&proved, key, &it.subject))
                {
                    return Some((opening, key));
                }
                tokio::select! {
                    changed = openings.changed() => changed.ok()?,
                    changed = keys.changed() => changed.ok()?,
                }
            }
        };
        timeout(EARLY, admission).await.ok()?
    }

    /// Each request has a connection of its own to the service, which cannot then close one that is
    /// idle just as it is used.
    async fn relay(&self, mut request: Request, opening: &Opening) -> Result<Response, Failure> {
        // Pass on only an upgrade to a WebSocket. Any other protocol, such as HTTP/2, would carry
        // requests that the gate does not see.
        let protocol = request.headers().get(UPGRADE).map(HeaderValue::as_bytes);
        let is_web_socket = protocol.is_some_and(|it| it.eq_ignore_ascii_case(b"websocket"));
        let client_end = is_web_socket.then(|| upgrade::on(&mut request));

        let (upstream, headers) = (&self.proxy.upstream, request.headers_mut());
        for_next_hop(headers, &OF_THE_GATE, is_web_socket);
        headers.entry(CONNECTION).or_insert(HeaderValue::from_static("close"));
        headers.insert(HOST, upstream.to_string().try_into()?);
        headers.insert(SUBJECT, opening.subject.to_ss58check().try_into()?);
        if let Some(login) = upstream.login() {
            headers.insert(AUTHORIZATION, login.basic().try_into()?);
        }

        let mut response = self.connect().await?.send_request(request).await?;
        let is_upgraded = response.status() == StatusCode::SWITCHING_PROTOCOLS;
        if is_upgraded {
            let ends = [client_end.ok_or("no upgrade was asked for")?, upgrade::on(&mut response)];
            *self.web_socket.lock().map_err(|_| "poisoned")? = Some(ends);
        }
        for_next_hop(response.headers_mut(), &[], is_upgraded);
        *response.version_mut() = Version::default();
        Ok(response.map(Either::Right))
    }

    async fn connect(&self) -> Result<http1::SendRequest<hyper::body::Incoming>, Failure> {
        let url = self.proxy.upstream.url();
        let port = url.port_or_known_default().unwrap_or_default();
        let address = format!("{}:{port}", url.host_str().unwrap_or_default());
        let stream = timeout(PATIENCE, TcpStream::connect(address)).await??;
        stream.set_nodelay(true)?;
        let (reading, writing) = stream.into_split();
        let stream = tokio::io::join(reading, Upload(writing));
        let (sender, connection) = http1::handshake(TokioIo::new(stream)).await?;
        let mut tasks = self.tasks.lock().map_err(|_| "poisoned")?;
        while tasks.try_join_next().is_some() {}
        tasks.spawn(connection.with_upgrades());
        Ok(sender)
    }
}

fn signs_for(proved: &SubjectKeys, key: &KeyId, subject: &AccountId) -> bool {
    proved.as_ref().is_some_and(|(account, keys)| account == subject && keys.contains(key))
}

/// Drops the headers about the last hop, and those in `also`. Some servers read `_` in a name as `-`.
fn for_next_hop(headers: &mut HeaderMap, also: &[&str], is_web_socket: bool) {
    let listed = headers.get_all(CONNECTION).iter().filter_map(|it| it.to_str().ok());
    let listed = Vec::from_iter(
        listed.flat_map(|it| it.split(',')).map(|it| it.trim().to_ascii_lowercase()),
    );
    let is_chunked = headers.contains_key(hyper::header::TRANSFER_ENCODING);
    for name in Vec::from_iter(headers.keys().cloned()) {
        let plain = name.as_str().replace('_', "-");
        let is_dropped =
            OF_ONE_HOP.iter().chain(also).any(|it| *it == plain) || listed.contains(&plain);
        if is_dropped || is_chunked && plain == "content-length" {
            headers.remove(name);
        }
    }
    if is_web_socket {
        headers.insert(CONNECTION, HeaderValue::from_static("upgrade"));
        headers.insert(UPGRADE, HeaderValue::from_static("websocket"));
    }
}
