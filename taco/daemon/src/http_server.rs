//! The HTTP server of the door's page and of the gate, and its limits.

use std::{convert::Infallible, future::Future, io, net::SocketAddr, sync::Arc, time::Duration};

use http_body_util::{Either, Full};
use hyper::{
    body::{Bytes, Incoming},
    header::{HeaderName, HeaderValue, CACHE_CONTROL, CONNECTION, CONTENT_TYPE},
    server::conn::http1,
    service::service_fn,
    StatusCode,
};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{AsyncRead, AsyncWrite, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::Semaphore,
    time::timeout,
};

/// How long a client may take over its handshake or a request's head, or stay idle.
pub const PATIENCE: Duration = Duration::from_secs(5);
const MAX_HEAD_BYTES: usize = 16 * 1024;
const MAX_CONNECTIONS: usize = 64;
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub type Request = hyper::Request<Incoming>;
/// Its body is a text of ours, or one that is passed on.
pub type Response = hyper::Response<Either<Full<Bytes>, Incoming>>;

/// Hands each connection to `serve` in a task of its own, and closes those beyond the limit.
pub fn listen<Served>(
    address: SocketAddr,
    serve: impl Fn(TcpStream) -> Served + Send + 'static,
) -> io::Result<SocketAddr>
where
    Served: Future<Output: Send> + Send + 'static,
{
    let listener = std::net::TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    let (address, listener) = (listener.local_addr()?, TcpListener::from_std(listener)?);
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    tokio::spawn(async move {
        loop {
            let Ok([stream, copy]) = listener.accept().await.and_then(|it| twice(it.0)) else {
                tokio::time::sleep(ACCEPT_PAUSE).await;
                continue;
            };
            if let Ok(place) = places.clone().try_acquire_owned() {
                let served = serve(stream);
                tokio::spawn(async move {
                    served.await;
                    timeout(PATIENCE, close(copy)).await.ok();
                    drop(place);
                });
            }
        }
    });
    Ok(address)
}

/// Answers one connection's requests, until it is upgraded, or the client closes its half.
pub async fn answer_requests<Answer: Future<Output = Response>>(
    stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    answer: impl Fn(Request) -> Answer,
) -> io::Result<()> {
    let service = service_fn(|request| {
        // Measure the head too. hyper bounds its buffer, which is not quite the head.
        let answer = (head_bytes(&request) <= MAX_HEAD_BYTES).then(|| answer(request));
        async {
            Ok::<_, Infallible>(match answer {
                Some(answer) => answer.await,
                None => {
                    refusal(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE, "the head is too large")
                }
            })
        }
    });
    let mut server = http1::Builder::new();
    server.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MAX_HEAD_BYTES);
    let connection = server.serve_connection(TokioIo::new(stream), service);
    connection.with_upgrades().await.map_err(io::Error::other)
}

/// A text of ours, which is not to be cached.
pub fn text(body: &str, headers: impl IntoIterator<Item = (HeaderName, &'static str)>) -> Response {
    let mut response = Response::new(Either::Left(format!("{body}\n").into()));
    for (name, value) in headers.into_iter().chain([(CACHE_CONTROL, "no-store")]) {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// It closes the connection, so that a stranger holds no place.
pub fn refusal(status: StatusCode, reason: &str) -> Response {
    let mut response = text(reason, [(CONTENT_TYPE, "text/plain"), (CONNECTION, "close")]);
    *response.status_mut() = status;
    response
}

fn head_bytes(request: &Request) -> usize {
    let headers = request.headers().iter().map(|(name, value)| name.as_str().len() + value.len());
    request.uri().to_string().len() + headers.sum::<usize>()
}

/// One handle to serve the connection with, and one to close it with.
fn twice(stream: TcpStream) -> io::Result<[TcpStream; 2]> {
    let stream = stream.into_std()?;
    Ok([TcpStream::from_std(stream.try_clone()?)?, TcpStream::from_std(stream)?])
}

/// Reads what is left. Closing with bytes unread would reset the connection before the client has
/// the reply.
async fn close(mut stream: TcpStream) -> io::Result<u64> {
    stream.shutdown().await.ok();
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}
