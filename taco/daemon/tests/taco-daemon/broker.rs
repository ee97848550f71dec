//! A real mosquitto that wants a password. It listens on a socket file, behind a cable.

use std::{
    collections::BTreeMap,
    fs,
    os::unix::net::UnixStream,
    process::{Command, Stdio},
};

use rumqttc::{Client, Event, MqttOptions, Packet, QoS, Transport};
use tempfile::TempDir;

use crate::{
    cable::{Cable, End},
    program::{eventually, server, Running},
};

pub struct Broker {
    process: Option<Running>,
    pub cable: Cable,
    folder: TempDir,
}

impl Broker {
    pub fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let config = "listener 0 socket\npassword_file passwords\nuser root\n";
        fs::write(folder.path().join("mosquitto.conf"), config).unwrap();
        let mut passwd = Command::new("mosquitto_passwd");
        passwd.args(["-c", "-b", "passwords", "door", "s3/cret"]).current_dir(&folder);
        assert!(passwd.output().unwrap().status.success());
        let cable = Cable::to(End::Unix(folder.path().join("socket")));
        let mut broker = Broker { process: None, cable, folder };
        broker.revive();
        broker
    }

    pub fn table(&self) -> String {
        format!("[mqtt]\nbroker = \"mqtt://door:s3%2Fcret@{}\"", self.cable.address)
    }

    pub fn kill(&mut self) {
        self.process = None;
    }

    pub fn revive(&mut self) {
        let mut mosquitto = server("mosquitto");
        mosquitto.args(["-c", "mosquitto.conf"]).current_dir(&self.folder).stderr(Stdio::null());
        self.process = Some(Running(mosquitto.spawn().unwrap()));
        eventually("mosquitto", || UnixStream::connect(self.folder.path().join("socket")).is_ok());
    }

    /// For a client of the test's own.
    pub fn options(&self, id: &str) -> MqttOptions {
        let mut options =
            MqttOptions::new(id, self.folder.path().join("socket").to_str().unwrap(), 0);
        options.set_transport(Transport::Unix).set_credentials("door", "s3/cret");
        options
    }

    /// Every retained message, by its topic.
    pub fn retained(&self) -> BTreeMap<String, String> {
        let (client, mut connection) = Client::new(self.options("visitor"), 4);
        client.subscribe("#", QoS::AtMostOnce).and(client.unsubscribe("none")).unwrap();
        let events = connection.iter().map(Result::unwrap);
        let events =
            events.take_while(|event| !matches!(event, Event::Incoming(Packet::UnsubAck(_))));
        let retained = |event| match event {
            Event::Incoming(Packet::Publish(it)) if it.retain => {
                Some((it.topic, String::from_utf8(it.payload.into()).unwrap()))
            }
            _ => None,
        };
        events.filter_map(retained).collect()
    }
}
