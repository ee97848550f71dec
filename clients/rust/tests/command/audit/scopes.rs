//! All that an account has held, and scopes and cursors that name nothing.

use tokoin_protocol::{
    audit::Step,
    listing::{Holders, MAX_PAST_HOLDERS},
    message::Verdict,
    storage, AccountId, Hash,
};

use super::{
    flat::{Flat, ENTERED},
    listings::{places, street},
};
use crate::{
    node::account,
    user::{User, BOB},
};

#[test]
fn a_shop_that_passed_a_tokoin_on_hears_its_verdict() {
    let node = Flat::new().pass("//Eve").visit(170, Verdict::Success, ENTERED).chain().serve();
    let user = User::at(&node.url);
    user.write("checkpoint.txt", user.run("device checkpoint").out);
    let bundle = "--bundle a.json --checkpoint checkpoint.txt";
    for flags in ["", "--verify", "--export a.json", bundle] {
        let lines = user.run(&format!("--json audit --held //Bob {flags}")).lines(0);
        assert_eq!(places(&lines), "1.1 1.2 1.3 1.4 1.5", "{flags}");
        assert!(flags.is_empty() || lines[5]["scope"] == format!("held:{BOB}"));
    }
    assert_eq!(places(&user.run(&format!("--json audit {bundle}")).lines(0)), "1.1 1.2");
    user.run(&format!("audit --held //Eve {bundle}")).fails(1, "not of held:");
    let watched = user.run("--json --timeout 1 watch --held //Bob --from 4").lines(3);
    assert_eq!(watched[0]["verdict"], "success");
}

#[test]
fn the_first_holders_stay_listed_and_a_later_one_only_while_it_holds() {
    let (mut holders, holder) =
        (Holders::default(), |number: usize| AccountId::new([number as u8; 32]));
    for number in 1..=100 {
        let step =
            Step::Transferred { from: holder(number - 1), to: holder(number), position: None };
        assert!(holders.advance(&holder(0), &step).len() <= MAX_PAST_HOLDERS + 3);
    }
    let mut listed = holders.advance(&holder(0), &Step::Presented { subject: holder(100) });
    listed.sort();
    assert_eq!(listed, Vec::from_iter((0..=MAX_PAST_HOLDERS).chain([100]).map(holder)));
}

#[test]
fn a_misspelt_resource_is_an_error_that_names_the_owners_nearest_first() {
    let mut chain = street();
    for name in (1..=20).map(|number| format!("flat-{number}")).chain(["front-door".into()]) {
        chain.put(&storage::resource(&account("//Alice"), &name.parse().unwrap()), Hash::zero());
    }
    let node = chain.serve();
    let user = User::at(&node.url);
    for command in
        ["audit --resource", "audit --verify --resource", "watch --resource", "device history"]
    {
        let ran = user.run(&format!("{command} //Alice/frontdoor"));
        ran.fails(1, "has no resource named `frontdoor`; it has `front-door`, `flat-");
        assert!(ran.err.contains("and 11 more"));
    }
    user.run("audit --resource //Bob/gate").fails(1, "it has none");
    // One is registered and unused, and the other is retired and has entries.
    for name in ["flat-7", "gate"] {
        assert_eq!(user.run(&format!("audit --resource //Alice/{name}")).status, 0);
    }
}

#[test]
fn a_watch_refuses_a_cursor_past_the_end() {
    let node = street().serve();
    let watch =
        |from| User::at(&node.url).run(&format!("--timeout 1 watch //Alice/2 --from {from}"));
    watch(5).fails(1, "cursor 5 is past the end");
    watch(4).fails(3, "has finalized no block");
}
