//! Three honest validators, and a fourth whose messages an input dictates.
//!
//! The fuzzer would never find a hash or a signature. So an action names a block by a number, and the
//! liar signs with its own key and reuses the votes that the others have sent.

use codec::{Compact, Decode, Encode};
use tokoin_consensus::message::{Block, Decision, Message, PerValidator, Polka, Signed, Statement};
use tokoin_protocol::{
    finality::{Certificate, VoteKind, VoteSignature},
    BlockNumber, Hash, Version,
};

use crate::{
    keys::{key, QUICK},
    liars::Lie,
    machine::{Body, EPOCH, GENESIS, STUCK},
    simulator::{ms, Simulator, ALL, BOB, CHARLIE, DAVE},
};

const MAX_ACTIONS: usize = 64;
/// Those with less than a third of the weight. Charlie proposes first.
const LIARS: [usize; 3] = [CHARLIE, BOB, DAVE];

/// One bit for each node.
type Nodes = u8;
/// See [`Liar::block`].
type BlockName = u8;
type Round = Compact<u32>;

#[derive(Encode, Decode)]
enum Action {
    /// In units of 4 ms.
    Wait(u8),
    Send(Nodes, Content),
    /// As [`Action::Send`], about the height before each node's own, or the one after.
    SendElsewhere(Nodes, bool, Content),
    Restart(Nodes),
    CutOff(Nodes),
    Submit(Nodes),
}

#[derive(Encode, Decode)]
enum Content {
    Vote(Round, VoteKind, BlockName),
    /// With the polka of the second round.
    Proposal(Round, BlockName, Option<Round>),
    Polka(Round, BlockName),
    Skip(Round),
    Decided(Round, BlockName),
    Signed(Statement),
    Raw(Message),
}

struct Liar<'a> {
    net: &'a Simulator,
    node: usize,
    height: BlockNumber,
}

/// Plays an input: a byte that picks the liar and the rules, and then actions. No honest validator may
/// stop, and once the liar is silent they must decide another block.
pub fn play(bytes: &[u8]) -> Option<Simulator> {
    let (setting, mut rest) = bytes.split_first()?;
    let actions = std::iter::from_fn(|| Action::decode(&mut rest).ok());
    let actions = Vec::from_iter(actions.take(MAX_ACTIONS));
    actions.first()?;

    let liar = LIARS[usize::from(setting >> 2) % LIARS.len()];
    let mut net = Simulator::four(1, &[]);
    net.machines.iter_mut().for_each(|machine| machine.scheme = QUICK);
    net.switch_rules_at(BlockNumber::from(setting & 3));
    net.corrupt(liar, Lie::Silent);
    ALL.into_iter().for_each(|node| net.start(node));
    actions.iter().for_each(|action| take(&mut net, liar, action));

    net.partition(Vec::new(), false);
    let (decided, first_honest) = (net.decided.len(), net.honest().next()?);
    net.submit(first_honest);
    net.run_until(|net| net.decided.len() > decided);
    assert!(net.faults.keys().all(|node| *node == liar), "{:?}", net.faults);
    Some(net)
}

/// Inputs that between them have each kind of action, and make honest validators lock by a polka.
pub fn seeds() -> Vec<Vec<u8>> {
    use {Action::*, Content::*, VoteKind::*};
    let (all, alice, bob, dave) = (0b1111, 0b0001, 0b0010, 0b1000);
    let [first, second] = [0, 1].map(Compact);
    let wake = Statement::Wake { transactions: vec![b"one".to_vec()].try_into().unwrap() };
    let scripts = [
        vec![
            Send(alice | dave, Proposal(first, 1, None)),
            Wait(2),
            Send(all, Polka(first, 1)),
            Wait(2),
            Restart(alice),
            Send(bob, Decided(first, 1)),
        ],
        vec![
            Send(alice, Proposal(first, 1, None)),
            Send(bob | dave, Proposal(first, 2, None)),
            Send(all, Vote(first, Prevote, 0)),
            Send(all, Vote(first, Prevote, 2)),
            CutOff(dave),
            Wait(100),
            Send(dave, Skip(second)),
            Send(all, Vote(second, Precommit, 7)),
            Wait(255),
        ],
        vec![Submit(bob), SendElsewhere(all, true, Signed(wake)), Wait(150), Restart(all)],
    ];
    let encode = |actions: Vec<Action>| {
        [0].into_iter().chain(actions.iter().flat_map(Action::encode)).collect()
    };
    scripts.map(encode).into()
}

/// An input in which the liar sends one message to all.
pub fn sending(message: Message) -> Vec<u8> {
    (0_u8, Action::Send(Nodes::MAX, Content::Raw(message))).encode()
}

fn take(net: &mut Simulator, liar: usize, action: &Action) {
    let honest = |nodes: Nodes| ALL.into_iter().filter(move |&n| n != liar && nodes >> n & 1 == 1);
    let mut send = |nodes, ahead, content| {
        for to in honest(nodes) {
            let height = net.height(to) as BlockNumber + ahead;
            if let Some(message) = (Liar { net, node: liar, height }).message(content) {
                net.deliver(liar, to, &message.to_bytes());
            }
        }
    };
    match *action {
        Action::Send(nodes, ref content) => send(nodes, 1, content),
        Action::SendElsewhere(nodes, is_after, ref content) => {
            send(nodes, if is_after { 2 } else { 0 }, content)
        }
        Action::Wait(span) => net.run_for(ms(4 * u64::from(span))),
        Action::Restart(nodes) => {
            for node in honest(nodes) {
                // A start would clear the fault.
                assert!(net.is_running(node), "{:?}", net.faults);
                net.start(node);
            }
        }
        Action::CutOff(nodes) => net.partition(honest(nodes).collect(), nodes >= 0x80),
        Action::Submit(nodes) => honest(nodes).for_each(|node| drop(net.submit(node))),
    }
}

impl Liar<'_> {
    fn message(&self, content: &Content) -> Option<Message> {
        let height = self.height;
        Some(match *content {
            Content::Vote(Compact(round), kind, name) => {
                let block = self.block(name).map(|block| block.hash);
                Message::Signed(self.sign(Statement::Vote { round, kind, block }))
            }
            Content::Proposal(Compact(round), name, locked) => {
                let block = self.block(name)?;
                let polka = locked.map(|Compact(round)| self.polka(round, block.hash));
                Message::Signed(self.sign(Statement::Proposal { round, block, polka }))
            }
            Content::Polka(Compact(round), name) => {
                let block = self.block(name)?.hash;
                Message::Polka { height, block, polka: self.polka(round, block) }
            }
            Content::Skip(Compact(round)) => {
                let is_wanted = |it: &&Signed| matches!(it.statement, Statement::Vote { round: its, kind: VoteKind::Prevote, .. } if its == round);
                let own =
                    self.sign(Statement::Vote { round, kind: VoteKind::Prevote, block: None });
                let votes = self.heard().filter(is_wanted).cloned().chain([own]);
                Message::Skip(PerValidator::truncate_from(votes.collect()))
            }
            Content::Decided(Compact(round), name) => {
                let block = self.block(name)?;
                let precommits = self.signatures(round, VoteKind::Precommit, block.hash);
                let certificate = Certificate { version: Version, round, precommits };
                Message::Decided { height, decision: Decision { block, certificate } }
            }
            Content::Signed(ref statement) => Message::Signed(self.sign(statement.clone())),
            Content::Raw(ref message) => message.clone(),
        })
    }

    /// 0 is no block. 1 to 3 are valid, 4 is invalid, 5 is dated 8 s ahead, and 6 has the hash of 1
    /// and the bytes of 2. The rest are those that honest validators have proposed.
    fn block(&self, name: BlockName) -> Option<Block> {
        let (parent, since) = match self.height.checked_sub(2) {
            Some(index) => {
                let index = index as usize;
                (self.net.decided.get(index)?.block.hash, self.net.decided_at[index])
            }
            None => (GENESIS, ms(0)),
        };
        let own = |late: u64, transactions| {
            let time = EPOCH + since.as_millis() as u64 + late;
            Body { parent, builder: self.node as u8, time, transactions }.seal()
        };
        match name % 12 {
            0 => None,
            late @ 1..=3 => Some(own(late.into(), Vec::new())),
            4 => Some(own(0, vec![STUCK.to_vec()])),
            5 => Some(own(8_000, Vec::new())),
            6 => Some(Block { hash: self.block(1)?.hash, ..self.block(2)? }),
            other => {
                let mut proposed = self.heard().filter_map(|signed| match &signed.statement {
                    Statement::Proposal { block, .. } => Some(block),
                    _ => None,
                });
                proposed.nth(usize::from(other - 7)).cloned()
            }
        }
    }

    fn polka(&self, round: u32, block: Hash) -> Polka {
        Polka { round, prevotes: self.signatures(round, VoteKind::Prevote, block) }
    }

    /// All that the liar has of one vote, whether or not they make a quorum.
    fn signatures(
        &self,
        round: u32,
        kind: VoteKind,
        block: Hash,
    ) -> PerValidator<(u16, VoteSignature)> {
        let own = self.sign(Statement::Vote { round, kind, block: Some(block) });
        let votes = self.heard().filter(|it| it.statement == own.statement).chain([&own]);
        PerValidator::truncate_from(votes.map(|vote| (vote.author, vote.signature)).collect())
    }

    fn heard(&self) -> impl Iterator<Item = &Signed> {
        self.net.said.values().filter(|signed| signed.height == self.height)
    }

    fn sign(&self, statement: Statement) -> Signed {
        Signed::new(QUICK, &GENESIS, 0, self.height, (self.node as u16, &key(self.node)), statement)
    }
}
