//! The write-ahead log.

use std::fs;

use tokoin_consensus::{
    message::Message,
    wal::{Directory, Disk, Log},
    Driver, Error,
};
use tokoin_protocol::Hash;

use crate::{
    disk::Memory,
    keys::{set, QUICK},
    machine::GENESIS,
    simulator::*,
};

/// One validator that has decided `blocks` blocks and stopped.
fn lone_validator(blocks: usize) -> Simulator {
    let mut net = Simulator::new(1, 1, vec![(1, set(0, &[1]))]);
    net.start(ALICE);
    while net.decided.len() < blocks {
        net.transact(ALICE);
    }
    net.crash(ALICE);
    net
}

fn open(segment: &[u8], genesis: Hash) -> Result<Memory, String> {
    let mut disk = Memory::default();
    disk.append(0, segment).unwrap();
    Log::open(disk.clone(), genesis, SEGMENT_BYTES).map(|_| disk).map_err(|e| e.to_string())
}

#[test]
fn blocks_that_every_database_lost_come_back_from_the_logs() {
    let mut net = Simulator::four(1, &ALL);
    for _ in 0..6 {
        net.transact(BOB);
    }
    net.settle();
    for node in ALL {
        net.crash(node);
        net.state(node).chain.truncate(1);
    }
    for node in ALL {
        net.start(node);
        assert_eq!(net.height(node), net.decided.len());
    }
    net.transact(BOB);
}

#[test]
fn blocks_that_came_by_block_sync_come_back_from_the_log_once_it_has_gone_past_them() {
    let mut net = Simulator::four(5, &ALL);
    net.settle();
    net.crash(CHARLIE);
    net.crash(DAVE);
    for _ in 0..3 {
        net.transact(ALICE);
    }
    net.settle();
    net.crash(ALICE);
    net.crash(BOB);
    let synced = net.decided.len();

    // Charlie and Dave sync and vote for the next block, too few to decide it. The power fails.
    for node in [CHARLIE, DAVE] {
        net.start(node);
        net.sync(node);
    }
    net.run_for(secs(5));
    for node in [CHARLIE, DAVE] {
        net.crash(node);
        net.state(node).chain.truncate(1);
    }
    for node in [CHARLIE, DAVE] {
        net.start(node);
        assert_eq!(net.height(node), synced);
    }
    net.start(ALICE);
    net.transact(DAVE);
}

#[test]
fn a_validator_that_the_chain_cannot_do_without_returns_once_all_logs_are_set_aside() {
    let mut net = Simulator::four(6, &ALL);
    net.settle();
    // Alice prevotes in a height that does not finish, and her log is lost.
    net.drops = Box::new(|to, message| to == ALICE && !matches!(message, Message::Status(_)));
    net.submit(ALICE);
    net.run_until(|net| net.said.keys().any(|(height, slot)| *height == 2 && slot.author == 0));
    net.crash(ALICE);
    net.drops = Box::new(|_, _| false);
    let height = net.decided.len();
    net.run_for(secs(30));
    assert_eq!(net.decided.len(), height);

    ALL.into_iter().for_each(|node| net.crash(node));
    net.run_for(secs(1));
    net.machines.iter().for_each(|machine| machine.disk.0.borrow_mut().segments.clear());
    // No node holds the old votes now.
    net.said.clear();
    ALL.into_iter().for_each(|node| net.start(node));
    net.transact(ALICE);
    assert!(net.faults.is_empty(), "{:?}", net.faults);
}

#[test]
fn a_restarted_proposer_repeats_its_proposal_instead_of_building_another() {
    let mut net = Simulator::four(2, &[CHARLIE, DAVE]);
    net.run_for(ms(100));
    net.crash(DAVE);
    net.submit(CHARLIE);
    net.start(CHARLIE);
    net.start(ALICE);
    net.start(BOB);
    net.settle();
    let first = net.bodies().next().unwrap();
    assert_eq!((usize::from(first.builder), first.transactions.len()), (CHARLIE, 0));
}

#[test]
fn a_validator_whose_database_is_wiped_signs_nothing_for_old_heights() {
    let mut net = Simulator::four(3, &ALL);
    for _ in 0..30 {
        net.transact(BOB);
    }
    net.settle();
    net.crash(ALICE);
    net.state(ALICE).chain.clear();
    let said_by_alice = |net: &Simulator| net.said.keys().filter(|(_, s)| s.author == 0).count();
    let before = said_by_alice(&net);
    net.start(ALICE);
    net.run_for(secs(10));
    assert_eq!((net.height(ALICE), said_by_alice(&net)), (0, before));

    net.sync(ALICE);
    net.transact(ALICE);
}

#[test]
fn a_failed_write_stops_the_node_before_it_says_anything() {
    let mut net = Simulator::four(4, &[ALICE, BOB]);
    net.machines[ALICE].disk.fail_after(0, 50);
    net.run_for(secs(5));
    let fault = net.faults[&ALICE].to_string();
    assert_eq!(fault, "cannot use the consensus log at segment 0: no space left");
    assert!(net.said.keys().all(|(_, slot)| usize::from(slot.author) != ALICE));

    net.start(ALICE);
    net.settle();
}

#[test]
fn a_crash_at_any_write_of_any_validator_loses_nothing_and_signs_nothing_twice() {
    for (node, percent) in ALL.into_iter().flat_map(|node| [0, 50, 100].map(|part| (node, part))) {
        let crashes = (0..).take_while(|&writes| {
            // Four blocks under loss, across a change of set and new segments.
            let mut net = Simulator::new(1, 4, vec![(1, set(0, &WEIGHTS)), (3, set(1, &[1; 4]))]);
            (net.loss, net.segment_bytes) = (0.2, 1 << 10);
            net.machines.iter_mut().for_each(|machine| machine.scheme = QUICK);
            net.machines[node].disk.fail_after(writes, percent);
            ALL.into_iter().for_each(|node| net.start(node));
            net.run_until(|net| !net.is_running(node) || net.height(node) >= 4);
            let Some(fault) = net.faults.get(&node) else { return false };
            assert!(matches!(fault, Error::LogIo { .. }), "{fault}");

            net.start(node);
            net.transact(node);
            net.settle();
            assert!(net.faults.is_empty(), "{:?}", net.faults);
            true
        });
        assert!(crashes.count() >= 8);
    }
}

#[test]
fn a_log_cut_anywhere_keeps_every_whole_write() {
    let whole = lone_validator(2).machines[ALICE].disk.read(0).unwrap();
    let mut kept: Vec<_> =
        (0..=whole.len()).map(|cut| open(&whole[..cut], GENESIS).unwrap().size()).collect();
    kept.dedup();
    // Nothing, the header, and one write for each block.
    assert_eq!((kept.len(), kept[3]), (4, whole.len()));

    let zero_filled = [&whole[..], &[0; 500]].concat();
    assert_eq!(open(&zero_filled, GENESIS).unwrap().size(), whole.len());
}

#[test]
fn damage_before_the_last_write_is_refused() {
    let first_write_end = lone_validator(1).machines[ALICE].disk.size();
    let whole = lone_validator(2).machines[ALICE].disk.read(0).unwrap();
    for byte in 0..first_write_end {
        let mut damaged = whole.clone();
        damaged[byte] ^= 0x10;
        let error = open(&damaged, GENESIS).err().unwrap();
        assert!(error.starts_with("the consensus log at segment 0 is damaged at byte"), "{error}");
    }
}

#[test]
fn a_log_of_another_chain_or_a_later_format_is_refused() {
    let log = lone_validator(1).machines[ALICE].disk.read(0).unwrap();
    let error = open(&log, Hash::zero()).err().unwrap();
    assert_eq!(error, "the consensus log at segment 0 belongs to another chain");

    let header = b"wbft-log\x03";
    let head = [9, crc32fast::hash(header)].map(u32::to_le_bytes).concat();
    let later = [&head[..], &crc32fast::hash(&head).to_le_bytes(), header].concat();
    let error = open(&later, GENESIS).err().unwrap();
    assert_eq!(
        error,
        "the consensus log at segment 0 has format 3, which this release cannot read"
    );
}

#[test]
fn the_log_stays_between_one_and_two_segments() {
    let mut net = lone_validator(40);
    net.start(ALICE);
    for _ in 0..100 {
        net.transact(ALICE);
        let size = net.machines[ALICE].disk.size();
        assert!((SEGMENT_BYTES..2 * (SEGMENT_BYTES + 1024)).contains(&size), "{size}");
    }
}

#[test]
fn real_files_restore_blocks_past_a_torn_tail() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("consensus");
    let net = Simulator::new(1, 1, vec![(1, set(0, &[1]))]);
    let start = || {
        let log = Log::open(Directory::open(path.clone()).unwrap(), GENESIS, 2048).unwrap();
        Driver::new(net.machines[ALICE].clone(), log).unwrap()
    };
    let decide = |driver: &mut Driver<_, _>, transaction: u8| {
        net.state(ALICE).pool.push(vec![transaction]);
        driver.tick().unwrap();
    };
    let mut driver = start();
    (0..20).for_each(|transaction| decide(&mut driver, transaction));
    drop(driver);

    let mut disk = Directory::open(path.clone()).unwrap();
    let segments = disk.segments().unwrap();
    assert_eq!(segments.len(), 2);
    disk.append(*segments.iter().max().unwrap(), b"torn").unwrap();
    let chain = net.state(ALICE).chain.clone();
    net.state(ALICE).chain.truncate(17);
    decide(&mut start(), 20);
    assert_eq!(net.state(ALICE).chain[..20], chain);

    net.state(ALICE).chain.truncate(20);
    start();
    assert_eq!(net.height(ALICE), 21);
}

#[test]
fn a_directory_that_cannot_be_made_is_named() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("file");
    fs::write(&path, "").unwrap();
    let error = Directory::open(path.clone()).err().unwrap();
    assert!(matches!(&error, Error::LogIo { place, .. } if *place == path.display().to_string()));
}
