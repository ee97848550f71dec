//! The example door, with //Eve as its owner and //Ferdie as a courier.

use std::{fs, path::PathBuf, process::Command};

use serde_json::{json, Value};

use crate::{network::*, process::*};

pub struct Door {
    pub folder: PathBuf,
}

impl Door {
    pub fn fit(network: &Network) -> Door {
        Door::fit_with(network, "alice", |_| ())
    }

    /// Copies the examples, lets `adapt` change them, and registers the door and the couriers.
    pub fn fit_with(network: &Network, node: &str, adapt: impl FnOnce(&Door)) -> Door {
        let door = Door::copy(network);
        door.set("node", &format!("{:?}", network.node(node).url));
        door.set(
            "owner",
            &format!("{:?}", network.tokoin("account address //Eve").text("address")),
        );
        adapt(&door);

        door.request(network);
        Door::accept(network);
        door
    }

    pub fn copy(network: &Network) -> Door {
        let examples = repository().join("examples/.");
        succeed(Command::new("cp").arg("-R").arg(examples).arg(network.folder.path()));
        // Most tests read the policy with no key, or mint it before the controller has run.
        let [plain, sealed] = ["delivery.json", "sealed.json"].map(|name| network.path(name));
        fs::copy(&plain, &sealed).unwrap();
        let mut policy: Value = serde_json::from_slice(&fs::read(sealed).unwrap()).unwrap();
        policy.as_object_mut().unwrap().remove("sealed").unwrap();
        fs::write(plain, policy.to_string()).unwrap();
        Door { folder: network.path("door") }
    }

    /// Registers the device that made the network's `request.txt`, and the couriers.
    pub fn accept(network: &Network) {
        network.tokoin("--key //Eve device accept request.txt").exits(0);
        network.tokoin("--key //Dave group create couriers").exits(0);
        network.tokoin("--key //Dave group add couriers //One //Ferdie").exits(0);
    }

    /// Also leaves it in the door's `checkpoint.txt`.
    pub fn checkpoint(&self, network: &Network) -> String {
        let checkpoint = network.tokoin("device checkpoint").text("ticket");
        fs::write(self.folder.join("checkpoint.txt"), &checkpoint).unwrap();
        checkpoint
    }

    /// Makes the device's key, and leaves its request in the network's `request.txt`.
    pub fn request(&self, network: &Network) {
        self.checkpoint(network);
        fs::write(network.path("request.txt"), succeed(&mut self.taco("init"))).unwrap();
    }

    /// Replaces the value of a key in `taco.toml`.
    pub fn set(&self, key: &str, value: &str) {
        let (path, start) = (self.folder.join("taco.toml"), format!("{key} = "));
        let config = fs::read_to_string(&path).unwrap();
        let line = config.lines().find(|line| line.starts_with(&start)).unwrap();
        fs::write(path, config.replace(line, &format!("{start}{value}"))).unwrap();
    }

    pub fn taco(&self, subcommand: &str) -> Command {
        let mut taco = command("taco");
        taco.arg(subcommand).arg(self.folder.join("taco.toml"));
        taco
    }

    pub fn start(&self) -> Process {
        Process::start(self.taco("run").arg("--json"), self.folder.join("taco.log"))
    }

    pub async fn run(&self) -> Process {
        let mut taco = self.start();
        taco.logged(r#""event":"ready""#).await;
        taco
    }

    /// A new tokoin from `delivery.json`, in the courier's hands.
    pub fn order(&self, network: &Network) -> String {
        let id = network.tokoin("--key //Eve create delivery.json").text("tokoin");
        network.tokoin(&format!("--key //Eve transfer {id} //Ferdie")).exits(0);
        id
    }

    /// A new tokoin for this door, with these other clauses, in its owner's hands.
    pub fn mint(network: &Network, mut policy: Value) -> String {
        policy["what"] = json!({ "resource": "front-door", "action": "unlock" });
        fs::write(network.path("policy.json"), policy.to_string()).unwrap();
        network.tokoin("--key //Eve create policy.json").text("tokoin")
    }

    /// The visit's verdicts, once there is one.
    pub async fn verdicts(network: &Network, id: &str) -> Vec<Value> {
        eventually("a verdict", async || {
            let audit = network.tokoin(&format!("audit {id}"));
            let attested = audit.lines.iter().filter(|line| line["event"] == "attested");
            Some(Vec::from_iter(attested.map(|line| line["verdict"].clone())))
                .filter(|it| !it.is_empty())
        })
        .await
    }

    pub fn unlocks(&self) -> usize {
        let log = fs::read_to_string(self.folder.join("lock.log")).unwrap();
        log.lines().filter(|line| *line == "unlocked").count()
    }
}
