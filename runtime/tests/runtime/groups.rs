use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_accumulator::{modulus, removal, witness, Element, Prime};
use tokoin_policy::{Condition, Reason};
use tokoin_protocol::{
    group::{member_seed, Group, MAX_MEMBERS},
    message::Verdict,
    storage,
    tokoin::{Credential, Refusal, TokoinId},
    AccountId,
};

use crate::{chain::*, door::*};

const MANAGER: Person = Two;

fn prime(member: Person) -> Prime {
    Prime::derive(member_seed(0, &member.to_account_id()).as_fixed_bytes())
}

fn credential(members: &[Person], member: Person) -> [Credential; 1] {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    [Credential::Membership { group: 0, witness: witness(&primes, &prime(member)).unwrap() }]
}

fn add(members: &[Person]) -> Call {
    Call::add_members {
        group: 0,
        members: list(members.iter().map(|member| member.to_account_id())),
    }
}

fn remove(members: &[Person], member: Person) -> Call {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    Call::remove_member {
        group: 0,
        member: member.to_account_id(),
        removal: removal(&primes, &prime(member)).unwrap().into(),
    }
}

fn hand_over(to: AccountId) -> Call {
    Call::hand_over_group { group: 0, to }
}

fn unknown(reason: Reason) -> Result<(), Refusal> {
    Err(Refusal::Policy { condition: 0, reason })
}

fn with_group(members: &[Person], test: impl FnOnce(Door, TokoinId)) {
    with_chain(|| {
        send(MANAGER, Call::create_group { name: name("couriers") }).unwrap();
        assert_eq!(read(storage::group_named(&name("couriers"))), Some(0));
        send(MANAGER, add(members)).unwrap();
        test(Door::of(OWNER), issue(policy([Condition::Group(0)])));
    });
}

#[test]
fn only_a_members_own_witness_opens() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        assert_eq!(redeem(&id), unknown(Reason::NoWitness));
        assert_eq!(redeem_with(&id, credential(&members, Bob)), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), Ok(()));
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn removal_between_redeem_and_claim_keeps_the_door_shut() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        redeem_with(&id, credential(&members, COURIER)).unwrap();
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(door.claim(None), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), unknown(Reason::BadWitness));
    });
}

#[test]
fn someone_added_twice_is_gone_after_one_removal() {
    let members = [COURIER, Bob, COURIER];
    with_group(&members, |_, id| {
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(
            redeem_with(&id, credential(&[COURIER, Bob], COURIER)),
            unknown(Reason::BadWitness)
        );
        let accumulator = read(storage::group(0)).unwrap().accumulator;
        assert_eq!(accumulator, Element::empty().add(&prime(Bob)));
    });
}

#[test]
fn only_the_manager_changes_a_group_and_only_with_a_true_proof() {
    let members = [Bob, COURIER];
    with_group(&members, |_, _| {
        fails(Bob, add(&[Charlie]), Error::NotManager);
        fails(Bob, remove(&members, COURIER), Error::NotManager);
        fails(Bob, Call::create_group { name: name("couriers") }, Error::GroupNameTaken);
        fails(MANAGER, remove(&[COURIER], COURIER), Error::BadRemoval);
    });
}

#[test]
fn the_heaviest_removal_fits_in_a_block() {
    let members = [COURIER; 255];
    with_group(&[], |_, _| {
        for chunk in members.chunks(32) {
            send(MANAGER, add(chunk)).unwrap();
            wait(1);
        }
        assert_eq!(send(MANAGER, remove(&members, COURIER)), Ok(()));
    });
}

#[test]
fn a_group_whose_manager_is_suspended_opens_nothing() {
    with_group(&[COURIER], |door, id| {
        redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
        send(Alice, RegistryCall::suspend { account: MANAGER.to_account_id() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::ManagerSuspended));
        assert_eq!(
            redeem_with(&id, credential(&[COURIER], COURIER)),
            Err(Refusal::ManagerSuspended)
        );
    });
}

#[test]
fn a_removed_member_is_refused_from_the_next_block_on_every_tokoin() {
    let members = [Bob, COURIER];
    with_group(&members, |door, first| {
        let tokoin = || issue(policy([Condition::Group(0)]));
        let (used, second) = (tokoin(), tokoin());
        assert_eq!(redeem_with(&used, credential(&members, COURIER)), Ok(()));
        door.claim(None).unwrap();
        door.say(verdict(Verdict::Success)).unwrap();

        send(MANAGER, remove(&members, COURIER)).unwrap();
        wait(1);
        let accumulator = read(storage::group(0)).unwrap().accumulator;
        for id in [first, second, tokoin()] {
            for witness in
                [witness(&members.map(prime), &prime(COURIER)).unwrap(), accumulator.clone()]
            {
                let shown = [Credential::Membership { group: 0, witness }];
                assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness));
            }
            assert_eq!(door.visit(), None);
        }
    });
}

#[test]
fn degenerate_out_of_range_and_borrowed_witnesses_are_refused() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        send(MANAGER, Call::create_group { name: name("cooks") }).unwrap();
        let accounts = members.map(|member| member.to_account_id());
        send(MANAGER, Call::add_members { group: 1, members: list(accounts.clone()) }).unwrap();
        let cooks = accounts.map(|cook| Prime::derive(member_seed(1, &cook).as_fixed_bytes()));
        let as_cook = witness(&cooks, &cooks[1]).unwrap();
        assert!(read(storage::group(1)).unwrap().accumulator.has_member(&cooks[1], &as_cook));

        let ending = |mut number: [u8; 256], last: u8| {
            number[255] = last;
            Element(number)
        };
        let (zero, n) = ([0; 256], modulus());
        for (which, witness) in [
            ("0", Element(zero)),
            ("1", ending(zero, 1)),
            ("N - 1", ending(n, n[255] - 1)),
            ("N", Element(n)),
            ("N + 1", ending(n, n[255] + 1)),
            ("the largest number", Element([0xff; 256])),
            ("another member's", witness(&members.map(prime), &prime(Bob)).unwrap()),
            ("another group's", as_cook.clone()),
        ] {
            let shown = [Credential::Membership { group: 0, witness }];
            assert_eq!(redeem_with(&id, shown), unknown(Reason::BadWitness), "{which}");
        }
        let other_group = [Credential::Membership { group: 1, witness: as_cook }];
        assert_eq!(redeem_with(&id, other_group), unknown(Reason::NoWitness));
        assert_eq!(door.visit(), None);
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), Ok(()));
    });
}

#[test]
fn a_hand_over_moves_every_right_and_keeps_the_members() {
    let members = [Bob, COURIER];
    with_group(&members, |_, id| {
        let (from, to) = (MANAGER.to_account_id(), One.to_account_id());
        send(MANAGER, hand_over(to.clone())).unwrap();
        assert_eq!(
            events().pop(),
            Some(Event::GroupHandedOver { group: 0, from: from.clone(), to })
        );
        for call in [add(&[Charlie]), remove(&members, Bob), hand_over(from.clone())] {
            fails(MANAGER, call, Error::NotManager);
        }

        send(Alice, RegistryCall::suspend { account: from }).unwrap();
        send(One, remove(&members, Bob)).unwrap();
        send(One, add(&[Charlie])).unwrap();
        assert_eq!(redeem_with(&id, credential(&[COURIER, Charlie], COURIER)), Ok(()));
    });
}

#[test]
fn only_the_manager_hands_over_and_only_to_an_active_participant() {
    with_group(&[], |_, _| {
        fails(Bob, hand_over(Bob.to_account_id()), Error::NotManager);
        fails(MANAGER, hand_over(AccountId::new([9; 32])), Error::ReceiverNotParticipant);
        send(Alice, RegistryCall::suspend { account: One.to_account_id() }).unwrap();
        fails(MANAGER, hand_over(One.to_account_id()), Error::ReceiverNotParticipant);
        let absent = Call::hand_over_group { group: 1, to: Bob.to_account_id() };
        fails(MANAGER, absent, Error::UnknownGroup);
    });
}

#[test]
fn a_full_group_takes_a_member_only_after_one_leaves() {
    with_group(&[Bob], |_, _| {
        let nearly_full = Group { changes: MAX_MEMBERS - 1, ..read(storage::group(0)).unwrap() };
        pallet_tokoin::Groups::<tokoin_runtime::Runtime>::insert(0, nearly_full);
        fails(MANAGER, add(&[Charlie, Dave]), Error::CounterFull);
        send(MANAGER, add(&[Charlie])).unwrap();
        fails(MANAGER, add(&[Dave]), Error::CounterFull);
        send(MANAGER, remove(&[Bob, Charlie], Bob)).unwrap();
        assert_eq!(send(MANAGER, add(&[Dave])), Ok(()));
    });
}
