//! Answers Malachite's effects, in memory. The driver does the I/O after `process!` returns.

use std::{collections::BTreeMap, time::Duration};

use malachite_consensus::{Effect, LivenessMsg, Resume};
use malachite_types::{
    CommitCertificate, NilOrVal, PolkaCertificate, Round, SignedMessage, Timeout, TimeoutKind,
    VoteType,
};
use tokoin_protocol::{
    finality::{Certificate, VoteKind, VoteSignature},
    Hash, Version,
};

use super::{Cause, Seat};
use crate::{
    context::{Context, Proposal, Vote},
    message::{Block, Decision, PerValidator, Polka, Signed, Slot, Statement, StatementId},
    timing::RoundStep,
    wal::Entry,
    Committee, Error,
};

pub struct Effects {
    pub committee: Committee,
    seat: Seat,
    /// All that this key is known to have signed at this height.
    signed: BTreeMap<Slot, StatementId>,
    pub blocks: BTreeMap<Hash, Block>,
    pub timers: BTreeMap<(u32, RoundStep), Duration>,
    pub turn: Option<u32>,
    pub round_started: Duration,
    pub unlogged: Vec<Entry>,
    pub unsent: Vec<Signed>,
    pub decision: Option<Decision>,
}

impl Effects {
    pub fn new(committee: Committee, seat: Seat, logged: &[Entry]) -> Self {
        let signed = logged.iter().filter_map(|entry| match entry {
            Entry::Signed(id) => Some((id.slot, *id)),
            _ => None,
        });
        Effects {
            committee,
            seat,
            signed: signed.collect(),
            blocks: BTreeMap::new(),
            timers: BTreeMap::new(),
            turn: None,
            round_started: Duration::ZERO,
            unlogged: Vec::new(),
            unsent: Vec::new(),
            decision: None,
        }
    }

    /// Keeps the part of a cause that Malachite does not.
    pub fn note(&mut self, cause: &Cause) {
        match cause {
            Cause::Heard(signed) => {
                if signed.author == self.seat.index {
                    self.signed.entry(signed.slot()).or_insert(signed.id(&self.committee.genesis));
                }
                if let Statement::Proposal { block, .. } = &signed.statement {
                    self.keep(block);
                }
            }
            Cause::Built { block, .. } => self.keep(block),
            &Cause::Timeout { round, step } => drop(self.timers.remove(&(round, step))),
            Cause::Skip(_) | Cause::Polka { .. } => {}
        }
    }

    pub fn perform(
        &mut self,
        effect: Effect<Context>,
        now: Duration,
    ) -> Result<Resume<Context>, Error> {
        match effect {
            Effect::SignVote(vote, _) => {
                let signature = self.sign_vote(&vote)?;
                return Ok(Resume::SignedVote(SignedMessage::new(vote, signature)));
            }
            Effect::SignProposal(proposal, _) => {
                let signature = self.sign_proposal(&proposal)?;
                return Ok(Resume::SignedProposal(SignedMessage::new(proposal, signature)));
            }
            // The store has checked every signature, and the driver checks the final certificate.
            Effect::VerifySignature(..) => return Ok(Resume::SignatureValidity(true)),
            Effect::VerifyCommitCertificate(..)
            | Effect::VerifyPolkaCertificate(..)
            | Effect::VerifyRoundCertificate(..) => return Ok(Resume::CertificateValidity(Ok(()))),

            Effect::ScheduleTimeout(timeout, _) => {
                if let Some((round, step)) = timer(timeout) {
                    self.timers.insert((round, step), now + step.timeout(round));
                }
            }
            Effect::CancelTimeout(timeout, _) => {
                self.timers.retain(|running, _| Some(*running) != timer(timeout));
            }
            Effect::CancelAllTimeouts(_) => self.timers.clear(),
            Effect::StartRound(..) => self.round_started = now,
            Effect::GetValue(_, round, ..) => self.turn = round.as_u32(),
            Effect::PublishLivenessMsg(LivenessMsg::PolkaCertificate(polka), _) => {
                self.attach(&polka);
            }
            Effect::Decide(certificate, ..) => self.decide(certificate)?,

            // Statements are queued when signed, peers ask for what they lack, the log holds
            // causes, and the store sees double votes. The driver passes polkas on from round 0,
            // where Malachite would wait until round 10.
            Effect::PublishConsensusMsg(..)
            | Effect::PublishLivenessMsg(..)
            | Effect::RepublishVote(..)
            | Effect::RepublishRoundCertificate(..)
            | Effect::RestreamProposal(..)
            | Effect::WalAppend(..)
            | Effect::Finalize(..) => {}

            Effect::ExtendVote(..)
            | Effect::VerifyVoteExtension(..)
            | Effect::VerifyExtendedCommitCertificate(..)
            | Effect::CertVerifiedSyncValue(..)
            | Effect::CertRejectedSyncValue(..) => {
                return Err(self.fault("it asked for vote extensions or value sync"));
            }
        }
        Ok(Resume::Continue)
    }

    fn sign_vote(&mut self, vote: &Vote) -> Result<VoteSignature, Error> {
        let kind = match vote.kind {
            VoteType::Prevote => VoteKind::Prevote,
            VoteType::Precommit => VoteKind::Precommit,
        };
        let block = match vote.block {
            NilOrVal::Val(hash) => Some(hash),
            NilOrVal::Nil => None,
        };
        self.sign(Statement::Vote { round: self.number(vote.round)?, kind, block })
    }

    fn sign_proposal(&mut self, proposal: &Proposal) -> Result<VoteSignature, Error> {
        let (round, block) = (self.number(proposal.round)?, self.block(proposal.value.0)?);
        // Malachite gives the prevotes in its next effect.
        let polka = proposal
            .valid_round
            .as_u32()
            .map(|round| Polka { round, prevotes: Default::default() });
        self.sign(Statement::Proposal { round, block, polka })
    }

    /// The one place where a proposal or vote is signed.
    fn sign(&mut self, statement: Statement) -> Result<VoteSignature, Error> {
        let signed = self.seat.sign(&self.committee, statement);
        let (id, signature) = (signed.id(&self.committee.genesis), signed.signature);
        match self.signed.get(&id.slot) {
            Some(earlier) if *earlier != id => {
                let round = id.slot.step.map_or(0, |(round, _)| round);
                return Err(Error::SecondSignature { height: signed.height, round });
            }
            Some(_) => {}
            None => {
                self.signed.insert(id.slot, id);
                self.unlogged.push(Entry::Signed(id));
            }
        }
        self.unsent.push(signed);
        Ok(signature)
    }

    fn attach(&mut self, certificate: &PolkaCertificate<Context>) {
        for signed in &mut self.unsent {
            let Statement::Proposal { polka: Some(polka), .. } = &mut signed.statement else {
                continue;
            };
            if certificate.round == Round::new(polka.round) {
                polka.prevotes = prevotes_in(certificate);
            }
        }
    }

    fn decide(&mut self, commit: CommitCertificate<Context>) -> Result<(), Error> {
        let precommits = commit.commit_signatures.iter().map(|by| (by.address.0, by.signature));
        let certificate = Certificate {
            version: Version,
            round: self.number(commit.round)?,
            precommits: PerValidator::truncate_from(precommits.collect()),
        };
        self.decision = Some(Decision { block: self.block(commit.value_id)?, certificate });
        Ok(())
    }

    fn keep(&mut self, block: &Block) {
        self.blocks.entry(block.hash).or_insert_with(|| block.clone());
    }

    fn block(&self, hash: Hash) -> Result<Block, Error> {
        self.blocks.get(&hash).cloned().ok_or_else(|| self.fault("it named an unknown block"))
    }

    fn number(&self, round: Round) -> Result<u32, Error> {
        round.as_u32().ok_or_else(|| self.fault("it acted outside any round"))
    }

    fn fault(&self, reason: &str) -> Error {
        Error::Engine { height: self.committee.height, reason: reason.into() }
    }
}

pub fn prevotes_in(certificate: &PolkaCertificate<Context>) -> PerValidator<(u16, VoteSignature)> {
    let prevotes = certificate.polka_signatures.iter();
    PerValidator::truncate_from(prevotes.map(|by| (by.address.0, by.signature)).collect())
}

fn timer(timeout: Timeout) -> Option<(u32, RoundStep)> {
    let step = match timeout.kind {
        TimeoutKind::Propose => RoundStep::Propose,
        TimeoutKind::Prevote => RoundStep::Prevote,
        TimeoutKind::Precommit => RoundStep::Precommit,
        TimeoutKind::Rebroadcast | TimeoutKind::FinalizeHeight(_) => return None,
    };
    Some((timeout.round.as_u32()?, step))
}
