//! A web service as the resource.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    time::Duration,
};

use sp_core::{crypto::Ss58Codec, ed25519, sr25519, Pair};
use tokoin_protocol::{message::Report, pass::payload, tokoin::Refusal, AccountId};

use crate::{
    cable::{certificate_file, Cable},
    door::{Daemon, Door},
    web::{curl, reply, serve, Request},
};

struct Guarded {
    daemon: Daemon,
    door: Door,
    url: String,
    service: Cable,
    served: Arc<Mutex<Vec<Request>>>,
}

impl Guarded {
    fn new() -> Self {
        let [certificate, key] = ["server.pem", "server.key"].map(certificate_file);
        Self::with(&format!("certificate = {certificate:?}\nkey = {key:?}"), None)
    }

    /// `upstream` takes the place of the usual service.
    fn with(settings: &str, upstream: Option<SocketAddr>) -> Self {
        let served = Arc::<Mutex<Vec<Request>>>::default();
        let log = served.clone();
        let service = serve(move |request, stream| {
            log.lock().unwrap().push(request.clone());
            if request.line.contains("/quiet") {
                stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n.")?;
                return stream.read_exact(&mut [0]);
            }
            if request.line.contains("/echo") {
                let head = "101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket";
                write!(stream, "HTTP/1.1 {head}\r\n\r\n")?;
                return io::copy(&mut stream.try_clone()?, stream).map(drop);
            }
            if !request.line.contains("/endless") {
                return reply(stream, "200 OK", request.body.as_bytes());
            }
            stream.write_all(b"HTTP/1.0 200 OK\r\n\r\n")?;
            loop {
                stream.write_all(b".")?;
                std::thread::sleep(Duration::from_millis(20));
            }
        });
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let door = Door::new();
        door.remove_camera();
        door.replace(
            "lock",
            &format!(
                "[lock.http]\nlisten = \"127.0.0.1:{port}\"\nupstream = \"http://gate:pw@{}\"\n\
                 {settings}",
                upstream.unwrap_or(service.address)
            ),
        );
        door.register();
        let mut daemon = door.start();
        daemon.until("locked");
        Guarded { daemon, door, url: format!("https://localhost:{port}"), service, served }
    }

    /// Redeems, and yields what the subject signs.
    fn redeem(&mut self, subject: AccountId, seconds: u32) -> Vec<u8> {
        self.door.node.set_proving(false);
        self.door.redeem_unwatched(seconds);
        let mut chain = self.door.node.chain();
        chain.visit.as_mut().unwrap().subject = subject;
        self.door.node.set_proving(true);
        payload(&chain.genesis, &chain.visit.as_ref().unwrap().id)
    }

    fn get(&self, path: &str, pass: &str) -> (u16, String) {
        curl(&["--oauth2-bearer", pass, &format!("{}{path}", self.url)])
    }
}

/// One connection to a gate without TLS.
struct Client(BufReader<TcpStream>);

impl Client {
    fn of(gate: &Guarded) -> Self {
        let stream =
            TcpStream::connect(gate.url.replace("https://localhost", "127.0.0.1")).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        Client(BufReader::new(stream))
    }

    /// The status of the answer. Its body is empty, or is left unread.
    fn get(&mut self, path: &str, pass: &str, headers: &str) -> u16 {
        let request =
            format!("GET {path} HTTP/1.1\r\nAuthorization: Bearer {pass}\r\n{headers}\r\n");
        self.0.get_mut().write_all(request.as_bytes()).unwrap();
        let lines = self.0.by_ref().lines().map(Result::unwrap);
        Vec::from_iter(lines.take_while(|line| !line.is_empty()))[0][9..12].parse().unwrap()
    }
}

/// A gate without TLS during a visit, and the subject's pass.
fn open_for(seconds: u32, upstream: Option<SocketAddr>) -> (Guarded, String) {
    let (mut gate, subject) = (Guarded::with("", upstream), sr25519::Pair::from_seed(&[1; 32]));
    let pass = hex::encode(subject.sign(&gate.redeem(subject.public().into(), seconds)));
    gate.daemon.until("unlocked");
    (gate, pass)
}

#[test]
fn each_request_on_a_kept_connection_needs_the_pass() {
    let (gate, pass) = open_for(60, None);
    for (other, status) in [("", 401), (&*"00".repeat(64), 403)] {
        let mut client = Client::of(&gate);
        assert_eq!(client.get("/first", &pass, ""), 200);
        assert_eq!(client.get("/second", &pass, "Connection: X-Tokoin-Subject\r\n"), 200);
        assert_eq!(client.get("/third", other, ""), status);
    }
    let served = gate.served.lock().unwrap();
    assert_eq!(served.len(), 4);
    assert!(served.iter().all(|request| request.headers.contains_key("x-tokoin-subject")));
}

#[test]
fn clients_that_leave_a_quiet_stream_give_their_places_back() {
    let (gate, pass) = open_for(60, None);
    for _ in 0..200 {
        assert_eq!(Client::of(&gate).get("/quiet", &pass, ""), 200);
    }
}

#[test]
fn an_answer_that_comes_before_the_end_of_an_upload_is_passed_on() {
    let service = TcpListener::bind("127.0.0.1:0").unwrap();
    let (gate, pass) = open_for(60, service.local_addr().ok());
    std::thread::spawn(move || {
        for mut stream in service.incoming().flatten() {
            stream
                .read_exact(&mut [0; 1000])
                .and_then(|()| reply(&mut stream, "413 Large", b""))
                .ok();
        }
    });
    for _ in 0..20 {
        let mut client = Client::of(&gate);
        let head = format!(
            "POST / HTTP/1.1\r\nAuthorization: Bearer {pass}\r\nTransfer-Encoding: chunked"
        );
        let request =
            format!("{head}\r\n\r\n{:x}\r\n{}\r\n0\r\n\r\n", 3 << 20, " ".repeat(3 << 20));
        client.0.get_mut().write_all(request.as_bytes()).unwrap();
        assert_eq!(client.0.lines().next().unwrap().unwrap(), "HTTP/1.1 413 Large");
    }
}

#[test]
fn a_web_socket_is_passed_on_until_the_visit_ends_and_no_other_upgrade_is() {
    let (mut gate, pass) = open_for(8, None);
    let upgrade = |protocol| format!("Connection: Upgrade\r\nUpgrade: {protocol}\r\n");
    assert_eq!(Client::of(&gate).get("/echo", &pass, &upgrade("h2c")), 502);
    assert_eq!(Client::of(&gate).get("/echo", "", &upgrade("websocket")), 401);

    let mut client = Client::of(&gate);
    assert_eq!(client.get("/echo", &pass, &upgrade("WebSocket")), 101);
    client.0.get_mut().write_all(b"hello").unwrap();
    // It ends only because the visit does.
    assert_eq!(io::read_to_string(client.0).unwrap(), "hello");
    assert_eq!(gate.daemon.until("verdict")["verdict"], "success");

    let served = gate.served.lock().unwrap();
    let asked = Vec::from_iter(served.iter().map(|it| it.headers.get("upgrade").cloned()));
    assert_eq!(asked, [None, Some("websocket".into())]);
}

#[test]
fn only_the_subject_gets_through_and_only_during_that_visit() {
    let mut gate = Guarded::new();
    let [subject, stranger] = [1, 2].map(|seed| sr25519::Pair::from_seed(&[seed; 32]));
    let signed = gate.redeem(subject.public().into(), 8);
    let pass = hex::encode(subject.sign(&signed));
    gate.daemon.until("unlocked");

    let (login, url) = (format!("me:0x{pass}"), format!("{}/notes?a=1", gate.url));
    let forged = ["-H", "X-Tokoin-Subject: boss", "-H", "X_Tokoin_Subject: boss"];
    let answer = curl(&[&forged[..], &["--user", &login, "--data", "hello", &url]].concat());
    assert_eq!(answer, (200, "hello".into()));
    assert_eq!(curl(&[&gate.url]).0, 401);
    assert_eq!(gate.get("/", &hex::encode(stranger.sign(&signed))).0, 403);
    // It ends only because the visit does.
    assert!(gate.get("/endless", &pass).1.starts_with('.'));
    assert_eq!(gate.daemon.until("verdict")["verdict"], "success");
    gate.daemon.until("closed");
    assert_eq!(gate.get("/", &pass).0, 403);
    gate.redeem(subject.public().into(), 60);
    gate.daemon.until("unlocked");
    assert_eq!(gate.get("/", &pass).0, 403);

    let served = gate.served.lock().unwrap();
    let lines: Vec<_> = served.iter().map(|request| &request.line).collect();
    assert_eq!(lines, ["POST /notes?a=1 HTTP/1.1", "GET /endless HTTP/1.1"]);
    assert_eq!(served[0].headers["x-tokoin-subject"], subject.public().to_ss58check());
    assert_eq!(served[0].headers["authorization"], "Basic Z2F0ZTpwdw==");
    assert!(!format!("{served:?}").contains("boss"));
}

#[test]
fn an_ed25519_subject_gets_through_but_no_oversized_request() {
    let mut gate = Guarded::new();
    let subject = ed25519::Pair::from_seed(&[1; 32]);
    let pass = hex::encode(subject.sign(&gate.redeem(subject.public().into(), 60)));
    gate.daemon.until("unlocked");
    assert_eq!(gate.get("/", &pass).0, 200);
    assert_eq!(gate.get(&"/long".repeat(4_000), &pass).0, 431);
    gate.service.set_plugged(false);
    assert_ne!(gate.get("/", &pass).0, 200);
}

#[test]
fn a_service_that_is_down_refuses_the_visit_and_a_pass_never_travels_in_the_clear() {
    // Bound and not listening: the port is this test's, and refuses.
    let down = tokio::net::TcpSocket::new_v4().unwrap();
    down.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let door = Door::new();
    let upstream = down.local_addr().unwrap();
    door.replace(
        "lock",
        &format!("[lock.http]\nlisten = \"127.0.0.1:0\"\nupstream = \"http://{upstream}\""),
    );
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    assert_eq!(door.node.chain().recorded, [Report::Refuse(Refusal::LockUnavailable)]);
    door.edit("127.0.0.1:0", "0.0.0.0:0");
    door.taco("init").assert_fails(2, "only loopback may do without");
}
