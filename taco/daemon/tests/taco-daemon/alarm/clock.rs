//! A webhook that checks the time of each call.

use std::sync::{Arc, Mutex};

use jiff::{fmt::rfc2822::DateTimePrinter, SignedDuration, Timestamp};

use super::{signature_of, SECRET};
use crate::{
    clocks::shifted,
    door::Door,
    example,
    program::eventually,
    web::{reply, serve, Request},
};

/// Takes a call whose time is within five minutes of its own, which is `lead` ahead of the door's.
fn receive(door: &Door, lead: SignedDuration) -> (impl Sized, Arc<Mutex<Vec<Request>>>) {
    let calls = Arc::<Mutex<Vec<Request>>>::default();
    let taken = calls.clone();
    let owner = serve(move |call, stream| {
        let now = Timestamp::now() + lead;
        let stamp: i64 = call.headers["webhook-timestamp"].parse().unwrap();
        if stamp.abs_diff(now.as_second()) <= 300 {
            taken.lock().unwrap().push(call);
            return reply(stream, "204 No Content", b"");
        }
        let date = DateTimePrinter::new().timestamp_to_rfc9110_string(&now).unwrap();
        reply(stream, &format!("400 Bad Request\r\nDate: {date}"), b"")
    });
    door.add(&format!("[webhook]\nurl = \"http://{}\"\nsecret = {SECRET:?}", owner.address));
    (owner, calls)
}

#[test]
fn with_a_wrong_clock_calls_take_the_receivers_time_and_a_problem_names_the_clock() {
    for (minutes, side) in [(-10, "ahead of"), (10, "behind"), (57 * 365 * 24 * 60, "behind")] {
        let door = Door::new();
        door.film(&example("trespass"));
        let (_owner, calls) = receive(&door, SignedDuration::from_mins(minutes));
        let mut daemon = door.guard();
        door.redeem();
        daemon.until_problem(&format!("{side} that of the webhook"));
        eventually("the alert and the verdict", || calls.lock().unwrap().len() == 2);
        for call in calls.lock().unwrap().iter() {
            assert_eq!(call.headers["webhook-signature"], signature_of(call));
        }
    }
}

#[test]
fn a_certificate_that_a_wrong_clock_refuses_names_the_clock() {
    let owner = serve(|_, stream| reply(stream, "204 No Content", b""));
    for (offset, cause) in [("-3d", "clock, it is not valid yet"), ("+3d", "clock, it has expired")]
    {
        let door = Door::new();
        door.film(&example("trespass"));
        door.add(&format!(
            "[webhook]\nurl = \"https://{}\"\nsecret = {SECRET:?}",
            owner.secure_host()
        ));
        door.register();
        let (mut daemon, _blocks) =
            (door.start_as(shifted(&door, offset)), door.node.make_blocks());
        daemon.until("ready");
        door.redeem();
        daemon.until_problem(cause);
        daemon.terminate();
    }
}
