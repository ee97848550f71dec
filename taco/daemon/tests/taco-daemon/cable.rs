//! A relay in front of a server. It can be pulled while its port stays this test's, and speaks TLS
//! to a client that does.

use std::{
    net::SocketAddr,
    path::{Path, PathBuf},
    process::Command,
    sync::{Arc, LazyLock, Mutex},
    time::Duration,
};

use rustls::pki_types::{pem::PemObject, CertificateDer, PrivateKeyDer};
use tokio::{
    io::{self, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::{TcpListener, TcpStream, UnixStream},
    runtime::{Builder, Runtime},
    sync::watch,
};
use tokio_rustls::TlsAcceptor;

const TLS_HANDSHAKE: u8 = 0x16;

pub static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(2).enable_all().build().unwrap());

/// An authority of this run's own, and its certificate for `localhost` alone.
static CERTIFICATES: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME"));
    std::fs::create_dir_all(&folder).unwrap();
    for words in [
        "-keyout authority.key -out authority.pem -subj /CN=test",
        "-keyout server.key -out server.pem -subj /CN=localhost -CA authority.pem -CAkey authority.key \
         -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    ] {
        let mut openssl = Command::new("openssl");
        openssl.args("req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:P-256".split(' '));
        let made = openssl.args(words.split_whitespace()).current_dir(&folder).output().unwrap();
        assert!(made.status.success(), "{made:?}");
    }
    folder
});

trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

#[derive(Clone)]
pub enum End {
    Tcp(SocketAddr),
    Unix(PathBuf),
}

pub struct Cable {
    pub address: SocketAddr,
    plugged: watch::Sender<bool>,
    trap: Arc<Mutex<Trap>>,
}

/// Holds up what a client sends, as a network does that loses a packet and sends it again later.
#[derive(Default)]
struct Trap {
    /// How long all bytes take, either way.
    delay: Duration,
    bait: Option<&'static str>,
    caught: Option<(Box<dyn Stream>, Vec<u8>)>,
}

pub fn certificate_file(name: &str) -> PathBuf {
    CERTIFICATES.join(name)
}

impl Cable {
    pub fn to(end: End) -> Self {
        let listener = RUNTIME.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let (address, (plugged, watched)) = (listener.local_addr().unwrap(), watch::channel(true));
        let cable = Cable { address, plugged, trap: Arc::default() };
        let trap = cable.trap.clone();
        RUNTIME.spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let (end, trap, mut plugged) = (end.clone(), trap.clone(), watched.clone());
                tokio::spawn(async move {
                    tokio::select! {
                        biased;
                        _ = plugged.wait_for(|plugged| !plugged) => {}
                        _ = relay(near, end, trap) => {}
                    }
                });
            }
        });
        cable
    }

    /// The host and port by the name in the certificate.
    pub fn secure_host(&self) -> String {
        format!("localhost:{}", self.address.port())
    }

    pub fn set_plugged(&self, plugged: bool) {
        self.plugged.send_replace(plugged);
    }

    pub fn set_delay(&self, delay: Duration) {
        self.trap.lock().unwrap().delay = delay;
    }

    /// Still takes connections and bytes, but passes nothing on, like a server that is stopped.
    pub fn hang(&self) {
        self.set_delay(Duration::MAX);
    }

    pub fn hold_up(&self, bait: &'static str) {
        self.trap.lock().unwrap().bait = Some(bait);
    }

    /// Delivers what was held up, and waits until the server has dealt with it or hung up.
    pub fn release(&self) {
        let (mut far, bytes) = self.trap.lock().unwrap().caught.take().unwrap();
        RUNTIME.block_on(async {
            far.write_all(&bytes).await.and(far.shutdown().await).ok();
            io::copy(&mut far, &mut io::sink()).await.ok();
        });
    }
}

async fn relay(near: TcpStream, end: End, trap: Arc<Mutex<Trap>>) -> io::Result<()> {
    let mut first = [0];
    near.set_nodelay(true).and(near.peek(&mut first).await)?;
    let mut near: Box<dyn Stream> = match first {
        [TLS_HANDSHAKE] => Box::new(acceptor().accept(near).await?),
        _ => Box::new(near),
    };
    let mut far: Box<dyn Stream> = match end {
        End::Tcp(address) => {
            let far = TcpStream::connect(address).await?;
            Box::new(far.set_nodelay(true).map(|()| far)?)
        }
        End::Unix(path) => Box::new(UnixStream::connect(path).await?),
    };
    loop {
        let (mut out, mut back) = (Vec::with_capacity(8192), Vec::with_capacity(8192));
        let count = tokio::select! {
            count = near.read_buf(&mut out) => count?,
            count = far.read_buf(&mut back) => count?,
        };
        if count == 0 {
            return near.shutdown().await;
        }
        let is_bait = |bait: &mut &str| String::from_utf8_lossy(&out).contains(*bait);
        if trap.lock().unwrap().bait.take_if(is_bait).is_some() {
            trap.lock().unwrap().caught = Some((far, out));
            return io::copy(&mut near, &mut io::sink()).await.map(drop);
        }
        let delay = trap.lock().unwrap().delay;
        if !delay.is_zero() {
            tokio::time::sleep(delay).await;
        }
        far.write_all(&out).await?;
        near.write_all(&back).await.and(near.flush().await)?;
    }
}

fn acceptor() -> TlsAcceptor {
    let certificate = CertificateDer::from_pem_file(certificate_file("server.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(certificate_file("server.key")).unwrap();
    #[allow(deprecated, reason = "the build has one provider, which this picks")]
    let config = rustls::ServerConfig::builder().with_no_client_auth();
    Arc::new(config.with_single_cert(vec![certificate], key).unwrap()).into()
}
