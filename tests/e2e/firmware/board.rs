//! The example door, with the emulated board as its controller.

use std::{
    fs::{self, File},
    io::Write,
    os::unix::fs::symlink,
    process::{ChildStdin, Command},
};

use crate::{door::Door, network::*, process::*};

pub const UNLOCKED: &str = "pin: unlock on";
/// The example's frames up to this one leave the courier standing in the mud area.
const LINGER_FRAMES: usize = 8;

pub struct Board<'a> {
    pub network: &'a Network,
    pub door: Door,
    /// Where the modem connects to.
    pub modem: String,
}

pub struct Running {
    process: Process,
    input: ChildStdin,
}

impl<'a> Board<'a> {
    /// Sets the board up over its console, and registers it and the couriers.
    pub fn fit(network: &'a Network) -> Self {
        let (door, url) = (Door::copy(network), &network.node("alice").url);
        let board = Board { network, door, modem: url.strip_prefix("ws://").unwrap().into() };
        let folder = &board.door.folder;
        fs::create_dir(folder.join("linger")).unwrap();
        for name in (0..LINGER_FRAMES).map(|index| format!("{index:03}.jpg")) {
            fs::copy(folder.join("delivery").join(&name), folder.join("linger").join(name))
                .unwrap();
        }

        let example = fs::read_to_string(folder.join("board.txt")).unwrap();
        let (owner, checkpoint) = (signer("//Eve").account(), board.door.checkpoint(network));
        let lines = format!("owner {owner}\ncheckpoint {checkpoint}\nnode {url}\n{example}");
        fs::write(network.path("request.txt"), board.set_up(&lines)).unwrap();
        Door::accept(network);
        board
    }

    fn emulator(&self, image: &str) -> Command {
        let built = binaries().with_file_name("firmware");
        let mut emulator = Command::new(built.join("taco-emulator"));
        emulator.current_dir(&self.door.folder);
        emulator.arg("--secure").arg(built.join("mps2/secure.elf"));
        emulator.arg("--network").arg(built.join(format!("mps2/{image}.elf")));
        emulator.args(["--flash", "flash", "--gps", "gps.nmea", "--frames", "camera"]);
        emulator
    }

    /// Gives these lines to the console with the set-up button held, and yields its answers.
    pub fn set_up(&self, lines: &str) -> String {
        let path = self.door.folder.join("lines.txt");
        fs::write(&path, lines).unwrap();
        succeed(self.emulator("network").arg("--set-up").stdin(File::open(path).unwrap()))
    }

    /// Powers the board on, with this image in its non-secure world.
    pub fn start(&self, image: &str) -> Running {
        let mut emulator = self.emulator(image);
        let log = self.door.folder.join("board.log");
        let (process, input) =
            Process::start_with_input(emulator.args(["--node", &self.modem]), log);
        Running { process, input }
    }

    pub async fn run(&self) -> Running {
        let mut running = self.start("network");
        running.logged("ready:").await;
        running.logged("located:").await;
        running
    }

    /// Which of the door's folders of frames the next visit shows.
    pub fn show(&self, frames: &str) {
        fs::remove_file(self.door.folder.join("camera")).unwrap();
        symlink(frames, self.door.folder.join("camera")).unwrap();
    }

    pub fn present(&self, id: &str) {
        self.network.tokoin(&format!("--key //Ferdie redeem {id} --no-wait")).exits(0);
    }

    pub fn visit(&self, id: &str) -> Reply {
        self.network.tokoin(&format!("--key //Ferdie redeem {id}"))
    }
}

impl Running {
    pub async fn logged(&mut self, text: &str) -> String {
        self.process.logged(text).await
    }

    pub fn count(&self, text: &str) -> usize {
        self.process.log().matches(text).count()
    }

    pub async fn assert_locked(&self) {
        let is_off =
            || self.process.log().rsplit_once("pin: unlock ").unwrap().1.starts_with("off");
        eventually("the lock's pin to be off", async || is_off().then_some(())).await
    }

    /// Neither world has touched the end of its heap or its stack.
    pub async fn assert_memory_is_left(&mut self) {
        self.tell("!peaks");
        for world in ["peaks: secure:", "peaks: network:"] {
            let line = self.logged(world).await;
            println!("{world}{line}");
            let bytes = Vec::from_iter(line.split(' ').filter_map(|it| it.parse::<u32>().ok()));
            assert!(bytes[0] < bytes[1] && bytes[2] < bytes[3], "{world}{line}");
        }
    }

    pub fn tell(&mut self, line: &str) {
        writeln!(self.input, "{line}").unwrap();
    }

    /// The console's answer. Its lines end in CR LF, and those of the log do not.
    pub async fn ask(&mut self, line: &str) -> Result<Vec<String>, String> {
        let before = self.process.log().len();
        self.tell(line);
        eventually("the console's answer", async || {
            let log = self.process.log();
            let lines =
                log[before..].split_inclusive('\n').filter_map(|it| it.strip_suffix("\r\n"));
            match lines.map(String::from).collect::<Vec<_>>().split_last()? {
                (last, rest) if last == "ok" => Some(Ok(rest.to_vec())),
                (last, _) => last.strip_prefix("error: ").map(|cause| Err(cause.into())),
            }
        })
        .await
    }
}
