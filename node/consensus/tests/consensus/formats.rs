//! What earlier releases sent and logged. Never record these again: a new format gets a new file.

use std::{fs, path::PathBuf};

use tokoin_consensus::{
    message::{Block, Decision, Message, PerValidator, Polka, Signed, Statement, Status},
    wal::{Directory, Disk},
    Scheme,
};
use tokoin_protocol::{
    finality::{Certificate, VoteKind, VoteSignature},
    BlockNumber, Hash, Version,
};

use crate::{
    keys::{key, public},
    machine::{Body, EPOCH, GENESIS},
    simulator::*,
};

fn recorded(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/consensus/recorded", name].iter().collect()
}

const HEIGHT: BlockNumber = 3;

fn signed(author: usize, statement: Statement) -> Signed {
    Signed::new(Scheme::ED25519, &GENESIS, 0, HEIGHT, (author as u16, &key(author)), statement)
}

fn vote(kind: VoteKind, round: u32, block: Option<Hash>) -> Statement {
    Statement::Vote { round, kind, block }
}

fn quorum(kind: VoteKind, round: u32, block: Hash) -> PerValidator<(u16, VoteSignature)> {
    let sign = |by| (by as u16, signed(by, vote(kind, round, Some(block))).signature);
    Vec::from([ALICE, BOB].map(sign)).try_into().unwrap()
}

fn polka(round: u32, block: Hash) -> Message {
    let prevotes = quorum(VoteKind::Prevote, round, block);
    Message::Polka { height: HEIGHT, block, polka: Polka { round, prevotes } }
}

/// One of each kind of the first release. They are signed here, so the bytes under each signature are compared too.
fn messages() -> Vec<Message> {
    let block = Block { hash: Hash::repeat_byte(0xbb), bytes: b"block".to_vec() };
    let transactions = || vec![b"one".to_vec(), b"two".to_vec()].try_into().unwrap();
    let polka = Polka { round: 1, prevotes: quorum(VoteKind::Prevote, 1, block.hash) };
    let precommits = quorum(VoteKind::Precommit, 1, block.hash);
    let certificate = Certificate { version: Version, round: 1, precommits };
    let statements = [
        Statement::Wake { transactions: transactions() },
        Statement::Proposal { round: 1, block: block.clone(), polka: None },
        Statement::Proposal { round: 2, block: block.clone(), polka: Some(polka) },
        vote(VoteKind::Prevote, 2, None),
        vote(VoteKind::Precommit, 2, Some(block.hash)),
    ]
    .map(|statement| signed(BOB, statement));
    let status = Status {
        height: HEIGHT,
        round: 2,
        key: Some(public(&key(DAVE))),
        hears: vec![public(&key(BOB))].try_into().unwrap(),
        has: Vec::from_iter(statements.iter().map(|it| it.id(&GENESIS))).try_into().unwrap(),
    };
    let others = [
        Message::Status(status),
        Message::Skip(vec![signed(ALICE, vote(VoteKind::Prevote, 9, None))].try_into().unwrap()),
        Message::Decided { height: HEIGHT, decision: Decision { block, certificate } },
        Message::Offer { height: HEIGHT, transactions: transactions() },
    ];
    statements.map(Message::Signed).into_iter().chain(others).collect()
}

#[test]
fn messages_of_version_1_are_read_and_written_as_recorded() {
    let files = ["messages-1.hex", "polka-1.hex"];
    let lines = files.map(|file| fs::read_to_string(recorded(file)).unwrap()).concat();
    let messages = [messages(), vec![polka(1, Hash::repeat_byte(0xbb))]].concat();
    assert_eq!(lines.lines().count(), messages.len());
    for (line, message) in lines.lines().zip(messages) {
        let bytes = sp_core::bytes::from_hex(line).unwrap();
        assert_eq!(message.to_bytes(), bytes, "{message:?}");
        assert_eq!(Message::from_bytes(&bytes), Ok(message));
    }
}

/// What a validator has said at [`HEIGHT`], by round and step.
fn said_by(net: &Simulator, author: usize) -> Vec<Statement> {
    let said = net.said.values().filter(|it| (it.height, it.author) == (HEIGHT, author as u16));
    said.map(|signed| signed.statement.clone()).collect()
}

fn skip_to(round: u32) -> Message {
    Message::Skip(vec![signed(ALICE, vote(VoteKind::Precommit, round, None))].try_into().unwrap())
}

/// Charlie's log has every kind of entry. He decided block 1 and synced block 2. For block 3 he
/// timed out in round 0, heard its proposal late, skipped to round 1, and locked his own block.
#[test]
fn a_log_of_version_1_restores_its_blocks_its_votes_and_its_lock() {
    let mut net = Simulator::four(1, &[]);
    net.switch_rules_at(HEIGHT + 1);
    let segment = Directory::open(recorded("log-1")).unwrap().read(0).unwrap();
    net.machines[CHARLIE].disk.append(0, &segment).unwrap();
    net.start(CHARLIE);
    assert_eq!(net.height(CHARLIE), 2);

    net.start(DAVE);
    net.run_until(|net| net.height(DAVE) == 2);
    let said = said_by(&net, CHARLIE);
    let Statement::Proposal { round: 1, block, polka: None } = &said[1] else { panic!("{said:?}") };
    assert_eq!(Body::of(block).transactions, [b"logged"]);
    let [prevote, precommit] =
        [VoteKind::Prevote, VoteKind::Precommit].map(|kind| vote(kind, 1, Some(block.hash)));
    assert_eq!(said, [vote(VoteKind::Prevote, 0, None), said[1].clone(), prevote, precommit]);

    // In round 2 Bob proposes another block, which is good enough for Dave.
    let other = Body { builder: 1, time: EPOCH, ..Body::of(block) }.seal();
    let proposal = signed(BOB, Statement::Proposal { round: 2, block: other.clone(), polka: None });
    for message in [Message::Signed(proposal), skip_to(2)] {
        [CHARLIE, DAVE].into_iter().for_each(|node| net.deliver(BOB, node, &message.to_bytes()));
    }
    net.run_for(ms(10));
    assert!(said_by(&net, DAVE).contains(&vote(VoteKind::Prevote, 2, Some(other.hash))));
    assert!(said_by(&net, CHARLIE).contains(&vote(VoteKind::Prevote, 2, None)));

    // What he has signed since is in a segment of the new version, and a restart reads both.
    let disk = net.machines[CHARLIE].disk.clone();
    assert_eq!((disk.segments().unwrap(), disk.read(0).unwrap()), (vec![0, 1], segment));
    net.crash(DAVE);
    net.state(CHARLIE).chain.clear();
    net.start(CHARLIE);
    net.run_for(ms(10));
    assert_eq!((net.height(CHARLIE), net.driver(CHARLIE).round()), (2, 2));
}

/// Charlie decided blocks 1 and 2. For block 3 he heard a proposal and a polka, but no single prevote.
#[test]
fn a_log_of_version_2_restores_a_lock_that_a_polka_brought() {
    let mut net = Simulator::four(1, &[]);
    let segment = Directory::open(recorded("log-2")).unwrap().read(0).unwrap();
    net.machines[CHARLIE].disk.append(0, &segment).unwrap();
    [CHARLIE, DAVE].into_iter().for_each(|node| net.start(node));
    net.run_until(|net| said_by(net, CHARLIE).len() == 2);
    let said = said_by(&net, CHARLIE);
    let Statement::Vote { block: Some(block), .. } = said[0] else { panic!("{said:?}") };
    assert_eq!(said, [VoteKind::Prevote, VoteKind::Precommit].map(|it| vote(it, 0, Some(block))));
}
