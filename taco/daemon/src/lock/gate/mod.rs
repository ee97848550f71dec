//! The lock of a web service: a proxy that lets through only the subject, only during the visit.

mod pass;
mod proxy;
mod upload;

use std::{
    net::{SocketAddr, TcpStream as BlockingStream},
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use rustls::pki_types::{pem::PemObject, CertificateDer, PrivateKeyDer};
use tokio::{runtime::Handle, sync::watch};
use tokio_rustls::TlsAcceptor;

use self::proxy::Proxy;
use super::{Fault, Lock, Opening};
use crate::{
    config,
    failure::{Context, Result},
    http_server,
    state::read_file,
    subject_keys::SubjectKeys,
};

const MAX_PEM_BYTES: usize = 64 * 1024;

pub struct Gate {
    listen: SocketAddr,
    is_listening: bool,
    timeout: Duration,
    runtime: Handle,
    opening: watch::Sender<Option<Opening>>,
    proxy: Proxy,
}

impl Gate {
    pub fn new(config: &config::Gate, timeout: Duration) -> Result<Self> {
        let (opening, watched) = watch::channel(None);
        let tls = config.tls.as_ref().map(acceptor).transpose()?;
        let proxy = Proxy {
            upstream: config.upstream.clone(),
            tls,
            opening: watched,
            keys: watch::Sender::default(),
        };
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
            http_server::listen(self.listen, move |stream| proxy.clone().serve(stream)).map_err(
                |error| Fault::Failed(format!("cannot listen on {}: {error}", self.listen)),
            )?;
            self.is_listening = true;
        }
        Ok(())
    }

    fn subject_keys(&self) -> Option<watch::Sender<SubjectKeys>> {
        Some(self.proxy.keys.clone())
    }

    fn examine(&mut self) -> Result<String, Fault> {
        self.check().map(|()| format!("the service at {} is within reach", self.proxy.upstream))
    }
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
