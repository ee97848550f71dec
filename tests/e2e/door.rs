//! The example door, with //Eve as its owner and //Ferdie as a courier.

use std::{fs, path::PathBuf, process::Command};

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
        succeed(
            Command::new("cp")
                .arg("-R")
                .arg(repository().join("examples/."))
                .arg(network.folder.path()),
        );
        let door = Door { folder: network.path("door") };
        door.set("node", &format!("{:?}", network.node(node).url));
        door.set(
            "owner",
            &format!("{:?}", network.tokoin("account address //Eve").text("address")),
        );
        adapt(&door);

        fs::write(
            door.folder.join("checkpoint.txt"),
            network.tokoin("device checkpoint").text("ticket"),
        )
        .unwrap();
        fs::write(network.path("request.txt"), succeed(&mut door.taco("init"))).unwrap();
        network.tokoin("--key //Eve device accept request.txt").exits(0);
        network.tokoin("--key //Dave group create couriers").exits(0);
        network.tokoin("--key //Dave group add couriers //One //Ferdie").exits(0);
        door
    }

    /// Replaces the value of a key in `taco.toml`.
    pub fn set(&self, key: &str, value: &str) {
        let (path, start) = (self.folder.join("taco.toml"), format!("{key} = "));
        let config = fs::read_to_string(&path).unwrap();
        let line = config.lines().find(|line| line.starts_with(&start)).unwrap();
        fs::write(path, config.replace(line, &format!("{start}{value}"))).unwrap();
    }

    fn taco(&self, subcommand: &str) -> Command {
        let mut taco = command("taco");
        taco.arg(subcommand).arg(self.folder.join("taco.toml"));
        taco
    }

    pub async fn run(&self) -> Process {
        let mut taco = Process::start(self.taco("run").arg("--json"), self.folder.join("taco.log"));
        taco.logged(r#""event":"ready""#).await;
        taco
    }

    /// A new tokoin from `delivery.json`, in the courier's hands.
    pub fn order(&self, network: &Network) -> String {
        let id = network.tokoin("--key //Eve create delivery.json").text("tokoin");
        network.tokoin(&format!("--key //Eve transfer {id} //Ferdie")).exits(0);
        id
    }

    pub fn unlocks(&self) -> usize {
        let log = fs::read_to_string(self.folder.join("lock.log")).unwrap();
        log.lines().filter(|line| *line == "unlocked").count()
    }
}
