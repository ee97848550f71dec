//! A web service as the resource.

use std::{
    io::Write,
    net::TcpListener,
    sync::{Arc, Mutex},
    time::Duration,
};

use sp_core::{crypto::Ss58Codec, ed25519, sr25519, Pair};
use taco_core::pass::payload;
use tokoin_protocol::{message::Report, tokoin::Refusal, AccountId};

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
        let served = Arc::<Mutex<Vec<Request>>>::default();
        let log = served.clone();
        let service = serve(move |request, stream| {
            log.lock().unwrap().push(request.clone());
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
        let [certificate, key] = ["server.pem", "server.key"].map(certificate_file);
        door.replace(
            "lock",
            &format!(
                "[lock.http]\nlisten = \"127.0.0.1:{port}\"\nupstream = \"http://gate:pw@{}\"\n\
                 certificate = {certificate:?}\nkey = {key:?}",
                service.address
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
