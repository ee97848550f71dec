//! Runs the command as a user would, in a home of its own.

use std::{
    fs,
    io::Write,
    net::SocketAddr,
    path::PathBuf,
    process::{Command, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;
use tokio::net::TcpSocket;

pub const ALICE: &str = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
pub const BOB: &str = "5FHneW46xGXgs5mUiveU4sbTyGBzmstUspZC92UhjJM694ty";

pub struct User {
    home: TempDir,
    pub url: String,
    pub passphrase: &'static str,
    /// Bound and not listening: the default `url` refuses connections, and nobody else can take it.
    _reserved: TcpSocket,
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl User {
    pub fn new() -> Self {
        let reserved = TcpSocket::new_v4().unwrap();
        reserved.bind(SocketAddr::from(([127, 0, 0, 1], 0))).unwrap();
        let url = format!("ws://{}", reserved.local_addr().unwrap());
        User {
            home: TempDir::new().unwrap(), url, passphrase: "café au lait", _reserved: reserved
        }
    }

    pub fn at(url: &str) -> Self {
        User { url: url.into(), ..User::new() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: &str) -> Ran {
        let mut child = Command::new(env!("CARGO_BIN_EXE_tokoin"))
            .args(line.split_whitespace())
            .current_dir(self.home.path())
            .env_clear()
            .env("TOKOIN_HOME", self.home.path())
            .env("TOKOIN_URL", &self.url)
            .env("TOKOIN_PASSPHRASE", self.passphrase)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Ran { status, out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    /// Every line of output, given this exit status.
    #[track_caller]
    pub fn lines(&self, status: i32) -> Vec<Value> {
        assert_eq!(self.status, status, "{self:?}");
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The only line of output, given this exit status.
    #[track_caller]
    pub fn json(&self, status: i32) -> Value {
        let [line] = self.lines(status).try_into().unwrap();
        line
    }

    #[track_caller]
    pub fn fails(&self, status: i32, cause: &str) {
        assert_eq!((self.status, self.out.as_str()), (status, ""), "{self:?}");
        assert!(self.err.contains(cause), "{self:?}");
    }
}
