use serde_json::json;
use tokoin_protocol::{
    finality::NEWEST_RULES,
    status::Status,
    storage::{self, consortium},
};

use crate::{
    node::{account, Chain},
    user::{User, ALICE, BOB},
};

/// Alice is the only validator.
fn chain() -> Chain {
    let mut chain = Chain::with([]);
    chain.put(&storage::members(), vec![(account("//Alice"), [1; 32], 4)]);
    chain
}

#[test]
fn show_prints_the_members_of_a_halted_chain_and_exits_3() {
    let mut chain = chain();
    chain.statuses = vec![Status { waited: 600_000, ..chain.running() }];
    let node = chain.serve();
    let ran = User::at(&node.url).run("--json --timeout 2 consortium show");
    assert!(ran.err.contains("halted at block 900"), "{ran:?}");
    assert_eq!(ran.json(3)["members"][0]["account"], ALICE);
}

#[test]
fn show_names_the_validator_that_holds_up_the_next_rules() {
    let mut chain = chain();
    chain.put(&consortium::next_rules(), NEWEST_RULES);
    let node = chain.serve();
    let shown = User::at(&node.url).run("--json consortium show").json(0);
    assert_eq!(
        json!([shown["rules"], shown["next_rules"], shown["awaited"][0]["account"]]),
        json!([1, 2, ALICE])
    );
}

#[test]
fn show_lists_a_newcomer_that_waits_apart_from_the_members() {
    let mut chain = chain();
    let approved = vec![(account("//Alice"), [1; 32], 4), (account("//Bob"), [2; 32], 3)];
    chain.put(&storage::rules(), NEWEST_RULES);
    chain.put(&consortium::pending_members(), approved);
    let node = chain.serve();
    let text = User::at(&node.url).run("consortium show").out;
    for part in ["weight 4 of 4", &format!("pending    {BOB}  weight 3"), "has not reported"] {
        assert!(text.contains(part), "{text}");
    }
}
