//! The consensus log: as bytes on a disk, and as records from which a validator starts.

#![no_main]

#[allow(dead_code)]
#[path = "../../node/consensus/src/wal/frame.rs"]
mod frame;

use std::{collections::BTreeMap, time::Duration};

use codec::{Decode, Encode};
use ed25519_zebra::SigningKey;
use tokoin_consensus::{
    message::{Block, Decision, Message, Slot, StatementId, Transaction},
    wal::{Disk, Log},
    Driver, Error, Host, Notice, Room, Scheme, Tip,
};
use tokoin_fuzz::{
    assert_harmless, fixture, liar, parsers,
    simulation::{
        disk::Memory,
        keys::{key, set, QUICK},
        machine::{EPOCH, GENESIS},
        simulator::{ALICE, ALL, CHARLIE, SEGMENT_BYTES, WEIGHTS},
    },
};
use tokoin_protocol::{
    finality::{ValidatorSet, FIRST_RULES, NEWEST_RULES},
    hash_of, BlockNumber,
};

/// Enough to restore the blocks of any seed, and to run out each timeout of a round.
const TICKS: usize = 12;

parsers! {
    segments: logs().into_iter().map(|(_, segment)| [&[0, 0], &segment[..]].concat()),
    records: logs().into_iter().map(|(setting, segment)| {
        let mut rest = &segment[..];
        let payloads = std::iter::from_fn(|| {
            let (payload, after) = frame::unwrap(rest)?;
            rest = after;
            Some(payload.encode())
        });
        [setting].into_iter().chain(payloads.flatten()).collect::<Vec<u8>>()
    }),
}

/// The recorded log of version 1, and what validators log against the liar's seeds, each with the
/// byte that [`Node::new`] takes.
fn logs() -> Vec<(u8, Vec<u8>)> {
    let recorded = fixture("node/consensus/tests/consensus/recorded/log-1/0.wal");
    let mut logs = vec![(CHARLIE as u8 | 4, recorded)];
    for net in liar::seeds().iter().map(|seed| liar::play(seed).unwrap()) {
        logs.extend(
            net.honest().map(|node| (node as u8, net.machines[node].disk.read(0).unwrap())),
        );
    }
    logs
}

fn open(disk: &Memory) -> Result<Log<Memory>, Error> {
    Log::open(disk.clone(), GENESIS, SEGMENT_BYTES)
}

/// Two segments, after the length of the first. Opening cuts off no whole frame, and leaves a log
/// that it refuses as it was.
fn segments(bytes: &[u8]) -> Option<()> {
    let (length, bytes) = bytes.split_first_chunk()?;
    let (older, newer) = bytes.split_at_checked(u16::from_le_bytes(*length).into())?;
    let mut disk = Memory::default();
    disk.append(0, older).and(disk.append(1, newer)).unwrap();

    let opened = open(&disk).map_err(assert_harmless);
    assert_eq!(disk.read(0).unwrap(), older);
    let kept = disk.read(1).unwrap();
    let cut = newer.strip_prefix(&kept[..]).unwrap();
    assert!(frame::unwrap(cut).is_none() && (opened.is_ok() || cut.is_empty()));
    opened.ok()?;

    open(&disk).unwrap();
    assert_eq!(disk.read(1).unwrap(), kept);
    Some(())
}

/// Frames with sound checksums. A validator that starts from them may stop with an error. But what it
/// then logs must open, and after a restart it must not sign anything else in the same step.
fn records(bytes: &[u8]) -> Option<()> {
    let (setting, mut rest) = bytes.split_first()?;
    let mut disk = Memory::default();
    while let Ok(payload) = Vec::<u8>::decode(&mut rest) {
        disk.append(0, &frame::wrap(&payload).unwrap()).unwrap();
    }
    let log = open(&disk).map_err(assert_harmless).ok()?;

    let mut node = Node::new(*setting);
    let outcome = run(&mut node, log);
    run(&mut node, open(&disk).unwrap()).ok();
    outcome.ok()
}

fn run(node: &mut Node, log: Log<Memory>) -> Result<(), Error> {
    let mut driver = Driver::new(node, log)?;
    driver.connected(ALICE);
    (0..TICKS).try_for_each(|_| {
        driver.host_mut().now = driver.host().now.max(driver.deadline());
        driver.tick()
    })
}

/// A validator with one silent peer. Unlike the simulator's, its chain takes any block.
#[derive(Default)]
struct Node {
    index: usize,
    has_first_rules: bool,
    now: Duration,
    chain: Vec<Decision>,
    said: BTreeMap<(BlockNumber, Slot), StatementId>,
}

impl Node {
    fn new(setting: u8) -> Self {
        let index = usize::from(setting) % ALL.len();
        Node { index, has_first_rules: setting & 4 != 0, ..Node::default() }
    }
}

impl Host for &mut Node {
    type Peer = usize;

    fn elapsed(&self) -> Duration {
        self.now
    }

    fn unix_time(&self) -> Duration {
        Duration::from_millis(EPOCH) + self.now
    }

    fn send(&mut self, _: usize, message: Vec<u8>) {
        let Message::Signed(signed) = Message::from_bytes(&message).unwrap() else { return };
        let id = signed.id(&GENESIS);
        if id.slot.step.is_some() {
            let first = self.said.entry((signed.height, id.slot)).or_insert(id);
            assert_eq!(*first, id, "signed twice");
        }
    }

    fn notice(&mut self, _: Notice) {}

    fn scheme(&self) -> Scheme {
        QUICK
    }

    fn signing_key(&mut self, _: &ValidatorSet) -> Option<SigningKey> {
        Some(key(self.index))
    }

    fn tip(&mut self) -> Result<Tip, String> {
        Ok(Tip {
            height: self.chain.len() as BlockNumber,
            hash: self.chain.last().map_or(GENESIS, |last| last.block.hash),
            has_transactions: false,
            validators: set(0, &WEIGHTS),
            rules: if self.has_first_rules { FIRST_RULES } else { NEWEST_RULES },
        })
    }

    /// Another block each time, so that a forgotten proposal shows.
    fn build(&mut self, _: &Tip, _: &[&Transaction], _: &mut Room) -> Result<Block, String> {
        let bytes = self.now.encode();
        Ok(Block { hash: hash_of(&bytes), bytes })
    }

    fn execute(&mut self, _: &Tip, _: &Block) -> Result<Duration, String> {
        Ok(self.unix_time())
    }

    fn commit(&mut self, _: &Tip, decision: &Decision) -> Result<(), String> {
        self.chain.push(decision.clone());
        Ok(())
    }

    fn decision(&self, height: BlockNumber) -> Option<Decision> {
        self.chain.get(height.checked_sub(1)? as usize).cloned()
    }

    fn ready(&mut self) -> impl Iterator<Item = Transaction> {
        std::iter::empty()
    }

    fn submit(&mut self, _: Vec<Transaction>) {}

    fn evict(&mut self, _: &Transaction) {}
}
