use std::thread;

use serde_json::{json, Value};
use tokoin_protocol::{status::Status, storage};

use crate::{
    node::{account, Chain, HEIGHT, TIME},
    user::{Ran, User, ALICE},
};

const DAY: u64 = 86_400_000;

fn running() -> Status {
    Chain::with([]).running()
}

/// After ten minutes with no block. The validators have weights 4, 3, 2 and 1.
fn halted(online: [bool; 4]) -> Status {
    let mut status = Status { now: TIME + 600_000, waited: 600_000, ..running() };
    status.validators.iter_mut().zip(online).for_each(|((_, is), online)| *is = online);
    status
}

/// A node that gives these statuses in turn. Alice is the validator of weight 4.
fn chain(statuses: impl IntoIterator<Item = Status>) -> Chain {
    let mut chain = Chain::with([]);
    chain.put(&storage::members(), vec![(account("//Alice"), running().validators[0].0.key, 4)]);
    chain.statuses = Vec::from_iter(statuses);
    chain
}

/// A node of the first release, whose newest block has this time.
fn released(time: u64, makes_blocks: bool) -> Chain {
    let mut chain = chain([]);
    chain.put(&storage::now(), time);
    chain.makes_blocks = makes_blocks;
    chain
}

fn now() -> u64 {
    jiff::Timestamp::now().as_millisecond().cast_unsigned()
}

fn run(chain: Chain, line: &str) -> Ran {
    User::at(&chain.serve().url).run(line)
}

/// Runs these side by side, since each waits some seconds before it believes in a halt.
fn run_all<const N: usize>(runs: [(Chain, &str); N]) -> [Ran; N] {
    thread::scope(|scope| {
        let threads = runs.map(|(chain, line)| scope.spawn(move || run(chain, line)));
        threads.map(|thread| thread.join().unwrap())
    })
}

fn fields<const N: usize>(object: &Value, keys: [&str; N]) -> Value {
    json!(keys.map(|key| object[key].clone()).as_slice())
}

#[test]
fn status_names_who_is_offline_and_how_much_weight_can_still_be_lost() {
    let mut status = running();
    status.validators[3].1 = false;
    let key = format!("0x{}", hex::encode(status.validators[0].0.key));
    let shown = run(chain([status.clone()]), "--json status").json(0);
    let keys = ["state", "height", "age_ms", "online_weight", "spare_weight", "advice"];
    assert_eq!(fields(&shown, keys), json!(["running", HEIGHT, 1000, 9, 2, null]));
    let alice = json!({ "account": ALICE, "key": key, "weight": 4, "online": true });
    assert_eq!(shown["validators"][0], alice);
    assert_eq!(shown["validators"][3]["online"], false);

    let text = run(chain([status]), "status").out;
    for part in ["900, 1 s old", "offline  ", "9 of 10 is online; 2 more can be lost"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn status_exits_3_with_the_likely_cause_unless_the_node_is_current() {
    let (all, most) = (|| halted([true; 4]), || halted([false, true, true, true]));
    let cases = [
        (most(), 3, ["6 of 10 is online; 1 must come back", "Too much weight is offline"]),
        (Status { peers: 0, ..most() }, 3, ["10 min old", "has no peers"]),
        (Status { height: 0, time: 0, ..most() }, 3, ["0, no block yet", "halted"]),
        (Status { now: TIME - DAY, ..all() }, 3, ["24 h ahead of the clock", "docs/restart.md"]),
        (Status { clock_jump: -300_000, ..all() }, 3, ["jumped 5 min back", "may disagree"]),
        (Status { is_syncing: true, ..all() }, 3, ["halted", "behind its peers"]),
        (all(), 3, ["halted", "agrees on no block"]),
        (Status { is_syncing: true, ..running() }, 3, ["syncing", "still fetching"]),
        (Status { clock_jump: i64::MAX, ..running() }, 0, ["days ahead", "Correct the machine's"]),
        (Status { clock_jump: -300_000, ..running() }, 0, ["5 min back", "the node was ahead"]),
        (Status { now: TIME - DAY, ..running() }, 0, ["running", "docs/restart.md"]),
        (Status { validators: most().validators, ..running() }, 0, ["running", "just caught up"]),
    ];
    let runs = run_all(cases.each_ref().map(|(status, ..)| (chain([status.clone()]), "status")));
    for (ran, (_, exit, said)) in runs.iter().zip(cases) {
        assert!(ran.status == exit && said.iter().all(|it| ran.out.contains(it)), "{ran:?}");
    }
}

#[test]
fn a_node_that_has_just_started_is_not_taken_for_halted() {
    for command in ["status", "list //Alice", "consortium proposals"] {
        let ran = run(chain([halted([false; 4]), halted([true; 4]), running()]), command);
        assert!(ran.status == 0 && !ran.err.contains("warning"), "{ran:?}");
    }
}

#[test]
fn an_old_head_adds_one_warning_and_changes_neither_output_nor_exit_status() {
    let (done, refused) = ("audit //Alice/1", "--json show //Alice/2");
    let cases = [
        (halted([true; 4]), done, "the node has had no block after 900 for 10 min"),
        (Status { peers: 0, ..halted([false; 4]) }, refused, "the node has no peers"),
        (Status { is_syncing: true, ..running() }, done, "the node is still syncing"),
    ];
    let runs = run_all(cases.each_ref().map(|(status, line, _)| (chain([status.clone()]), *line)));
    for (ran, (_, line, cause)) in runs.iter().zip(cases) {
        let usual = run(chain([running()]), line);
        assert!(!usual.err.contains("warning"), "{usual:?}");
        let (warning, rest) = ran.err.split_once('\n').unwrap();
        assert!(warning.starts_with(&format!("warning: {cause}")), "{ran:?}");
        assert_eq!((ran.status, &ran.out, rest), (usual.status, &usual.out, &*usual.err));
    }
}

#[test]
fn a_halt_shows_at_a_released_node_which_cannot_tell_who_is_online() {
    let (past, future) = (|| released(now() - DAY, false), released(now() + DAY, false));
    let [json, text, other, ahead] = run_all([
        (past(), "--json status"),
        (past(), "status"),
        (past(), "list //Alice"),
        (future, "status"),
    ]);
    let (shown, keys) = (json.json(3), ["state", "peers", "rules", "total_weight", "spare_weight"]);
    assert_eq!(fields(&shown, keys), json!(["halted", 2, 1, 10, null]));
    assert_eq!(fields(&shown["validators"][0], ["account", "online"]), json!([ALICE, null]));
    assert!(text.out.contains("who is online is unknown"), "{text:?}");
    assert!(other.err.contains("no block after 900 for 24 h"), "{other:?}");
    assert!(ahead.status == 3 && ahead.out.contains("dated ahead"), "{ahead:?}");
}

#[test]
fn a_wrong_local_clock_makes_no_halt_of_a_released_node() {
    for time in [now() - DAY, now() + DAY] {
        let shown = run(released(time, true), "--json status").json(0);
        assert!(shown["advice"].as_str().unwrap().contains("Check the clock"), "{shown}");
        assert_eq!(run(released(time, true), "list //Alice").err, "no tokoins\n");
    }
}
