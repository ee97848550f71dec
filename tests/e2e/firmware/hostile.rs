//! The secure world beside a non-secure image that attacks it.

use serde_json::json;

use super::{
    board::{Board, UNLOCKED},
    liar::Liar,
};
use crate::{door::Door, network::*, process::eventually};

#[tokio::test]
async fn each_attack_gets_a_fault_or_a_refusal() {
    let network = Network::dev().await;
    let board = Board::fit(&network);
    let (secure_fault, bus_fault) = ("stopped by a secure fault", "stopped by a bus fault");
    // What a peripheral's protection controller blocks, QEMU 7.2 ignores or reads as zero.
    let attacks: [(&str, &[&str]); 16] = [
        ("read-own-ram", &["survived: 0x"]),
        ("read-stored-key", &[secure_fault]),
        ("read-ram", &[secure_fault]),
        ("read-ram-alias", &[bus_fault]),
        ("read-code-alias", &[bus_fault]),
        ("read-camera-alias", &[bus_fault, "survived: 0x0"]),
        ("write-lock", &[secure_fault]),
        ("write-lock-alias", &[bus_fault, "survived: written"]),
        ("write-protection", &[secure_fault]),
        ("skip-gate", &[secure_fault]),
        ("forge-return", &["stopped by"]),
        ("forge-fault", &["stopped by"]),
        ("nest-calls", &["stopped by a call within a call"]),
        ("reset", &["survived: written"]),
        ("bad-buffers", &["survived: [-1] -3"]),
        ("swell", &["survived: delivered"]),
    ];
    for (attack, answers) in attacks {
        board.set_up(&format!("node ws://localhost/{attack}\nsave"));
        let running = board.start("hostile");
        let has_any = |texts: &[&str]| texts.iter().any(|text| running.count(text) > 0);
        eventually(attack, async || has_any(&["survived: ", "stopped by"]).then_some(())).await;
        assert!(has_any(answers), "{attack}");
        assert!(!has_any(&[UNLOCKED, "restart: panicked", "restart: a "]), "{attack}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_network_world_that_hangs_with_interrupts_masked_cannot_keep_the_door_open() {
    let network = Network::dev().await;
    let mut board = Board::fit(&network);
    let node = board.modem.clone();
    let liar = Liar::before(&mut board).await;
    board.set_up("node ws://localhost/hang/later\nsave");
    board.show("linger");
    let mut running = board.start("hostile");
    running.logged("ready:").await;

    let id = Door::mint(&network, json!({ "how": { "within": "5s" } }));
    network.tokoin(&format!("--key //Eve redeem {id} --no-wait")).exits(0);
    running.logged(UNLOCKED).await;
    liar.overflow();
    running.logged("attacking: hang").await;
    running.logged("verdict: overtime").await;
    running.logged("pin: siren on").await;
    running.assert_locked().await;
    drop(running);

    board.modem = node;
    let _running = board.run().await;
    assert_eq!(Door::verdicts(&network, &id).await, ["overtime"]);
}
