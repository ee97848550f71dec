//! Four validators, each in a network namespace of its own, with every packet between them delayed.
//!
//! Not every kernel has netem, so `socat` hands each namespace's packets to a delay line here.

use std::{
    os::unix::net::UnixDatagram,
    path::{Path, PathBuf},
    process::Command,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use tokio::net::{TcpListener, UnixStream};

use crate::{
    chain::{flags, meet, NAMES},
    network::Network,
    process::binaries,
};

pub const ONE_WAY: Duration = Duration::from_millis(20);

/// `$1` is the host's number, `$2` its RPC port and `$3` its uplink in kbit/s, or 0 for no limit.
/// The helpers end with the node.
const NAMESPACE: &str = r#"
ip link set lo up
setpriv --pdeathsig KILL socat "TUN:10.9.0.$1/24,iff-no-pi,iff-up" "UNIX-SENDTO:$PWD/line,bind=host-$1" &
setpriv --pdeathsig KILL socat "UNIX-LISTEN:rpc-$1,fork" "TCP:127.0.0.1:$2,nodelay" &
until [ -S "host-$1" ] && [ -S "rpc-$1" ]; do sleep 0.05; done
[ "$3" = 0 ] || tc qdisc replace dev tun0 root tbf rate "$3kbit" burst 16kb latency 200ms || exit
shift 3
exec "$@""#;

fn delay_line(folder: &Path) {
    let line = UnixDatagram::bind(folder.join("line")).unwrap();
    let (exit, folder) = (line.try_clone().unwrap(), folder.to_owned());
    let (sender, packets) = mpsc::channel();
    thread::spawn(move || loop {
        let mut packet = vec![0; 2048];
        let length = line.recv(&mut packet).unwrap();
        packet.truncate(length);
        sender.send((Instant::now() + ONE_WAY, packet)).unwrap();
    });
    thread::spawn(move || {
        // Of IPv4 alone, whose header ends with the receiver's address.
        for (due, packet) in packets.iter().filter(|(_, packet)| packet[0] >> 4 == 4) {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let _ = exit.send_to(&packet, folder.join(format!("host-{}", packet[19])));
        }
    });
}

/// Makes the namespace's RPC port appear here too, with no delay.
async fn forward_rpc(socket: PathBuf) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        while let Ok((mut outside, _)) = listener.accept().await {
            outside.set_nodelay(true).unwrap();
            let mut inside = UnixStream::connect(&socket).await.unwrap();
            tokio::spawn(
                async move { tokio::io::copy_bidirectional(&mut outside, &mut inside).await },
            );
        }
    });
    port
}

/// Each validator's uplink, which all its peers share, may have a limit.
pub async fn start(kilobits_per_second: Option<u16>) -> Network {
    let mut network = Network::new().await;
    delay_line(network.folder.path());
    for (host, name) in (1..).zip(&NAMES[..4]) {
        let port = forward_rpc(network.path(&format!("rpc-{host}"))).await;
        let mut node = Command::new("unshare");
        node.args(["--map-root-user", "--net", "sh", "-c", NAMESPACE, "sh"]);
        node.args([host, port, kilobits_per_second.unwrap_or(0)].map(|it| it.to_string()))
            .arg(binaries().join("tokoin-node"));
        node.current_dir(&network.folder);

        let (address, mut flags) = (format!("/ip4/10.9.0.{host}/tcp/30333"), flags(4, name));
        flags.extend([format!("--listen-addr={address}"), format!("--rpc-port={port}")]);
        network.start_as(name, node, &Vec::from_iter(flags.iter().map(|it| &**it))).await;
        let node = network.nodes.get_mut(name).unwrap();
        node.address = format!("{address}/p2p/{}", node.address.rsplit('/').next().unwrap());
    }
    meet(&network).await;
    network
}
