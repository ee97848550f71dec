//! Motions and votes. Alice, Bob, Charlie and Dave have weights 4, 3, 2 and 1; seven pass a motion.

mod equivocations;
mod restart;
mod seating;
mod sets;
mod upgrades;

use codec::{DecodeAll, Encode};
use frame_support::traits::fungible::Inspect;
use pallet_consortium::{NewestProposal, Proposals, Rules, MAX_OPEN_PROPOSALS};
use sp_core::{ed25519, proof_of_possession::ProofOfPossessionGenerator, Pair};
use sp_keyring::{
    Ed25519Keyring as Voter,
    Sr25519Keyring::{self as Person, *},
};
use sp_runtime::{DispatchResult, TokenError};
use tokoin_protocol::{
    finality::ValidatorSet,
    header::Header,
    storage::consortium::{Motion, ProposalId, ProvenKey, PROPOSAL_LIFETIME},
};
use tokoin_runtime::{AccountId, Balances, Executive, Runtime, RuntimeCall};

use crate::chain::{fails, send, wait, with_chain};

type Call = pallet_consortium::Call<Runtime>;
type Error = pallet_consortium::Error<Runtime>;

const AMOUNT: u128 = 5_000_000;

fn propose(who: Person, motion: Motion) -> ProposalId {
    send(who, Call::propose { motion }).unwrap();
    NewestProposal::<Runtime>::get()
}

fn vote(who: Person, proposal: ProposalId) -> DispatchResult {
    send(who, Call::vote { proposal, in_favour: true })
}

fn is_open(proposal: ProposalId) -> bool {
    Proposals::<Runtime>::contains_key(proposal)
}

/// Alice proposes, and the other founders vote until it passes.
pub fn pass(motion: Motion) {
    let proposal = propose(Alice, motion);
    for member in [Bob, Charlie, Dave] {
        if is_open(proposal) {
            vote(member, proposal).unwrap();
        }
    }
    assert!(!is_open(proposal));
}

/// Passes a change of members, and has the founders' nodes report until it is seated.
fn seat(motion: Motion) {
    pass(motion);
    for key in [Voter::Alice, Voter::Bob, Voter::Charlie, Voter::Dave] {
        // The chain refuses the reports that it does not need.
        let _ = seating::report(&key.pair());
    }
    assert!(end_block().next_set().is_some());
}

/// A chain of the first release, which has just been upgraded to this runtime.
fn with_first_rules(test: impl FnOnce()) {
    with_chain(|| {
        Rules::<Runtime>::kill();
        Executive::execute_on_runtime_upgrade();
        test();
    });
}

fn end_block() -> Header {
    Header::decode_all(&mut &wait(5).encode()[..]).unwrap()
}

fn weights(set: &ValidatorSet) -> Vec<u32> {
    set.validators.iter().map(|validator| validator.weight).collect()
}

fn pair(seed: u8) -> ed25519::Pair {
    ed25519::Pair::from_seed(&[seed; 32])
}

fn proven(seed: u8, account: &AccountId) -> ProvenKey {
    let mut pair = pair(seed);
    ProvenKey { key: pair.public().0, proof: pair.generate_proof_of_possession(account.as_ref()).0 }
}

fn add(account: AccountId, seed: u8, weight: u32) -> Motion {
    Motion::AddValidator { key: proven(seed, &account), account, weight }
}

fn remove(who: Person) -> Motion {
    Motion::RemoveValidator { account: who.to_account_id() }
}

fn weigh(who: Person, weight: u32) -> Motion {
    Motion::SetWeight { account: who.to_account_id(), weight }
}

fn grant() -> Motion {
    Motion::Grant { account: EveStash.to_account_id(), amount: AMOUNT }
}

fn granted() -> u128 {
    Balances::balance(&EveStash.to_account_id())
}

#[test]
fn a_motion_passes_exactly_when_more_than_two_thirds_of_the_weight_is_for_it() {
    // Of 9, exactly two thirds can be had.
    let weights = [(Alice, 3), (Bob, 3), (Charlie, 2), (Dave, 1)];
    for chosen in 1..16 {
        with_chain(|| {
            seat(weigh(Alice, 3));
            let voters = weights.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1);
            let (voters, weights): (Vec<Person>, Vec<u32>) = voters.map(|(_, v)| *v).unzip();
            let proposal = propose(voters[0], grant());
            for voter in voters.iter().chain(&voters) {
                if is_open(proposal) {
                    vote(*voter, proposal).unwrap();
                }
            }
            let expected = if weights.iter().sum::<u32>() > 6 { AMOUNT } else { 0 };
            assert_eq!(granted(), expected, "{voters:?}");
        });
    }
}

#[test]
fn only_members_govern_and_a_passed_motion_is_not_carried_out_twice() {
    with_chain(|| {
        let proposal = propose(Alice, grant());
        fails(Eve, Call::propose { motion: grant() }, Error::NotMember);
        fails(Eve, Call::vote { proposal, in_favour: true }, Error::NotMember);
        fails(Bob, Call::withdraw { proposal }, Error::NotProposer);
        vote(Bob, proposal).unwrap();
        fails(Dave, Call::vote { proposal, in_favour: true }, Error::UnknownProposal);
        assert_eq!(granted(), AMOUNT);
    });
}

#[test]
fn a_vote_can_be_changed_and_a_third_against_rejects() {
    with_chain(|| {
        let proposal = propose(Alice, grant());
        let against = || Call::vote { proposal, in_favour: false };
        vote(Charlie, proposal).unwrap();
        send(Charlie, against()).unwrap();
        vote(Dave, proposal).unwrap();
        assert!(is_open(proposal));
        send(Bob, against()).unwrap();
        assert_eq!((is_open(proposal), granted()), (false, 0));
    });
}

#[test]
fn votes_count_at_the_weights_of_today() {
    with_chain(|| {
        let proposal = propose(Alice, grant());
        seat(weigh(Alice, 1));
        // 4 of 7, though it would have been 7 of 10.
        vote(Bob, proposal).unwrap();
        assert_eq!(granted(), 0);
        seat(weigh(Alice, 9));
        vote(Bob, proposal).unwrap();
        assert_eq!(granted(), AMOUNT);
    });
}

#[test]
fn a_removed_members_votes_and_proposals_are_gone_even_if_it_returns() {
    with_chain(|| {
        let (own, other) = (propose(Charlie, weigh(Charlie, 50)), propose(Alice, grant()));
        vote(Charlie, other).unwrap();
        seat(remove(Charlie));
        fails(Charlie, Call::vote { proposal: other, in_favour: true }, Error::NotMember);
        pass(add(Charlie.to_account_id(), 1, 2));
        seating::report(&pair(1)).unwrap();
        assert_eq!(weights(&end_block().next_set().unwrap()), [4, 3, 1, 2]);
        vote(Dave, other).unwrap();
        assert_eq!((is_open(own), granted()), (false, 0));
    });
}

#[test]
fn proposals_are_bounded_per_member_and_lapse() {
    with_chain(|| {
        let open = Vec::from_iter((0..MAX_OPEN_PROPOSALS).map(|_| propose(Alice, grant())));
        fails(Alice, Call::propose { motion: grant() }, Error::TooManyProposals);
        send(Alice, Call::withdraw { proposal: open[0] }).unwrap();
        propose(Alice, grant());

        wait(PROPOSAL_LIFETIME - 1);
        vote(Dave, open[1]).unwrap();
        wait(1);
        fails(Bob, Call::vote { proposal: open[1], in_favour: true }, Error::Lapsed);
        let fresh = propose(Alice, grant());
        assert_eq!(Vec::from_iter(Proposals::<Runtime>::iter_keys()), [fresh]);
    });
}

#[test]
fn a_grant_too_small_or_too_large_to_exist_is_not_even_proposed() {
    with_chain(|| {
        let of = |amount| Call::propose {
            motion: Motion::Grant { account: EveStash.to_account_id(), amount },
        };
        fails(Alice, of(1), TokenError::BelowMinimum);
        fails(Alice, of(u128::MAX), sp_runtime::ArithmeticError::Overflow);
    });
}

#[test]
fn no_member_has_the_root_origin() {
    with_chain(|| {
        let call = RuntimeCall::from(frame_system::Call::set_code { code: vec![] });
        fails(Alice, call, sp_runtime::DispatchError::BadOrigin);
    });
}
