//! A copy of the example door, with a node of its own, and the daemon that guards it.

use std::{
    fs,
    io::{BufRead, BufReader},
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::mpsc,
};

use rustix::process::{kill_process, Pid, Signal};
use serde_json::Value;
use tempfile::TempDir;
use tokoin_policy::Rule;
use tokoin_protocol::{device::SignedRegistration, ticket::Ticket};

use crate::{
    chain::{delivery, DOOR},
    command, example,
    node::Node,
    program::{assert_is_as_recorded, Running, PATIENCE},
    taco, Ran,
};

pub struct Door {
    folder: TempDir,
    pub node: Node,
}

pub struct Daemon {
    pub child: Running,
    lines: mpsc::Receiver<Value>,
    pub seen: Vec<Value>,
}

impl Door {
    pub fn new() -> Self {
        let door = Door { folder: TempDir::new().unwrap(), node: Node::start() };
        for name in ["taco.toml", "gps.nmea", "pattern.jpg"] {
            fs::copy(example(name), door.path(name)).unwrap();
        }
        fs::write(door.path("checkpoint.txt"), door.node.chain().checkpoint().to_ticket()).unwrap();
        door.film(&example("delivery"));
        door.edit("ws://127.0.0.1:9944", &door.node.url);
        door.edit("speed = 1", "speed = 1000");
        door
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) {
        let config = fs::read_to_string(self.path("taco.toml")).unwrap();
        assert!(config.contains(old));
        fs::write(self.path("taco.toml"), config.replacen(old, new, 1)).unwrap();
    }

    /// Puts `tables` in the place of the table with this name.
    pub fn replace(&self, name: &str, tables: &str) {
        let config = fs::read_to_string(self.path("taco.toml")).unwrap();
        let old = &config[config.find(&format!("[{name}]\n")).unwrap()..];
        self.edit(old.split("\n[").next().unwrap(), &format!("{tables}\n"));
    }

    pub fn add(&self, tables: &str) {
        self.edit("[resource]", &format!("{tables}\n[resource]"));
    }

    pub fn remove_camera(&self) {
        self.replace("camera", "");
        self.edit("zones = ", "# ");
    }

    /// Redeems for a door that has no camera.
    pub fn redeem_unwatched(&self, seconds: u32) {
        let mut policy = delivery(DOOR);
        policy.how = vec![Rule::Within { seconds }].try_into().unwrap();
        self.node.change(|chain| chain.redeem(policy));
    }

    pub fn film(&self, frames: &Path) {
        fs::remove_file(self.path("camera")).ok();
        symlink(frames, self.path("camera")).unwrap();
    }

    pub fn taco(&self, command: &str) -> Ran {
        taco(&[&command, &self.path("taco.toml")])
    }

    pub fn request(&self) -> SignedRegistration {
        let ran = self.taco("init");
        assert_eq!(ran.code, 0, "{}", ran.stderr);
        SignedRegistration::from_ticket(ran.lines[0]["request"].as_str().unwrap()).unwrap()
    }

    pub fn register(&self) {
        let SignedRegistration { registration, signature } = self.request();
        self.node.change(|chain| {
            assert!(registration.key.has_signed(&registration.payload(&chain.genesis), &signature));
            chain.registration = Some(registration);
            chain.advance(1);
        });
    }

    pub fn start(&self) -> Daemon {
        self.start_as(command())
    }

    pub fn start_as(&self, mut command: Command) -> Daemon {
        let mut child =
            command.arg("run").arg(self.path("taco.toml")).stdout(Stdio::piped()).spawn().unwrap();
        let (stdout, (sender, lines)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            stdout
                .lines()
                .try_for_each(|line| sender.send(serde_json::from_str(&line.unwrap()).unwrap()))
        });
        Daemon { child: Running(child), lines, seen: Vec::new() }
    }

    /// Registers, starts, and waits until the daemon is ready.
    pub fn guard(&self) -> Daemon {
        self.register();
        let mut daemon = self.start();
        daemon.until("ready");
        daemon
    }

    pub fn redeem(&self) {
        self.node.change(|chain| chain.redeem(delivery(DOOR)));
    }

    /// Empty until the lock has had an order.
    pub fn lock_log(&self) -> Vec<String> {
        fs::read_to_string(self.path("lock.log"))
            .unwrap_or_default()
            .lines()
            .map(String::from)
            .collect()
    }
}

impl Daemon {
    #[track_caller]
    pub fn until(&mut self, event: &str) -> Value {
        loop {
            let line = self.lines.recv_timeout(PATIENCE);
            let line = line.unwrap_or_else(|_| panic!("no {event} after {:#?}", self.seen));
            assert_is_as_recorded(&line);
            self.seen.push(line.clone());
            if line["event"] == event {
                return line;
            }
        }
    }

    #[track_caller]
    pub fn until_problem(&mut self, text: &str) {
        while !self.until("problem")["text"].as_str().unwrap().contains(text) {}
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child.0), signal).unwrap();
    }

    pub fn terminate(mut self) {
        self.signal(Signal::TERM);
        self.until("stopped");
        assert!(self.child.0.wait().unwrap().success());
    }

    pub fn exit_code(mut self) -> Option<i32> {
        self.child.0.wait().unwrap().code()
    }
}
