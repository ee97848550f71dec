//! Liars that make honest validators lock blocks which the others do not know of.

use tokoin_consensus::message::Message;
use tokoin_protocol::BlockNumber;

use crate::{keys::set, liars::Lie, simulator::*};

/// The most rounds that any of twelve blocks takes, with Alice as the liar.
fn rounds(weights: [u32; 4], lie: Lie, prepare: impl Fn(&mut Simulator)) -> u32 {
    let mut net = Simulator::new(1, 4, vec![(1, set(0, &weights))]);
    net.corrupt(ALICE, lie);
    prepare(&mut net);
    ALL.into_iter().for_each(|node| net.start(node));
    while net.decided.len() < 12 {
        net.transact(DAVE);
    }
    net.decided.iter().map(|decision| decision.certificate.round + 1).max().unwrap()
}

fn lose_polkas(net: &mut Simulator) {
    net.drops = Box::new(|_, message| matches!(message, Message::Polka { .. }));
}

#[test]
fn a_liar_cannot_make_validators_lock_in_turn_for_ever() {
    for first_new in [1, BlockNumber::MAX] {
        let rounds = rounds([1; 4], Lie::Splitting, |net| net.switch_rules_at(first_new));
        assert!((2..=4).contains(&rounds), "{rounds}");
    }
}

#[test]
#[should_panic(expected = "stalled")]
fn it_could_if_no_polka_were_passed_on() {
    rounds([1; 4], Lie::Splitting, lose_polkas);
}

#[test]
fn a_light_validator_that_alone_has_locked_proposes_within_four_rounds() {
    assert_eq!(rounds([1000, 1000, 1000, 1], Lie::Favouring, lose_polkas), 4);
}

#[test]
#[should_panic(expected = "stalled")]
fn it_would_not_under_the_first_rules() {
    rounds([1000, 1000, 1000, 1], Lie::Favouring, |net| {
        lose_polkas(net);
        net.switch_rules_at(BlockNumber::MAX);
    });
}
