//! What a restart block does to the state. tests/e2e restarts real chains.

use pallet_consortium::ROTATIONS_PER_DAY;
use tokoin_protocol::{
    storage::{self, consortium},
    tokoin::VERDICT_MARGIN,
};
use tokoin_runtime::{Consortium, Tokoin};

use super::*;
use crate::{
    chain::{now, read, START},
    door::{issue, policy, redeem, until, Door, OWNER, VISIT_MILLIS},
};

#[test]
fn a_restart_drops_a_members_seat_votes_and_pending_change_and_keeps_those_of_others() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 1));
        pass(weigh(Bob, 50));
        let (own, other) = (propose(Bob, grant()), propose(Dave, grant()));
        vote(Bob, other).unwrap();
        end_block();
        Consortium::restart_without(&[Bob.into()]).unwrap();

        assert_eq!(weights(&read(storage::validators()).unwrap()), [4, 2, 1]);
        assert_eq!(read(storage::last_block_of(0)), Some(2));
        let pending = read(consortium::pending_members()).unwrap().into_iter().map(|it| it.0);
        assert_eq!(Vec::from_iter(pending), [Alice, Charlie, Dave, Eve].map(AccountId::from));
        assert!(!is_open(own));
        assert_eq!(Proposals::<Runtime>::get(other).unwrap().votes.len(), 1);
    });
}

#[test]
fn proposals_and_rotations_of_a_wrong_date_last_no_longer_once_time_is_set_back() {
    with_chain(|| {
        wait(10 * PROPOSAL_LIFETIME);
        let rotation = |seed| Call::rotate_key { key: proven(seed, &Dave.into()) };
        (0..ROTATIONS_PER_DAY as u8).for_each(|seed| send(Dave, rotation(seed)).unwrap());
        let proposal = propose(Alice, grant());

        pallet_timestamp::Now::<Runtime>::put(START);
        Consortium::set_time_back(now());
        fails(Dave, rotation(9), Error::RotatingTooOften);
        wait(PROPOSAL_LIFETIME);
        send(Dave, rotation(9)).unwrap();
        fails(Bob, Call::vote { proposal, in_favour: true }, Error::Lapsed);
    });
}

#[test]
fn a_visit_of_a_wrong_date_frees_its_door_in_time_once_time_is_set_back() {
    for (is_claimed, left) in [(false, 0), (true, VISIT_MILLIS + VERDICT_MARGIN)] {
        with_chain(|| {
            wait(PROPOSAL_LIFETIME);
            let door = Door::of(OWNER);
            redeem(&issue(policy([]))).unwrap();
            if is_claimed {
                door.claim(None).unwrap();
            }

            pallet_timestamp::Now::<Runtime>::put(START);
            Tokoin::set_time_back(now());
            assert_eq!(door.visit().unwrap().deadline, START + left);
            assert_eq!(tokoin_runtime::try_state(), Ok(()));
            wait(left + 1);
            assert_eq!(door.visit(), None);
        });
    }
}

#[test]
fn a_tokoin_whose_expiry_the_wrong_date_passed_during_a_visit_has_that_deadline_again() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let id = issue(policy([until(VISIT_MILLIS)]));
        redeem(&id).unwrap();
        door.claim(None).unwrap();
        wait(VISIT_MILLIS + 1);

        pallet_timestamp::Now::<Runtime>::put(START);
        Tokoin::set_time_back(now());
        assert_eq!(tokoin_runtime::try_state(), Ok(()));
    });
}
