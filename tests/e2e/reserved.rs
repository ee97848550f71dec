//! Nodes that name their peers with `--reserved-nodes`.

use tokio::{
    io::{copy, AsyncReadExt, AsyncWriteExt},
    net::{tcp, TcpListener, TcpStream},
    sync::watch,
};

use crate::network::*;

/// More than consensus sends to a peer that is behind, so that only block sync can help.
const BLOCKS_MISSED: usize = 40;

/// The address of a link to `node`. What is sent to the node waits while `is_open` is false.
async fn link_to(node: &Node, is_open: watch::Receiver<bool>) -> String {
    let port: u16 = node.address.split('/').nth(4).unwrap().parse().unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let own_port = listener.local_addr().unwrap().port();
    tokio::spawn(async move {
        while let Ok((near, _)) = listener.accept().await {
            let far = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            let (from_near, mut to_near) = near.into_split();
            let (mut from_far, to_far) = far.into_split();
            tokio::spawn(async move { copy(&mut from_far, &mut to_near).await });
            tokio::spawn(copy_while_open(from_near, to_far, is_open.clone()));
        }
    });
    node.address.replace(&format!("/tcp/{port}/"), &format!("/tcp/{own_port}/"))
}

async fn copy_while_open(
    mut from: tcp::OwnedReadHalf,
    mut to: tcp::OwnedWriteHalf,
    mut is_open: watch::Receiver<bool>,
) -> Option<()> {
    let mut buffer = [0; 4096];
    loop {
        let length = from.read(&mut buffer).await.ok().filter(|length| *length > 0)?;
        is_open.wait_for(|is_open| *is_open).await.ok()?;
        to.write_all(&buffer[..length]).await.ok()?;
    }
}

#[tokio::test]
async fn a_node_catches_up_after_a_request_to_its_reserved_peer_fails() {
    let mut network = Network::dev().await;
    // Take Alice off the list, or the follower would be given her own address too.
    let alice = network.nodes.remove("alice").unwrap();
    let (open, is_open) = watch::channel(true);
    let link = link_to(&alice, is_open).await;
    let flags = ["--chain", "dev", "--reserved-only", "--reserved-nodes", &link, "-lsync=debug"];
    network.start("follower", &flags).await;
    let follower = network.nodes.get_mut("follower").unwrap();
    follower.reaches(&alice.transact().await).await;
    follower.transact().await;

    open.send(false).unwrap();
    for _ in 0..BLOCKS_MISSED {
        alice.transact().await;
    }
    let request = follower.process.logged("Request to peer").await;
    assert!(request.contains("failed"), "{request}");

    open.send(true).unwrap();
    follower.reaches(&alice.transact().await).await;
}
