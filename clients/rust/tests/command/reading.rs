use codec::Encode;
use serde_json::json;
use tokoin::Client;
use tokoin_accumulator::{Element, Prime};
use tokoin_policy::reader;
use tokoin_protocol::{
    device::{DeviceKey, Registration, Resource, SigningKey, Zone},
    group::{member_seed, Group},
    storage,
    ticket::Ticket,
    tokoin::{Ended, Ending, State, TokoinId, Urpo},
    Hash,
};

use crate::{
    node::{account, tokoin, Chain},
    user::{User, ALICE, BOB},
};

const COURIERS: u32 = 7;

fn gate(device: Hash) -> Registration {
    let (name, action) = ("gate".parse().unwrap(), "open".parse().unwrap());
    let gate =
        Resource { name, actions: vec![action].try_into().unwrap(), zones: Default::default() };
    Registration {
        device,
        owner: account("//Alice"),
        revision: 0,
        key: DeviceKey([2; 33]),
        resources: vec![gate].try_into().unwrap(),
        pattern_digest: None,
    }
}

fn chain() -> Chain {
    let mut chain = chain_with_no_device();
    chain.put(&storage::device(&Hash::zero()), gate(Hash::zero()));
    chain
}

/// Bob, the only courier, is on a visit with Alice's first tokoin. Her second is spent.
fn chain_with_no_device() -> Chain {
    let (mut chain, bob) = (Chain::with([]), account("//Bob"));
    let prime = Prime::derive(member_seed(COURIERS, &bob).as_fixed_bytes());
    let (name, accumulator) = ("couriers".parse().unwrap(), Element::empty().add(&prime));
    chain.put(&storage::group_named(&name), COURIERS);
    let group = Group { name, manager: account("//Alice"), accumulator, changes: 3, removals: 1 };
    chain.put(&storage::group(COURIERS), group);
    chain.witnesses.insert(bob.clone(), Element::empty());

    let policy = r#"{"what": {"resource": "gate", "action": "open"},
        "who": {"group": "couriers"}, "uses": 3}"#;
    let urpo = Urpo {
        tokoin: tokoin(),
        consumed: None,
        holder: bob.clone(),
        device: Hash::zero(),
        policy: reader::read(policy, None).unwrap().resolve(|_| COURIERS),
        uses_spent: 1,
        state: State::InUse { revoked: true },
    };
    chain.put(&storage::urpo(&tokoin()), urpo);
    let held =
        tokoin().using_encoded(|id| [storage::holdings(&bob).bytes(), &[0; 16], id].concat());
    chain.put_raw(held, 0u32.encode());

    let ended = Ended { ending: Ending::Spent, last_holder: bob };
    chain.put(&storage::ended(&TokoinId { number: 2, ..tokoin() }), ended);
    chain.put(&storage::minted(&account("//Alice")), 2);
    chain
}

#[test]
fn show_gives_state_holder_and_the_policy_with_its_group_by_name() {
    let node = chain().serve();
    let shown = User::at(&node.url).run("--json show //Alice/1").json(0);
    let facts = json!([shown["state"], shown["revoked"], shown["holder"], shown["uses_left"]]);
    assert_eq!(facts, json!(["in-use", true, BOB, 2]));
    assert_eq!(shown["policy"]["conditions"], json!(["the subject is in the group couriers"]));
}

#[test]
fn a_tokoin_that_lingers_at_a_retired_device_is_revoked_unless_a_successor_keeps_it() {
    let show = |chain: Chain| User::at(&chain.serve().url).run("--json show //Alice/1").json(0);
    assert_eq!(show(chain_with_no_device())["state"], "revoked");

    let (mut chain, successor) = (chain_with_no_device(), Hash::repeat_byte(1));
    chain.put(&storage::successor(&Hash::zero()), successor);
    chain.put(&storage::device(&successor), gate(successor));
    let shown = show(chain);
    assert_eq!([&shown["state"], &shown["device"]], ["in-use", &format!("{successor:#x}")]);
}

#[test]
fn list_has_what_an_account_holds_or_owns_and_ended_ones_on_request() {
    let node = chain().serve();
    let states = |arguments: &str| {
        let lines = User::at(&node.url).run(&format!("--json list {arguments}")).lines(0);
        Vec::from_iter(lines.into_iter().map(|line| line["state"].clone()))
    };
    assert_eq!(states("//Bob"), ["in-use"]);
    assert_eq!(states("--key //Alice"), ["in-use"]);
    assert_eq!(states("//Alice --all"), ["in-use", "spent"]);
    assert!(states("//Eve").is_empty());
}

#[test]
fn holdings_are_read_whole_over_full_pages_and_an_empty_last_one() {
    let (mut chain, eve) = (chain(), account("//Eve"));
    let (prefix, first) = (storage::holdings(&eve), tokoin());
    let held = Vec::from_iter((1..=2000).map(|number| TokoinId { number, ..first.clone() }));
    for id in &held {
        chain.put_raw([prefix.bytes(), &[0; 16], &id.encode()].concat(), 0u32.encode());
    }
    let node = chain.serve();
    let read = async { Client::connect(&node.url).await?.holdings(&eve).await };
    assert_eq!(node.runtime.block_on(read), Ok(held));
}

#[test]
fn membership_is_shown_only_by_a_witness_that_fits() {
    let mut chain = chain();
    chain.witnesses.insert(account("//Eve"), Element::empty());
    let node = chain.serve();
    let user = User::at(&node.url);
    assert_eq!(user.run("--json group show couriers //Bob").json(0)["member"], true);
    assert_eq!(user.run("--json group show couriers //Dave").json(1)["member"], false);
    user.run("group show couriers //Eve").fails(3, "its witness does not fit the group");
}

#[test]
fn a_policy_that_names_no_existing_group_is_not_sent() {
    let node = chain().serve();
    let policy = r#"{"what": {"resource": "gate", "action": "open"}, "who": {"group": "cooks"}}"#;
    let ran = User::at(&node.url).feed("--key //Alice create -", policy);
    ran.fails(1, "there is no group named `cooks`");
}

#[test]
fn a_request_shows_the_same_before_and_after_it_is_registered() {
    let (secret, name) = (SigningKey::from_slice(&[1; 32]).unwrap(), |n: &str| n.parse().unwrap());
    let zone = Zone { name: name("porch"), x0: 1, y0: 2, x1: 30, y1: 40 };
    let (actions, zones) = (vec![name("open")].try_into().unwrap(), vec![zone].try_into().unwrap());
    let key = DeviceKey::of(&secret);
    let registration = Registration {
        device: key.first_id(),
        owner: account("//Alice"),
        revision: 0,
        key,
        resources: vec![Resource { name: name("gate"), actions, zones }].try_into().unwrap(),
        pattern_digest: None,
    };
    let mut chain = chain();
    chain.put(&storage::device(&key.first_id()), registration.clone());
    chain.put(&storage::resource(&registration.owner, &name("gate")), key.first_id());
    let ticket = registration.sign(&chain.genesis, &secret).to_ticket();

    let mut request = User::new().feed("--json device accept - --dry-run", &ticket).json(0);
    let zones = json!([{ "name": "porch", "x0": 1, "y0": 2, "x1": 30, "y1": 40 }]);
    assert_eq!(
        request["resources"],
        json!([{ "name": "gate", "actions": ["open"], "zones": zones }])
    );

    let node = chain.serve();
    (request["visit"], request["sealing"]) = (json!(null), json!(false));
    for device in ["gate --owner //Alice", request["device"].as_str().unwrap()] {
        let shown = User::at(&node.url).run(&format!("--json device show {device}"));
        assert_eq!(shown.json(0), request);
    }
}

#[test]
fn the_consortium_is_shown_with_its_total_weight() {
    let mut chain = chain();
    let members = vec![(account("//Alice"), [1; 32], 4), (account("//Bob"), [2; 32], 3)];
    chain.put(&storage::members(), members);
    let node = chain.serve();
    let shown = User::at(&node.url).run("--json consortium show").json(0);
    assert_eq!(json!([shown["total_weight"], shown["members"][0]["account"]]), json!([7, ALICE]));
}
