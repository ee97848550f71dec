//! As much of an HTTP server as the door's page and the gate need: one request a connection.

use std::{
    future::Future,
    io,
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    time::timeout,
};

/// How long a client may take over its handshake, its request's head, or a short reply.
pub const PATIENCE: Duration = Duration::from_secs(5);
const MAX_HEAD_BYTES: usize = 16 * 1024;
const MAX_HEADERS: usize = 100;
const MAX_CONNECTIONS: usize = 64;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub struct Request {
    pub method: String,
    pub target: String,
    /// The digit after `HTTP/1.`.
    pub version: u8,
    /// With their names in lower case.
    pub headers: Vec<(String, Vec<u8>)>,
    /// What came after the head.
    pub rest: Vec<u8>,
}

pub struct Reply<'a> {
    pub status: &'a str,
    /// Whole lines.
    pub headers: &'a str,
    pub body: &'a str,
}

/// Hands each connection to `answer` in a task of its own, and closes those beyond the limit.
pub fn serve<Answer>(
    address: SocketAddr,
    answer: impl Fn(TcpStream) -> Answer + Send + 'static,
) -> io::Result<SocketAddr>
where
    Answer: Future<Output = io::Result<()>> + Send + 'static,
{
    let listener = std::net::TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    let (address, listener) = (listener.local_addr()?, TcpListener::from_std(listener)?);
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    tokio::spawn(async move {
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                tokio::time::sleep(ACCEPT_PAUSE).await;
                continue;
            };
            if let Ok(place) = places.clone().try_acquire_owned() {
                let answer = answer(stream);
                tokio::spawn(async move { (answer.await, place).0 });
            }
        }
    });
    Ok(address)
}

impl Request {
    /// Reads the head. A client that sends none is told why.
    pub async fn read(stream: &mut impl Stream) -> io::Result<Self> {
        let status = match timeout(PATIENCE, Self::read_head(stream)).await {
            Ok(Ok(request)) => return Ok(request),
            Ok(Err(status)) => status,
            Err(_) => "408 Request Timeout",
        };
        Reply::plain(status, status).send(stream).await?;
        Err(io::ErrorKind::InvalidData.into())
    }

    pub fn header(&self, wanted: &str) -> Option<&str> {
        let (_, value) = self.headers.iter().find(|(name, _)| name == wanted)?;
        std::str::from_utf8(value).ok()
    }

    /// Whether `Host` is `localhost` or an IP address, and so no name that a stranger controls.
    pub fn has_literal_host(&self) -> bool {
        let Some(host) = self.header("host") else { return false };
        let name = host
            .rsplit_once(':')
            .filter(|(_, port)| !port.ends_with(']'))
            .map_or(host, |(name, _)| name);
        name == "localhost" || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    }

    async fn read_head(stream: &mut impl Stream) -> Result<Self, &'static str> {
        const BAD: &str = "400 Bad Request";
        let mut bytes = Vec::new();
        while bytes.len() < MAX_HEAD_BYTES {
            let room = (MAX_HEAD_BYTES - bytes.len()) as u64;
            (&mut *stream)
                .take(room)
                .read_buf(&mut bytes)
                .await
                .ok()
                .filter(|count| *count > 0)
                .ok_or(BAD)?;
            if let Some(request) = Self::parse(&bytes).map_err(|_| BAD)? {
                return Ok(request);
            }
        }
        Err("431 Request Header Fields Too Large")
    }

    fn parse(bytes: &[u8]) -> Result<Option<Self>, httparse::Error> {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(length) = head.parse(bytes)? else { return Ok(None) };
        let owned = |it: &httparse::Header| (it.name.to_ascii_lowercase(), it.value.to_vec());
        Ok(Some(Request {
            method: head.method.unwrap_or_default().into(),
            target: head.path.unwrap_or_default().into(),
            version: head.version.unwrap_or_default(),
            headers: head.headers.iter().map(owned).collect(),
            rest: bytes.get(length..).unwrap_or_default().into(),
        }))
    }
}

impl<'a> Reply<'a> {
    pub fn plain(status: &'a str, body: &'a str) -> Self {
        Reply { status, headers: "Content-Type: text/plain\r\n", body }
    }

    pub async fn send(self, stream: &mut impl Stream) -> io::Result<()> {
        let Reply { status, headers, body } = self;
        let length = body.len() + 1;
        let reply = format!(
            "HTTP/1.1 {status}\r\n{headers}Cache-Control: no-store\r\nConnection: close\r\n\
             Content-Length: {length}\r\n\r\n{body}\n"
        );
        let send = async {
            stream.write_all(reply.as_bytes()).await?;
            stream.shutdown().await?;
            // Closing with bytes unread would reset the connection before the client has the reply.
            let mut unread = (&mut *stream).take(4 * MAX_HEAD_BYTES as u64);
            tokio::io::copy(&mut unread, &mut tokio::io::sink()).await.map(drop)
        };
        timeout(PATIENCE, send).await?
    }
}
