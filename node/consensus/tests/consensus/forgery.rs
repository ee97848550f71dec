//! Messages that must change nothing.

use rand::Rng;
use tokoin_consensus::{
    message::{Decision, Message, Polka, Signed, Statement, HANDED_BYTES},
    Scheme,
};
use tokoin_protocol::{
    finality::{Certificate, VoteKind},
    Hash, Version,
};

use crate::{
    keys::key,
    machine::{Body, EPOCH, GENESIS},
    simulator::*,
};

/// Alice and Dave, idle at height 2, which is Bob's turn.
fn idle() -> Simulator {
    let mut net = Simulator::four(1, &ALL);
    net.settle();
    net.crash(BOB);
    net.crash(CHARLIE);
    net.run_for(ms(100));
    net
}

fn signed(author: usize, statement: Statement) -> Signed {
    Signed::new(Scheme::ED25519, &GENESIS, 0, 2, (author as u16, &key(author)), statement)
}

fn next_block(net: &Simulator) -> Body {
    Body { parent: net.decided[0].block.hash, builder: 1, time: EPOCH, transactions: Vec::new() }
}

fn signatures(kind: VoteKind, block: Hash, authors: &[usize]) -> Vec<(u16, [u8; 64])> {
    let vote = Statement::Vote { round: 0, kind, block: Some(block) };
    authors.iter().map(|&author| (author as u16, signed(author, vote.clone()).signature)).collect()
}

/// Whether `message` makes Alice vote at height 2.
fn stirs(message: Message) -> bool {
    let mut net = idle();
    net.deliver(DAVE, ALICE, &message.to_bytes());
    net.run_for(secs(1));
    net.said.keys().any(|(height, slot)| *height == 2 && slot.author == 0)
}

#[test]
fn only_a_wake_by_a_validator_of_this_chain_and_set_starts_a_height() {
    let wake = || Statement::Wake { transactions: Default::default() };
    assert!(stirs(Message::Signed(signed(BOB, wake()))));
    for forged in [
        Signed::new(Scheme::ED25519, &GENESIS, 0, 2, (1, &key(9)), wake()),
        Signed::new(Scheme::ED25519, &GENESIS, 0, 2, (9, &key(9)), wake()),
        Signed::new(Scheme::ED25519, &GENESIS, 1, 2, (1, &key(BOB)), wake()),
        Signed::new(Scheme::ED25519, &Hash::zero(), 0, 2, (1, &key(BOB)), wake()),
        Signed {
            height: 2,
            ..Signed::new(Scheme::ED25519, &GENESIS, 0, 1, (1, &key(BOB)), wake())
        },
    ] {
        assert!(!stirs(Message::Signed(forged.clone())), "{forged:?}");
    }
}

#[test]
fn a_proposal_out_of_turn_or_with_a_false_polka_is_dropped() {
    let block = next_block(&idle()).seal();
    let proposal = |author, round, prevoters: Option<&[usize]>| {
        let polka = prevoters.map(|authors| Polka {
            round: 0,
            prevotes: signatures(VoteKind::Prevote, block.hash, authors).try_into().unwrap(),
        });
        Message::Signed(signed(author, Statement::Proposal { round, block: block.clone(), polka }))
    };
    assert!(stirs(proposal(BOB, 0, None)));
    assert!(!stirs(proposal(CHARLIE, 0, None)));
    // Round 1 is Charlie's.
    assert!(stirs(proposal(CHARLIE, 1, Some(&[ALICE, BOB]))));
    assert!(!stirs(proposal(CHARLIE, 1, Some(&[BOB, CHARLIE, DAVE]))));
    assert!(!stirs(proposal(CHARLIE, 1, Some(&[BOB, BOB, BOB]))));
}

#[test]
fn a_false_polka_is_dropped() {
    let block = next_block(&idle()).seal().hash;
    let moves_dave = |kind, authors: &[usize]| {
        let prevotes = signatures(kind, block, authors).try_into().unwrap();
        let polka = Message::Polka { height: 2, block, polka: Polka { round: 0, prevotes } };
        let mut net = idle();
        net.crash(ALICE);
        net.start(CHARLIE);
        net.deliver(BOB, DAVE, &polka.to_bytes());
        net.run_for(secs(1));
        net.said.keys().any(|(height, _)| *height == 2)
    };
    assert!(moves_dave(VoteKind::Prevote, &[ALICE, BOB]));
    assert!(!moves_dave(VoteKind::Prevote, &[ALICE, CHARLIE]));
    assert!(!moves_dave(VoteKind::Prevote, &[BOB, BOB, BOB]));
    assert!(!moves_dave(VoteKind::Precommit, &[ALICE, BOB]));
}

fn far_vote(author: usize, block: Option<Hash>) -> Signed {
    signed(author, Statement::Vote { round: 99, kind: VoteKind::Prevote, block })
}

fn skip(votes: &[Signed]) -> Message {
    Message::Skip(votes.to_vec().try_into().unwrap())
}

/// Whether `message` makes Alice vote in round 99, where she waits 10 s for a proposal.
fn moves_far(message: Message) -> bool {
    let mut net = idle();
    net.deliver(DAVE, ALICE, &message.to_bytes());
    net.run_for(secs(11));
    net.said.keys().any(|(_, slot)| slot.author == 0 && slot.vote_round() == Some(99))
}

#[test]
fn a_third_of_the_weight_or_less_cannot_move_a_node_to_a_far_round() {
    let vote = |by| far_vote(by, None);
    assert!(!moves_far(Message::Signed(vote(BOB))));
    assert!(!moves_far(skip(&[vote(BOB), vote(BOB)])));
    assert!(!moves_far(skip(&[vote(BOB), Signed { author: 2, ..vote(BOB) }])));
    assert!(moves_far(skip(&[vote(BOB), vote(CHARLIE)])));
}

#[test]
fn a_skip_that_repeats_an_author_is_dropped() {
    let padding = far_vote(CHARLIE, Some(Hash::zero()));
    assert!(!moves_far(skip(&[far_vote(BOB, None), far_vote(CHARLIE, None), padding])));
}

#[test]
fn a_wake_or_offer_that_goes_on_past_the_size_limit_is_dropped() {
    for (first, is_taken) in [(HANDED_BYTES, true), (HANDED_BYTES + 1, false)] {
        let transactions = || vec![vec![1; first], vec![2; 10]].try_into().unwrap();
        let wake = signed(BOB, Statement::Wake { transactions: transactions() });
        assert_eq!(stirs(Message::Signed(wake)), is_taken);

        let mut net = idle();
        let offer = Message::Offer { height: 2, transactions: transactions() };
        net.deliver(DAVE, ALICE, &offer.to_bytes());
        assert_eq!(net.state(ALICE).pool.len(), if is_taken { 2 } else { 0 });
    }
}

#[test]
fn a_block_from_a_peer_needs_a_quorum_and_the_bytes_that_were_certified() {
    let mut net = idle();
    let block = next_block(&net).seal();
    let mut other = block.clone();
    other.bytes = Body { builder: 2, ..next_block(&net) }.seal().bytes;
    for (sent, signers, height) in [
        (&block, &[BOB, CHARLIE, DAVE][..], 1),
        (&block, &[ALICE, ALICE], 1),
        (&other, &[ALICE, BOB], 1),
        (&block, &[ALICE, BOB], 2),
    ] {
        let precommits = signatures(VoteKind::Precommit, block.hash, signers).try_into().unwrap();
        let certificate = Certificate { version: Version, round: 0, precommits };
        let decision = Decision { block: sent.clone(), certificate };
        net.deliver(DAVE, ALICE, &Message::Decided { height: 2, decision }.to_bytes());
        assert_eq!(net.height(ALICE), height);
    }
}

#[test]
fn mangled_messages_stop_nobody() {
    let mut net = Simulator::four(2, &ALL);
    for _ in 0..5 {
        net.submit(DAVE);
        net.run_for(ms(3));
        for signed in net.said.values().cloned().collect::<Vec<_>>() {
            let mut bytes = Message::Signed(signed).to_bytes();
            let at = net.rng.gen_range(0..bytes.len());
            net.deliver(DAVE, ALICE, &bytes[..at]);
            bytes[at] = net.rng.gen();
            net.deliver(DAVE, ALICE, &bytes);
        }
        net.transact(ALICE);
    }
    assert!(net.faults.is_empty(), "{:?}", net.faults);
}

#[test]
fn a_validator_stops_rather_than_contradict_a_vote_made_elsewhere_with_its_key() {
    let mut net = idle();
    let elsewhere = Statement::Vote { round: 0, kind: VoteKind::Prevote, block: None };
    let proposal = Statement::Proposal { round: 0, block: next_block(&net).seal(), polka: None };
    net.deliver(DAVE, ALICE, &Message::Signed(signed(ALICE, elsewhere)).to_bytes());
    net.deliver(DAVE, ALICE, &Message::Signed(signed(BOB, proposal)).to_bytes());
    net.run_for(ms(10));
    assert!(net.faults[&ALICE]
        .to_string()
        .starts_with("refused to sign twice in round 0 of block 2"));
    assert!(!net.said.keys().any(|(height, slot)| *height == 2 && slot.author == 0));
}
