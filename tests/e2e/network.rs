//! Nodes of one chain, and the `tokoin` command pointed at them.

use std::{collections::BTreeMap, path::PathBuf, process::Command};

use jsonrpsee::{
    core::{client::ClientT, params::ArrayParams, ClientError},
    ws_client::WsClientBuilder,
};
use serde_json::{json, Value};
use tempfile::TempDir;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::{Mutex, MutexGuard},
};
use tokoin_client::{Call, Client, Receipt, Signer};
use tokoin_protocol::BlockNumber;

use crate::process::*;

/// Several networks at once would starve each other on a small machine.
static ONE_AT_A_TIME: Mutex<()> = Mutex::const_new(());

/// The flag that makes [`Node::metrics`] work.
pub const METRICS: &str = "--prometheus-port=0";

pub struct Network {
    pub nodes: BTreeMap<&'static str, Node>,
    pub folder: TempDir,
    _turn: MutexGuard<'static, ()>,
}

pub struct Node {
    pub url: String,
    pub client: Client,
    pub address: String,
    pub process: Process,
}

/// What a `tokoin --json` command printed, a value a line, and its exit status.
#[derive(Debug)]
pub struct Reply {
    pub status: i32,
    pub lines: Vec<Value>,
    /// The command, with all that it wrote.
    pub transcript: String,
}

impl Network {
    pub async fn new() -> Network {
        Network {
            _turn: ONE_AT_A_TIME.lock().await,
            nodes: BTreeMap::new(),
            folder: TempDir::new().unwrap(),
        }
    }

    /// One validator, "alice", on `--dev`.
    pub async fn dev() -> Network {
        let mut network = Network::new().await;
        network.start("alice", &["--dev"]).await;
        network
    }

    /// These validators of `--chain local`.
    pub async fn local(names: &[&'static str]) -> Network {
        let mut network = Network::new().await;
        for name in names {
            network.start_validator(name).await;
        }
        network
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub async fn start_validator(&mut self, name: &'static str) {
        self.start(name, &["--chain", "local", &format!("--{name}")]).await;
    }

    /// Starts a node, with its old database if it had one, and points it at those that run.
    pub async fn start(&mut self, name: &'static str, flags: &[&str]) {
        self.start_as(name, self.node_command(), flags).await;
    }

    /// The same, by a command that ends in running the node.
    pub async fn start_as(&mut self, name: &'static str, mut node: Command, flags: &[&str]) {
        node.args(flags).args(["--base-path", name, "--unsafe-force-node-key-generation"]);
        node.args(["--listen-addr", "/ip4/127.0.0.1/tcp/0"]);
        node.args(flags.iter().all(|it| !it.starts_with("--rpc-port")).then_some("--rpc-port=0"));
        node.args(["--no-mdns", "--no-telemetry"]);
        node.args((!flags.contains(&METRICS)).then_some("--no-prometheus"));
        node.arg("--compiled-runtimes").arg(binaries().with_file_name("compiled-runtimes"));
        node.args(self.nodes.values().flat_map(|other| ["--bootnodes", &other.address]));

        let mut process = Process::start(&mut node, self.path(&format!("{name}.log")));
        let listening = process.logged("JSON-RPC server: addr=").await;
        // The exporter starts in a task of its own, which can come after the RPC server.
        if flags.contains(&METRICS) {
            process.logged("exporter started at ").await;
        }
        let url = format!(
            "ws://{}",
            listening.split(',').find(|address| address.starts_with("127.")).unwrap()
        );
        let address = rpc(&url, "system_localListenAddresses", json!([])).await.unwrap()[0]
            .as_str()
            .unwrap()
            .into();
        let client = Client::connect(&url).await.unwrap();
        self.nodes.insert(name, Node { url, client, address, process });
    }

    /// `tokoin-node`, in the network's folder.
    pub fn node_command(&self) -> Command {
        let mut node = command("tokoin-node");
        node.current_dir(&self.folder);
        node
    }

    /// As by a crash.
    pub fn kill(&mut self, name: &str) {
        self.nodes.remove(name).unwrap();
    }

    pub fn terminate(&mut self, name: &str) {
        self.nodes.remove(name).unwrap().process.terminate();
    }

    pub fn node(&self, name: &str) -> &Node {
        &self.nodes[name]
    }

    /// Runs `tokoin` with these words, on the first node.
    pub fn tokoin(&self, words: &str) -> Reply {
        self.tokoin_on(self.nodes.keys().next().unwrap(), words)
    }

    pub fn tokoin_on(&self, name: &str, words: &str) -> Reply {
        Reply::of(&mut self.tokoin_command(name, words))
    }

    pub fn tokoin_command(&self, name: &str, words: &str) -> Command {
        let mut tokoin = command("tokoin");
        tokoin.current_dir(&self.folder).env("TOKOIN_HOME", self.path("home"));
        tokoin.env("TOKOIN_PASSPHRASE", "only for this test");
        tokoin.args(["--json", "--url", &self.node(name).url]).args(words.split(' '));
        tokoin
    }
}

pub async fn rpc(url: &str, method: &str, params: Value) -> Result<Value, ClientError> {
    let mut list = ArrayParams::new();
    params.as_array().unwrap().iter().for_each(|param| list.insert(param).unwrap());
    WsClientBuilder::new().build(url).await?.request(method, list).await
}

pub fn remark() -> Call {
    Call::new("System", "remark", Vec::<u8>::new())
}

pub fn signer(uri: &str) -> Signer {
    Signer::from_uri(uri).unwrap()
}

impl Node {
    pub async fn rpc(&self, method: &str, params: Value) -> Result<Value, ClientError> {
        rpc(&self.url, method, params).await
    }

    /// Scrapes the node. Series are named as Prometheus shows them, less the chain's label.
    pub async fn metrics(&self) -> BTreeMap<String, f64> {
        let log = self.process.log();
        let address = log.split_once("exporter started at ").unwrap().1.split(' ').next().unwrap();
        let (mut socket, mut page) = (TcpStream::connect(address).await.unwrap(), String::new());
        socket.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").await.unwrap();
        socket.read_to_string(&mut page).await.unwrap();
        let lines = page.split_once("\r\n\r\n").unwrap().1.lines();
        let sample = |line: &str| {
            let (series, value) = line.rsplit_once(' ').unwrap();
            let parts: Vec<_> = series.split(['{', ',', '}']).collect();
            let labels: Vec<_> = parts[1..]
                .iter()
                .filter(|it| !it.is_empty() && !it.starts_with("chain="))
                .copied()
                .collect();
            let labels =
                if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
            (format!("{}{labels}", parts[0]), value.parse().unwrap())
        };
        lines.filter(|line| !line.starts_with('#')).map(sample).collect()
    }

    /// Submits a transaction here, and waits until it is final.
    pub async fn transact(&self) -> Receipt {
        self.client.submit(&signer("//Eve"), &remark()).await.unwrap()
    }

    pub async fn height(&self) -> BlockNumber {
        self.client.height().await.unwrap()
    }

    /// Waits until this node has finalized the receipt's very block.
    pub async fn reaches(&self, receipt: &Receipt) {
        eventually("a node to catch up", async || {
            (self.height().await >= receipt.block).then_some(())
        })
        .await;
        let hash = self.rpc("chain_getBlockHash", json!([receipt.block])).await.unwrap();
        assert_eq!(hash, format!("{:?}", receipt.block_hash));
    }
}

impl Reply {
    pub fn of(tokoin: &mut Command) -> Reply {
        let output = tokoin.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let transcript = format!("$ {:?}\n{stdout}{stderr}", tokoin.get_args());
        let lines = stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        Reply { status: output.status.code().unwrap(), lines, transcript }
    }

    /// The last line, of a command that must exit with `status`.
    #[track_caller]
    pub fn exits(&self, status: i32) -> &Value {
        assert_eq!(self.status, status, "{}", self.transcript);
        self.lines.last().unwrap()
    }

    /// The text under `key` in the last line, of a command that must succeed.
    #[track_caller]
    pub fn text(&self, key: &str) -> String {
        self.exits(0)[key].as_str().unwrap().into()
    }

    /// The `event` of each line that has one.
    pub fn events(&self) -> Vec<&str> {
        self.lines.iter().filter_map(|line| line["event"].as_str()).collect()
    }
}
