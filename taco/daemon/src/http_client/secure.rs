//! TLS under ureq. Its own takes no verifier, and so no pinned certificate.

use std::{
    io::{self, Read, Write},
    sync::Arc,
};

use rustls::{pki_types::ServerName, ClientConfig, ClientConnection, StreamOwned};
use ureq::{
    unversioned::transport::{
        Buffers, ConnectionDetails, Connector, Either, LazyBuffers, NextTimeout, Transport,
        TransportAdapter,
    },
    Error,
};

use crate::{endpoint::Endpoint, tls};

#[derive(Debug)]
pub struct TlsConnector {
    host: String,
    config: Result<Arc<ClientConfig>, rustls::Error>,
}

pub struct TlsTransport {
    stream: StreamOwned<ClientConnection, TransportAdapter>,
    buffers: LazyBuffers,
}

impl TlsConnector {
    pub fn to(server: &Endpoint) -> Self {
        TlsConnector { host: server.host().into(), config: tls::client(server).map(Arc::new) }
    }

    fn shake_hands(
        &self,
        mut socket: TransportAdapter,
    ) -> io::Result<StreamOwned<ClientConnection, TransportAdapter>> {
        let name = ServerName::try_from(self.host.clone()).map_err(io::Error::other)?;
        let session = self.config.clone().and_then(|config| ClientConnection::new(config, name));
        let mut session = session.map_err(io::Error::other)?;
        session.complete_io(&mut socket)?;
        Ok(StreamOwned::new(session, socket))
    }
}

impl<Plain: Transport> Connector<Plain> for TlsConnector {
    type Out = Either<Plain, TlsTransport>;

    fn connect(
        &self,
        details: &ConnectionDetails,
        plain: Option<Plain>,
    ) -> Result<Option<Self::Out>, Error> {
        let plain = match plain {
            Some(plain) if details.needs_tls() => plain,
            other => return Ok(other.map(Either::A)),
        };
        let mut socket = TransportAdapter::new(plain.boxed(), details.current_time.clone());
        socket.set_timeout(details.timeout);
        let sizes = details.config;
        Ok(Some(Either::B(TlsTransport {
            stream: self.shake_hands(socket)?,
            buffers: LazyBuffers::new(sizes.input_buffer_size(), sizes.output_buffer_size()),
        })))
    }
}

impl Transport for TlsTransport {
    fn buffers(&mut self) -> &mut dyn Buffers {
        &mut self.buffers
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        self.stream.sock.set_timeout(timeout);
        self.stream.write_all(self.buffers.output().get(..amount).unwrap_or_default())?;
        Ok(self.stream.flush()?)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.stream.sock.set_timeout(timeout);
        let count = self.stream.read(self.buffers.input_append_buf())?;
        self.buffers.input_appended(count);
        Ok(count > 0)
    }

    fn is_open(&mut self) -> bool {
        self.stream.sock.get_mut().is_open()
    }

    fn is_tls(&self) -> bool {
        true
    }
}

impl std::fmt::Debug for TlsTransport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("TlsTransport")
    }
}
