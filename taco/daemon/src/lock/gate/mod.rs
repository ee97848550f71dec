//! The lock of a web service: a proxy that lets through only the subject, only during the visit.

mod pass;

use std::{
    io,
    net::{SocketAddr, TcpStream as BlockingStream},
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use rustls::pki_types::{pem::PemObject, CertificateDer, PrivateKeyDer};
use sp_core::crypto::Ss58Codec;
use tokio::{
    io::{copy_bidirectional, AsyncWriteExt},
    net::TcpStream,
    runtime::Handle,
    sync::watch,
    time::timeout,
};
use tokio_rustls::TlsAcceptor;

use self::pass::Pass;
use super::{Fault, Lock, Opening};
use crate::{
    config,
    endpoint::Endpoint,
    failure::{Context, Result},
    http_server::{self, Reply, Request, Stream, PATIENCE},
    state::read_file,
};

/// A subject's first request may come before the controller has its proof.
const EARLY: Duration = Duration::from_secs(2);
const MAX_PEM_BYTES: usize = 64 * 1024;
const SUBJECT_HEADER: &str = "x-tokoin-subject";
const NOT_PASSED_ON: [&str; 7] = [
    "authorization",
    "connection",
    "host",
    "keep-alive",
    "proxy-authorization",
    "upgrade",
    SUBJECT_HEADER,
];

pub struct Gate {
    listen: SocketAddr,
    is_listening: bool,
    timeout: Duration,
    runtime: Handle,
    opening: watch::Sender<Option<Opening>>,
    proxy: Proxy,
}

/// What each connection needs.
#[derive(Clone)]
struct Proxy {
    upstream: Endpoint,
    tls: Option<TlsAcceptor>,
    opening: watch::Receiver<Option<Opening>>,
}

impl Gate {
    pub fn new(config: &config::Gate, timeout: Duration) -> Result<Self> {
        let (opening, watched) = watch::channel(None);
        let tls = config.tls.as_ref().map(acceptor).transpose()?;
        let proxy = Proxy { upstream: config.upstream.clone(), tls, opening: watched };
        let runtime = Handle::try_current().or_out_of_reach("cannot start the gate")?;
        Ok(Gate { listen: config.listen, is_listening: false, timeout, runtime, opening, proxy })
    }
}

impl Lock for Gate {
    fn check(&mut self) -> Result<(), Fault> {
        let upstream = &self.proxy.upstream;
        let reach = |address| BlockingStream::connect_timeout(address, self.timeout);
        let addresses = upstream.url().socket_addrs(|| None).unwrap_or_default();
        (addresses.iter().any(|address| reach(address).is_ok()))
            .then_some(())
            .ok_or_else(|| Fault::Failed(format!("the service at {upstream} is out of reach")))
    }

    fn unlock(&mut self, opening: &Opening) -> Result<(), Fault> {
        self.opening.send_replace(Some(opening.clone()));
        Ok(())
    }

    /// The first order also starts to listen, and fails for as long as that does.
    fn lock(&mut self) -> Result<(), Fault> {
        self.opening.send_replace(None);
        if !self.is_listening {
            let (_inside, proxy) = (self.runtime.enter(), self.proxy.clone());
            http_server::serve(self.listen, move |stream| proxy.clone().serve_connection(stream)).map_err(
                |error| Fault::Failed(format!("cannot listen on {}: {error}", self.listen)),
            )?;
            self.is_listening = true;
        }
        Ok(())
    }

    fn examine(&mut self) -> Result<String, Fault> {
        self.check().map(|()| format!("the service at {} is within reach", self.proxy.upstream))
    }
}

impl Proxy {
    async fn serve_connection(self, stream: TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        match self.tls.clone() {
            Some(tls) => self.admit(timeout(PATIENCE, tls.accept(stream)).await??).await,
            None => self.admit(stream).await,
        }
    }

    async fn admit(mut self, mut client: impl Stream) -> io::Result<()> {
        let request = Request::read(&mut client).await?;
        let Some(pass) = request.header("authorization").and_then(Pass::read) else {
            let headers = "WWW-Authenticate: Basic realm=\"tokoin\"\r\n";
            let body =
                "redeem a tokoin, and give what `tokoin pass` prints as a bearer token or password";
            return Reply { status: "401 Unauthorized", headers, body }.send(&mut client).await;
        };
        let is_theirs = |opening: &Option<Opening>| {
            opening.as_ref().is_some_and(|it| pass.is_for(&it.subject, &it.pass_payload))
        };
        let opening = match timeout(EARLY, self.opening.wait_for(is_theirs)).await {
            Ok(Ok(opening)) => opening.clone(),
            _ => None,
        };
        let Some(opening) = opening else {
            return Reply::plain("403 Forbidden", "this pass is for no open visit")
                .send(&mut client)
                .await;
        };
        if !request.target.starts_with('/') {
            return Reply::plain("400 Bad Request", "ask for a path").send(&mut client).await;
        }
        tokio::select! {
            biased;
            _ = self.opening.changed() => Ok(()),
            result = relay(&mut client, &request, &opening, &self.upstream) => result,
        }
    }
}

async fn relay(
    client: &mut impl Stream,
    request: &Request,
    opening: &Opening,
    upstream: &Endpoint,
) -> io::Result<()> {
    let url = upstream.url();
    let port = url.port_or_known_default().unwrap_or_default();
    let address = format!("{}:{port}", url.host_str().unwrap_or_default());
    let Ok(Ok(mut service)) = timeout(PATIENCE, TcpStream::connect(address)).await else {
        return Reply::plain("502 Bad Gateway", "the service is out of reach").send(client).await;
    };
    let Request { method, target, version, headers, rest } = request;
    // `close` keeps a proxy in front from sending anybody else's request down this connection.
    let mut head = format!(
        "{method} {target} HTTP/1.{version}\r\nhost: {upstream}\r\nconnection: close\r\n{SUBJECT_HEADER}: {}\r\n",
        opening.subject.to_ss58check()
    );
    head.extend(upstream.login().map(|login| format!("authorization: {}\r\n", login.basic())));
    let mut bytes = head.into_bytes();
    for (name, value) in
        headers.iter().filter(|(name, _)| !NOT_PASSED_ON.contains(&name.replace('_', "-").as_str()))
    {
        bytes.extend([name.as_bytes(), b": ", value, b"\r\n"].concat());
    }
    bytes.extend([b"\r\n", rest.as_slice()].concat());
    service.set_nodelay(true)?;
    service.write_all(&bytes).await?;
    copy_bidirectional(client, &mut service).await.map(drop)
}

fn acceptor([certificate, key]: &[PathBuf; 2]) -> Result<TlsAcceptor> {
    let read = |path| read_file(path, MAX_PEM_BYTES).or_bad_input(format!("cannot read {path:?}"));
    let chain = (CertificateDer::pem_slice_iter(&read(certificate)?)
        .collect::<Result<Vec<_>, _>>())
    .or_bad_input(format!("{certificate:?} holds no certificates in PEM"))?;
    let secret = PrivateKeyDer::from_pem_slice(&read(key)?)
        .or_bad_input(format!("{key:?} holds no private key in PEM"))?;
    let provider = crate::tls::provider();
    (rustls::ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions())
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, secret))
        .map(|config| Arc::new(config).into())
        .or_bad_input(format!("cannot use {certificate:?} with {key:?}"))
}
