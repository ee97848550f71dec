//! The webhook's calls that wait.

use std::{
    collections::BTreeSet,
    fs, io,
    sync::{Arc, Mutex},
};

use codec::Encode;
use serde_json::{json, Value};
use tokoin_protocol::hash_of;

use super::{signature_of, SECRET};
use crate::{
    cable::Cable,
    camera::{Camera, View},
    door::Door,
    example,
    program::eventually,
    web::{reply, serve, Request},
};

/// From a call's event to the status of the answer. `None` is never to answer.
type Rule = fn(&str) -> Option<&'static str>;

const TAKES_ALL: Rule = |_| Some("204 No Content");
const IS_DOWN: Rule = |_| Some("503 Busy");
const RECORDED: &[u8] = include_bytes!("webhook-1.bin");

struct Owner {
    _cable: Cable,
    state: Arc<Mutex<(Rule, Vec<Request>)>>,
}

impl Owner {
    fn of(door: &Door, rule: Rule) -> Self {
        let state = Arc::new(Mutex::new((rule, Vec::new())));
        let shared = state.clone();
        let cable = serve(move |call, stream| {
            let mut state = shared.lock().unwrap();
            let status = state.0(&event_of(&call));
            state.1.push(call);
            drop(state);
            match status {
                Some(status) => reply(stream, status, b""),
                None => io::copy(stream, &mut io::sink()).map(drop),
            }
        });
        door.add(&format!("[webhook]\nurl = \"http://{}\"\nsecret = {SECRET:?}", cable.address));
        Owner { _cable: cable, state }
    }

    /// Forgets the calls so far.
    fn change(&self, rule: Rule) {
        *self.state.lock().unwrap() = (rule, Vec::new());
    }

    fn calls(&self) -> Vec<Request> {
        self.state.lock().unwrap().1.clone()
    }

    #[track_caller]
    fn until(&self, event: &str) -> Request {
        let find = || self.calls().into_iter().find(|call| event_of(call) == event);
        eventually(event, || find().is_some());
        find().unwrap()
    }
}

fn event_of(call: &Request) -> String {
    serde_json::from_str::<Value>(&call.body).unwrap()["event"].as_str().unwrap().into()
}

fn trespassed() -> Door {
    let door = Door::new();
    door.film(&example("trespass"));
    door
}

fn is_saved(door: &Door, call: &Request) -> bool {
    let file = fs::read(door.path("state/webhook")).unwrap_or_default();
    String::from_utf8_lossy(&file).contains(&call.body)
}

#[test]
fn a_warning_that_is_refused_or_never_answered_does_not_hold_up_the_alert() {
    let rules: [Rule; 2] = [
        |event| Some(if event == "warning" { "400 Bad Request" } else { "204 No Content" }),
        |event| (event != "warning").then_some("204 No Content"),
    ];
    for rule in rules {
        let (door, camera) = (Door::new(), Camera::start());
        camera.fit(&door, &camera.url("/stream"));
        let owner = Owner::of(&door, rule);
        let mut daemon = door.guard();
        door.redeem_unwatched(4);
        daemon.until("unlocked");
        camera.dwell_on(View::Empty);
        camera.show(View::OnTheMat);
        let (warning, alert) = (owner.until("warning"), owner.until("alert"));
        eventually("only the warning to wait", || {
            is_saved(&door, &warning) && !is_saved(&door, &alert)
        });
    }
}

#[test]
fn a_webhook_that_never_answers_is_named_as_slow() {
    let door = trespassed();
    let _owner = Owner::of(&door, |_| None);
    let mut daemon = door.guard();
    door.redeem();
    daemon.until_problem("it takes the connection, but does not answer in time");
}

#[test]
fn waiting_calls_outlive_a_stop_and_a_crash_with_their_ids() {
    let door = trespassed();
    let owner = Owner::of(&door, IS_DOWN);
    let mut daemon = door.guard();
    door.redeem();
    daemon.until("closed");
    let calls = || ["alert", "verdict"].map(|event| owner.until(event));
    let first = calls();
    eventually("the file", || first.iter().all(|call| is_saved(&door, call)));
    drop(daemon);

    owner.change(IS_DOWN);
    let daemon = door.start();
    calls();
    daemon.terminate();

    owner.change(TAKES_ALL);
    let _daemon = door.start();
    for (old, new) in first.iter().zip(calls()) {
        assert_eq!(
            (&old.headers["webhook-id"], &old.body),
            (&new.headers["webhook-id"], &new.body)
        );
        assert_eq!(new.headers["webhook-signature"], signature_of(&new));
    }
    eventually("an empty queue", || !door.path("state/webhook").exists());
}

#[test]
fn a_queue_that_cannot_be_written_works_from_memory_and_is_saved_once_it_can_be() {
    let door = trespassed();
    let owner =
        Owner::of(&door, |event| Some(if event == "alert" { "200 OK" } else { "503 Busy" }));
    let mut daemon = door.guard();
    // No draft can be written in the place of a folder, as on a full disk.
    fs::create_dir(door.path("state/webhook.new")).unwrap();
    door.redeem();
    daemon.until_problem("a restart may lose them");
    owner.until("alert");
    let verdict = owner.until("verdict");
    assert!(!door.path("state/webhook").exists());
    fs::remove_dir(door.path("state/webhook.new")).unwrap();
    eventually("the file", || is_saved(&door, &verdict));
}

#[test]
fn a_full_queue_drops_its_oldest_calls_but_keeps_alerts() {
    let door = trespassed();
    let owner = Owner::of(&door, IS_DOWN);
    door.register();
    let body = |id| json!({ "event": if id == 0 { "alert" } else { "warning" }, "number": id });
    let content = (1_u8, Vec::from_iter((0..64_u128).map(|id| (id, body(id).to_string()))));
    fs::write(door.path("state/webhook"), (&content, hash_of(&content)).encode()).unwrap();
    let mut daemon = door.start();
    door.redeem();
    let verdict = owner.until("verdict");
    eventually("the file", || is_saved(&door, &verdict));
    daemon.until("closed");
    let new = daemon.seen.iter().filter(|line| line["event"] == "alert").count() + 1;
    daemon.terminate();

    // Another receiver, which no late try of the last run can reach.
    door.replace("webhook", "");
    let owner = Owner::of(&door, TAKES_ALL);
    let _daemon = door.start();
    eventually("an empty queue", || !door.path("state/webhook").exists());
    let bodies = BTreeSet::from_iter(owner.calls().into_iter().map(|call| call.body));
    let dropped = (0..64).filter(|id| !bodies.contains(&body(*id).to_string()));
    assert_eq!((bodies.len(), Vec::from_iter(dropped)), (64, Vec::from_iter(1..=new as u128)));
}

#[test]
fn a_queue_of_the_first_format_is_delivered() {
    let door = Door::new();
    let owner = Owner::of(&door, TAKES_ALL);
    door.register();
    fs::write(door.path("state/webhook"), RECORDED).unwrap();
    let _daemon = door.start();
    let (alert, verdict) = (owner.until("alert"), owner.until("verdict"));
    assert_eq!(alert.headers["webhook-id"], "msg_31dcb6448b9a3bce5837afb92a889022");
    assert_eq!(verdict.headers["webhook-id"], "msg_81f146e7e605b14413b220d4b1324cbd");
    assert!(verdict.body.contains(r#""verdict":"over-privileged""#));
}

#[test]
fn a_damaged_later_or_oversized_queue_is_named_and_kept_and_new_calls_go_out() {
    let changed = |place: usize| {
        let mut bytes = RECORDED.to_vec();
        bytes[place] ^= 3;
        bytes
    };
    for bytes in [changed(100), changed(0), vec![1; (512 << 10) + 1]] {
        let door = Door::new();
        let owner = Owner::of(&door, TAKES_ALL);
        door.register();
        fs::write(door.path("state/webhook"), &bytes).unwrap();
        let mut daemon = door.start();
        daemon.until_problem("webhook.unread");
        assert!(fs::read(door.path("state/webhook.unread")).unwrap() == bytes);
        door.redeem();
        assert!(owner.until("verdict").body.contains("success"));
        assert_eq!(owner.calls().len(), 1);
    }
}
