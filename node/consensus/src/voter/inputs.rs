//! Puts causes into Malachite's terms.

use malachite_consensus::{Input, LocallyProposedValue};
use malachite_types::{
    NilOrVal, PolkaCertificate, PolkaSignature, Round, RoundCertificate, RoundCertificateType,
    SignedMessage, SignedVote, Timeout, VoteType,
};
use tokoin_protocol::{finality::VoteKind, Hash};

use super::Cause;
use crate::{
    context::{Context, Height, Index, Proposal, Value, Vote},
    message::{Polka, Signed, Statement},
    timing::RoundStep,
};

pub fn of(cause: &Cause, height: Height) -> Vec<Input<Context>> {
    match cause {
        Cause::Heard(signed) => match vote(signed, height) {
            Some(vote) => vec![Input::Vote(vote)],
            None => proposal(signed, height),
        },
        Cause::Skip(votes) => {
            let votes: Vec<_> = votes.iter().filter_map(|signed| vote(signed, height)).collect();
            let Some(round) = votes.first().map(|vote| vote.round) else { return Vec::new() };
            let kind = RoundCertificateType::Skip;
            vec![Input::RoundCertificate(RoundCertificate::new_from_votes(
                height, round, kind, votes,
            ))]
        }
        Cause::Polka { block, polka } => vec![certificate(polka, *block, height)],
        Cause::Built { round, block } => {
            let value = LocallyProposedValue::new(height, Round::new(*round), Value(block.hash));
            vec![Input::Propose(value)]
        }
        &Cause::Timeout { round, step } => vec![Input::TimeoutElapsed(match step {
            RoundStep::Propose => Timeout::propose(round.into()),
            RoundStep::Prevote => Timeout::prevote(round.into()),
            RoundStep::Precommit => Timeout::precommit(round.into()),
        })],
    }
}

fn vote(signed: &Signed, height: Height) -> Option<SignedVote<Context>> {
    let Statement::Vote { round, kind, block } = signed.statement else { return None };
    let kind = match kind {
        VoteKind::Prevote => VoteType::Prevote,
        VoteKind::Precommit => VoteType::Precommit,
    };
    let block = block.map_or(NilOrVal::Nil, NilOrVal::Val);
    let vote = Vote { height, round: round.into(), kind, block, author: Index(signed.author) };
    Some(SignedMessage::new(vote, signed.signature))
}

/// The proposal, after its polka if it has one.
fn proposal(signed: &Signed, height: Height) -> Vec<Input<Context>> {
    let Statement::Proposal { round, block, polka } = &signed.statement else { return Vec::new() };
    let certificate = polka.as_ref().map(|polka| certificate(polka, block.hash, height));
    let proposal = Proposal {
        height,
        round: Round::new(*round),
        value: Value(block.hash),
        valid_round: polka.as_ref().map(|polka| polka.round).into(),
        author: Index(signed.author),
    };
    let proposal = Input::Proposal(SignedMessage::new(proposal, signed.signature));
    certificate.into_iter().chain([proposal]).collect()
}

fn certificate(polka: &Polka, block: Hash, height: Height) -> Input<Context> {
    let prevotes = polka.prevotes.iter();
    Input::PolkaCertificate(PolkaCertificate {
        height,
        round: polka.round.into(),
        value_id: block,
        polka_signatures: prevotes.map(|&(by, sig)| PolkaSignature::new(Index(by), sig)).collect(),
    })
}
