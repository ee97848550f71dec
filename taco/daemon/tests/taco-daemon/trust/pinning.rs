//! Servers whose certificates no authority vouches for.

use std::{
    fs,
    net::{SocketAddr, TcpListener, TcpStream},
    path::PathBuf,
    process::{Command, Stdio},
    sync::{Arc, Mutex},
};

use rumqttc::{Client, Event, MqttOptions, Packet, QoS, Transport};
use rustls::{
    pki_types::{pem::PemObject, CertificateDer, PrivateKeyDer},
    sign::{CertifiedKey, SingleCertAndKey},
    version::{TLS12, TLS13},
    ServerConfig, SupportedProtocolVersion,
};
use tempfile::TempDir;
use tokio_rustls::TlsAcceptor;

use crate::{
    alarm::SECRET,
    cable::RUNTIME,
    camera::{Camera, LOGIN},
    command,
    door::Door,
    example,
    program::{eventually, server, Running, PATIENCE},
    taco,
    web::{reply, serve},
    Ran,
};

/// Each makes `server.crt` and `server.key`, and `ca.crt` for `SSL_CERT_FILE`.
const SELF_SIGNED: &str = "
    openssl req -x509 -newkey rsa:2048 -nodes -keyout server.key -out server.crt -subj /CN=localhost
    cp server.crt ca.crt";
const SELF_SIGNED_EC: &str = "
    openssl ecparam -name prime256v1 -genkey -noout -out server.key
    openssl req -x509 -key server.key -out server.crt -subj /CN=camera
    cp server.crt ca.crt";
/// As `man mosquitto-tls` says. Before OpenSSL 3.2 it is of version 1.
const BY_MOSQUITTOS_MANUAL: &str = "
    openssl req -new -x509 -days 1 -extensions v3_ca -nodes -keyout ca.key -out ca.crt -subj /CN=ca
    openssl genrsa -out server.key 2048
    openssl req -out server.csr -key server.key -new -subj /CN=localhost
    openssl x509 -req -in server.csr -CA ca.crt -CAkey ca.key -CAcreateserial -out server.crt -days 1";

struct Certificate(TempDir);

impl Certificate {
    fn make(recipe: &str) -> Self {
        let certificate = Certificate(TempDir::new().unwrap());
        certificate.shell(recipe);
        certificate
    }

    fn shell(&self, script: &str) -> String {
        let ran = Command::new("sh").args(["-ec", script]).current_dir(&self.0).output().unwrap();
        assert!(ran.status.success(), "{ran:?}");
        String::from_utf8(ran.stdout).unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The end of a URL, by the command that the error names.
    fn pin(&self) -> String {
        let printed = self.shell("openssl x509 -noout -fingerprint -sha256 -in server.crt");
        format!("#sha256={}", printed.trim().split_once('=').unwrap().1)
    }

    fn advice(&self) -> String {
        format!("pin it by ending the URL with {}", self.pin())
    }

    fn before(&self, server: SocketAddr) -> String {
        self.signed_by(self, &TLS13, server)
    }

    /// The host and port of a relay to `server` that shows this certificate and signs with that key.
    fn signed_by(
        &self,
        key: &Self,
        version: &'static SupportedProtocolVersion,
        server: SocketAddr,
    ) -> String {
        #[allow(deprecated, reason = "the build has one provider, which this picks")]
        let config = ServerConfig::builder_with_protocol_versions(&[version]);
        let key = PrivateKeyDer::from_pem_file(key.path("server.key")).unwrap();
        let key = config.crypto_provider().key_provider.load_private_key(key).unwrap();
        let chain = vec![CertificateDer::from_pem_file(self.path("server.crt")).unwrap()];
        let shown = Arc::new(SingleCertAndKey::from(CertifiedKey::new(chain, key)));
        let acceptor =
            TlsAcceptor::from(Arc::new(config.with_no_client_auth().with_cert_resolver(shown)));
        let listener = RUNTIME.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let host = format!("localhost:{}", listener.local_addr().unwrap().port());
        RUNTIME.spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let near = acceptor.accept(near);
                tokio::spawn(async move {
                    let (mut near, mut far) =
                        (near.await?, tokio::net::TcpStream::connect(server).await?);
                    tokio::io::copy_bidirectional(&mut near, &mut far).await
                });
            }
        });
        host
    }

    /// A real mosquitto with this certificate, and its port. The test itself uses its socket file.
    fn mosquitto(&self) -> (Running, u16) {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let keys = "certfile server.crt\nkeyfile server.key\nlistener 0 socket\nallow_anonymous true\nuser root";
        fs::write(self.path("conf"), format!("listener {port} 127.0.0.1\n{keys}\n")).unwrap();
        let mut mosquitto = server("mosquitto");
        mosquitto.args(["-c", "conf"]).current_dir(&self.0).stderr(Stdio::null());
        let mosquitto = Running(mosquitto.spawn().unwrap());
        eventually("mosquitto", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        (mosquitto, port)
    }

    fn trusting(&self) -> Command {
        let mut command = command();
        command.env("SSL_CERT_FILE", self.path("ca.crt"));
        command
    }
}

fn watch(host: &str, pin: &str) -> Ran {
    let (pattern, url) =
        (example("pattern.jpg"), format!("https://{LOGIN}{host}/basic/snapshot{pin}"));
    taco(&[&"watch", &"--background", &pattern, &"--zone=0,0,170,240", &"--seconds=1", &url])
}

fn side_by_side<Case: Send>(cases: impl IntoIterator<Item = Case>, test: impl Fn(Case) + Sync) {
    std::thread::scope(|scope| cases.into_iter().for_each(|case| drop(scope.spawn(|| test(case)))));
}

#[test]
fn a_cameras_own_certificate_is_refused_with_advice_and_trusted_once_pinned() {
    side_by_side([SELF_SIGNED, SELF_SIGNED_EC, BY_MOSQUITTOS_MANUAL], |recipe| {
        let (certificate, door, camera) = (Certificate::make(recipe), Door::new(), Camera::start());
        let host = certificate.before(camera.cable.address);
        camera.fit(&door, &format!("https://{LOGIN}{host}/basic/snapshot"));
        door.register();
        let mut daemon = door.start_as(certificate.trusting());
        door.redeem();
        daemon.until_problem(&certificate.advice());
        daemon.until("closed");
        daemon.terminate();
        assert_eq!(camera.served(), 0);

        door.edit("/snapshot", &format!("/snapshot{}", certificate.pin()));
        let mut daemon = door.start();
        door.redeem();
        daemon.until("unlocked");
        let old = certificate.signed_by(&certificate, &TLS12, camera.cable.address);
        let plain_digits = certificate.pin().replace(':', "").to_lowercase();
        assert_eq!(watch(&old, &plain_digits).code, 0);
    });
}

#[test]
fn a_brokers_own_certificate_is_refused_with_advice_and_trusted_once_pinned() {
    side_by_side([SELF_SIGNED, BY_MOSQUITTOS_MANUAL], |recipe| {
        let (certificate, door) = (Certificate::make(recipe), Door::new());
        let (_mosquitto, port) = certificate.mosquitto();
        let url = format!("mqtts://localhost:{port}");
        door.add(&format!("[mqtt]\nbroker = {url:?}\ndiscovery = \"homeassistant\""));
        door.register();
        let mut daemon = door.start_as(certificate.trusting());
        daemon.until_problem(&certificate.advice());
        daemon.terminate();

        door.edit(&url, &format!("{url}{}", certificate.pin()));
        let _daemon = door.start();
        let mut options = MqttOptions::new("test", certificate.path("socket").to_str().unwrap(), 0);
        options.set_transport(Transport::Unix);
        let (client, mut connection) = Client::new(options, 4);
        client.subscribe("taco/+/state", QoS::AtMostOnce).unwrap();
        eventually("the door's state", || {
            let event = connection.recv_timeout(PATIENCE).unwrap().unwrap();
            matches!(event, Event::Incoming(Packet::Publish(_)))
        });
    });
}

#[test]
fn a_webhook_and_a_node_can_be_pinned_too() {
    let (certificate, door) = (Certificate::make(BY_MOSQUITTOS_MANUAL), Door::new());
    let calls = Arc::<Mutex<Vec<String>>>::default();
    let taken = calls.clone();
    let owner = serve(move |call, stream| {
        taken.lock().unwrap().push(call.line);
        reply(stream, "204 No Content", b"")
    });
    let hook = format!("https://{}/hook", certificate.before(owner.address));
    let node = format!("wss://{}", certificate.before(door.node.cable.address));
    door.add(&format!("[webhook]\nurl = {hook:?}\nsecret = {SECRET:?}"));
    door.edit(&door.node.url, &node);
    door.register();
    door.redeem();
    for url in [node, hook] {
        let mut daemon = door.start();
        daemon.until_problem(&certificate.advice());
        daemon.terminate();
        door.edit(&url, &format!("{url}{}", certificate.pin()));
    }
    let _daemon = door.start();
    eventually("the call", || !calls.lock().unwrap().is_empty());
    assert_eq!(calls.lock().unwrap()[0], "POST /hook HTTP/1.1");
}

#[test]
fn a_server_that_shows_the_pinned_certificate_without_its_key_is_refused() {
    let camera = Camera::start();
    let [pinned, other] = [BY_MOSQUITTOS_MANUAL, SELF_SIGNED].map(Certificate::make);
    side_by_side([&TLS12, &TLS13], |version| {
        let host = pinned.signed_by(&other, version, camera.cable.address);
        watch(&host, &pinned.pin()).assert_fails(3, "does not sign with its key");
    });
    assert_eq!(camera.served(), 0);
}

#[test]
fn a_pin_shuts_out_a_certificate_that_an_authority_vouches_for() {
    let (camera, other) = (Camera::start(), Certificate::make(SELF_SIGNED_EC));
    let host = camera.cable.secure_host();
    watch(&host, &other.pin()).assert_fails(3, "its certificate is not the pinned one");
    assert_eq!((camera.served(), watch(&host, "").code), (0, 0));
}

#[test]
fn a_pin_that_is_cut_short_or_has_no_tls_is_bad_input() {
    let pin = format!("#sha256={:064}", 0);
    for (url, cause) in [
        (format!("mqtts://a:secret@localhost{}", &pin[..70]), "64 hex digits"),
        (format!("mqtt://a:secret@localhost{pin}"), "only a URL with TLS"),
    ] {
        let door = Door::new();
        door.add(&format!("[mqtt]\nbroker = {url:?}"));
        let ran = door.taco("init");
        ran.assert_fails(2, cause);
        assert!(!ran.stderr.contains("secret"));
    }
}
