//! Several nodes, of which the first is dead or lies, and TLS.

use std::time::Duration;

use tokoin_protocol::{message::Verdict, Hash};

use crate::{
    broker::Broker,
    cable::Cable,
    door::Door,
    node::Node,
    smart_lock::{Preset, SmartLock},
};

type Vice = fn(&Node);

const VICES: [(&str, Vice); 6] = [
    ("is down", |node| node.set_online(false)),
    ("withholds proofs", |node| node.set_proving(false)),
    ("withholds messages", |node| node.set_lag(None)),
    ("forges", |node| node.change(|chain| chain.signers = vec![1, 2, 3])),
    ("is of another chain", |node| node.change(|chain| chain.genesis = Hash::zero())),
    ("is stale", |node| node.change(|chain| chain.number = 0)),
];

/// A door whose first node shows a redemption, and has a vice.
fn behind_a_bad_node(vice: Vice) -> (Door, Node) {
    let (door, bad) = (Door::new(), Node::start());
    door.register();
    door.redeem();
    *bad.chain() = door.node.chain().clone();
    vice(&bad);
    (door, bad)
}

#[test]
fn a_lying_node_opens_nothing() {
    std::thread::scope(|scope| {
        for (name, vice) in VICES {
            scope.spawn(move || {
                let (door, bad) = behind_a_bad_node(vice);
                door.edit(&door.node.url, &bad.url);
                let mut daemon = door.start();
                daemon.until("problem");
                daemon.terminate();
                assert_eq!(door.lock_log(), ["locked"], "{name}");
            });
        }
    });
}

#[test]
fn copies_of_a_message_do_not_pile_up_behind_a_node_that_takes_each_slowly() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.set_lag(Some(Duration::from_millis(1_600)));
    for _ in 0..3 {
        door.redeem();
        daemon.until("closed");
    }
    assert_eq!(door.node.chain().verdicts(), [Verdict::Success; 3]);
}

#[test]
fn the_doctor_fails_a_node_that_is_too_slow_for_a_claim() {
    let door = Door::new();
    door.register();
    door.node.set_proof_lag(Duration::from_millis(1_700));
    let finding = door.taco("doctor").lines.remove(0);
    assert!(
        finding["ok"] == false && finding["text"].to_string().contains("too slow"),
        "{finding}"
    );
}

#[test]
fn the_log_says_when_a_node_is_back() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.set_online(false);
    daemon.until_problem("is out of reach");
    door.node.set_online(true);
    daemon.until("reached");
    assert!(daemon.seen.iter().all(|event| !event.to_string().contains("restart")));
}

#[test]
fn the_next_node_takes_over_in_time_for_the_visit() {
    for (name, vice) in VICES {
        let (door, bad) = behind_a_bad_node(vice);
        door.edit(&format!("{:?}", door.node.url), &format!("{:?}", [&bad.url, &door.node.url]));
        door.start().until("closed");
        assert_eq!(door.node.chain().verdicts(), [Verdict::Success], "{name}");
    }
}

#[test]
fn a_node_that_stands_still_with_a_true_proof_is_left() {
    let (door, stuck) = (Door::new(), Node::start());
    door.register();
    *stuck.chain() = door.node.chain().clone();
    door.edit(&format!("{:?}", door.node.url), &format!("{:?}", [&stuck.url, &door.node.url]));
    let mut daemon = door.start();
    daemon.until("ready");
    door.redeem();
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}

fn list(door: &Door, nodes: &[&Cable]) {
    let urls = Vec::from_iter(nodes.iter().map(|node| format!("ws://{}", node.address)));
    door.edit(&format!("{:?}", door.node.url), &format!("{urls:?}"));
}

/// All nodes but the last hang when the door tells of this step.
fn hang_at(step: &str, hanging: usize) {
    let door = Door::new();
    let nodes = Vec::from_iter((0..=hanging).map(|_| door.node.twin()));
    list(&door, &Vec::from_iter(&nodes));
    // The lock's check and the chain are slow, so that each step lasts long enough to be hit.
    door.edit("[lock]", "[lock]\ncheck = [\"sleep\", \"0.2\"]");
    door.node.set_lag(Some(Duration::from_millis(200)));
    nodes[hanging].set_plugged(false);
    let mut daemon = door.guard();
    nodes[hanging].set_plugged(true);

    let hang = || nodes[..hanging].iter().for_each(Cable::hang);
    if step == "ready" {
        hang();
        door.redeem();
    } else {
        door.redeem();
        daemon.until(step);
        hang();
    }
    daemon.until("closed");
    let case = format!("{hanging} at {step}: {:#?}", daemon.seen);
    assert_eq!(door.node.chain().verdicts(), [Verdict::Success], "{case}");
}

fn hang_at_each_step(hanging: usize) {
    std::thread::scope(|scope| {
        for step in ["ready", "presented", "claimed", "unlocking", "verdict"] {
            scope.spawn(move || hang_at(step, hanging));
        }
    });
}

#[test]
fn the_first_node_hangs_at_each_step_and_the_visit_succeeds_on_the_second() {
    hang_at_each_step(1);
}

#[test]
fn three_nodes_hang_at_each_step_and_the_visit_succeeds_on_the_fourth() {
    hang_at_each_step(3);
}

#[test]
fn a_node_that_has_recovered_takes_over_while_the_last_of_the_round_hangs() {
    let door = Door::new();
    let [recovered, present, hung] = [(); 3].map(|()| door.node.twin());
    list(&door, &[&recovered, &present, &hung]);
    door.edit("[lock]", "[lock]\ncheck = [\"sleep\", \"0.2\"]");
    recovered.set_plugged(false);
    hung.hang();
    let mut daemon = door.guard();
    recovered.set_plugged(true);
    door.redeem();
    daemon.until("presented");
    present.hang();
    daemon.until("closed");
    assert_eq!(door.node.chain().verdicts(), [Verdict::Success], "{:#?}", daemon.seen);
    assert!(format!("{:?}", daemon.seen).contains("is passed over"), "{:#?}", daemon.seen);
}

#[test]
fn a_node_that_is_slow_to_record_the_claim_is_not_left_for_one_that_hangs() {
    let door = Door::new();
    let hung = door.node.twin();
    hung.hang();
    list(&door, &[&door.node.cable, &hung]);
    let mut daemon = door.guard();
    door.node.set_lag(None);
    door.redeem();
    daemon.until("claimed");
    std::thread::sleep(Duration::from_secs(2));
    door.node.set_lag(Some(Duration::ZERO));
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}

#[test]
fn liars_that_connect_sooner_do_not_crowd_out_a_slow_node() {
    let (door, liar) = behind_a_bad_node(|node| node.change(|chain| chain.signers = vec![1]));
    door.node.cable.set_delay(Duration::from_millis(300));
    list(&door, &[&liar.cable, &door.node.cable, &liar.twin()]);
    door.start().until("ready");
}

#[test]
fn the_node_and_the_broker_are_reached_over_tls_only_under_their_certified_name() {
    let (door, broker) = (Door::new(), Broker::start());
    let lock = SmartLock::fit(&door, &broker, Preset::Nuki, "");
    let (node, mqtt) = (&door.node.cable, &broker.cable);
    door.edit("ws://", "wss://");
    door.edit("mqtt://", "mqtts://");
    door.register();
    for check in door
        .taco("doctor")
        .lines
        .iter()
        .filter(|it| it["check"] == "chain" || it["check"] == "lock")
    {
        assert!(check["text"].to_string().contains("certificate"), "{check}");
    }

    door.edit(&node.address.to_string(), &node.secure_host());
    door.edit(&mqtt.address.to_string(), &mqtt.secure_host());
    let mut daemon = door.start();
    daemon.until("locked");
    door.redeem();
    assert_eq!((&daemon.until("verdict")["verdict"], lock.unlocks()), (&"success".into(), 1));
}

#[test]
fn a_broker_at_an_ipv6_address_is_asked_for_its_certificate() {
    let (door, broker) = (Door::new(), Broker::start());
    let (_lock, address) = (SmartLock::fit(&door, &broker, Preset::Nuki, ""), broker.cable.address);
    door.edit("mqtt://", "mqtts://");
    door.edit(&address.to_string(), &format!("[::ffff:127.0.0.1]:{}", address.port()));
    door.register();
    let checks = door.taco("doctor").lines;
    let lock = checks.iter().find(|it| it["check"] == "lock").unwrap();
    assert!(lock["text"].to_string().contains("certificate"), "{lock}");
}

#[test]
fn a_nodes_password_is_sent_as_it_is_meant() {
    let (sender, logins) = std::sync::mpsc::channel();
    let proxy = crate::web::serve(move |request, _| {
        sender.send(request.headers["authorization"].clone()).map_err(std::io::Error::other)
    });
    let door = Door::new();
    door.edit(&door.node.url, &format!("ws://{}{}", crate::camera::LOGIN, proxy.address));
    door.request();
    let _daemon = door.start();
    assert_eq!(logins.recv().unwrap(), "Basic b3duZXI6cEBzcw==");
}
