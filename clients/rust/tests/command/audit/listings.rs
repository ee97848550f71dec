//! Listings by account and resource, CSV, and watching.

use serde_json::{json, Value};
use tokoin_accumulator::Element;
use tokoin_policy::reader;
use tokoin_protocol::{
    audit::Step,
    group::Group,
    storage,
    tokoin::{Ending, TokoinId},
};

use super::delivery;
use crate::{
    node::{account, Chain},
    user::{User, ALICE, BOB},
};

const COURIERS: u32 = 7;

pub fn id(number: u32) -> TokoinId {
    TokoinId { owner: account("//Alice"), number }
}

fn created(resource: &str) -> Step {
    let what = json!({ "resource": resource, "action": "open" });
    let policy = json!({ "what": what, "who": { "group": "couriers" } }).to_string();
    Step::Created { policy: reader::read(&policy, None).unwrap().resolve(|_| COURIERS) }
}

fn name_couriers(chain: &mut Chain, name: &str) {
    let (name, manager) = (name.parse().unwrap(), account("//Dave"));
    let group = Group { name, manager, accumulator: Element::empty(), changes: 0, removals: 0 };
    chain.put(&storage::group(COURIERS), group);
}

/// The delivery as tokoin 1; 2 for the gate, which Bob gets and presents; 3 for a shed.
pub fn street() -> Chain {
    let mut chain = delivery();
    name_couriers(&mut chain, "couriers");
    chain.put(&storage::group_named(&"couriers".parse().unwrap()), COURIERS);
    let (from, to) = (account("//Alice"), account("//Bob"));
    let passed = Step::Transferred { from, to: to.clone(), position: None };
    let revoked = Step::Ended(Ending::Revoked);
    chain.add(
        id(2),
        10,
        [created("gate"), passed, Step::Presented { subject: to }, revoked.clone()],
    );
    chain.add(id(3), 11, [created("yard/shed"), revoked]);
    chain
}

/// Each entry as `NUMBER.INDEX`.
pub fn places(lines: &[Value]) -> String {
    let entries = lines.iter().filter(|line| line["event"].is_string());
    let place = |line: &Value| {
        format!(
            "{}.{}",
            line["tokoin"].as_str().unwrap().rsplit('/').next().unwrap(),
            line["entry"]
        )
    };
    Vec::from_iter(entries.map(place)).join(" ")
}

#[test]
fn a_listing_is_the_same_served_and_verified() {
    let node = street().serve();
    for (scope, expected) in [
        ("--account //Bob", "1.0 1.1 1.2 1.3 1.4 2.1 2.2 2.3"),
        ("--account //Alice", "1.0 1.1 1.2 1.3 1.4 2.0 2.1 3.0 2.2 3.1 2.3"),
        ("--account //Eve", ""),
        ("--resource //Alice/gate", "2.0 2.1 2.2 2.3"),
        ("--resource gate --key //Alice", "2.0 2.1 2.2 2.3"),
        (&format!("--resource {ALICE}/yard/shed"), "3.0 3.1"),
        ("--resource //Alice/yard/shed", "3.0 3.1"),
    ] {
        let run =
            |flags| User::at(&node.url).run(&format!("--json audit {scope} {flags}")).lines(0);
        let (served, mut verified) = (run(""), run("--verify"));
        assert_eq!(places(&served), expected, "{scope}");
        assert_eq!(verified.pop().unwrap()["complete"], false);
        assert_eq!(served, verified);
    }
}

#[test]
fn a_verified_listing_catches_a_changed_entry_and_admits_that_a_tokoin_may_be_left_out() {
    let line = "audit --account //Bob --verify";
    let mut chain = street();
    // Bob's listing does not show this entry, but the trail that proves his does hold it.
    chain.others.get_mut(&id(2)).unwrap()[0].time += 1;
    User::at(&chain.clone().serve().url).run(line).fails(1, "running hash");

    chain.others.remove(&id(2));
    let ran = User::at(&chain.serve().url).run(line);
    assert!(ran.out.ends_with("not proved: that no tokoin was left out\n"), "{ran:?}");
}

#[test]
fn a_listing_of_many_pages_and_proofs_is_whole() {
    let mut chain = street();
    (10..40).for_each(|number| chain.add(id(number), 20, vec![created("lift"); 10]));
    let node = chain.serve();
    let run =
        |flags| User::at(&node.url).run(&format!("--json audit --resource //Alice/lift {flags}"));
    assert_eq!(run("").lines(0).len(), 300);
    let last = run("--verify").lines(0).pop().unwrap();
    assert_eq!([&last["entries"], &last["tokoins"]], [300, 30]);
}

#[test]
fn the_name_of_a_group_is_proved_too() {
    let mut chain = street();
    let line = "audit //Alice/2 --verify";
    assert!(User::at(&chain.clone().serve().url).run(line).out.contains("the group couriers"));
    name_couriers(&mut chain, "police");
    User::at(&chain.serve().url).run(line).fails(1, "no group named `police`");
}

fn csv_of(chain: Chain, flags: &str) -> Vec<std::collections::BTreeMap<String, String>> {
    let ran = User::at(&chain.serve().url).run(&format!("audit --csv {flags}"));
    assert_eq!(ran.status, 0, "{ran:?}");
    assert!(ran.out.starts_with("tokoin,entry,block,time,event,"), "{ran:?}");
    csv::Reader::from_reader(ran.out.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn csv_has_a_row_for_each_entry_and_nothing_else() {
    let rows = csv_of(street(), "//Alice/1 --verify");
    assert_eq!(rows.len(), 5);
    assert_eq!([&rows[0]["to"], &rows[2]["lon"], &rows[2]["to"]], [BOB, "-77.0489", ""]);
    assert_eq!([&rows[3]["verdict"], &rows[3]["severity"]], ["over-privileged", "major"]);
    assert!(csv_of(street(), "--account //Eve").is_empty());
}

#[test]
fn users_text_stays_text_in_csv() {
    for (name, cell) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("007", "'007"),
        ("a;=1+1;b", "a;'=1+1;b"),
        ("'tis", "''tis"),
        ("café, \"rear\"", "café, \"rear\""),
    ] {
        let mut chain = street();
        chain.add(id(4), 1, [created(name)]);
        let [row] = csv_of(chain, "//Alice/4").try_into().unwrap();
        assert_eq!(row["resource"], cell);
        assert!(row["text"].starts_with("created: ") && !row["text"].contains(";="));
    }
}

/// The mock makes no blocks, so each watch ends by saying that the chain has stopped.
fn watch(chain: Chain, flags: &str) -> (Vec<Value>, String) {
    let ran = User::at(&chain.serve().url).run(&format!("--json --timeout 1 watch {flags}"));
    (ran.lines(3), ran.err)
}

#[test]
fn a_watch_goes_on_from_its_cursor() {
    let (lines, error) = watch(street(), "--account //Bob --from 5");
    assert_eq!((places(&lines), &lines[0]["cursor"]), ("2.1 2.2 2.3".into(), &json!(6)));
    assert!(error.contains("has finalized no block"), "{error}");
}

#[test]
fn a_watch_stops_at_a_gap() {
    let mut chain = street();
    chain.skipped = Some(2);
    let (lines, error) = watch(chain, "--from 0");
    assert_eq!(places(&lines), "1.0 1.1");
    assert!(error.contains("sent position 3, not 2"), "{error}");
}
