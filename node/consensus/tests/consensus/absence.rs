//! Validators that are dead or sign twice, and what the others make of it.

use std::time::Duration;

use tokoin_consensus::{
    message::{Block, Message, Polka, Signed, Statement},
    timing::{RoundStep, FULL_BLOCK},
    Notice, Scheme,
};
use tokoin_protocol::{finality::VoteKind, BlockNumber};

use crate::{
    keys::{key, owner, set},
    liars::Lie,
    machine::GENESIS,
    simulator::*,
};

/// Four validators, 5 ms apart.
fn four(weights: [u32; 4]) -> Simulator {
    let mut net = Simulator::new(1, 4, vec![(1, set(0, &weights))]);
    net.delay_ms = 5..6;
    ALL.into_iter().for_each(|node| net.start(node));
    net.run_for(ms(100));
    net
}

fn waits(net: &mut Simulator, node: usize) -> Vec<Duration> {
    (0..30).map(|_| net.transact(node)).collect()
}

#[test]
fn a_dead_proposer_costs_one_timeout_and_then_two_hops_a_turn() {
    let cases = [BOB, CHARLIE, DAVE].map(|dead| (WEIGHTS, dead));
    for (weights, dead) in cases.into_iter().chain(ALL.map(|dead| ([1; 4], dead))) {
        let (mut net, client) = (four(weights), (dead + 1) % 4);
        net.crash(dead);
        let mut waits = waits(&mut net, client);
        waits.sort();
        assert!(waits.pop().unwrap() < RoundStep::Propose.timeout(0) + ms(50));
        assert!(waits.pop().unwrap() <= ms(6 * 5), "{weights:?} without {dead}: {waits:?}");
    }
}

#[test]
fn a_connected_proposer_has_the_time_for_a_full_block() {
    let mut net = four(WEIGHTS);
    // To the others, a proposer that is busy is one whose messages are late.
    net.delay_ms = 1_000..1_001;
    net.patience = ms(200_000);
    let before = net.decided.len();
    (0..10).for_each(|_| _ = net.transact(ALICE));
    assert!(net.decided[before..].iter().all(|decision| decision.certificate.round == 0));
}

fn lose_bobs_proposals(net: &mut Simulator) {
    let is_bobs = |signed: &Signed| {
        signed.author == 1 && matches!(signed.statement, Statement::Proposal { .. })
    };
    net.drops =
        Box::new(move |_, message| matches!(message, Message::Signed(signed) if is_bobs(signed)));
}

#[test]
fn a_validator_that_votes_but_never_proposes_gets_that_time_once() {
    let mut net = four(WEIGHTS);
    lose_bobs_proposals(&mut net);
    let mut waits = waits(&mut net, DAVE);
    waits.sort();
    assert!(waits.pop().unwrap() > FULL_BLOCK);
    assert!(waits.pop().unwrap() < RoundStep::Propose.timeout(0) * 3, "{waits:?}");
}

#[test]
fn it_gains_no_time_by_claiming_that_a_huge_block_is_locked() {
    let mut net = four([1; 4]);
    lose_bobs_proposals(&mut net);
    waits(&mut net, DAVE);
    for _ in 0..8 {
        net.run_for(ms(50));
        let height = net.decided.len() as BlockNumber + 1;
        let sign = |author: usize, statement| {
            let seat = (author as u16, &key(author));
            Signed::new(Scheme::ED25519, &GENESIS, 0, height, seat, statement)
        };
        let block = Block { hash: Default::default(), bytes: vec![0; 1 << 20] };
        let vote = Statement::Vote { round: 0, kind: VoteKind::Prevote, block: Some(block.hash) };
        let prevotes = ALL.map(|author| (author as u16, sign(author, vote.clone()).signature));
        let polka = Some(Polka { round: 0, prevotes: prevotes.to_vec().try_into().unwrap() });
        let round = (8..).find(|round| net.committee(height).proposer(*round) == 1).unwrap();
        let claim = Message::Signed(sign(BOB, Statement::Proposal { round, block, polka }));
        [ALICE, CHARLIE, DAVE].into_iter().for_each(|to| net.deliver(BOB, to, &claim.to_bytes()));
        assert!(net.transact(DAVE) < RoundStep::Propose.timeout(0) * 3);
    }
}

#[test]
fn a_validator_that_returns_has_its_turns_again() {
    let mut net = four(WEIGHTS);
    net.crash(DAVE);
    waits(&mut net, ALICE);
    net.start(DAVE);
    net.sync(DAVE);
    net.transact(ALICE);
    let returned = net.decided.len();
    waits(&mut net, ALICE);
    assert_eq!(net.bodies().skip(returned).filter(|body| body.builder == 3).count(), 3);
}

#[test]
fn only_the_dead_validator_is_counted_as_missing_votes() {
    let mut net = four(WEIGHTS);
    net.crash(CHARLIE);
    waits(&mut net, DAVE);
    net.settle();
    let notices = net.state(ALICE).notices.clone();
    let missed = notices.iter().filter_map(|notice| match notice {
        Notice::Missed(validator) => Some(owner(validator)),
        _ => None,
    });
    // The newest block's votes may still come.
    assert_eq!(missed.collect::<Vec<_>>(), [CHARLIE; 29]);
}

#[test]
fn a_double_signature_yields_one_proof_a_height_that_convicts_its_author() {
    let mut net = four(WEIGHTS);
    net.corrupt(BOB, Lie::Babbling);
    waits(&mut net, DAVE);
    let mut heights = Vec::new();
    for notice in &net.state(ALICE).notices {
        let Notice::SignedTwice { offender, proof } = notice else { continue };
        assert_eq!(proof.offender(&GENESIS, &set(0, &WEIGHTS)), Some(*offender));
        assert_eq!(owner(offender), BOB);
        assert!(!heights.contains(&proof.height()));
        heights.push(proof.height());
    }
    assert!(heights.len() > 10, "{heights:?}");
}

#[test]
fn a_halted_node_knows_who_is_online() {
    let offline = |net: &Simulator, node| {
        let offline = net.driver(node).attendance().filter(|(_, is_online)| !is_online);
        Vec::from_iter(offline.map(|(validator, _)| owner(&validator.key)))
    };
    let mut net = four(WEIGHTS);
    net.run_for(secs(20));
    assert_eq!(offline(&net, BOB), [0; 0]);

    net.crash(ALICE);
    net.run_for(secs(60));
    assert_eq!(offline(&net, BOB), [ALICE]);
    // Dave's votes for the stuck height stay, and his connections seem to.
    net.partition(vec![DAVE], false);
    net.crash(CHARLIE);
    net.run_for(secs(10));
    assert_eq!(offline(&net, BOB), [ALICE, CHARLIE, DAVE]);
}
