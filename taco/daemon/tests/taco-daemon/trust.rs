//! `taco run` while the validators or its own registration change.

mod pinning;

use std::fs;

use tokoin_protocol::{ticket::Ticket, Hash};

use crate::door::Door;

#[test]
fn it_follows_validator_changes_awake_and_asleep_and_remembers_them() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.change(|chain| chain.hand_over(1));
    assert_eq!(daemon.until("validators")["set"], 1);
    daemon.terminate();

    door.node.change(|chain| chain.hand_over(5));
    let mut daemon = door.start();
    assert_eq!([(); 3].map(|()| daemon.until("validators")["set"].clone()), [3, 5, 6]);
    drop(daemon);

    door.node.change(|chain| chain.handovers.clear());
    let mut daemon = door.start();
    daemon.until("ready");
    door.redeem();
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}

#[test]
fn a_node_that_withholds_or_forges_a_handover_opens_nothing_until_it_shows_the_true_one() {
    let door = Door::new();
    let mut daemon = door.guard();
    let mut handovers = Vec::new();
    door.node.change(|chain| {
        chain.hand_over(1);
        handovers = std::mem::take(&mut chain.handovers);
    });
    door.redeem();
    daemon.until_problem("gives no handovers: those blocks are pruned");
    door.node.change(|chain| {
        chain.handovers = handovers.clone();
        chain.handovers[0].header.number += 1;
    });
    daemon.until_problem("bad signature");
    assert_eq!(door.node.chain().recorded, []);
    door.node.change(|chain| chain.handovers = handovers);
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}

#[test]
fn a_retired_device_says_so_also_after_a_restart() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.change(|chain| {
        chain.advance(1);
        chain.registration = None;
    });
    daemon.until_problem("has retired this device");
    daemon.terminate();
    door.start().until_problem("has retired this device");
}

#[test]
fn after_a_restart_without_some_validators_the_door_asks_for_a_checkpoint_and_opens_with_it() {
    let door = Door::new();
    let mut daemon = door.guard();
    door.node.change(|chain| {
        let signers = std::mem::take(&mut chain.signers);
        chain.hand_over(1);
        chain.signers = signers;
    });
    door.redeem();
    daemon.until_problem("give the controller a new checkpoint");
    daemon.terminate();
    assert_eq!(door.node.chain().recorded, []);

    fs::write(door.path("checkpoint.txt"), door.node.chain().checkpoint().to_ticket()).unwrap();
    assert_eq!(door.start().until("verdict")["verdict"], "success");
}

#[test]
fn run_and_doctor_say_that_a_node_serves_another_chain_and_the_door_stays_shut() {
    let door = Door::new();
    door.register();
    let ours = door.node.chain().genesis;
    // Its later validators would otherwise hide the cause behind a missing handover.
    door.node.change(|chain| (chain.genesis, chain.set) = (Hash::zero(), 3));
    door.redeem();
    let cause = format!("serves another chain: its genesis is {:#x}", Hash::zero());

    let ran = door.taco("doctor");
    assert_eq!((ran.code, &ran.lines[0]["ok"]), (3, &false.into()));
    assert!(ran.lines[0]["text"].as_str().unwrap().contains(&cause), "{}", ran.lines[0]);

    let mut daemon = door.start();
    daemon.until_problem(&cause);
    assert!(daemon.seen.iter().all(|event| event["event"] != "ready"));
    assert_eq!(door.node.chain().recorded, []);
    door.node.change(|chain| (chain.genesis, chain.set) = (ours, 0));
    assert_eq!(daemon.until("verdict")["verdict"], "success");
}
