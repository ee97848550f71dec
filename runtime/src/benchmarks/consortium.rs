//! The calls of pallet-consortium, in the largest consortium.

use alloc::vec::Vec;

use ed25519_zebra::SigningKey;
use frame_benchmarking::v2::*;
use frame_support::traits::Hooks;
use pallet_consortium::{Call as Governance, *};
use sp_core::proof_of_possession::statement_of_ownership;
use tokoin_protocol::{
    finality::{
        Equivocation, Readiness, Stance, ValidatorKey, VoteSignature, MAX_VALIDATORS, NEWEST_RULES,
    },
    storage::consortium::{Motion, Proposal, ProposalId, ProvenKey},
};

#[cfg(not(feature = "std"))]
use super::FirstBlock;
use super::{authorized, bounded, call, participant};
use crate::{AccountId, Consortium, Hash, Registry, Runtime, System};

const LAST: u32 = MAX_VALIDATORS - 1;

pub struct Pallet<T>(core::marker::PhantomData<T>);
pub trait Config: frame_system::Config {}
impl Config for Runtime {}

fn secret(index: u32) -> SigningKey {
    SigningKey::from([index as u8; 32])
}

fn key(index: u32) -> ValidatorKey {
    secret(index).verification_key().into()
}

/// Seats them. The last has more than two thirds of the weight.
pub fn members() -> Vec<AccountId> {
    let accounts = Vec::from_iter((0..MAX_VALIDATORS).map(|index| participant("member", index)));
    let seat = |(index, account): (u32, &AccountId)| match index {
        LAST => (account.clone(), key(index), 10 * MAX_VALIDATORS),
        _ => (account.clone(), [index as u8; 32], 1),
    };
    let members: MemberList = bounded((0..).zip(&accounts).map(seat));
    RecentSets::<Runtime>::insert(0, &members);
    Members::<Runtime>::put(members);
    accounts
}

/// Every member has all the proposals that it may, but the last has room for one. All the others
/// have voted on each. Yields the last member, and a motion to remove the first.
fn crowded() -> (AccountId, Motion) {
    let (members, mut id) = (members(), 0);
    let (last, others) = members.split_last().unwrap();
    let motion = Motion::RemoveValidator { account: others[0].clone() };
    for proposer in &members {
        for _ in u32::from(proposer == last)..MAX_OPEN_PROPOSALS {
            let votes = bounded(others.iter().map(|voter| (voter.clone(), true)));
            let (motion, lapses_at) = (motion.clone(), u64::MAX);
            id += 1;
            Proposals::<Runtime>::insert(
                id,
                Proposal { proposer: proposer.clone(), motion, lapses_at, votes },
            );
            ProposalsOf::<Runtime>::try_append(proposer, id).unwrap();
        }
    }
    NewestProposal::<Runtime>::put(id);
    (last.clone(), motion)
}

fn newest() -> ProposalId {
    NewestProposal::<Runtime>::get()
}

fn equivocation() -> Equivocation {
    members();
    let signed = [1, 2].map(|byte| {
        let stance = Stance::Precommit(Some(Hash::repeat_byte(byte)));
        let signature = secret(LAST).sign(&stance.payload(&Registry::genesis(), 0, 1, 0));
        (stance, signature.into())
    });
    Equivocation::V1 { set: 0, height: 1, round: 0, author: LAST as u16, signed }
}

/// Every member has a new key and more weight pending, and every key but the last member's new one
/// has reported. Yields that one's report.
fn readiness() -> (Readiness, VoteSignature) {
    members();
    let (seated, now) = (Members::<Runtime>::get(), Consortium::seating().now);
    let pending: MemberList = bounded((0..).zip(&seated).map(|(index, (account, _, weight))| {
        (account.clone(), key(MAX_VALIDATORS + index), weight + 1)
    }));
    let report = |key| Readiness { key, block: 0, time: now, rules: NEWEST_RULES };
    let reported = seated.iter().chain(&pending[..LAST as usize]);
    let reports =
        frame_support::BoundedVec::truncate_from(reported.map(|it| report(it.1)).collect());
    Reports::<Runtime>::set(reports);
    PendingMembers::<Runtime>::put(pending);

    let (last, genesis) = (MAX_VALIDATORS + LAST, Registry::genesis());
    let report = report(key(last));
    (report, secret(last).sign(&report.payload(&genesis, &genesis)).into())
}

#[benchmarks]
mod benchmarks {
    use super::*;

    /// The motion is rehearsed, and passes at once.
    #[benchmark]
    fn propose() {
        let (member, motion) = crowded();
        #[block]
        {
            call(&member, Governance::propose { motion });
        }
        assert_eq!(Consortium::seating().staying().len() as u32, LAST);
    }

    #[benchmark]
    fn vote() {
        let ((member, _), proposal) = (crowded(), newest());
        #[block]
        {
            call(&member, Governance::vote { proposal, in_favour: true });
        }
        assert_eq!(Consortium::seating().staying().len() as u32, LAST);
    }

    #[benchmark]
    fn withdraw() {
        let ((member, _), proposal) = (crowded(), newest());
        #[block]
        {
            call(&member, Governance::withdraw { proposal });
        }
    }

    #[benchmark]
    fn rotate_key() {
        let member = members().pop().unwrap();
        let proof = secret(200).sign(&statement_of_ownership(member.as_ref())).into();
        let key = ProvenKey { key: key(200), proof };
        #[block]
        {
            call(&member, Governance::rotate_key { key });
        }
    }

    #[benchmark]
    fn authorize_report() {
        let proof = equivocation();
        #[block]
        {
            Consortium::authorize_report(&proof).unwrap();
        }
    }

    #[benchmark]
    fn report_equivocation() {
        let proof = equivocation();
        #[block]
        {
            authorized(Governance::report_equivocation { proof });
        }
    }

    #[benchmark]
    fn authorize_readiness() {
        let (report, signature) = readiness();
        #[block]
        {
            Consortium::authorize_readiness(&report, &signature).unwrap();
        }
    }

    #[benchmark]
    fn report_ready() {
        let (report, signature) = readiness();
        #[block]
        {
            authorized(Governance::report_ready { report, signature });
        }
    }

    /// The end of a block that seats a change of every member.
    #[benchmark]
    fn seating() {
        let (report, signature) = readiness();
        authorized(Governance::report_ready { report, signature });
        #[block]
        {
            Consortium::on_finalize(System::block_number());
        }
        assert!(!PendingMembers::<Runtime>::exists());
    }
}
