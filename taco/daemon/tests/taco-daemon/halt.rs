//! A chain that makes no more blocks.

use std::{fs, sync::mpsc};

use serde_json::Value;
use tokoin_protocol::ticket::Ticket;

use crate::{
    alarm::SECRET,
    broker::Broker,
    door::Door,
    program::{eventually, PATIENCE},
    web::{reply, serve},
};

#[test]
fn a_halt_and_its_end_reach_the_log_the_webhook_home_assistant_and_the_doctor() {
    let (sender, calls) = mpsc::channel();
    let owner = serve(move |call, stream| {
        sender.send(serde_json::from_str::<Value>(&call.body).unwrap()).ok();
        reply(stream, "204 No Content", b"")
    });
    let (door, broker) = (Door::new(), Broker::start());
    door.add(&format!("[webhook]\nurl = \"http://{}\"\nsecret = {SECRET:?}", owner.address));
    door.add(&format!("{}\ndiscovery = \"homeassistant\"", broker.table()));
    door.node.change(|chain| chain.time -= 60_000);
    fs::write(door.path("checkpoint.txt"), door.node.chain().checkpoint().to_ticket()).unwrap();
    let home_shows = |status: &str, halted: bool| {
        eventually(status, || {
            let state = broker.retained().into_iter().find(|(topic, _)| topic.ends_with("/state"));
            let state = state.map(|(_, text)| serde_json::from_str::<Value>(&text).unwrap());
            state.is_some_and(|state| state["status"] == status && state["halted"] == halted)
        })
    };
    let mut daemon = door.guard();
    let block = door.node.chain().number;

    let doctor = door.taco("doctor");
    assert_eq!((doctor.code, &doctor.lines[0]["ok"]), (3, &false.into()));
    assert!(doctor.lines[0]["text"].to_string().contains("has halted"), "{:?}", doctor.lines);
    daemon.until_problem("has halted");
    for told in [daemon.seen.last().unwrap(), &calls.recv_timeout(PATIENCE).unwrap()] {
        assert_eq!((&told["halted"], &told["block"]), (&true.into(), &block.into()), "{told}");
    }
    home_shows("problem", true);

    let _blocks = door.node.make_blocks();
    assert!(daemon.until("resumed")["block"].as_u64() > Some(block.into()));
    assert_eq!(calls.recv_timeout(PATIENCE).unwrap()["event"], "resumed");
    home_shows("ready", false);
}
